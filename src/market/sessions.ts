import { DAY_MS, fromDay, type IsoDate, toDay } from '../lib/dates.ts';

/** By this UTC hour the US and European exchanges have closed, in summer and in winter. */
const EXCHANGES_CLOSED_HOUR = 22;

/** When a day's trading is over. A coin's day ends at midnight UTC. */
const closingTime = (type: string, day: number): number =>
  day * DAY_MS + (type === 'crypto' ? 24 : EXCHANGES_CLOSED_HOUR) * 3_600_000;

export const lastCompletedDay = (type: string, now: number): IsoDate =>
  fromDay(Math.floor((now - closingTime(type, 0)) / DAY_MS));

/** When the last trading day up to `date` ended. Exchanges rest at weekends, and coins do not. */
export function lastClosingTime(type: string, date: IsoDate): number {
  const day = toDay(date);
  const daysSinceFriday = (day + 6) % 7;
  return closingTime(type, type !== 'crypto' && daysSinceFriday <= 2 ? day - daysSinceFriday : day);
}
