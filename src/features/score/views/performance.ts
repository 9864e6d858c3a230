import { z } from 'zod';
import { type Cell, lines } from '../../../core/card.ts';
import { returnsChart } from '../../../core/charts/returns-chart.ts';
import { COLORS } from '../../../core/charts/svg.ts';
import type { FactLine } from '../../../core/fact.ts';
import { fact } from '../../../core/fact.ts';
import { date, flag, known, number, rounded, text } from '../../../core/schemas.ts';
import { fromDay, type IsoDate, toDay } from '../../../lib/dates.ts';
import { listed, money, signedPercent } from '../../../lib/format.ts';
import { sinceLastDoubt } from '../../../market/prices/doubts.ts';
import {
  PERIOD_LABELS,
  PERIODS,
  type Period,
  periodStart,
  type Returns,
  rangeOf,
  returnsOf,
} from '../../../market/returns.ts';
import { lastYear } from '../../../scoring/indicators.ts';
import { EMPTY_SERIES, indexAt, lastDay, type Series, slice, upTo } from '../../../scoring/series.ts';
import type { Assessment } from '../../../screening/assess.ts';
import { returnFacts } from '../facts.ts';
import type { JsonOf, ScoreView } from './view.ts';
import { type Noted, orNote, type ViewRequest } from './view.ts';

const DEFAULT_PERIOD: Period = '1y';

interface ReturnSeries {
  returns: Returns;
  /** The last close that the returns run to. */
  to: IsoDate;
  /** The closes of the chosen period, or of as much of it as is known. */
  closes: Series;
}

export interface Performance extends Noted, Omit<ReturnSeries, 'to'> {
  period: Period;
  to?: IsoDate;
  /** The lowest and highest adjusted close of the last 52 weeks. It is absent with less history than that. */
  range?: { low: number; lowDate: IsoDate; high: number; highDate: IsoDate };
  /** The S&P 500 over the same periods. */
  benchmark?: ReturnSeries & { withDividends: boolean };
}

function datedRange(closes: Series): Performance['range'] {
  const { days, values } = lastYear(closes);
  const { low, high } = rangeOf(closes);
  const dateOfClose = (value: number): IsoDate => fromDay(days[values.lastIndexOf(value)] as number);
  return { low, lowDate: dateOfClose(low), high, highDate: dateOfClose(high) };
}

const since = (closes: Series, day: number): Series => slice(closes, Math.max(0, indexAt(closes, day)));

/** Adjusted closes include dividends, so the index should too. The price index stands in where it is more current. */
export async function loadBenchmark(
  { market, options }: ViewRequest,
  end: number,
  start: number,
  notes: string[],
): Promise<Performance['benchmark']> {
  const until = (series: Series | undefined): Series => upTo(series ?? EMPTY_SERIES, end);
  const total = until(await orNote(market.totalReturnIndex(options), []));
  const plain = lastDay(total) === end ? EMPTY_SERIES : until(await orNote(market.index(), notes));
  const withDividends = (lastDay(total) ?? 0) >= (lastDay(plain) ?? 0);
  const closes = withDividends ? total : plain;
  const returns = returnsOf(closes, fromDay(end));
  if (Object.keys(returns).length === 0) {
    notes.push('The source has no S&P 500 closes for these dates.');
    return undefined;
  }
  const to = fromDay(lastDay(closes) as number);
  if (!withDividends) notes.push('The S&P 500 is shown without its dividends, which understates it.');
  if (toDay(to) < end) notes.push(`The S&P 500's returns run to ${to}.`);
  return { returns, to, closes: since(closes, start), withDividends };
}

export async function loadPerformance({ snapshot, origin }: Assessment, request: ViewRequest): Promise<Performance> {
  const { market, options, period = DEFAULT_PERIOD } = request;
  const { asset, asOf, doubts } = snapshot;
  const notes: string[] = [];
  const prices = origin.builtIn ? undefined : await orNote(market.prices(asset, { ...options, span: 'long' }), notes);
  const all = upTo(prices?.closes ?? EMPTY_SERIES, toDay(asOf));
  const end = lastDay(all);
  if (end === undefined) {
    notes.push(`${origin.builtIn ? 'The built-in table' : 'The source'} has no price history for ${asset.symbol}.`);
    return { period, returns: snapshot.returns ?? {}, closes: EMPTY_SERIES, notes, sources: [] };
  }

  const unbroken = sinceLastDoubt({ closes: all, doubts: prices?.doubts });
  const returns = { ...returnsOf(unbroken, asOf), ...snapshot.returns };
  const trusted = (wanted: Period): Series => (returns[wanted] === undefined || doubts.length > 0 ? unbroken : all);
  const missing = PERIODS.filter((each) => returns[each] === undefined).map((each) => PERIOD_LABELS[each]);
  const first = fromDay(unbroken.days[0] as number);
  if (Object.keys(returnsOf(all, asOf)).length === 0 && end < toDay(asOf)) {
    notes.push(`No returns for ${asset.symbol}: its last price is from ${fromDay(end)}.`);
  } else if (missing.length > 0) {
    const cause =
      unbroken.days.length < all.days.length
        ? `its move of ${first} may be an unadjusted split or a bad price`
        : `its prices, which begin on ${first}, have no close at that start`;
    notes.push(`No ${listed(missing, 'or')} return for ${asset.symbol}: ${cause}.`);
  }

  const closes = since(trusted(period), periodStart(period, end, asOf));
  const benchmark = await loadBenchmark(request, end, closes.days[0] as number, notes);
  if (benchmark && prices?.currency !== 'USD') {
    notes.push(`${asset.symbol}'s returns are in ${prices?.currency}, and those of the S&P 500 in USD.`);
  }
  const range = returns['1y'] === undefined ? undefined : datedRange(all);
  return { period, returns, to: fromDay(end), closes, range, benchmark, notes, sources: [] };
}

