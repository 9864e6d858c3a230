import { toDay } from '../../lib/dates.ts';
import type { Market } from '../../market/market.ts';
import type { ReadOptions } from '../../market/provider.ts';
import { FRESH_PRICE_DAYS } from '../../market/returns.ts';
import { traitsOf } from '../../scoring/registry.ts';
import { sum } from '../../scoring/statistics.ts';
import { loadBenchmark } from '../score/views/performance.ts';
import type { Valuation, ValuedHolding } from './valuation.ts';

/** A sum over the holdings for which it is known. */
export interface PartSum {
  amount: number;
  /** A gain against what was paid, or an income against today's value. */
  rate: number;
  /** The share of the holdings' value that it covers. */
  coverage: number;
}

export interface PastYear extends PartSum {
  /** The S&P 500's return. */
  index: number;
  indexHasDividends: boolean;
  /** Whether some of the returns are in another currency than the index's, or than the member's. */
  mixesCurrencies: boolean;
}

type Known = (line: ValuedHolding) => number | undefined;

function knownParts({ lines }: Valuation, figure: Known): { value: number; figure: number }[] {
  return lines.flatMap((line) => {
    const known = figure(line);
    return line.value && known !== undefined ? { value: line.value, figure: known } : [];
  });
}

/** `growth` gives what each holding has grown by, as a fraction of what it was worth at the start. */
function totalGrowth(valuation: Valuation, growth: Known): PartSum | undefined {
  const parts = knownParts(valuation, growth);
  const now = sum(parts.map(({ value }) => value));
  const before = sum(parts.map(({ value, figure }) => value / (1 + figure)));
  return before > 0
    ? { amount: now - before, rate: now / before - 1, coverage: now / valuation.totals.value }
    : undefined;
}

/** It is unrealised, and leaves out dividends. */
export const totalGain = (valuation: Valuation): PartSum | undefined =>
  totalGrowth(valuation, ({ gain, price }) => (price?.basis === 'cost' ? undefined : gain));

/** At the holdings' present yields. Interest on cash is not known. */
export function yearlyIncome(valuation: Valuation): PartSum | undefined {
  const parts = knownParts(valuation, ({ holding, reading }) => {
    const paid = reading?.snapshot.figures.dividend_yield;
    return typeof paid === 'number' ? paid : traitsOf(holding.asset?.type).onChain ? 0 : undefined;
  });
  const covered = sum(parts.map(({ value }) => value));
  const amount = sum(parts.map(({ value, figure }) => value * figure));
  return covered > 0 ? { amount, rate: amount / covered, coverage: covered / valuation.totals.value } : undefined;
}

/** What today's quantities would have returned over the last year. Nothing unless that is known for most of the money. */
export async function pastYear(
  market: Market,
  valuation: Valuation,
  options: ReadOptions,
): Promise<PastYear | undefined> {
  const priced = valuation.lines.flatMap(({ value, reading }) =>
    value && reading?.snapshot.returns?.['1y'] !== undefined ? (reading.snapshot.price ?? []) : [],
  );
  const end = toDay(priced[0]?.date ?? '1970-01-01');
  // The year ends with the largest holding's prices. Those that end in another week would be of another year.
  const own = totalGrowth(valuation, ({ reading }) => {
    const { price, returns } = reading?.snapshot ?? {};
    return price && Math.abs(end - toDay(price.date)) <= FRESH_PRICE_DAYS ? returns?.['1y'] : undefined;
  });
  if (!own || own.coverage <= 0.5) return undefined;
  const benchmark = await loadBenchmark({ market, options, settings: valuation.settings }, end, end, []);
  const index = benchmark?.returns['1y'];
  if (!benchmark || index === undefined) return undefined;
  const mixesCurrencies = [valuation.settings, ...priced].some(({ currency }) => currency !== 'USD');
  return { ...own, index, indexHasDividends: benchmark.withDividends, mixesCurrencies };
}
