import { fromDay, type IsoDate, shiftMonths } from '../lib/dates.ts';
import { align, indexAt, lastDay, type Series, slice, valueAt } from './series.ts';
import { covariance, deviation, logReturns, maxDrawdown, mean } from './statistics.ts';

export const MIN_CLOSES = 200;
const TRADING_DAYS = 252;

export interface PriceFigures {
  price_vs_200d?: number;
  ma50_vs_200d?: number;
  return_12m?: number;
  rsi_14?: number;
  volatility?: number;
  max_drawdown?: number;
}

const yearAgoIndex = (closes: Series): number => indexAt(closes, shiftMonths(lastDay(closes) ?? 0, -12));

/** From the last close on or before the same date a year earlier; everything, if there is none that old. */
export const lastYear = (closes: Series): Series => slice(closes, Math.max(0, yearAgoIndex(closes)));

export function annualVolatility(closes: Float64Array, periodsPerYear: number): number {
  return deviation(logReturns(closes)) * Math.sqrt(periodsPerYear);
}

/** The last close against its 200-close average. */
export function trend({ values }: Series): number | undefined {
  return values.length < MIN_CLOSES ? undefined : (values.at(-1) as number) / mean(values.subarray(-MIN_CLOSES)) - 1;
}

/** Wilder's RSI over 14 closes. */
export function rsi(allCloses: Float64Array): number {
  const period = 14;
  // A change 400 closes back weighs (13/14)^400, under 1e-12, so older ones are not read.
  const closes = allCloses.subarray(-400);
  let gain = 0;
  let loss = 0;
  for (let i = 1; i < closes.length; i++) {
    const change = (closes[i] as number) - (closes[i - 1] as number);
    const keep = i <= period ? 1 : (period - 1) / period;
    gain = gain * keep + Math.max(change, 0) / period;
    loss = loss * keep + Math.max(-change, 0) / period;
  }
  return gain + loss === 0 ? 50 : (100 * gain) / (gain + loss);
}

export function priceFigures(closes: Series): PriceFigures {
  const { values } = closes;
  if (values.length < MIN_CLOSES) return {};
  const year = lastYear(closes).values;
  const yearAgo = values[yearAgoIndex(closes)];
  return {
    price_vs_200d: trend(closes),
    ma50_vs_200d: mean(values.subarray(-50)) / mean(values.subarray(-MIN_CLOSES)) - 1,
    return_12m: yearAgo === undefined ? undefined : (values.at(-1) as number) / yearAgo - 1,
    rsi_14: rsi(values),
    volatility: year.length > 2 ? annualVolatility(year, TRADING_DAYS) : undefined,
    max_drawdown: maxDrawdown(year),
  };
}

/** Fewer shared days than this say more about the gap in the data than about the asset. */
const MIN_SHARED_DAYS = 60;

export function beta(closes: Series, index: Series | undefined): number | undefined {
  if (!index || closes.values.length < MIN_CLOSES) return undefined;
  const [asset, market] = align(lastYear(closes), index);
  if (asset.values.length < MIN_SHARED_DAYS) return undefined;
  const marketReturns = logReturns(market.values);
  const variance = covariance(marketReturns, marketReturns);
  return variance > 0 ? covariance(logReturns(asset.values), marketReturns) / variance : undefined;
}

/**
 * The deviation of the difference between the fund's 12-month return and the benchmark's, over the last two years.
 * Daily returns at market prices would mostly measure closing-auction noise.
 */
export function trackingError(closes: Series, benchmark: Series): number | undefined {
  const [fund, index] = align(closes, benchmark);
  const end = lastDay(fund);
  if (end === undefined || (fund.days[0] as number) > shiftMonths(end, -36)) return undefined;
  const differences: number[] = [];
  for (let i = indexAt(fund, shiftMonths(end, -24)) + 1; i < fund.days.length; i++) {
    const yearAgo = shiftMonths(fund.days[i] as number, -12);
    const growth = (series: Series): number => (series.values[i] as number) / (valueAt(series, yearAgo) as number);
    differences.push(growth(fund) - growth(index));
  }
  return differences.length < MIN_SHARED_DAYS ? undefined : deviation(differences);
}

/** Whether a close this many times the one before it is more often a split than a real move. */
export const isSplitSized = (move: number): boolean =>
  move <= 0.34 || move >= 2.94 || (move >= 0.49 && move <= 0.51) || (move >= 1.96 && move <= 2.04);

/** The date of a one-day move in the last year that looks like a split the source did not adjust for. */
export function likelySplit(closes: Series): IsoDate | undefined {
  const { days, values } = lastYear(closes);
  for (let i = 1; i < values.length; i++) {
    if (isSplitSized((values[i] as number) / (values[i - 1] as number))) return fromDay(days[i] as number);
  }
  return undefined;
}
