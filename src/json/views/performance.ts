import { fromDay } from '../../lib/dates.ts';
import { PERIODS, type Period, type Returns } from '../../market/returns.ts';
import type { Performance } from '../../views/performance.ts';
import { rounded } from '../score.ts';

type ReturnsJson = Record<Period, number | null>;

export interface PerformanceJson {
  returns: ReturnsJson;
  to: string | null;
  benchmark: { name: string; with_dividends: boolean; to: string; returns: ReturnsJson } | null;
  range_52w: { low: number; low_date: string; high: number; high_date: string } | null;
  period: Period;
  closes: { date: string; close: number }[];
}

const returnsJson = (returns: Returns): ReturnsJson =>
  Object.fromEntries(PERIODS.map((period) => [period, rounded(returns[period], 6)])) as ReturnsJson;

export function performanceJson({ returns, to, benchmark, range, period, closes }: Performance): PerformanceJson {
  return {
    returns: returnsJson(returns),
    to: to ?? null,
    benchmark: benchmark
      ? {
          name: 'S&P 500',
          with_dividends: benchmark.withDividends,
          to: benchmark.to,
          returns: returnsJson(benchmark.returns),
        }
      : null,
    range_52w: range ? { low: range.low, low_date: range.lowDate, high: range.high, high_date: range.highDate } : null,
    period,
    closes: Array.from(closes.days, (day, i) => ({ date: fromDay(day), close: closes.values[i] as number })),
  };
}
