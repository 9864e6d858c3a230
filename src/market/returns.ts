import { fromDay, type IsoDate, shiftMonths, toDay } from '../lib/dates.ts';
import { lastYear } from '../scoring/indicators.ts';
import { indexAt, lastDay, type Series } from '../scoring/series.ts';

/** A close that is more than this many days old is too stale to count as the price on a date. */
export const FRESH_PRICE_DAYS = 7;

export const PERIODS = ['1w', '1m', '3m', 'ytd', '1y', '5y'] as const;
export type Period = (typeof PERIODS)[number];

/** Total returns as fractions, not yearly rates. A period that is absent is unknown. */
export type Returns = Partial<Record<Period, number>>;

/** As they read before the word "return". */
export const PERIOD_LABELS: Readonly<Record<Period, string>> = {
  '1w': '1-week',
  '1m': '1-month',
  '3m': '3-month',
  ytd: 'year-to-date',
  '1y': '1-year',
  '5y': '5-year',
};

const MONTHS = { '1m': 1, '3m': 3, '1y': 12, '5y': 60 } as const;

/** The day whose close a period starts from, when it ends on the day `end`. The year starts from 31 December. */
export function periodStart(period: Period, end: number, date: IsoDate): number {
  if (period === 'ytd') return toDay(`${date.slice(0, 4)}-01-01`) - 1;
  return period === '1w' ? end - 7 : shiftMonths(end, -MONTHS[period]);
}

/** The index of the close that stands for a day, or -1 where the last one before it is stale. */
function freshIndex(closes: Series, day: number): number {
  const at = indexAt(closes, day);
  return at >= 0 && day - (closes.days[at] as number) <= FRESH_PRICE_DAYS ? at : -1;
}

/**
 * The returns on adjusted closes, up to the last close on or before `date`. A period is unknown where the history is
 * too short or has a gap at its start, and all are unknown where the last close is stale.
 */
export function returnsOf(closes: Series, date: IsoDate): Returns {
  const returns: Returns = {};
  const last = freshIndex(closes, toDay(date));
  if (last < 0) return returns;
  for (const period of PERIODS) {
    const first = closes.values[freshIndex(closes, periodStart(period, closes.days[last] as number, date))];
    if (first) returns[period] = (closes.values[last] as number) / first - 1;
  }
  return returns;
}

/** The return of each calendar year that the closes cover whole. */
export function yearReturnsOf(closes: Series): Record<number, number> {
  const returns: Record<number, number> = {};
  const closeOf = (year: number): number | undefined => closes.values[freshIndex(closes, toDay(`${year}-12-31`))];
  const [first, last] = [closes.days[0], lastDay(closes)].map((day) => Number(fromDay(day ?? 0).slice(0, 4)));
  for (let year = Number(first) + 1; year < Number(last); year++) {
    const [start, end] = [closeOf(year - 1), closeOf(year)];
    if (start && end) returns[year] = end / start - 1;
  }
  return returns;
}

export function rangeOf(closes: Series): { low: number; high: number } {
  const { values } = lastYear(closes);
  return { low: Math.min(...values), high: Math.max(...values) };
}
