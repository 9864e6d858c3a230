import { tidy } from '../../../../lib/format.ts';
import { sum } from '../../../../scoring/statistics.ts';
import { isNear } from '../numbers.ts';
import type { Movement } from './movement.ts';

export type Split = Extract<Movement, { kind: 'split' }>;

/** Whether a split of a usual ratio, such as 3 for 2 or 1 for 20, leads from one count to the other. */
function isUsual(before: number, after: number): boolean {
  const growth = Math.max(after / before, before / after);
  return [1, 2, 3, 4].some((parts) => {
    const ratio = Math.round(growth * parts) / parts;
    const exact = after > before ? before * ratio : before / ratio;
    // A fraction of a share is often paid out in cash.
    return ratio > 1 && (parts === 1 || ratio < 3) && (isNear(exact, after, 1e-4) || after === Math.floor(exact));
  });
}

/**
 * The units after one day's rows of a split, or why they cannot be known. Brokers give the units that were added, or
 * take out the old units and put in the new, or give only the ratio. `retired` are the units that a split took out
 * that day under other codes, since the old shares may be listed under a CUSIP.
 */
export function afterSplit(held: number, rows: readonly Split[], retired: readonly number[]): number | string {
  const added = sum(rows.map(({ units }) => Math.max(0, units)));
  const removed = sum(rows.map(({ units }) => Math.max(0, -units)));
  const ratio = rows.find((row) => row.ratio)?.ratio;
  const fits = (units: number): boolean => isNear(units, held, 1e-4);
  if (added > 0 && removed === 0 && retired.length > 0 && (held === 0 || retired.some(fits))) return added;
  if (held <= 0) return 'a split of units that the file never bought';
  if (removed > 0 && fits(removed)) return added;
  const misfit = `the split does not fit the ${tidy(held)} units that the file had bought by then`;
  if (added > 0 && removed > 0) return misfit;
  if (added === 0 && removed === 0) return ratio ? held * ratio : 'a split with no quantity or ratio';
  const after = held + added - removed;
  if (ratio) {
    const candidates = [after, added].filter((each) => each > 0);
    const gives = (exact: number): number | undefined =>
      candidates.find((each) => isNear(each, exact, 1e-4) || each === Math.floor(exact));
    return gives(held * ratio) ?? (after < held ? gives(held / ratio) : undefined) ?? misfit;
  }
  if (added > 0 && rows.some(({ isReverse }) => isReverse)) return misfit;
  return after > 0 && isUsual(held, after) ? after : misfit;
}
