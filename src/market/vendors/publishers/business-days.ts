import { DAY_MS, fromDay } from '../../../lib/dates.ts';

const [SUNDAY, MONDAY, THURSDAY, SATURDAY] = [0, 1, 4, 6];
const FIRST_JUNETEENTH = '2022';

/** The holidays that move, each as its weekday and the first and last date on which it can fall. */
const MOVING_HOLIDAYS: readonly (readonly [weekday: number, from: string, to: string])[] = [
  [MONDAY, '01-15', '01-21'],
  [MONDAY, '02-15', '02-21'],
  [MONDAY, '05-25', '05-31'],
  [MONDAY, '09-01', '09-07'],
  [MONDAY, '10-08', '10-14'],
  [THURSDAY, '11-22', '11-28'],
];

function isFixedHoliday(day: number): boolean {
  const date = fromDay(day);
  return /-(01-01|07-04|11-11|12-25)$/.test(date) || (date >= FIRST_JUNETEENTH && date.endsWith('-06-19'));
}

/** The Federal Reserve Banks keep a Sunday's holiday on the Monday, and do not make up for a Saturday's. */
function isBusinessDay(day: number): boolean {
  const weekday = new Date(day * DAY_MS).getUTCDay();
  if (weekday === SATURDAY || weekday === SUNDAY) return false;
  if (isFixedHoliday(day) || (weekday === MONDAY && isFixedHoliday(day - 1))) return false;
  const date = fromDay(day).slice(5);
  return !MOVING_HOLIDAYS.some(([on, from, to]) => weekday === on && date >= from && date <= to);
}

/** The first day after `day` on which the Federal Reserve Banks are open. */
export const nextBusinessDay = (day: number): number => (isBusinessDay(day + 1) ? day + 1 : nextBusinessDay(day + 1));
