import { groupBy } from '../../lib/collections.ts';
import { addMonths, daysBetween, fromDay, type IsoDate, toDay } from '../../lib/dates.ts';
import type { Snapshot, Timeline } from '../../market/provider.ts';
import { EPSILON } from '../../scoring/grades.ts';
import { traitsOf } from '../../scoring/registry.ts';
import { lastDay } from '../../scoring/series.ts';
import { YEAR_TOLERANCE_DAYS } from '../../scoring/statements.ts';
import { type Band, LETTER_BANDS, type LetterBand, type Rate, type Setbacks } from './result.ts';
import { type Held, isPriced } from './summary.ts';

/** `delisted` and `unknown` both mean that the data does not say. The first is where the asset's prices stop. */
type Happened = 'yes' | 'no' | 'delisted' | 'unknown';

/** What became of one asset after one month's grade. */
export interface Sequel {
  loss: Happened;
  fall: Happened;
  /** Whether it was making a profit when it was graded. */
  profitable: boolean;
}

interface Case {
  symbol: string;
  band: Band;
  sequel: Sequel;
}

const DEEP_FALL = 0.4;
/** The months of one asset mostly share an outcome, so a rate needs several assets, however many months it has. */
export const MIN_RATE_ASSETS = 10;
/** A year's result is read this many months after its end: once it is filed, and before the next report restates it. */
const READ_AFTER_MONTHS = 11;
/** An annual report is due this many months after the year's end. */
const DUE_AFTER_MONTHS = 3;

function lossAfter(timeline: Timeline, periodEnd: IsoDate, end: number): Happened {
  const next = addMonths(periodEnd, 12);
  const readOn = fromDay(Math.min(end, toDay(addMonths(next, READ_AFTER_MONTHS))));
  const income = timeline
    .at(readOn)
    ?.snapshot.statements?.years.find(
      (year) => Math.abs(daysBetween(year.periodEnd, next)) <= YEAR_TOLERANCE_DAYS,
    )?.netIncome;
  if (income !== undefined) return income < 0 ? 'yes' : 'no';
  const { closes } = timeline.prices;
  const due = toDay(addMonths(next, DUE_AFTER_MONTHS));
  return due <= end && !isPriced(closes, due) && (lastDay(closes) ?? 0) < due ? 'delisted' : 'unknown';
}

function fallIn(year: Held | undefined): Happened {
  if (!year) return 'unknown';
  if (year.lowest <= EPSILON - DEEP_FALL) return 'yes';
  return year.cutShort ? 'delisted' : 'no';
}

/** Returns a function that tells what followed a snapshot of this asset. Nothing after the day `end` is read. */
export function sequelsOf(timeline: Timeline, end: number): (graded: Snapshot, year: Held | undefined) => Sequel {
  const losses = new Map<IsoDate, Happened>();
  return ({ statements, figures }, year) => {
    const latest = statements?.years.at(-1)?.periodEnd;
    if (latest && !losses.has(latest)) losses.set(latest, lossAfter(timeline, latest, end));
    return { loss: losses.get(latest ?? '') ?? 'unknown', fall: fallIn(year), profitable: figures.net_loss === false };
  };
}

function rateOf(cases: readonly Case[], what: 'loss' | 'fall'): Rate {
  const having = (...answers: Happened[]): Case[] => cases.filter(({ sequel }) => answers.includes(sequel[what]));
  // A stock that stopped trading never fell further on the exchange, but the result of its year was never told.
  const counted = what === 'fall' ? having('yes', 'no', 'delisted') : having('yes', 'no');
  const hits = having('yes').length;
  const assets = new Set(counted.map(({ symbol }) => symbol)).size;
  return {
    rate: assets < MIN_RATE_ASSETS ? undefined : hits / counted.length,
    hits,
    count: counted.length,
    assets,
    delisted: having('delisted').length,
  };
}

/** How often each band of firm grades was followed by a loss or a deep fall. Only companies report a profit or loss. */
export function setbacksOf(cases: readonly Case[], type: string): Record<LetterBand, Setbacks> {
  const byBand = groupBy(cases, ({ band }) => (band === 'A+' ? 'A' : band));
  const of = (own: readonly Case[]): Setbacks => {
    const fall = rateOf(own, 'fall');
    if (!traitsOf(type).hasStatements) return { fall };
    const profitable = own.filter(({ sequel }) => sequel.profitable);
    return { loss: rateOf(own, 'loss'), lossIfProfitable: rateOf(profitable, 'loss'), fall };
  };
  const entries = LETTER_BANDS.map((band) => [band, of(byBand.get(band) ?? [])]);
  return Object.fromEntries(entries) as Record<LetterBand, Setbacks>;
}
