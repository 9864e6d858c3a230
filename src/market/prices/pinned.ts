import { fromDay } from '../../lib/dates.ts';
import type { Jump } from '../../scoring/cautions.ts';
import type { Series } from '../../scoring/series.ts';
import { usualMove } from './evidence.ts';

/** A bid is rarely less than this far above the price, and is rarely open for more than this many closes. */
const BID = { rise: 1.1, closes: 300 };
/** Stillness is judged on the last closes since the jump, and needs a few of them. */
const CLOSES = { fewest: 5, most: 20 };
/** A pinned price usually moves by less than this in a day, and by less than this share of what it did before. */
const STILL = { move: 0.004, share: 1 / 3 };
/** A rise of this much is worth a word even before there are closes to tell whether the price will stand still. */
const STRIKING = 1.2;

/** The one-day rise after which a price has stood still, as it does under a cash bid, or may yet do so. */
export function lastingJump(closes: Series): Jump | undefined {
  const { values } = closes;
  const { length } = values;
  let index = 0;
  let rise = BID.rise;
  for (let i = length - 1; i > Math.max(CLOSES.most, length - BID.closes); i--) {
    const ratio = (values[i] as number) / (values[i - 1] as number);
    // The newest large rise is the bid, unless it only raised one that came shortly before.
    if (index > 0 && index - i > CLOSES.most) break;
    if (ratio >= rise) [index, rise] = [i, ratio];
  }
  if (index === 0 || (values.at(-1) as number) < (values[index] as number) / Math.sqrt(rise)) return undefined;
  const jump = { date: fromDay(closes.days[index] as number), rise: rise - 1 };
  if (length - 1 - index < CLOSES.fewest) return rise >= STRIKING ? jump : undefined;
  const dailyMove = usualMove(closes, Math.max(index + 1, length - CLOSES.most), length) ?? 0;
  // The smaller the rise, the more of them are ordinary news, so the stiller the price must be.
  if (dailyMove >= Math.min(STILL.move, jump.rise / 60)) return undefined;
  const before = usualMove(closes, index - 60, index) ?? 0;
  // One calm month, long after an ordinary rise, is chance.
  const sinceJump = usualMove(closes, index + 1, length) ?? 0;
  return Math.max(dailyMove, sinceJump) < STILL.share * before ? { ...jump, dailyMove } : undefined;
}
