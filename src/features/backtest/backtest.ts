import { z } from 'zod';
import type { Context } from '../../core/operation.ts';
import { operation } from '../../core/operation.ts';
import { date, flag, texts, typeInput } from '../../core/schemas.ts';
import { UserError } from '../../lib/errors.ts';
import type { Asset } from '../../market/provider.ts';
import { entriesOf } from '../alerts/watchlist.ts';
import { backtestCard } from './card.ts';
import { backtestChart } from './chart.ts';
import { backtestFacts } from './facts.ts';
import { backtestJson, backtestSchema } from './json.ts';
import { recordOf } from './record.ts';
import type { BacktestResult } from './result.ts';
import { requireFew, requireHistory, studyAssets, studyUniverse } from './studies.ts';

const input = z.object({
  type: typeInput,
  symbols: texts.describe('Test these alone').optional(),
  watchlist: flag.optional(),
  from: date.optional(),
  to: date.optional(),
  record: flag.describe("This bot's own A+ calls").optional(),
});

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

async function run(asked: z.output<typeof input>, context: Context): Promise<BacktestResult> {
  const { services, settings } = context;
  const { type, from, to, symbols = [] } = asked;
  if (from && to && from > to) throw new UserError(`from (${from}) is after to (${to}).`);
  const [mode = 'universe', another] = (['symbols', 'watchlist', 'record'] as const).filter((name) => asked[name]);
  if (another) throw new UserError(`Use ${mode} or ${another}, not both.`);
  const bounds = { type, from, to };
  if (mode === 'record') return recordOf(services, bounds, context);

  requireHistory(services, type);
  const options = Object.entries(bounds).flatMap(([name, value]) => (value ? `${name}=${value}` : []));
  const request = { ...bounds, settings };
  if (mode === 'universe') return { mode, settings, options, ...(await studyUniverse(services, request, context)) };
  const assets = await (mode === 'watchlist' ? watched(context) : named(context, symbols, type));
  options.push(mode === 'watchlist' ? 'watchlist=true' : `symbols="${assets.map(({ id }) => id).join(',')}"`);
  return { mode, settings, options, ...(await studyAssets(services, assets, request, context)) };
}

export const backtest = operation({
  name: 'backtest',
  description: 'How past grades did: later losses, falls and returns.',
  input,
  output: backtestSchema,
  effect: 'read',
  run,
  json: backtestJson,
  card: backtestCard,
  chart: backtestChart,
  facts: backtestFacts,
  assets: () => [],
});
