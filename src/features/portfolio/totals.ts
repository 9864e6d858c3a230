import type { Reading } from '../../market/provider.ts';
import { findType, traitsOf } from '../../scoring/registry.ts';
import { sum } from '../../scoring/statistics.ts';
import { isMutualFund, keyOf } from './holdings.ts';
import type { ValuedHolding } from './valuation.ts';

export interface Totals {
  value: number;
  /** Weighted by value, over the holdings that have a grade. */
  score?: number;
  /** The same, but only where most of the money is graded. */
  overallScore?: number;
  gradedShare: number;
  yearlyFees: number;
  /** The share of the value whose fee is known. A stock or a coin has none, which counts as known. */
  feeShare: number;
  /** Whether `yearlyFees` is that of most of the money. */
  feesMostlyKnown: boolean;
  /** The share of the value that rests on a file's price or on a cost. */
  estimatedShare: number;
  /** How many holdings have no value at all, and so are in no share. */
  unvalued: number;
  largestWeight: number;
  topFiveWeight: number;
  /** How many equal holdings would be as concentrated: 1 over the sum of squared weights. */
  effectiveHoldings: number;
}

export function feeOf({ snapshot }: Pick<Reading, 'snapshot'>): number | undefined {
  const fee = snapshot.figures.expense_ratio;
  return typeof fee === 'number' ? fee : traitsOf(snapshot.asset.type).hasFee ? undefined : 0;
}

export function feeOfLine({ reading, holding }: ValuedHolding): number | undefined {
  if (reading) return feeOf(reading);
  const type = holding.asset?.type ?? holding.type;
  return !isMutualFund(holding) && type && findType(type)?.traits.hasFee === false ? 0 : undefined;
}

const valueIn = (lines: readonly ValuedHolding[]): number => sum(lines.map(({ value = 0 }) => value));

/**
 * Whether the holdings that pass `test` are over half of the money, even if each holding with no value is as large as
 * the largest. A mutual fund is often most of a portfolio by itself, so one with no value leaves the question open.
 */
function isMost(lines: readonly ValuedHolding[], test: (line: ValuedHolding) => boolean): boolean {
  const unknown = lines.filter(({ value }) => value === undefined);
  const largest = Math.max(0, ...lines.map(({ value = 0 }) => value));
  const whole = valueIn(lines) + unknown.length * largest;
  return !unknown.some(({ holding }) => isMutualFund(holding)) && valueIn(lines.filter(test)) > whole / 2;
}

export function totalsOf(lines: readonly ValuedHolding[]): Totals {
  const value = valueIn(lines);
  const shareOf = (test: (line: ValuedHolding) => boolean): number =>
    value > 0 ? valueIn(lines.filter(test)) / value : 0;
  const isGraded = ({ scored }: ValuedHolding): boolean => scored !== undefined;
  const hasFee = (line: ValuedHolding): boolean => feeOfLine(line) !== undefined;
  const gradedValue = valueIn(lines.filter(isGraded));
  const points = sum(lines.map((line) => (line.value ?? 0) * (line.scored?.graded.score ?? 0)));
  const score = gradedValue > 0 ? points / gradedValue : undefined;
  const byAsset = new Map<string, number>();
  for (const { holding, value: own } of lines)
    if (own) byAsset.set(keyOf(holding), (byAsset.get(keyOf(holding)) ?? 0) + own / value);
  const weights = [...byAsset.values()].sort((a, b) => b - a);
  return {
    value,
    score,
    overallScore: isMost(lines, isGraded) ? score : undefined,
    gradedShare: shareOf(isGraded),
    yearlyFees: sum(lines.map((line) => (line.value ?? 0) * (feeOfLine(line) ?? 0))),
    feeShare: shareOf(hasFee),
    feesMostlyKnown: isMost(lines, hasFee),
    estimatedShare: shareOf(({ price }) => price?.basis !== 'market'),
    unvalued: lines.filter((line) => line.value === undefined).length,
    largestWeight: weights[0] ?? 0,
    topFiveWeight: sum(weights.slice(0, 5)),
    effectiveHoldings: value > 0 ? 1 / sum(weights.map((weight) => weight ** 2)) : 0,
  };
}
