import { groupBy } from '../../lib/collections.ts';
import { indexAt, type Series } from '../../scoring/series.ts';
import { median } from '../../scoring/statistics.ts';
import { distance, moveAt, type Payout, type PriceDoubt, type PriceEvidence, usualMove, wasBusy } from './evidence.ts';

// A payout is handled here as a share of the close before it. Three things state that share: the vendor's event, the
// step between its adjusted and its traded closes, and the fall of the traded price.

/** Adjusted closes are rounded, so a smaller step between them and the traded closes means nothing. */
const ROUNDING = 2e-4;
/** A payout must be at least this share of the price, and this many usual daily moves, for a fall to be expected. */
const VISIBLE = { share: 0.03, moves: 6 };
/** The fall must favour another amount by this many usual daily moves to overrule the event. */
const OVERRULING_MOVES = 2;
/** A payout may be dated this many closes away from the fall, or from its step in the adjusted closes. */
const NEARBY = 5;
/** One company's regular payouts are within this distance of each other. */
const ALIKE = Math.log(3);
/** An amount in the wrong unit is more than this many times the usual one. Few special dividends are. */
const OUT_OF_LINE = 30;
/** A larger step with no event is a change of basis, such as a split, and no payout. */
const LARGEST_UNREPORTED = 0.25;

export interface CheckedPayouts {
  closes: Series;
  /** Each payout as a share of the close before it, by the day on which it took effect. */
  shares: Map<number, number>;
  doubts: PriceDoubt[];
}

/** The traded closes, with the tests that they put a payout to. */
class Falls {
  readonly traded: Series;

  constructor(traded: Series) {
    this.traded = traded;
  }

  before(index: number): number {
    return this.traded.values[index - 1] as number;
  }

  usualMove(index: number): number {
    return Math.max(0.002, usualMove(this.traded, index - 40, index + 20) ?? 0);
  }

  /** How far the price moved on a day, apart from a payout of `share`. */
  rest(index: number, share: number): number {
    return share < 1 ? distance(moveAt(this.traded, index).ratio, 1 - share) : Number.POSITIVE_INFINITY;
  }

  isVisible(index: number, share: number): boolean {
    const size = Math.abs(share);
    return size > VISIBLE.share && size > VISIBLE.moves * this.usualMove(index);
  }

  denies(index: number, share: number): boolean {
    return this.isVisible(index, share) && this.rest(index, share) > 2 * this.rest(index, 0);
  }

  shows(index: number, share: number): boolean {
    return index > 0 && this.isVisible(index, share) && this.rest(index, share) < this.rest(index, 0) / 3;
  }
}

/** The share that the adjusted closes took out before each close, where they took out any. */
function bookedShares({ values }: Series, traded: Series): Map<number, number> {
  const shares = new Map<number, number>();
  const factor = (i: number): number => (values[i] as number) / (traded.values[i] as number);
  for (let i = 1; i < values.length; i++) {
    const share = 1 - factor(i - 1) / factor(i);
    if (Math.abs(share) > ROUNDING) shares.set(i, share);
  }
  return shares;
}

/** Of the amounts that a day's events and its adjustment allow, the one that the traded price bears out. */
function likeliestShare(falls: Falls, index: number, events: readonly Payout[], booked: number | undefined): number {
  const shareOf = (wanted: Payout['kind']): number =>
    events.reduce((sum, { kind, amount }) => sum + (kind === wanted ? amount : 0), 0) / falls.before(index);
  const [dividend, gain] = [shareOf('dividend'), shareOf('capital_gain')];
  const stated = dividend + gain;
  // Yahoo often includes a fund's capital gain in its dividend, and then adjusts for both.
  const others = [gain > 0 && dividend >= gain ? dividend : stated, booked ?? stated];
  if (others.every((share) => Math.abs(share - stated) <= ROUNDING)) return stated;
  const best = others.reduce((a, b) => (falls.rest(index, b) < falls.rest(index, a) ? b : a));
  const lead = falls.rest(index, stated) - falls.rest(index, best);
  return lead > OVERRULING_MOVES * falls.usualMove(index) ? best : stated;
}

/** A payout that the price denies, brought down by the unit or the later splits that make it a usual one. */
function rescaled(evidence: PriceEvidence, day: number, share: number, usual: number | undefined): number | undefined {
  const { minorUnits, splits = [] } = evidence;
  if (!usual) return minorUnits && share / minorUnits;
  const laterSplits = splits.reduce((all, split) => (split.day >= day ? all * split.ratio : all), 1);
  return [laterSplits, 10, 100, 1000]
    .map((divisor) => share / divisor)
    .filter((each) => each < share && distance(each, usual) < ALIKE)
    .sort((a, b) => distance(a, usual) - distance(b, usual))[0];
}

