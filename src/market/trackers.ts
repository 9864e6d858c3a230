import { type Series, slice } from '../scoring/series.ts';
import { logReturns, mean, median } from '../scoring/statistics.ts';

const TRACKER_NAME =
  /tokeni[sz]ed|\b[xb]stocks?\b|\bdshares?\b|\bt-?bills?\b|\betf\b|\bmoney (market )?fund\b|\b(treasury|treasuries|liquidity|securities|government|bond|credit|clo|yield)\b.* fund\b|\bu\.?s\.? (treasur|government|dollar yield)/i;
const COPY_NAME = /\b(wrapped|bridged|(re)?staked) \w/i;

/** What a token's name gives away, for tokens that a vendor has not yet put in a category. */
export function kindByName(name: string): 'tracker' | 'wrapped' | undefined {
  if (TRACKER_NAME.test(name)) return 'tracker';
  return COPY_NAME.test(name) ? 'wrapped' : undefined;
}

const FEWEST_CLOSES = 30;
/** A typical day's move. A coin with a price of its own moves several times as much in its calmest quarter. */
const STILL = 0.001;
/** The highest close of a year over the lowest, which leaves room for a year's interest. */
const NARROW = 1.08;
const SUNDAY = 3;

/** Whether a token's price only follows something else: it barely moves, or it rests while the exchanges are shut. */
export function movesLikeTracker(closes: Series): boolean {
  if (closes.values.length < FEWEST_CLOSES) return false;
  const { days, values } = slice(closes, -91);
  const moves = logReturns(values).map(Math.abs);
  const typical = median(moves) ?? 0;
  // A tiny price that was rounded also stands still on most days, but its rare steps are large.
  if (typical < STILL && mean(moves) < 3 * STILL) return true;
  const year = closes.values.subarray(-365);
  if (year.length === 365 && Math.max(...year) / Math.min(...year) < NARROW) return true;
  const weekends = moves.filter((_, i) => [SUNDAY - 1, SUNDAY].includes((days[i + 1] as number) % 7));
  return weekends.length >= 16 && (median(weekends) ?? 0) < typical / 20 && mean(weekends) < mean(moves) / 4;
}
