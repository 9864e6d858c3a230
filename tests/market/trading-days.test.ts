import { expect, it } from 'vitest';
import { addDays } from '../../src/lib/dates.ts';
import { isUsTradingDay, weekdayOf } from '../../src/market/trading-days.ts';

it.each([
  [2021, '01-01 01-18 02-15 04-02 05-31 07-05 09-06 11-25 12-24'],
  [2022, '01-17 02-21 04-15 05-30 06-20 07-04 09-05 11-24 12-26'],
  [2024, '01-01 01-15 02-19 03-29 05-27 06-19 07-04 09-02 11-28 12-25'],
  [2026, '01-01 01-19 02-16 04-03 05-25 06-19 07-03 09-07 11-26 12-25'],
])('knows the weekdays of %i on which New York is shut', (year, holidays) => {
  const days = Array.from({ length: 365 }, (_, i) => addDays(`${year}-01-01`, i));
  const shut = days.filter((date) => weekdayOf(date) % 6 !== 0 && !isUsTradingDay(date));
  expect(shut.map((date) => date.slice(5)).join(' ')).toBe(holidays);
});
