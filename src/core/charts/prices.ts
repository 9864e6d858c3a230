import { DAY_MS, type IsoDate, toDay } from '../../lib/dates.ts';
import { money, signedPercent } from '../../lib/format.ts';
import { isOutage, type Market } from '../../market/market.ts';
import type { Asset, Prices } from '../../market/provider.ts';
import { lastYear } from '../../scoring/indicators.ts';
import { type Series, slice, upTo } from '../../scoring/series.ts';
import { mean } from '../../scoring/statistics.ts';
import { type Dot, linesPanel } from './lines.ts';
import { type Chart, COLORS } from './svg.ts';

export const withoutOutage = (error: unknown): undefined => {
  if (!isOutage(error)) throw error;
  return undefined;
};

export async function pricesUpTo(asset: Asset, date: IsoDate, market: Market): Promise<Prices | undefined> {
  const prices = await market.prices(asset, {}).catch(withoutOutage);
  return prices && { ...prices, closes: upTo(prices.closes, toDay(date)) };
}

/** Over the last year, as far as there are enough closes before each day. */
function movingAverage(closes: Series, length: number): Series {
  const start = Math.max(length - 1, closes.days.length - lastYear(closes).days.length);
  const { days, values } = slice(closes, start);
  return { days, values: values.map((_, i) => mean(closes.values.subarray(start + i + 1 - length, start + i + 1))) };
}

/** A year of closes against their 200-day average. It returns nothing where there are too few to draw a line. */
export function priceChart(
  label: string,
  closes: Series,
  show: (value: number) => string,
  dots: readonly Dot[] = [],
): Chart | undefined {
  const year = lastYear(closes);
  if (year.days.length < 2) return undefined;
  const change = (year.values.at(-1) as number) / (year.values[0] as number) - 1;
  const first = year.days[0] as number;
  const span =
    (year.days.at(-1) as number) - first > 355
      ? 'in a year'
      : `since ${new Date(first * DAY_MS).toISOString().slice(0, 10)}`;
  const summary = `${label} ${signedPercent(change)} ${span}`;
  const lines = [
    { label: summary, series: year, color: change < 0 ? COLORS.poor : COLORS.good, filled: true },
    { label: '200-day average', series: movingAverage(closes, 200), color: COLORS.muted, thin: true, dashed: true },
  ];
  return { panels: linesPanel(lines, show, dots), alt: summary };
}

export const axisPrice =
  (currency: string) =>
  (value: number): string =>
    money(value, currency).replace(/\.00$/, '');
