import { DAY_MS, fromDay, type IsoDate, toDay } from '../lib/dates.ts';
import { traitsOf } from '../scoring/registry.ts';
import { indexAt, type Series } from '../scoring/series.ts';
import { regionOf } from './vendors/yahoo/listings.ts';

/** By this UTC hour the US and European exchanges have closed, in summer and in winter. */
const EXCHANGES_CLOSED_HOUR = 22;

/** When a day's trading is over. A coin's day ends at midnight UTC. */
const closingTime = (type: string, day: number): number =>
  day * DAY_MS + (traitsOf(type).tradesAtWeekends ? 24 : EXCHANGES_CLOSED_HOUR) * 3_600_000;

export const lastCompletedDay = (type: string, now: number): IsoDate =>
  fromDay(Math.floor((now - closingTime(type, 0)) / DAY_MS));

/** When the last trading day up to `date` ended. Exchanges rest at weekends, and coins do not. */
export function lastClosingTime(type: string, date: IsoDate): number {
  const day = toDay(date);
  const daysSinceFriday = (day + 6) % 7;
  return closingTime(type, !traitsOf(type).tradesAtWeekends && daysSinceFriday <= 2 ? day - daysSinceFriday : day);
}

/** A break of fewer days is a long weekend. The longest holidays, at the Lunar New Year, leave 13 between two closes. */
const HOLIDAY_DAYS = { fewest: 5, most: 14 };

/** Yahoo's symbols for the main index of each exchange, by the suffix of its listings. */
const EXCHANGE_INDEXES: Readonly<Record<string, string>> = {
  AX: '^AXJO',
  BK: '^SET.BK',
  BO: '^BSESN',
  HK: '^HSI',
  IS: 'XU100.IS',
  JK: '^JKSE',
  KL: '^KLSE',
  KQ: '^KQ11',
  KS: '^KS11',
  MX: '^MXX',
  NS: '^NSEI',
  NZ: '^NZ50',
  SA: '^BVSP',
  SI: '^STI',
  SR: '^TASI.SR',
  SS: '000001.SS',
  SZ: '399001.SZ',
  T: '^N225',
  TA: '^TA125.TA',
  TO: '^GSPTSE',
  TW: '^TWII',
  TWO: '^TWII',
  V: '^GSPTSE',
};

export const exchangeIndexOf = (symbol: string): string | undefined =>
  EXCHANGE_INDEXES[symbol.slice(symbol.lastIndexOf('.') + 1)];

/**
 * Whether a holiday of its exchange can explain why a listing has had no close since `closedOn`. No exchange in the US
 * or Europe shuts for a week. Elsewhere it can, unless the exchange's `index` shows that trading went on.
 */
export function isOnHoliday(symbol: string, closedOn: number, today: number, index?: Series): boolean {
  const days = today - closedOn;
  if (days < HOLIDAY_DAYS.fewest || days > HOLIDAY_DAYS.most || regionOf(symbol) !== 'other') return false;
  // After the holiday, the index may have its first close before the listing does.
  return !index || indexAt(index, today) - indexAt(index, closedOn) <= 1;
}

/** From Europe's opening to America's close on a weekday. */
export function mayBeTrading(now: number): boolean {
  const time = new Date(now);
  return time.getUTCDay() % 6 !== 0 && time.getUTCHours() >= 7 && time.getUTCHours() < EXCHANGES_CLOSED_HOUR;
}

/** The last weekday on which New York has opened by `now`. Holidays are not known. */
export const lastTradingDay = (now: number): IsoDate =>
  fromDay(Math.floor(lastClosingTime('stock', fromDay(Math.floor((now - 13.5 * 3_600_000) / DAY_MS))) / DAY_MS));
