import { type Args, type Command, simpleCommand } from '../src/core/command.ts';
import type { Context } from '../src/core/operation.ts';
import { entriesOf } from '../src/features/alerts/watchlist.ts';
import { backtestUniverse, optionsOf } from '../src/features/backtest/backtest.ts';
import { recordOf } from '../src/features/backtest/record.ts';
import type { BacktestResult } from '../src/features/backtest/result.ts';
import { requireFew, requireHistory, studyAssets } from '../src/features/backtest/studies.ts';
import { UserError } from '../src/lib/errors.ts';
import { LIMITS } from '../src/lib/limits.ts';
import type { Asset } from '../src/market/provider.ts';
import { DETAILS, SYMBOLS, symbolsOf, TYPE } from './options.ts';

async function watched({ services, scope }: Context): Promise<Asset[]> {
  const entries = await entriesOf(services.store, scope.channel);
  if (entries.length === 0) throw new UserError('Nothing is watched here. /watch add starts a watchlist.');
  return entries.map(({ asset }) => asset);
}

async function named({ services }: Context, symbols: readonly string[], type?: string): Promise<Asset[]> {
  if (symbols.length === 0) throw new UserError('Name at least two assets.');
  requireFew(symbols.length);
  const assets: Asset[] = [];
  for (const symbol of symbols) assets.push((await services.market.resolve(symbol, type)).asset);
  return assets;
}

async function run(args: Args, context: Context): Promise<BacktestResult> {
  const { services, settings } = context;
  const [type, from, to] = [args.text('type'), args.text('from'), args.text('to')];
  if (from && to && from > to) throw new UserError(`from (${from}) is after to (${to}).`);
  const [mode = 'universe', another] = (['symbols', 'watchlist', 'record'] as const).filter((name) =>
    name === 'symbols' ? args.text(name) : args.flag(name),
  );
  if (another) throw new UserError(`Use ${mode} or ${another}, not both.`);
  const [bounds, details] = [{ type, from, to }, args.flag('details') === true];
  if (mode === 'record') return recordOf(services, bounds, context);
  if (mode === 'universe') return backtestUniverse(bounds, details, context);

  requireHistory(services, type);
  const assets = await (mode === 'watchlist'
    ? watched(context)
    : named(context, await symbolsOf(args, context, LIMITS.backtestSymbols), type));
  const which = mode === 'watchlist' ? 'watchlist=true' : `symbols="${assets.map(({ id }) => id).join(',')}"`;
  const study = await studyAssets(services, assets, { ...bounds, settings }, context);
  return { kind: 'backtest', mode, settings, details, options: [...optionsOf(bounds), which], ...study };
}

export const backtest: Command = simpleCommand('backtest', {
  description: 'See what followed past grades: losses, deep falls and returns',
  options: [
    { ...TYPE, description: 'What to test; stocks by default', position: 'word' },
    { ...SYMBOLS, description: 'Test these alone, such as AAPL,MSFT,NVDA', required: false },
    { name: 'watchlist', description: "Test this channel's watchlist", kind: 'flag' },
    { name: 'from', description: 'The first date to grade (YYYY-MM-DD)', kind: 'date' },
    { name: 'to', description: 'The last date to grade (YYYY-MM-DD)', kind: 'date' },
    { name: 'record', description: "Show how this bot's own A+ calls did", kind: 'flag' },
    DETAILS,
  ],
  examples: ['/backtest', '/backtest symbols=AAPL,MSFT,NVDA from=2021-01-01', '/backtest record=true'],
  run: async (args, context) => ({ result: await run(args, context) }),
});
