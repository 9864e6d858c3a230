import { z } from 'zod';
import type { Confirmation } from '../../core/operation.ts';
import { operation } from '../../core/operation.ts';
import { Unconfirmed } from '../../core/perform.ts';
import { symbolInput, text, typeInput } from '../../core/schemas.ts';
import type { Services } from '../../core/services.ts';
import { reading } from '../../input/values.ts';
import { UserError } from '../../lib/errors.ts';
import { listed, plural } from '../../lib/format.ts';
import { mapSideBySide } from '../../runtime/event-loop.ts';
import { privateCards } from '../../store/cache.ts';
import { accountFor, accountsIn, divided, freeAccountName, requireAccount } from './accounts.ts';
import { holdingsCard } from './cards/holdings.ts';
import { readOrAsk, rememberColumns } from './columns-question.ts';
import type { Imported } from './edit.ts';
import { addHolding, portfolioCsv, setCash, storeImport } from './edit.ts';
import type { Contents, Holding } from './holdings.ts';
import { isEmpty, merged, portfolioOf, undoChange } from './holdings.ts';
import { holdingsJson, holdingsSchema } from './json.ts';
import { costOf, quantityOf, readLot, sumOf } from './lot-text.ts';
import { noPortfolio } from './portfolio.ts';
import { removeAccount, removeHoldings } from './remove.ts';
import { followSplits } from './splits.ts';
import { unsubscribe } from './subscribe.ts';
import { fileOf, forgetFile, keepFile } from './uploads.ts';

export interface HoldingsResult extends Partial<Imported> {
  action: 'import' | 'add' | 'remove' | 'cash' | 'undo' | 'export' | 'delete';
  holdings: Holding[];
  csv?: string;
}

/** Discord fits five buttons in a row. */
const MOST_ACCOUNT_BUTTONS = 3;

/** `file` stands for the file in a command. */
function replaceOrAdd(before: Contents, read: Contents, file: string): Confirmation {
  const accounts = accountsIn(before);
  const into = (account: string): string => `/portfolio import ${file} account="${account}"`;
  const where = accounts.length > 1 ? ` in ${listed(accounts)}` : '';
  return {
    question: 'Replace your portfolio, or add to it?',
    consequence: `The file has ${plural(read.holdings.length, 'holding')}, and you have ${plural(merged(before.holdings).length, 'holding')}${where}. Nothing has changed yet. To choose the account's name, send the file again with account=NAME.`,
    yes: { label: 'Add as a new account', command: into(freeAccountName(before)) },
    others: [
      ...(accounts.length > 1 ? accounts.slice(0, MOST_ACCOUNT_BUTTONS) : []).map((account) => ({
        label: `Replace ${account}`,
        command: into(account),
      })),
      { label: accounts.length > 1 ? 'Replace everything' : 'Replace', command: `/portfolio import ${file}` },
    ],
    harmless: true,
  };
}

/** A quantity may bring its cost with it, as "10 @ 180" does in Discord's form. */
function lotOf(typed: string, given: string | undefined): Pick<Holding, 'quantity' | 'cost'> {
  const within = readLot(typed);
  if (within.cost && given) throw new UserError('cost is given twice.');
  const cost = given ?? within.cost;
  return {
    quantity: reading('quantity', () => quantityOf(within.symbol ? typed : (within.quantity ?? typed))),
    cost: cost ? reading('cost', () => costOf(cost)) : undefined,
  };
}

/** In "add phillips 66" the number belongs to the name. In "add DOW 30" it follows a ticker, so it is a quantity. */
async function requireWholeName({ market }: Services, symbol: string, quantity: string): Promise<void> {
  const lexicon = await market.lexicon();
  const whole = lexicon.withSymbol(symbol) ? undefined : lexicon.withName(`${symbol} ${quantity}`);
  if (whole) throw new UserError(`${whole.name} is a name. Say how many, as in /portfolio add ${whole.symbol} 10.`);
}

const accountInput = text.describe("An account's name").optional();

const common = { access: 'portfolio', output: holdingsSchema, json: holdingsJson, card: holdingsCard } as const;

export const portfolioImport = operation({
  name: 'portfolio_import',
  description: "Replace one account, or else the whole portfolio, with a broker's positions or transactions.",
  input: z.object({
    file: text.describe('The text of a CSV or OFX file').optional(),
    account: accountInput,
    columns: text.describe('Which column is which, as in symbol:1,quantity:3').optional(),
  }),
  effect: 'write',
  async run({ file, account, columns }, context): Promise<HoldingsResult> {
    const { services, scope, consent } = context;
    const sent = await fileOf(file, context);
    const before = await portfolioOf(services, scope.user);
    if (account !== undefined) accountFor(before, account);
    const read = await readOrAsk(sent, context, columns, account);
    if (account === undefined && consent !== 'confirmed' && !isEmpty(before))
      throw new Unconfirmed(
        replaceOrAdd(before, read, `${await keepFile(sent, context)}${columns ? ` columns="${columns}"` : ''}`),
      );
    const imported = await storeImport(services, scope.user, read, account);
    await rememberColumns(context, read.layout, columns);
    await forgetFile(context);
    return { action: 'import', ...imported };
  },
  ...common,
});

