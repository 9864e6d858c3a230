import { shiftMonths } from '../../lib/dates.ts';
import { align, indexAt, lastDay, type Series, slice } from '../../scoring/series.ts';
import { covariance, deviation, logReturns, maxDrawdown, sum } from '../../scoring/statistics.ts';

export interface Risk {
  volatility: number;
  drawdown: number;
}

const FEWEST_DAYS = 120;
const SLACK_DAYS = 30;

/** The last year's closes of several assets, on the days that they share. */
export class SharedYear {
  readonly #closes: Map<string, Float64Array> = new Map();
  readonly #periodsPerYear: number = 0;

  /** An asset whose prices do not span that year is left out, so that it does not shorten it for the rest. */
  constructor(prices: ReadonlyMap<string, Series>) {
    const end = Math.max(0, ...[...prices.values()].map((series) => lastDay(series) ?? 0));
    const start = shiftMonths(end, -12);
    const spanning = [...prices].filter(
      ([, series]) => (lastDay(series) ?? 0) >= end - SLACK_DAYS && (series.days[0] ?? end) <= start + SLACK_DAYS,
    );
    const [first] = spanning;
    if (!first) return;
    const shared = spanning.reduce(
      (common, [, series]) => align(common, series)[0],
      slice(first[1], Math.max(0, indexAt(first[1], start))),
    );
    const { days } = shared;
    if (days.length < FEWEST_DAYS) return;
    this.#periodsPerYear = ((days.length - 1) * 365.25) / ((days.at(-1) as number) - (days[0] as number));
    for (const [id, series] of spanning) this.#closes.set(id, align(shared, series)[1].values);
  }

  has(id: string): boolean {
    return this.#closes.has(id);
  }

  /** Of a portfolio held at these proportions through the year. Every asset must be one that this `has`. */
  riskOf(parts: readonly (readonly [id: string, value: number])[]): Risk | undefined {
    const held = parts.map(([id, value]) => ({ closes: this.#closes.get(id) as Float64Array, value }));
    const total = sum(held.map(({ value }) => value));
    if (!held[0] || total === 0) return undefined;
    const path = new Float64Array(held[0].closes.length).fill(1);
    for (let i = 1; i < path.length; i++) {
      const growth =
        sum(held.map(({ closes, value }) => (value * (closes[i] as number)) / (closes[i - 1] as number))) / total;
      path[i] = (path[i - 1] as number) * growth;
    }
    return { volatility: deviation(logReturns(path)) * Math.sqrt(this.#periodsPerYear), drawdown: maxDrawdown(path) };
  }
}

/** How two assets' weekly returns agreed in the last two years. Weeks, since exchanges close at different hours. */
export function resemblance(a: Series, b: Series): { correlation: number; volatilityRatio: number } | undefined {
  const [first, second] = align(a, b).map(({ values }) =>
    logReturns(values.subarray(-500).filter((_, i) => i % 5 === 0)),
  ) as [Float64Array, Float64Array];
  if (first.length < 40 || deviation(first) === 0 || deviation(second) === 0) return undefined;
  return {
    correlation: covariance(first, second) / (deviation(first) * deviation(second)),
    volatilityRatio: deviation(second) / deviation(first),
  };
}
