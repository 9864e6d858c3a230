import type { Series } from '../../../scoring/series.ts';
import { type CheckedPrices, checkPrices, knownOn } from '../../prices/check.ts';
import { largeMoves, type PriceEvidence } from '../../prices/evidence.ts';

export type CheckedCloses = Pick<CheckedPrices, 'closes' | 'doubts'>;

/** A backtest checks each series once for every month, and most of them have no large move to check. */
const firstLargeMoves: WeakMap<Series, number> = new WeakMap();

/** Checks a folder's closes against what was known on `day`. Those with no large move by then are returned whole. */
export function checkedCloses(evidence: PriceEvidence, day: number): CheckedCloses {
  const { closes } = evidence;
  const first = firstLargeMoves.get(closes) ?? largeMoves(closes)[0]?.day ?? Number.NaN;
  firstLargeMoves.set(closes, first);
  return first <= day ? checkPrices(knownOn(evidence, day)) : { closes, doubts: [] };
}