const around = (index: number): number[] =>
  Array.from({ length: NEARBY }, (_, i) => [index + i + 1, index - i - 1]).flat();

/** The share that was really paid before each close for which the vendor has an event. */
function reportedShares(
  evidence: PriceEvidence,
  falls: Falls,
  booked: ReadonlyMap<number, number>,
  doubts: PriceDoubt[],
): Map<number, number> {
  const { days } = falls.traded;
  const events = groupBy(evidence.payouts ?? [], ({ day }) => indexAt(falls.traded, day - 1) + 1);
  const stated = [...events]
    .filter(([index]) => index > 0 && index < days.length)
    .map(([index, each]) => [index, likeliestShare(falls, index, each, booked.get(index))] as const);
  // Even a restless price counts against an amount that is far out of line with the others.
  const isOutOfLine = (index: number, share: number): boolean =>
    share > VISIBLE.share &&
    falls.rest(index, share) > falls.rest(index, 0) &&
    share > OUT_OF_LINE * (median(stated.filter(([i]) => i !== index).map(([, other]) => other)) ?? 1);
  const shares = new Map(stated.filter(([index, share]) => !falls.denies(index, share) && !isOutOfLine(index, share)));
  const usual = median([...shares.values()]);
  const { minorUnits } = evidence;
  for (const [index, share] of stated) {
    const day = days[index] as number;
    if (shares.has(index)) {
      // An amount in pounds beside a price in pence is far too small for the company, and for the fall.
      const isTooSmall = minorUnits && usual && Math.log(usual / share) > ALIKE && !wasBusy(evidence, day);
      if (isTooSmall && falls.shows(index, share * minorUnits)) shares.set(index, share * minorUnits);
      continue;
    }
    const fall = around(index).find((i) => i < days.length && falls.shows(i, share));
    // An event that is misdated moves to the day of the fall. One that repeats that day's event adds nothing.
    if (fall !== undefined) shares.set(fall, Math.max(share, shares.get(fall) ?? 0));
    const mended = fall === undefined && booked.has(index) ? rescaled(evidence, day, share, usual) : 0;
    if (mended === undefined || falls.denies(index, mended)) doubts.push({ kind: 'payout', day, ratio: 1 - share });
    else shares.set(index, mended);
  }
  return shares;
}

/** Holds the adjusted closes against the traded closes and the payouts, and adjusts them for what was really paid. */
export function checkPayouts(evidence: PriceEvidence): CheckedPayouts {
  const { closes, tradedCloses } = evidence;
  if (!tradedCloses) return { closes, shares: new Map(), doubts: [] };
  const falls = new Falls(tradedCloses);
  const booked = bookedShares(closes, tradedCloses);
  const doubts: PriceDoubt[] = [];
  const reported = reportedShares(evidence, falls, booked, doubts);
  const shares = new Map(reported);
  const denied: PriceDoubt[] = [];
  for (const [index, share] of booked) {
    const day = closes.days[index] as number;
    if (reported.has(index) || doubts.some((doubt) => doubt.day === day)) continue;
    const isRepeat = around(index).some((i) => distance(reported.get(i) ?? 0, share) < 0.2);
    if (isRepeat) continue;
    if (falls.denies(index, share)) denied.push({ kind: 'payout', day, ratio: 1 - share });
    else shares.set(index, share);
  }
  // Steps that cancel out were a run of bad adjusted closes, which the traded ones replace.
  const net = denied.reduce((all, { ratio }) => all * ratio, 1);
  if (distance(net, 1) > VISIBLE.share) doubts.push(...denied);

  let values = closes.values;
  for (const index of new Set([...booked.keys(), ...shares.keys()])) {
    const correction = (1 - (shares.get(index) ?? 0)) / (1 - (booked.get(index) ?? 0));
    if (distance(correction, 1) > ROUNDING) values = values.map((value, i) => (i < index ? value * correction : value));
  }
  const paid = [...shares].filter(([index, share]) => share > 0 && (reported.has(index) || share < LARGEST_UNREPORTED));
  return {
    closes: values === closes.values ? closes : { days: closes.days, values },
    shares: new Map(paid.map(([index, share]) => [closes.days[index] as number, share])),
    doubts,
  };
}
