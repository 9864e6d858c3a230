import { DAY_MS } from '../../lib/dates.ts';
import { FRESH_PRICE_DAYS } from '../../market/returns.ts';
import { indexAt, type Series } from '../../scoring/series.ts';
import { maxDrawdown, mean } from '../../scoring/statistics.ts';
import { HORIZONS, type Horizon, type Interval, type Summary } from './result.ts';

/** A confidence interval needs enough months for this many holding periods that do not overlap. */
const MIN_SPANS = 3;
/** Returns that agree this closely are a tie: the gap is noise from the order of additions. */
const TIE = 1e-12;

export interface Held {
  return: number;
  drawdown: number;
  /** The return at its lowest close. */
  lowest: number;
  /** Its prices stop before the end, so it counts as sold at the last one. */
  cutShort: boolean;
}

export interface Trial extends Held {
  /** As `monthOf` counts them. */
  month: number;
  benchmark: number;
}

/** Months since the year 0. */
export function monthOf(day: number): number {
  const date = new Date(day * DAY_MS);
  return date.getUTCFullYear() * 12 + date.getUTCMonth();
}

export const monthEnd = (month: number): number => Date.UTC(Math.floor(month / 12), (month % 12) + 1, 0) / DAY_MS;

export const isPriced = (closes: Series, day: number): boolean =>
  day - (closes.days[indexAt(closes, day)] ?? Number.NEGATIVE_INFINITY) <= FRESH_PRICE_DAYS;

/** From the last close by one day to the last close by another. Nothing where it had no price to start from. */
export function hold(closes: Series, from: number, to: number): Held | undefined {
  if (!isPriced(closes, from)) return undefined;
  const path = closes.values.subarray(indexAt(closes, from), indexAt(closes, to) + 1);
  return {
    return: (path.at(-1) as number) / (path[0] as number) - 1,
    drawdown: maxDrawdown(path),
    lowest: path.reduce((a, b) => Math.min(a, b)) / (path[0] as number) - 1,
    cutShort: !isPriced(closes, to),
  };
}

export const monthsNeeded = (horizon: Horizon): number => MIN_SPANS * horizon;

/** Student's t at 97.5%, as a series in 1 / freedom. From 3.5 degrees of freedom it is right to 0.02. */
const criticalT = (freedom: number): number => 1.96 + 2.372 / freedom + 2.823 / freedom ** 2 + 2.556 / freedom ** 3;

/**
 * A 95% interval for the mean of `values`. One month's values move together, so they count as one, weighted by their
 * number. Two months are taken to correlate by the share of holding time that they have in common. Estimating that
 * from so few years, as Newey-West does, gives intervals that are too narrow.
 */
export function intervalOf(
  values: readonly { month: number; value: number }[],
  horizon: Horizon,
): Interval | undefined {
  const centre = mean(values.map(({ value }) => value));
  const months = new Map<number, { count: number; residual: number }>();
  for (const { month, value } of values) {
    const { count = 0, residual = 0 } = months.get(month) ?? {};
    months.set(month, { count: count + 1, residual: residual + value - centre });
  }
  if (months.size < monthsNeeded(horizon)) return undefined;
  let variance = 0;
  let overlap = 0;
  for (const [month, { count, residual }] of months) {
    variance += residual ** 2 / count / values.length;
    for (const [other, each] of months)
      overlap += Math.max(0, 1 - Math.abs(month - other) / horizon) * count * each.count;
  }
  const independent = values.length ** 2 / overlap;
  if (independent < MIN_SPANS) return undefined;
  // Overlapping periods carry 1.5 times as much information about a variance as about a mean, hence the factor.
  const margin = criticalT(1.5 * independent - 1) * Math.sqrt(variance / (independent - 1));
  return [centre - margin, centre + margin];
}

/** Trials of unequal length have no horizon, and get no interval. */
export function summarize(trials: readonly Trial[], horizon?: Horizon): Summary | undefined {
  if (trials.length === 0) return undefined;
  const excesses = trials.map((trial) => {
    const value = trial.return - trial.benchmark;
    return { month: trial.month, value: Math.abs(value) < TIE ? 0 : value };
  });
  return {
    count: trials.length,
    months: new Set(trials.map(({ month }) => month)).size,
    return: mean(trials.map((trial) => trial.return)),
    benchmark: mean(trials.map(({ benchmark }) => benchmark)),
    excess: mean(excesses.map(({ value }) => value)),
    interval: horizon && intervalOf(excesses, horizon),
    ahead: excesses.filter(({ value }) => value > 0).length / trials.length,
    drawdown: mean(trials.map(({ drawdown }) => drawdown)),
  };
}

export function byHorizon<T>(make: (horizon: Horizon) => T | undefined): Partial<Record<Horizon, T>> {
  return Object.fromEntries(HORIZONS.map((horizon) => [horizon, make(horizon)]));
}
