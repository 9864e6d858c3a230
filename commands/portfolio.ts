import { readUserFile } from '../src/input/files.ts';
import { parseNumber } from '../src/input/numbers.ts';
import { reading } from '../src/input/values.ts';
import { UserError } from '../src/lib/errors.ts';
import { quoted, tidy } from '../src/lib/format.ts';
import { LIMITS } from '../src/lib/limits.ts';
import { addHolding, importPortfolio, portfolioCsv, removeHoldings } from '../src/portfolio/edit.ts';
import { type Holding, holdingsOf, undoChange } from '../src/portfolio/holdings.ts';
import { privateCards } from '../src/store/cache.ts';
import { improvePortfolio, noPortfolio, showPortfolio } from '../src/tools/portfolio.ts';
import type { HoldingsResult } from '../src/tools/results.ts';
import type { ToolContext } from '../src/tools/tool.ts';
import type { Action, Args, Command, Output } from './command.ts';
import { DETAILS, SYMBOL, SYMBOLS, TYPE, withDetails } from './options.ts';

const done = (result: Omit<HoldingsResult, 'kind'>): Output => ({ result: { kind: 'holdings', ...result } });

/** A path is read only in the terminal. Anywhere else, text is the rows themselves. */
async function fileOf(args: Args, { scope, upload }: ToolContext): Promise<{ bytes: Uint8Array; name: string }> {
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

function positive(text: string): number {
  const value = parseNumber(text, 'plain');
  if (!(value > 0 && value < 1e18)) throw new UserError(`${quoted(text)} is not an amount above zero`);
  return value;
}

/** `32.82`, `32.82 GBP`, `£32.82` or `3282p`. */
function costOf(text: string): Holding['cost'] {
  const [, sign, digits = text, code] = /^([$€£])?\s*(.*?)\s*([A-Za-z]{3}|p)?$/.exec(text.slice(0, 60)) ?? [];
  if (code === 'p' || code === 'GBp' || code?.toUpperCase() === 'GBX')
    return { amount: tidy(positive(digits) / 100), currency: 'GBP' };
  return {
    amount: positive(digits),
    currency: code?.toUpperCase() ?? { $: 'USD', '€': 'EUR', '£': 'GBP' }[sign ?? ''],
  };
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
      description: "Replace your portfolio with a broker's list of positions",
      options: [{ name: 'file', description: 'A CSV or .xlsx file', kind: 'file', position: 'rest' }],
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
      examples: ['/portfolio add AAPL 10 cost=180'],
      async run(args, { services, scope }) {
        const cost = args.text('cost');
        const lot = {
          type: args.text('type'),
          quantity: reading('quantity', () => positive(args.text('quantity') ?? '')),
          cost: cost ? reading('cost', () => costOf(cost)) : undefined,
        };
        return done({
          action: 'add',
          ...(await addHolding(services, scope.user, args.text('symbol') ?? '', lot)),
        });
      },
    }),
    privately({
      name: 'remove',
      description: 'Remove holdings',
      options: [SYMBOLS],
      examples: ['/portfolio remove AAPL'],
      run: async (args, { services, scope }) =>
        done({ action: 'remove', holdings: await removeHoldings(services, scope.user, args.list('symbols')) }),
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
        // The holdings are not opened, so that a portfolio whose key is lost can still be deleted.
        if (!(await services.store.portfolios.get(scope.user))) throw noPortfolio();
        return {
          question: 'Delete your portfolio?',
          consequence: 'Every holding goes, and this cannot be undone. To keep a copy, use /portfolio export first.',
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
