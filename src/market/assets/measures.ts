import { daysBetween, type IsoDate, toDay } from '../../lib/dates.ts';
import { EMPTY_SERIES, type Series, upTo } from '../../scoring/series.ts';
import { median } from '../../scoring/statistics.ts';
import type { RawData } from '../measure.ts';

const DAYS_PER_YEAR = 365.25;

export const until = (series: Series | undefined, date: IsoDate): Series =>
  series ? upTo(series, toDay(date)) : EMPTY_SERIES;

export const recentVolume = (raw: RawData, date: IsoDate): number | undefined =>
  median(until(raw.tradedValues, date).values.subarray(-30));

/** Without an inception only a least age is known, which would mark an old asset down unless it is `mature` already. */
export function ageInYears(
  { inception, existedBy }: RawData,
  closes: Series,
  date: IsoDate,
  mature: number,
): number | undefined {
  if (inception !== undefined) return inception > date ? undefined : daysBetween(inception, date) / DAYS_PER_YEAR;
  const today = toDay(date);
  const years = (today - Math.min(closes.days[0] ?? today, existedBy ? toDay(existedBy) : today)) / DAYS_PER_YEAR;
  return years >= mature ? years : undefined;
}