export const portfolioAdd = operation({
  name: 'portfolio_add',
  description: 'Add to a holding.',
  input: z.object({
    symbol: symbolInput,
    quantity: text.describe('How many units'),
    cost: text.describe('What one unit cost, such as 32.82 or 32.82GBP').optional(),
    type: typeInput,
    account: accountInput,
  }),
  effect: 'write',
  async run({ symbol, quantity, cost, type, account }, { services, scope, settings }): Promise<HoldingsResult> {
    // In capitals, CASH is a bank's ticker.
    if (/^[Cc]ash$/.test(symbol)) throw new UserError('Cash has its own command, as in /portfolio cash 5000.');
    const lot = { type, country: settings.country, ...lotOf(quantity, cost) };
    await requireWholeName(services, symbol, quantity);
    return { action: 'add', ...(await addHolding(services, scope.user, symbol, lot, account)) };
  },
  ...common,
});

export const portfolioRemove = operation({
  name: 'portfolio_remove',
  description: 'Remove holdings, a part of one, or a whole account.',
  input: z.object({
    symbols: text.describe('Tickers or names, with commas between').optional(),
    quantity: text.describe('How many units, if not all').optional(),
    account: accountInput,
  }),
  effect: 'write',
  async run({ symbols, quantity: typed, account }, { services, scope }): Promise<HoldingsResult> {
    const quantity = typed ? reading('quantity', () => quantityOf(typed)) : undefined;
    const removal =
      account && !symbols && !typed
        ? await removeAccount(services, scope.user, account)
        : await removeHoldings(services, scope.user, symbols ?? '', { quantity, account });
    return { action: 'remove', ...removal };
  },
  ...common,
});

export const portfolioCash = operation({
  name: 'portfolio_cash',
  description: "Set an account's cash in one currency.",
  input: z.object({ amount: text.describe('Such as 5000 or 5000EUR. 0 removes it'), account: accountInput }),
  effect: 'write',
  async run({ amount: typed, account }, { services, scope, settings }): Promise<HoldingsResult> {
    const { amount, currency = settings.currency } = reading('amount', () => sumOf(typed, settings.currency));
    const where = { account, ownCurrency: settings.currency };
    return { action: 'cash', holdings: [], ...(await setCash(services, scope.user, { amount, currency }, where)) };
  },
  ...common,
});

export const portfolioUndo = operation({
  name: 'portfolio_undo',
  description: 'Bring back the portfolio as it was before the last import or edit.',
  input: z.object({}),
  effect: 'write',
  run: async (_input, { services, scope }): Promise<HoldingsResult> => ({
    action: 'undo',
    ...(await undoChange(services, scope.user)),
  }),
  ...common,
});

export const portfolioExport = operation({
  name: 'portfolio_export',
  description: 'The holdings and cash of one account or of all, with their quantities and costs.',
  input: z.object({ account: accountInput }),
  effect: 'read',
  async run({ account }, { services, scope }): Promise<HoldingsResult> {
    const portfolio = await portfolioOf(services, scope.user);
    if (isEmpty(portfolio)) throw noPortfolio();
    const [{ holdings: lots, cash }] = divided(portfolio, account && requireAccount(portfolio, account));
    const followed = await mapSideBySide(lots, (lot) => followSplits(services.market, lot));
    const holdings = merged(followed.map(({ holding }) => holding));
    const notes = followed.flatMap(({ note }) => note ?? []);
    return { action: 'export', holdings, cash, notes, csv: portfolioCsv(holdings, cash) };
  },
  file: ({ csv = '' }) => ({ name: 'portfolio.csv', text: csv }),
  ...common,
});

export const portfolioDelete = operation({
  name: 'portfolio_delete',
  description: 'Delete the portfolio for good.',
  input: z.object({}),
  effect: 'write',
  destructive: true,
  async confirm(_input, { services, scope }) {
    const sealed = await services.store.portfolios.get(scope.user);
    if (!sealed) throw noPortfolio();
    // A portfolio whose key is lost can still be deleted.
    const opens = services.vault.hasKey && (await services.vault.tryOpen(sealed, scope.user)) !== undefined;
    return {
      question: 'Delete your portfolio?',
      consequence: `Every account goes, with your target, and this cannot be undone. ${opens ? 'To keep a copy, use /portfolio export first.' : 'It is locked now, but whoever runs this bot may still be able to unlock it.'}`,
      yes: { label: 'Delete it', command: '/portfolio delete' },
      no: { label: 'Keep it', command: '/portfolio show' },
    };
  },
  async run(_input, { services, scope }): Promise<HoldingsResult> {
    if (!(await services.store.portfolios.delete(scope.user))) throw noPortfolio();
    await unsubscribe(services.store, scope);
    await services.store.cache.forget(privateCards(scope.user));
    return { action: 'delete', holdings: [] };
  },
  ...common,
});
