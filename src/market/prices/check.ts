import { indexAt, type Series, upTo } from '../../scoring/series.ts';
import {
  distance,
  largeMoves,
  type Move,
  moveAt,
  type PriceDoubt,
  type PriceEvidence,
  type Split,
  scaled,
  sizeOf,
  volumeMultiple,
  wasBusy,
} from './evidence.ts';
import { accountsFor, conversionFit, EVENT_DAYS, judge, mayBeAnotherUnit, unitOf } from './moves.ts';
import { checkPayouts } from './payouts.ts';
import { quoteDoubts, withoutFiller } from './quotes.ts';

export interface CheckedPrices {
  /** Adjusted, with every explained fault repaired. It is the series that was given, where there was none. */
  closes: Series;
  /** What was really paid out, as a share of the close before, by the day on which it took effect. */
  payoutShares: ReadonlyMap<number, number>;
  /** Oldest first. A move that is in doubt is still in `closes`. */
  doubts: PriceDoubt[];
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

/** Rescales each run of closes that leaves by an extreme factor and comes back by the same, as another unit would. */
function withRunsRescaled(evidence: PriceEvidence, given: Series): Series {
  const open: Move[] = [];
  let closes = given;
  for (const back of largeMoves(given).filter((move) => mayBeAnotherUnit(evidence, move))) {
    const out = open.at(-1);
    if (out && accountsFor(out.ratio, back)) {
      const unit = unitOf(out) ?? Math.sqrt(out.ratio / back.ratio);
      closes = scaled(closes, out.index, back.index, 1 / unit);
      open.pop();
    } else open.push(back);
  }
  return closes;
}

/** Leaves out closes that jump away and straight back with no unusual trading. */
function withoutSpikes(evidence: PriceEvidence, closes: Series): Series {
  const bad = new Set<number>();
  for (const move of largeMoves(closes)) {
    const { index, day } = move;
    const wasQuiet = !evidence.isCoin && volumeMultiple(evidence, day) !== undefined;
    const isSuspect = wasQuiet || sizeOf(move.ratio) >= 3 || conversionFit(evidence, move) === 'likely';
    if (bad.has(index - 1) || wasBusy(evidence, day) || !isSuspect) continue;
    const length = closes.values
      .subarray(index, index + LONGEST_SPIKE + 1)
      .findIndex((value) => distance(value, closes.values[index - 1] as number) < BACK);
    for (let i = 0; i < length; i++) bad.add(index + i);
  }
  const isKept = (_: number, i: number): boolean => !bad.has(i);
  return bad.size === 0 ? closes : { days: closes.days.filter(isKept), values: closes.values.filter(isKept) };
}

/**
 * Holds adjusted closes against the traded closes, the events, the market value and the quotes. What those explain is
 * repaired, what they confirm stays, and the rest is in doubt.
 */
export function checkPrices(evidence: PriceEvidence): CheckedPrices {
  const { closes: paidOut, shares, doubts } = checkPayouts(evidence);
  let closes = (evidence.splits ?? []).reduce(withSplit, withoutFiller(evidence, paidOut));
  closes = withoutSpikes(evidence, withRunsRescaled(evidence, closes));
  const kind = evidence.splits || evidence.isCoin ? 'move' : 'split';
  for (const move of largeMoves(closes).reverse()) {
    const verdict = judge(evidence, closes, move);
    if (verdict === 'real') continue;
    if (verdict === 'doubt') doubts.push({ kind, day: move.day, ratio: move.ratio });
    else if (verdict.side === 'older') closes = scaled(closes, 0, move.index, verdict.factor);
    else closes = scaled(closes, move.index, closes.values.length, verdict.factor);
  }
  doubts.push(...quoteDoubts(evidence, closes));
  return { closes, payoutShares: shares, doubts: doubts.sort((a, b) => a.day - b.day) };
}

/**
 * The evidence that there was on a past day. Later split events stay, since all they do is take out a step that the
 * vendor later put into the closes.
 */
export function knownOn(evidence: PriceEvidence, day: number): PriceEvidence {
  const { closes, tradedCloses, filedShares } = evidence;
  return {
    ...evidence,
    closes: upTo(closes, day),
    tradedCloses: tradedCloses && upTo(tradedCloses, day),
    quotes: [],
    filedShares: filedShares && ((by) => filedShares(Math.min(by, day))),
  };
}
