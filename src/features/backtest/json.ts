import { z } from 'zod';
import { date, known, number, rounded as roundedTo, sources, text, texts } from '../../core/schemas.ts';
import {
  BANDS,
  type BacktestResult,
  type Group,
  type Horizon,
  LETTER_BANDS,
  PRICE_HALVES,
  type Rate,
  type Study,
  type Summary,
} from './result.ts';
import { caveatsOf, mainHorizon, verdictOf } from './verdict.ts';

const summarySchema = z
  .object({
    count: z.int(),
    months: z.int(),
    mean_return: known,
    benchmark_return: known,
    excess_return: known.describe('The lead over the benchmark'),
    excess_interval_95: z.array(known).nullable().describe('Null from too few months'),
    share_ahead: known.describe('The share that beat the benchmark'),
    mean_drawdown: known,
  })
  .meta({ id: 'Returns' })
  .nullable();
const groupSchema = z.object({
  count: z.int().describe('Asset-months, whether or not their returns are known yet'),
  assets: z.int(),
  forward_6m: summarySchema,
  forward_12m: summarySchema,
});
const rateSchema = z
  .object({
    rate: known.describe('`hits` over `count`. Null from too few assets'),
    hits: z.int(),
    count: z.int(),
    assets: z.int(),
    delisted: z
      .int()
      .describe(
        "Asset-months whose prices stop before the outcome. They are outside a loss's `count`, and inside a fall's",
      ),
  })
  .nullable();
const hitsSchema = z.object({
  precision: known.describe('The share of A+ grades that beat the average'),
  recall: known.describe('The share of those that beat the average that were A+'),
  base_rate: known.describe('The share of all that beat the average'),
});

const studySchema = z.object({
  asset_type: text,
  setbacks: z.array(
    z.object({
      band: text,
      loss_next_year: rateSchema,
      loss_next_year_if_profitable: rateSchema,
      fall_40_within_year: rateSchema,
    }),
  ),
  verdict: text.describe('`ahead`, `behind`, `no_clear_edge`, `too_few_months` or `no_a_plus`'),
  verdict_horizon_months: z.int(),
  from: date,
  to: date,
  prices_to: date,
  months: z.int(),
  universe: groupSchema,
  bands: z.array(groupSchema.extend({ band: text })),
  a_by_price: z
    .array(groupSchema.extend({ half: z.enum(PRICE_HALVES) }))
    .describe("Grades from A+ to A-, below and above their month's median P/E"),
  a_plus_by_regime: z.array(groupSchema.extend({ regime: text })),
  a_plus_6m: hitsSchema,
  a_plus_12m: hitsSchema,
  a_plus_spells: z
    .object({ count: z.int(), from: date, median_months: number, longest_months: number, open: z.int() })
    .nullable(),
  most_often_a_plus: z.array(z.object({ symbol: text, months: z.int() })),
  outlier: z
    .object({ symbol: text, return_6m: known })
    .nullable()
    .describe('An asset that outweighs all the others, with its largest return'),
  sources,
});
type StudyJson = z.output<typeof studySchema>;

export const backtestSchema = studySchema
  .partial()
  .extend({
    mode: z.enum(['universe', 'symbols', 'watchlist', 'record']),
    benchmark: text.optional(),
    records: z.array(groupSchema.extend({ asset_type: text, from: date, so_far: summarySchema })).optional(),
    caveats: texts,
    warnings: texts,
  })
  .meta({
    id: 'Backtest',
    description: 'The mode `record` has `benchmark` and `records`, and the other modes have the other optional fields.',
  });

const rounded = (value: number | undefined): number | null => roundedTo(value, 6);

function summaryJson(summary: Summary | undefined): z.output<typeof summarySchema> {
  if (!summary) return null;
  return {
    count: summary.count,
    months: summary.months,
    mean_return: rounded(summary.return),
    benchmark_return: rounded(summary.benchmark),
    excess_return: rounded(summary.excess),
    excess_interval_95: summary.interval?.map(rounded) ?? null,
    share_ahead: rounded(summary.ahead),
    mean_drawdown: rounded(summary.drawdown),
  };
}

const groupJson = ({ count, assets, forward }: Group): z.output<typeof groupSchema> => ({
  count,
  assets,
  forward_6m: summaryJson(forward[6]),
  forward_12m: summaryJson(forward[12]),
});

function rateJson(found: Rate | undefined): z.output<typeof rateSchema> {
  if (!found) return null;
  const { rate, hits, count, assets, delisted } = found;
  return { rate: rounded(rate), hits, count, assets, delisted };
}

const setbacksJson = ({ setbacks }: Study): StudyJson['setbacks'] =>
  LETTER_BANDS.map((band) => ({
    band,
    loss_next_year: rateJson(setbacks[band].loss),
    loss_next_year_if_profitable: rateJson(setbacks[band].lossIfProfitable),
    fall_40_within_year: rateJson(setbacks[band].fall),
  }));

function studyJson(study: Study): StudyJson {
  const { bands, universe, spells, byPrice } = study;
  const hits = (horizon: Horizon): z.output<typeof hitsSchema> => ({
    precision: rounded(bands['A+'].forward[horizon]?.ahead),
    recall: rounded(study.recall[horizon]),
    base_rate: rounded(universe.forward[horizon]?.ahead),
  });
  return {
    asset_type: study.type,
    setbacks: setbacksJson(study),
    verdict: verdictOf(study),
    verdict_horizon_months: mainHorizon(universe.forward),
    from: study.from,
    to: study.to,
    prices_to: study.pricesTo,
    months: study.months,
    universe: groupJson(universe),
    bands: BANDS.map((band) => ({ band, ...groupJson(bands[band]) })),
    a_by_price: byPrice ? PRICE_HALVES.map((half) => ({ half, ...groupJson(byPrice[half]) })) : [],
    a_plus_by_regime: study.regimes.map((group) => ({ regime: group.regime, ...groupJson(group) })),
    a_plus_6m: hits(6),
    a_plus_12m: hits(12),
    a_plus_spells: spells
      ? {
          count: spells.count,
          from: spells.from,
          median_months: spells.median,
          longest_months: spells.longest,
          open: spells.open,
        }
      : null,
    most_often_a_plus: study.leaders,
    outlier: study.outlier ? { symbol: study.outlier.symbol, return_6m: rounded(study.outlier.return) } : null,
    sources: study.sources.map((name) => ({ name, what: 'history' })),
  };
}

export function backtestJson(result: BacktestResult): z.output<typeof backtestSchema> {
  const notes = { caveats: caveatsOf(result), warnings: result.warnings };
  if (result.mode !== 'record') return { mode: result.mode, ...studyJson(result), ...notes };
  const records = result.types.map((record) => ({
    asset_type: record.type,
    from: record.from,
    ...groupJson(record),
    so_far: summaryJson(record.soFar),
  }));
  return { mode: result.mode, benchmark: 'S&P 500', records, ...notes };
}
