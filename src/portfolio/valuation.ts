import { gradeReading, type Scored } from '../discovery/assess.ts';
import { UserError } from '../lib/errors.ts';
import type { Market } from '../market/market.ts';
import type { Reading, ReadOptions } from '../market/provider.ts';
import type { Settings } from '../scoring/settings.ts';
import { sum } from '../scoring/statistics.ts';
import type { Holding } from './holdings.ts';
import { resolveHolding } from './resolve.ts';

/** A holding at today's price. Amounts are in the preferred currency. */
export interface Line {
  holding: Holding;
  reading?: Reading;
  scored?: Scored;
  value?: number;
  /** Of the holdings that have a value. */
  weight?: number;
  /** Since it was bought. */
  gain?: number;
  /** Why it has no grade, or no value. */
  trouble?: string;
}

export interface Totals {
  value: number;
  /** Weighted by value, over the holdings that have a grade. */
  score?: number;
  gradedShare: number;
  yearlyFees: number;
  /** Funds whose fee is not known, and so is not in `yearlyFees`. */
  unknownFees: number;
  largestWeight: number;
  topFiveWeight: number;
  /** How many equal holdings would be as concentrated: 1 over the sum of squared weights. */
  effectiveHoldings: number;
}

export interface Valuation {
  /** Largest first. */
  lines: Line[];
  totals: Totals;
  settings: Settings;
}

export function feeOf(reading: Pick<Reading, 'snapshot'> | undefined): number | undefined {
  const fee = reading?.snapshot.figures.expense_ratio;
  return typeof fee === 'number' ? fee : reading?.snapshot.asset.type === 'etf' ? undefined : 0;
}

export function totalsOf(lines: readonly Line[]): Totals {
  const valued = lines.flatMap(({ value, ...line }) => (value ? [{ ...line, value }] : []));
  const value = sum(valued.map((line) => line.value));
  const graded = valued.filter((line) => line.scored);
  const gradedValue = sum(graded.map((line) => line.value));
  const byAsset = new Map<string | undefined, number>();
  for (const line of valued)
    byAsset.set(line.holding.asset?.id, (byAsset.get(line.holding.asset?.id) ?? 0) + line.value / value);
  const weights = [...byAsset.values()].sort((a, b) => b - a);
  return {
    value,
    score:
      gradedValue > 0
        ? sum(graded.map((line) => line.value * (line.scored?.graded.score ?? 0))) / gradedValue
        : undefined,
    gradedShare: value > 0 ? gradedValue / value : 0,
    yearlyFees: sum(valued.map((line) => line.value * (feeOf(line.reading) ?? 0))),
    unknownFees: valued.filter((line) => feeOf(line.reading) === undefined).length,
    largestWeight: weights[0] ?? 0,
    topFiveWeight: sum(weights.slice(0, 5)),
    effectiveHoldings: value > 0 ? 1 / sum(weights.map((weight) => weight ** 2)) : 0,
  };
}

async function convert(
  market: Market,
  amount: number,
  from: string,
  to: string,
  options: ReadOptions,
): Promise<number | undefined> {
  if (from === to) return amount;
  const [fromRate, toRate] = await Promise.all([market.exchangeRate(from, options), market.exchangeRate(to, options)]);
  return fromRate && toRate ? (amount / fromRate) * toRate : undefined;
}

async function lineOf(market: Market, given: Holding, settings: Settings, options: ReadOptions): Promise<Line> {
  const { holding, trouble } = await resolveHolding(market, given);
  if (!holding.asset) return { holding, trouble: `unresolved: ${trouble}` };
  try {
    const reading = await market.read(holding.asset, options);
    const graded = gradeReading(reading, settings);
    const { price } = reading.snapshot;
    const { cost, quantity } = holding;
    const value = price && (await convert(market, price.value * quantity, price.currency, settings.currency, options));
    const paid =
      price && cost && (await convert(market, cost.amount, cost.currency ?? price.currency, price.currency, options));
    const unvalued = price
      ? `there is no exchange rate from ${price.currency} to ${settings.currency}`
      : 'there is no price';
    return {
      holding,
      reading,
      scored: graded.graded ? { snapshot: reading.snapshot, graded } : undefined,
      value,
      gain: price && paid ? price.value / paid - 1 : undefined,
      trouble:
        [!graded.graded && graded.reason, value === undefined && `${unvalued}, so it has no weight`]
          .filter(Boolean)
          .join('; ') || undefined,
    };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { holding, trouble: error.message };
  }
}

/** Every holding stays listed. One that cannot be graded or priced says why. */
export async function valuePortfolio(
  market: Market,
  holdings: readonly Holding[],
  settings: Settings,
  { asOf, progress }: ReadOptions,
): Promise<Valuation> {
  let done = 0;
  const found = await Promise.all(
    holdings.map((holding) =>
      lineOf(market, holding, settings, { asOf }).finally(() => progress?.(`Valued ${++done} of ${holdings.length}`)),
    ),
  );
  const totals = totalsOf(found);
  const lines = found
    .map((line) => ({ ...line, weight: line.value === undefined ? undefined : line.value / totals.value }))
    .sort((a, b) => (b.value ?? -1) - (a.value ?? -1));
  return { lines, totals, settings };
}