const returnsSchema = z.record(z.enum(PERIODS), known).describe('Total returns as fractions, not yearly rates');
type ReturnsJson = z.output<typeof returnsSchema>;

const output = {
  performance: z
    .object({
      returns: returnsSchema,
      to: date.nullable().describe('The close that the returns run to'),
      benchmark: z.object({ name: text, with_dividends: flag, to: date, returns: returnsSchema }).nullable(),
      range_52w: z.object({ low: number, low_date: date, high: number, high_date: date }).nullable(),
      period: z.enum(PERIODS),
      closes: z.array(z.object({ date, close: number })).describe('The adjusted closes of the period'),
    })
    .meta({ id: 'Performance' }),
};

const returnsJson = (returns: Returns): ReturnsJson =>
  Object.fromEntries(PERIODS.map((period) => [period, rounded(returns[period], 6)])) as ReturnsJson;

const json = ({ returns, to, benchmark, range, period, closes }: Performance): JsonOf<typeof output> => ({
  performance: {
    returns: returnsJson(returns),
    to: to ?? null,
    benchmark: benchmark
      ? {
          name: 'S&P 500',
          with_dividends: benchmark.withDividends,
          to: benchmark.to,
          returns: returnsJson(benchmark.returns),
        }
      : null,
    range_52w: range ? { low: range.low, low_date: range.lowDate, high: range.high, high_date: range.highDate } : null,
    period,
    closes: Array.from(closes.days, (day, i) => ({ date: fromDay(day), close: closes.values[i] as number })),
  },
});

export const PERIOD_TITLES: Readonly<Record<Period, string>> = {
  '1w': '1 week',
  '1m': '1 month',
  '3m': '3 months',
  ytd: 'This year',
  '1y': '1 year',
  '5y': '5 years',
};

export const returnCell = (value: number | undefined): Cell =>
  value === undefined ? { text: '?' } : { text: signedPercent(value), tone: value < 0 ? 'poor' : 'excellent' };

function performanceFacts(
  subject: string,
  { returns, to, range, benchmark, period }: Performance,
  { snapshot }: Assessment,
): FactLine[] {
  const price = (value: number): string => money(value, snapshot.price?.currency);
  const besideIndex = PERIODS.flatMap((each) => {
    const [own, index] = [returns[each], benchmark?.returns[each]];
    if (own === undefined || index === undefined) return [];
    const sentence = `${subject}'s ${PERIOD_LABELS[each]} return is ${signedPercent(own)}, against ${signedPercent(index)} for the S&P 500 (to ${to})`;
    return [
      {
        ...fact(subject, `return_${each}_vs_sp500`, sentence, `index ${signedPercent(index)}`),
        hidden: each !== period && each !== '1y',
      },
    ];
  });
  const ranged = range && `${price(range.low)} on ${range.lowDate} to ${price(range.high)} on ${range.highDate}`;
  return [
    returnFacts(subject, returns, to),
    besideIndex,
    ...(ranged ? [fact(subject, 'range_52w', `${subject}'s 52-week range is ${ranged}`, ranged)] : []),
  ];
}

export const performanceView: ScoreView<Performance, typeof output> = {
  name: 'performance',
  label: 'Performance',
  description: 'Returns beside the S&P 500, and the 52-week range',
  data: { load: loadPerformance, output, json, facts: performanceFacts },
  body({ snapshot: { asset, price } }, { returns, benchmark, range, to }) {
    const known = Object.keys(returns).length > 0;
    const titles = [asset.symbol, ...(benchmark ? ['S&P 500'] : [])];
    const table = {
      columns: [{ title: 'Return' }, ...titles.map((title) => ({ title, align: 'right' as const }))],
      rows: PERIODS.map((period) => [
        { text: PERIOD_TITLES[period] },
        returnCell(returns[period]),
        ...(benchmark ? [{ text: returnCell(benchmark.returns[period]).text }] : []),
      ]),
    };
    const span = range && `${money(range.low, price?.currency)} to ${money(range.high, price?.currency)}`;
    return {
      table: known ? table : undefined,
      sections: [{ rows: lines(span && `52-week range: ${span}`) }],
      footer: known && to ? [`From adjusted closes to ${to}. Returns are totals, not yearly rates.`] : [],
    };
  },
  chart: ({ snapshot }, { closes, benchmark }) =>
    closes.days.length < 2
      ? undefined
      : returnsChart(
          [
            { label: snapshot.asset.symbol, series: closes, color: COLORS.good },
            ...(benchmark ? [{ label: 'S&P 500', series: benchmark.closes, color: COLORS.muted, thin: true }] : []),
          ],
          150,
        ),
};
