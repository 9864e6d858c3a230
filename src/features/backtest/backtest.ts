import { z } from 'zod';
import { type FactLine, fact } from '../../core/fact.ts';
import type { Context } from '../../core/operation.ts';
import { operation } from '../../core/operation.ts';
import { date, flag, texts, typeInput } from '../../core/schemas.ts';
import { UserError } from '../../lib/errors.ts';
import { count, listed, percent, signedPercent } from '../../lib/format.ts';
import type { Asset } from '../../market/provider.ts';
import { typeNamed } from '../../scoring/registry.ts';
import { entriesOf } from '../alerts/watchlist.ts';
import { backtestCard } from './card.ts';
import { backtestChart } from './chart.ts';
import { backtestJson, backtestSchema } from './json.ts';
import { recordOf } from './record.ts';
import { type BacktestResult, LETTER_BANDS, type StudyResult, type Summary } from './result.ts';
import { requireFew, requireHistory, studyAssets, studyUniverse } from './studies.ts';
import { caveatsOf, mainHorizon, type Verdict, verdictOf } from './verdict.ts';

const VERDICTS: Readonly<Record<Verdict, string>> = {
  ahead: 'did better than the others that were tested',
  behind: 'did worse than the others that were tested',
  no_clear_edge: 'had no clear edge in returns',
  too_few_months: 'were too few to judge their returns',
  no_a_plus: 'did not occur',
};

const returned = (summary: Summary): string =>
  `returned ${signedPercent(summary.return)} on average, against ${signedPercent(summary.benchmark)} for the benchmark, over ${count(summary.count)} cases`;

const citedAs = (band: string): string => band.toLowerCase().replace('+', '_plus').replace('-', '_');

/** One sentence with a rate for each band that has enough cases. */
function rateFacts({ setbacks, type }: StudyResult, name: 'loss' | 'fall', what: string): FactLine[] {
  const rates = LETTER_BANDS.flatMap((band) => {
    const rate = setbacks[band][name]?.rate;
    return rate === undefined ? [] : [`${percent(rate)} of those graded ${band.replace('-', ' or ')}`];
  });
  return rates.length > 0
    ? [fact('backtest', `${name}_rates`, `Among ${typeNamed(type).labels[1]}, ${what} followed for ${listed(rates)}`)]
    : [];
}

function backtestFacts(result: BacktestResult): FactLine[] {
  const limits = fact('backtest', 'limits', caveatsOf(result).join(' '));
  if (result.mode === 'record') {
    const records = result.types.map(({ type, soFar, from }) =>
      fact(
        'backtest',
        type,
        `Since ${from}, this bot's A+ ${typeNamed(type).labels[1]} ${soFar ? returned(soFar) : 'have no returns yet'}`,
      ),
    );
    return [...records, limits];
  }
  const many = typeNamed(result.type).labels[1];
  const months = mainHorizon(result.universe.forward);
  const bands = Object.entries(result.bands).flatMap(([band, { forward }]) => {
    const summary = band === 'unrated' ? undefined : forward[months];
    return summary
      ? [
          fact(
            'backtest',
            `return_${citedAs(band)}`,
            `In the ${months} months after their grade, ${many} graded ${band} ${returned(summary)}`,
          ),
        ]
      : [];
  });
  return [
    fact('backtest', 'verdict', `From ${result.from} to ${result.to}, A+ ${many} ${VERDICTS[verdictOf(result)]}`),
    ...rateFacts(result, 'loss', 'a net loss in the accounts of the next fiscal year'),
    ...rateFacts(result, 'fall', 'a fall of 40% within a year'),
    limits,
    ...bands,
  ];
}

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
