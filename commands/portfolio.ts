import type { Action, Args, Command, Output } from '../src/core/command.ts';
import type { Context } from '../src/core/operation.ts';
import type { Services } from '../src/core/services.ts';
import { addHolding, importPortfolio, portfolioCsv } from '../src/features/portfolio/edit.ts';
import { type Holding, holdingsOf, undoChange } from '../src/features/portfolio/holdings.ts';
import { costOf, quantityOf, readLot } from '../src/features/portfolio/lot-text.ts';
import { improvePortfolio, noPortfolio, showPortfolio } from '../src/features/portfolio/portfolio.ts';
import { removeHoldings } from '../src/features/portfolio/remove.ts';
import { readUserFile } from '../src/input/files.ts';
import { reading } from '../src/input/values.ts';
import { UserError } from '../src/lib/errors.ts';
import { LIMITS } from '../src/lib/limits.ts';
import { privateCards } from '../src/store/cache.ts';
import type { HoldingsResult } from '../src/tools/results.ts';
import { DETAILS, SYMBOL, SYMBOLS, TYPE, withDetails } from './options.ts';

const done = (result: Omit<HoldingsResult, 'kind'>): Output => ({ result: { kind: 'holdings', ...result } });

/** A path is read only in the terminal. Anywhere else, text is the rows themselves. */
async function fileOf(args: Args, { scope, upload }: Context): Promise<{ bytes: Uint8Array; name: string }> {
  if (upload) return { bytes: await upload.read(LIMITS.portfolioFileBytes), name: upload.name };
  const text = args.text('file');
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
function lotOf(args: Args): Pick<Holding, 'type' | 'quantity' | 'cost'> {
  const typed = args.text('quantity') ?? '';
  const within = readLot(typed);
  if (within.cost && args.text('cost')) throw new UserError('cost is given twice.');
  const cost = args.text('cost') ?? within.cost;
  return {
    type: args.text('type'),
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

const privately = (action: Action): Action => ({ ...action, private: () => true });

export const portfolio: Command = {
  name: 'portfolio',
  description: 'Grade your own holdings in private, and find A+ replacements',
  actions: [
    privately({
      name: 'show',
      description: 'Show your holdings, with weights and grades',
      options: [DETAILS],
      examples: ['/portfolio show'],
      run: (args, context) => withDetails(args, showPortfolio(context)),
    }),
    privately({
      name: 'improve',
      description: 'Find A+ replacements for weak holdings',
      options: [DETAILS],
      examples: ['/portfolio improve'],
      run: (args, context) => withDetails(args, improvePortfolio(context)),
    }),
    privately({
      name: 'import',
      description: "Replace your portfolio with a broker's positions or transactions",
      options: [{ name: 'file', description: 'A CSV, .xlsx or OFX file', kind: 'file', position: 'rest' }],
      examples: ['/portfolio import positions.csv'],
      async run(args, context) {
        const { bytes, name } = await fileOf(args, context);
        return done({
          action: 'import',
          ...(await importPortfolio(context.services, context.scope.user, bytes, name)),
        });
      },
    }),
    privately({
      name: 'add',
      description: 'Add to a holding',
      options: [
        { ...SYMBOL, position: 'word' },
        { name: 'quantity', description: 'How many units', kind: 'text', required: true, position: 'word' },
        { name: 'cost', description: 'What one unit cost, such as 32.82 or 32.82GBP', kind: 'text' },
        TYPE,
      ],
      examples: ['/portfolio add AAPL 10 cost=180', '/portfolio add 10 shares of apple at $180'],
      readWords: (words) => Object.fromEntries(Object.entries(readLot(words.join(' '))).filter(([, text]) => text)),
      async run(args, { services, scope }) {
        const [symbol, lot] = [args.text('symbol') ?? '', lotOf(args)];
        await requireWholeName(services, symbol, args.text('quantity') ?? '');
        return done({ action: 'add', ...(await addHolding(services, scope.user, symbol, lot)) });
      },
    }),
    privately({
      name: 'remove',
      description: 'Remove holdings, or a part of one',
      options: [SYMBOLS, { name: 'quantity', description: 'How many units, if not all', kind: 'text' }],
      examples: ['/portfolio remove AAPL', '/portfolio remove AAPL 5'],
      async run(args, { services, scope }) {
        const typed = args.text('quantity');
        const quantity = typed ? reading('quantity', () => quantityOf(typed)) : undefined;
        const removal = await removeHoldings(services, scope.user, args.text('symbols') ?? '', quantity);
        return done({ action: 'remove', ...removal });
      },
    }),
    privately({
      name: 'undo',
      description: 'Bring back your portfolio as it was before the last import or edit',
      options: [],
      examples: ['/portfolio undo'],
      run: async (_args, { services, scope }) =>
        done({ action: 'undo', holdings: await undoChange(services, scope.user) }),
    }),
    privately({
      name: 'export',
      description: 'Get your holdings as CSV',
      options: [],
      examples: ['/portfolio export'],
      async run(_args, { services, scope }) {
        const holdings = await holdingsOf(services, scope.user);
        if (holdings.length === 0) throw noPortfolio();
        return done({ action: 'export', holdings, csv: portfolioCsv(holdings) });
      },
    }),
    privately({
      name: 'delete',
      description: 'Delete your portfolio for good',
      options: [],
      examples: ['/portfolio delete'],
      async confirm({ services, scope }) {
        const sealed = await services.store.portfolios.get(scope.user);
        if (!sealed) throw noPortfolio();
        // A portfolio whose key is lost can still be deleted.
        const opens = services.vault.hasKey && (await services.vault.tryOpen(sealed, scope.user)) !== undefined;
        return {
          question: 'Delete your portfolio?',
          consequence: `Every holding goes, and this cannot be undone. ${opens ? 'To keep a copy, use /portfolio export first.' : 'It is locked now, but whoever runs this bot may still be able to unlock it.'}`,
          yes: 'Delete it',
          no: { label: 'Keep it', command: '/portfolio show' },
        };
      },
      async run(_args, { services, scope }) {
        if (!(await services.store.portfolios.delete(scope.user))) throw noPortfolio();
        await services.store.cache.forget(privateCards(scope.user));
        return done({ action: 'delete', holdings: [] });
      },
    }),
  ],
};
