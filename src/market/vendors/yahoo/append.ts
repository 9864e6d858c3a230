import { largeMoves } from '../../prices/evidence.ts';
import { type PackedSeries, unpack } from '../packed-series.ts';
import type { PackedHistory } from './chart.ts';

/** Two weeks hold some closes even across the longest holiday of an exchange. */
const OVERLAP_DAYS = 14;
/** Yahoo's adjusted closes differ in the seventh digit between replies. A dividend of a cent on $500 is twice this. */
const SAME_CLOSE = 1e-5;
/** How far back a grade reads. */
const GRADED_DAYS = 3 * 366;

function between([days, values]: PackedSeries, first: number, end: number = Number.POSITIVE_INFINITY): PackedSeries {
  const isInside = (_: number, i: number): boolean => (days[i] as number) >= first && (days[i] as number) < end;
  return [days.filter(isInside), values.filter(isInside)];
}

export const lastDayOf = ({ closes: [days] }: PackedHistory): number => days.at(-1) ?? 0;

/** The first day to ask for, in order to add to this history. */
export const overlapStart = (history: PackedHistory): number => lastDayOf(history) - OVERLAP_DAYS;

/** A large move may be a bad tick or a missed split, which Yahoo can mend without a trace in the last days. */
export const mayBeMended = (history: PackedHistory): boolean =>
  largeMoves(unpack(between(history.closes, lastDayOf(history) - GRADED_DAYS))).length > 0;

/** The part of a history from the day `first` on. */
export function since(history: PackedHistory, first: number): PackedHistory {
  const { closes, tradedCloses, tradedValues, volumes, splits, payouts } = history;
  return {
    ...history,
    closes: between(closes, first),
    tradedCloses: tradedCloses && between(tradedCloses, first),
    tradedValues: tradedValues && between(tradedValues, first),
    volumes: volumes && between(volumes, first),
    splits: splits?.filter(({ day }) => day >= first),
    payouts: payouts?.filter(({ day }) => day >= first),
  };
}

/** The last known close is not compared, since it may have been fetched while it was still moving. */
function agreeInOverlap(known: PackedHistory, tail: PackedHistory): boolean {
  // A bar of the first day may be stamped before midnight UTC, and so be left out of the reply.
  const [days, values] = between(known.closes, overlapStart(known) + 1, lastDayOf(known));
  const [tailDays, tailValues] = tail.closes;
  const agrees = (day: number, i: number): boolean =>
    Math.abs((tailValues[tailDays.indexOf(day)] ?? 0) / (values[i] as number) - 1) <= SAME_CLOSE;
  return days.length > 0 && days.every(agrees);
}

/**
 * A history with the days of `tail`, which was fetched from `overlapStart`. Nothing if the earlier closes no longer
 * hold: a split or a dividend changes every one of them, those in the overlap too.
 */
export function append(known: PackedHistory, tail: PackedHistory): PackedHistory | undefined {
  const hasNew = (events: 'splits' | 'payouts'): boolean | undefined =>
    tail[events]?.some(({ day }) => !known[events]?.some((event) => event.day === day));
  const isSameListing = known.currency === tail.currency && known.firstTrade === tail.firstTrade;
  if (!isSameListing || hasNew('splits') || hasNew('payouts') || !agreeInOverlap(known, tail)) return undefined;
  const seam = overlapStart(known) + 1;
  const join = (earlier: PackedSeries = [[], []], later: PackedSeries = [[], []]): PackedSeries => {
    const [before, after] = [between(earlier, Number.NEGATIVE_INFINITY, seam), between(later, seam)];
    return [before[0].concat(after[0]), before[1].concat(after[1])];
  };
  return {
    ...tail,
    closes: join(known.closes, tail.closes),
    tradedCloses:
      (known.tradedCloses ?? tail.tradedCloses) &&
      join(known.tradedCloses ?? known.closes, tail.tradedCloses ?? tail.closes),
    tradedValues: (known.tradedValues ?? tail.tradedValues) && join(known.tradedValues, tail.tradedValues),
    volumes: (known.volumes ?? tail.volumes) && join(known.volumes, tail.volumes),
    splits: known.splits,
    payouts: known.payouts,
  };
}
