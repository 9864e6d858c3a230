import { isSplitSized, lastYear } from '../../../scoring/indicators.ts';
import { indexAt, type Series, upTo } from '../../../scoring/series.ts';
import { distance, largeMoves, type Move, scaled } from '../../prices/evidence.ts';
import { inOneUnit, isUnitSized } from '../../prices/units.ts';

/** A company's share count changes by less than this from one day to the next, unless it splits. */
const SAME_COUNT = 0.05;
/** A market value that moves less than this while the price halves or doubles has had an ordinary day. */
const ORDINARY_DAY = 0.2;

export interface CheckedCloses {
  closes: Series;
  /** True where the last year holds no move of a split's size, other than those that the market value confirms. */
  pricesChecked: boolean;
}

const suspectMoves = (closes: Series): Move[] => largeMoves(closes).filter(({ ratio }) => isSplitSized(ratio));

/** A backtest checks each series once for every month, and nearly all of them are sound. */
const soundness: WeakMap<Series, boolean> = new WeakMap();

function isSound(closes: Series): boolean {
  const sound = soundness.get(closes) ?? suspectMoves(closes).length === 0;
  soundness.set(closes, sound);
  return sound;
}

/** By what factor the market value changed with a move, where it is given for both days. */
function valueChange(marketCaps: Series | undefined, closes: Series, { index, day }: Move): number | undefined {
  const at = marketCaps ? indexAt(marketCaps, day) : -1;
  if (!marketCaps || marketCaps.days[at] !== day || marketCaps.days[at - 1] !== closes.days[index - 1])
    return undefined;
  return (marketCaps.values[at] as number) / (marketCaps.values[at - 1] as number);
}

/**
 * Repairs a stock's or a fund's closes from what was known on `day`. A folder has no split events and no quotes, so its
 * only witnesses are the later closes and the daily market value. Sound closes are returned whole.
 */
export function checkedCloses(given: Series, marketCaps: Series | undefined, day: number): CheckedCloses {
  if (isSound(given)) return { closes: given, pricesChecked: true };
  const known = upTo(given, day);
  let closes = inOneUnit({ closes: known }, known);
  const start = lastYear(closes).days[0] ?? day;
  let pricesChecked = true;
  for (const move of suspectMoves(closes)) {
    // A market value that stands still does not say which side of a change of unit is the right one.
    const change = isUnitSized(move.ratio) ? undefined : valueChange(marketCaps, closes, move);
    if (change && distance(change, 1) < ORDINARY_DAY) closes = scaled(closes, 0, move.index, move.ratio / change);
    else if (move.day > start && !(change && distance(change, move.ratio) < SAME_COUNT)) pricesChecked = false;
  }
  return { closes, pricesChecked };
}
