import { z } from 'zod';
import type { Context } from '../../core/operation.ts';
import { operation } from '../../core/operation.ts';
import { symbolInput, text, typeInput } from '../../core/schemas.ts';
import type { Services } from '../../core/services.ts';
import { readUserFile } from '../../input/files.ts';
import { reading } from '../../input/values.ts';
import { UserError } from '../../lib/errors.ts';
import { LIMITS } from '../../lib/limits.ts';
import { privateCards } from '../../store/cache.ts';
import { holdingsCard } from './cards/holdings.ts';
import type { Imported } from './edit.ts';
import { addHolding, importPortfolio, portfolioCsv } from './edit.ts';
import type { Holding } from './holdings.ts';
import { holdingsOf, undoChange } from './holdings.ts';
import { holdingsJson, holdingsSchema } from './json.ts';
import { costOf, quantityOf, readLot } from './lot-text.ts';
import { noPortfolio } from './portfolio.ts';
import { removeHoldings } from './remove.ts';

export interface HoldingsResult extends Partial<Imported> {
  action: 'import' | 'add' | 'remove' | 'undo' | 'export' | 'delete';
  holdings: Holding[];
  csv?: string;
}

/** A path is read only in the terminal. Anywhere else, text is the rows themselves. */
async function fileOf(
  text: string | undefined,
  { scope, upload }: Context,
): Promise<{ bytes: Uint8Array; name: string }> {
  if (upload) return { bytes: await upload.read(LIMITS.portfolioFileBytes), name: upload.name };
  if (!text)
    throw new UserError(
      scope.platform === 'terminal'
        ? 'Give the path of a CSV or .xlsx file, as in /portfolio import positions.csv.'
        : 'Attach a CSV or .xlsx file, or paste its rows after /portfolio import.',
    );
  if (scope.platform !== 'terminal')
    return { bytes: Buffer.from(text.replace(/^```\w*\n|```/g, '')), name: 'The pasted text' };
  const path = text.replace(/^["']|["']$/g, '');
  return { bytes: readUserFile(path, LIMITS.portfolioFileBytes), name: path };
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

const common = { access: 'portfolio', output: holdingsSchema, json: holdingsJson, card: holdingsCard } as const;

export const portfolioImport = operation({
  name: 'portfolio_import',
  description: "Replace the portfolio with a broker's positions or transactions.",
  input: z.object({ file: text.describe('The text of a CSV or OFX file').optional() }),
  effect: 'write',
  async run({ file }, context): Promise<HoldingsResult> {
    const { bytes, name } = await fileOf(file, context);
    return { action: 'import', ...(await importPortfolio(context.services, context.scope.user, bytes, name)) };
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
  }),
  effect: 'write',
  async run({ symbol, quantity, cost, type }, { services, scope }): Promise<HoldingsResult> {
    const lot = { type, ...lotOf(quantity, cost) };
    await requireWholeName(services, symbol, quantity);
    return { action: 'add', ...(await addHolding(services, scope.user, symbol, lot)) };
  },
  ...common,
});

export const portfolioRemove = operation({
  name: 'portfolio_remove',
  description: 'Remove holdings, or a part of one.',
  input: z.object({
    symbols: text.describe('Tickers or names, with commas between'),
    quantity: text.describe('How many units, if not all').optional(),
  }),
  effect: 'write',
  async run({ symbols, quantity: typed }, { services, scope }): Promise<HoldingsResult> {
    const quantity = typed ? reading('quantity', () => quantityOf(typed)) : undefined;
    return { action: 'remove', ...(await removeHoldings(services, scope.user, symbols, quantity)) };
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
    holdings: await undoChange(services, scope.user),
  }),
  ...common,
});

export const portfolioExport = operation({
  name: 'portfolio_export',
  description: 'The holdings as they are stored, with their quantities and costs.',
  input: z.object({}),
  effect: 'read',
  async run(_input, { services, scope }): Promise<HoldingsResult> {
    const holdings = await holdingsOf(services, scope.user);
    if (holdings.length === 0) throw noPortfolio();
    return { action: 'export', holdings, csv: portfolioCsv(holdings) };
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
      consequence: `Every holding goes, and this cannot be undone. ${opens ? 'To keep a copy, use /portfolio export first.' : 'It is locked now, but whoever runs this bot may still be able to unlock it.'}`,
      yes: { label: 'Delete it', command: '/portfolio delete' },
      no: { label: 'Keep it', command: '/portfolio show' },
    };
  },
  async run(_input, { services, scope }): Promise<HoldingsResult> {
    if (!(await services.store.portfolios.delete(scope.user))) throw noPortfolio();
    await services.store.cache.forget(privateCards(scope.user));
    return { action: 'delete', holdings: [] };
  },
  ...common,
});
