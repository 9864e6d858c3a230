import { addDays, type IsoDate } from '../lib/dates.ts';

export const weekdayOf = (date: IsoDate): number => new Date(date).getUTCDay();

const dateIn = (year: number, month: number, day: number): IsoDate =>
  new Date(Date.UTC(year, month - 1, day)).toISOString().slice(0, 10);

const onOrAfter = (weekday: number, date: IsoDate): IsoDate => addDays(date, (weekday - weekdayOf(date) + 7) % 7);

/** A holiday on a Saturday is kept on the Friday, and one on a Sunday on the Monday. */
const observed = (date: IsoDate): IsoDate => addDays(date, [1, 0, 0, 0, 0, 0, -1][weekdayOf(date)] ?? 0);

/** Easter is the Sunday after the church's spring full moon. This rule for it holds from 1900 to 2199. */
function easter(year: number): IsoDate {
  const cycle = year % 19;
  const days = (19 * cycle + 24) % 30;
  return onOrAfter(0, dateIn(year, 3, 22 + days - Number(days === 29 || (days === 28 && cycle > 10))));
}

function holidaysOf(year: number): IsoDate[] {
  const mondays = [dateIn(year, 1, 15), dateIn(year, 2, 15), dateIn(year, 5, 25), dateIn(year, 9, 1)];
  const fixed = [dateIn(year, 1, 1), dateIn(year, 7, 4), dateIn(year, 12, 25)];
  return [
    ...mondays.map((date) => onOrAfter(1, date)),
    ...[...fixed, ...(year >= 2022 ? [dateIn(year, 6, 19)] : [])].map(observed),
    addDays(easter(year), -2),
    onOrAfter(4, dateIn(year, 11, 22)),
  ];
}

/** By the New York Stock Exchange's rules. A closure outside them, such as a day of mourning, is not known. */
export const isUsTradingDay = (date: IsoDate): boolean =>
  weekdayOf(date) % 6 !== 0 && !holidaysOf(Number(date.slice(0, 4))).includes(date);
