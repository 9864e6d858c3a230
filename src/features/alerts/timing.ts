import { Cron } from 'croner';
import type { IsoDate } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import { capitalized, quoted } from '../../lib/format.ts';
import { isUsTradingDay } from '../../market/trading-days.ts';
import { NEVER } from '../../store/subscriptions.ts';

export const WEEKDAYS: readonly string[] = [
  'sunday',
  'monday',
  'tuesday',
  'wednesday',
  'thursday',
  'friday',
  'saturday',
];

/** When something is posted. One that is `off` keeps its time for when it is turned on again. */
export interface Timing {
  every: 'off' | 'daily' | 'trading_days' | 'weekly';
  /** `HH:MM` on the local clock. */
  time: string;
  /** Of a weekly one. 0 is Sunday. */
  weekday: number;
  timezone: string;
}

export const NO_TIMING: Timing = { every: 'off', time: '08:00', weekday: 1, timezone: 'UTC' };

/** `8`, `8:30`, `6pm` and `18.00` all become `HH:MM`. */
export function parseTime(text: string): string {
  const [, hours, minutes = '00', half] = /^(\d{1,2})(?:[:.]([0-5]\d))?\s*(am|pm)?$/i.exec(text) ?? [];
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : Number(hours);
  if (!(Number(hours) <= (half ? 12 : 23)))
    throw new UserError(`${quoted(text)} is not a time of day. Write it like 08:30.`);
  return `${String(hour).padStart(2, '0')}:${minutes}`;
}

/** Swedish writes a date as ISO does. */
export const localDate = (time: number, timeZone: string): IsoDate =>
  new Date(time).toLocaleDateString('sv', { timeZone });

/** The first moment after `after` at which the local clock shows the time, or jumps over it. */
export function nextTime(timing: Timing, after: number): number {
  const { every, time, weekday, timezone } = timing;
  if (every === 'off') return NEVER;
  const [hour, minute] = time.split(':').map(Number);
  const pattern = `${minute} ${hour} * * ${every === 'weekly' ? weekday : '*'}`;
  const next = new Cron(pattern, { timezone }).nextRun(new Date(after))?.getTime();
  if (next === undefined) return NEVER;
  return every === 'trading_days' && !isUsTradingDay(localDate(next, timezone)) ? nextTime(timing, next) : next;
}

export function showTiming({ every, time, weekday, timezone }: Timing): string {
  const days = {
    off: 'off',
    daily: 'daily',
    trading_days: 'on US trading days',
    weekly: `weekly on ${capitalized(WEEKDAYS[weekday] ?? '')}`,
  };
  return every === 'off' ? days.off : `${days[every]} at ${time}, ${timezone}`;
}
