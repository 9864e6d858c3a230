import { fromDay, shiftMonths } from '../../lib/dates.ts';
import { indexAt, lastDay, type Series, slice } from '../../scoring/series.ts';
import { type PriceDoubt, sizeOf } from './evidence.ts';

/** Closes, with what the check could not explain in them. */
interface Doubted {
  closes: Series;
  doubts?: readonly PriceDoubt[];
}

const inPercent = (ratio: number): string => `${Math.round(Math.abs(ratio - 1) * 100)}%`;

function describe({ kind, day, ratio }: PriceDoubt, whose: string): string {
  const date = fromDay(day);
  if (kind === 'split') return `the price move of ${date} looks like an unadjusted split`;
  if (kind === 'payout')
    return `${whose} closes are adjusted on ${date} for a payout that the traded price does not show`;
  const times = sizeOf(ratio) >= 20 ? `about ${Number(sizeOf(ratio).toPrecision(3))} times` : undefined;
  if (kind === 'quote')
    return times
      ? `${whose} quote and last close differ by ${times}`
      : `${whose} quote is ${inPercent(ratio)} ${ratio < 1 ? 'below' : 'above'} the last close`;
  const fault = times ? 'a change of unit or currency' : 'an unadjusted split or a bad price';
  const change = `${ratio < 1 ? 'fall' : 'rise'} of ${times ?? inPercent(ratio)}`;
  return `nothing confirms ${whose} ${change} on ${date}, which may be ${fault}`;
}

/** Says what is in doubt within the `months` of prices that a grade reads. `whose` is "its" or "its benchmark's". */
export function priceDoubts({ closes, doubts = [] }: Doubted, months: number, whose: string = 'its'): string[] {
  if (doubts.length === 0) return [];
  const start = closes.days[indexAt(closes, shiftMonths(lastDay(closes) ?? 0, -months))] ?? Number.NEGATIVE_INFINITY;
  const newest = doubts.findLast(({ day }) => day > start);
  return newest ? [describe(newest, whose)] : [];
}

/** Why the last close cannot be relied on, if it cannot. A doubtful payout spoils returns, but not today's price. */
export const lastPriceDoubt = ({ closes, doubts = [] }: Doubted): string | undefined =>
  priceDoubts({ closes, doubts: doubts.filter(({ kind }) => kind !== 'payout') }, 12)[0];

/** The closes from the newest doubt on, since no return may span one. */
export function sinceLastDoubt({ closes, doubts = [] }: Doubted): Series {
  const day = doubts.at(-1)?.day;
  return day === undefined ? closes : slice(closes, Math.max(0, indexAt(closes, day)));
}
