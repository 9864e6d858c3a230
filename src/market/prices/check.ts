import { fromDay, shiftMonths } from '../../lib/dates.ts';
import { isSplitSized } from '../../scoring/indicators.ts';
import { indexAt, lastDay, type Series, upTo } from '../../scoring/series.ts';
import { distance, largeMoves, type Move, moveAt, type PriceEvidence, type Split, scaled } from './evidence.ts';
import { inOneUnit, isUnitSized, quoteDisagrees } from './units.ts';
import { accountsFor, EVENT_DAYS, judge, volumeMultiple, wasBusy } from './witnesses.ts';

export interface CheckedPrices {
  /** With every explained fault repaired. It is the series that was given, where there was none. */
  closes: Series;
  /** Moves that were neither explained nor confirmed. They are still in `closes`. */
  unexplained: Move[];
  /** The quote is about 100 times the last close, or a hundredth of it. */
  quoteDisagrees: boolean;
}

/** A smaller split, such as a stock dividend, cannot be told from a day's trading. */
const SMALLEST_SPLIT = Math.log(1.15);
const LONGEST_SPIKE = 3;
/** A spike has reverted when the price is back within this distance of where it was. */
const BACK = 0.1;

/** Removes the step that a split left in the closes, whether the vendor adjusted for it twice or not at all. */
function withSplit(closes: Series, { day, ratio }: Split): Series {
  if (distance(ratio, 1) < SMALLEST_SPLIT) return closes;
  const first = Math.max(1, indexAt(closes, day - EVENT_DAYS - 1) + 1);
  // The close after the event counts however late it comes, since trading may have been halted.
  const last = Math.min(
    closes.days.length - 1,
    Math.max(indexAt(closes, day + EVENT_DAYS), indexAt(closes, day - 1) + 1),
  );
  for (let i = first; i <= last; i++) {
    const split = [ratio, 1 / ratio].find((each) => accountsFor(each, moveAt(closes, i)));
    if (split) return withSplit(scaled(closes, 0, i, 1 / split), { day, ratio });
  }
  return closes;
}

/** Leaves out closes that jump away and straight back with no unusual trading. */
function withoutSpikes(evidence: PriceEvidence, closes: Series): Series {
  const bad = new Set<number>();
  for (const { index, day, ratio } of largeMoves(closes)) {
    const hasVolume = !evidence.neverSplits && volumeMultiple(evidence.volumes, day) !== undefined;
    if (bad.has(index - 1) || wasBusy(evidence, day) || !(isSplitSized(ratio) || hasVolume)) continue;
    const length = closes.values
      .subarray(index, index + LONGEST_SPIKE + 1)
      .findIndex((value) => distance(value, closes.values[index - 1] as number) < BACK);
    for (let i = 0; i < length; i++) bad.add(index + i);
  }
  const isKept = (_: number, i: number): boolean => !bad.has(i);
  return bad.size === 0 ? closes : { days: closes.days.filter(isKept), values: closes.values.filter(isKept) };
}

/** Holds each large one-day move against the other evidence, and repairs it, counts it or leaves it in doubt. */
export function checkPrices(evidence: PriceEvidence): CheckedPrices {
  let closes = (evidence.splits ?? []).reduce(withSplit, evidence.closes);
  closes = withoutSpikes(evidence, inOneUnit(evidence, closes));
  const unexplained: Move[] = [];
  for (const move of largeMoves(closes).reverse()) {
    if (isUnitSized(move.ratio)) {
      if (move.ratio > 1 || !wasBusy(evidence, move.day)) unexplained.push(move);
    } else if (!evidence.neverSplits) {
      const verdict = judge(evidence, closes, move);
      if (verdict === 'doubt') unexplained.push(move);
      else if (verdict !== 'real') closes = scaled(closes, 0, move.index, 1 / verdict.split);
    }
  }
  return { closes, unexplained, quoteDisagrees: quoteDisagrees(evidence, closes) };
}

/**
 * The evidence that there was on a past day. Later split events stay, since all they do is take out a step that the
 * vendor later put into the closes.
 */
export function knownOn(evidence: PriceEvidence, day: number): PriceEvidence {
  const { closes, filedShares } = evidence;
  return {
    ...evidence,
    closes: upTo(closes, day),
    quotes: [],
    filedShares: filedShares && ((by) => filedShares(Math.min(by, day))),
  };
}

/** Says what is in doubt within the `months` of prices that a grade reads. `whose` is "its" or "its benchmark's". */
export function priceDoubts(checked: CheckedPrices, months: number, whose: string = 'its'): string[] {
  const { closes, unexplained } = checked;
  const start = closes.days[indexAt(closes, shiftMonths(lastDay(closes) ?? 0, -months))] ?? Number.NEGATIVE_INFINITY;
  const move = unexplained.find(({ day }) => day > start);
  if (!move) return checked.quoteDisagrees ? [`${whose} quote and last close differ by about 100 times`] : [];
  const { ratio, day } = move;
  const change = ratio < 1 ? `fall of ${Math.round((1 - ratio) * 100)}%` : `rise of ${Math.round((ratio - 1) * 100)}%`;
  const fault = isUnitSized(ratio) ? 'a mix of units, such as pence and pounds' : 'an unadjusted split or a bad price';
  return [`nothing confirms ${whose} ${change} on ${fromDay(day)}, which may be ${fault}`];
}
