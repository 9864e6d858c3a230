/** A calendar date as `YYYY-MM-DD`. These sort and compare as text. */
export type IsoDate = string;

export const MINUTE_MS = 60_000;
export const HOUR_MS = 3_600_000;
export const DAY_MS = 86_400_000;

/** The clocks of two replicas may differ by this much. */
export const SKEW_MS = 60_000;

/** A record of something that has yet to happen was made while the clock was ahead. It is stale, however new it looks. */
export const isFuture = (time: number, now: number): boolean => time > now + SKEW_MS;

/** The same few thousand dates are read again and again, and parsing one is slow. */
const DAYS: Map<IsoDate, number> = new Map();
const DAYS_KEPT = 10_000;

/** Days since 1970-01-01. */
export function toDay(date: IsoDate): number {
  let day = DAYS.get(date);
  if (day === undefined) {
    if (DAYS.size >= DAYS_KEPT) DAYS.clear();
    day = Date.parse(date) / DAY_MS;
    DAYS.set(date, day);
  }
  return day;
}

export const fromDay = (day: number): IsoDate => dateOf(day * DAY_MS);

const twoDigits = (value: number): string => (value < 10 ? `0${value}` : `${value}`);

/** `toISOString` would take several times as long. It is left to refuse a time that is no date. */
export function dateOf(epochMs: number): IsoDate {
  const date = new Date(epochMs);
  const year = date.getUTCFullYear();
  return year >= 1000 && year <= 9999
    ? `${year}-${twoDigits(date.getUTCMonth() + 1)}-${twoDigits(date.getUTCDate())}`
    : date.toISOString().slice(0, 10);
}

export const addDays = (date: IsoDate, days: number): IsoDate => fromDay(toDay(date) + days);
export const daysBetween = (from: IsoDate, to: IsoDate): number => toDay(to) - toDay(from);

export function isIsoDate(text: string): boolean {
  return /^\d{4}-\d{2}-\d{2}$/.test(text) && !Number.isNaN(toDay(text)) && fromDay(toDay(text)) === text;
}

/** The same day of the month, or that month's last day where it is shorter. */
export function shiftMonths(day: number, months: number): number {
  const date = new Date(day * DAY_MS);
  const year = date.getUTCFullYear();
  const month = date.getUTCMonth() + months;
  return Math.min(Date.UTC(year, month, date.getUTCDate()), Date.UTC(year, month + 1, 0)) / DAY_MS;
}

export const addMonths = (date: IsoDate, months: number): IsoDate => fromDay(shiftMonths(toDay(date), months));
