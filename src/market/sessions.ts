import { DAY_MS, fromDay, type IsoDate } from '../lib/dates.ts';

/** By this UTC hour the US and European exchanges have closed, in summer and in winter. */
const EXCHANGES_CLOSED_HOUR = 22;

/** When a day's trading is over. A coin's day ends at midnight UTC. */
export const closingTime = (type: string, day: number): number =>
  day * DAY_MS + (type === 'crypto' ? 24 : EXCHANGES_CLOSED_HOUR) * 3_600_000;

export const lastCompletedDay = (type: string, now: number): IsoDate =>
  fromDay(Math.floor((now - closingTime(type, 0)) / DAY_MS));
