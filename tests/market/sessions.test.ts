import { expect, it } from 'vitest';
import { lastClosingTime, lastCompletedDay } from '../../src/market/sessions.ts';

// New York closes at 16:00, which is 21:00 UTC in winter and 20:00 UTC in summer.
it.each([
  ['2024-01-10', '2024-01-09', '-05:00'],
  ['2024-07-10', '2024-07-09', '-04:00'],
])('counts %s as over only once New York has closed', (day, dayBefore, offset) => {
  const at = (time) => Date.parse(`${day}T${time}${offset}`);
  for (const type of ['stock', 'etf']) {
    expect(lastCompletedDay(type, at('15:59'))).toBe(dayBefore);
    expect(lastCompletedDay(type, at('18:00'))).toBe(day);
    expect(lastClosingTime(type, day)).toBeGreaterThanOrEqual(at('16:00'));
  }
});

it("ends a coin's day at midnight UTC", () => {
  expect(lastCompletedDay('crypto', Date.parse('2024-01-10T23:59Z'))).toBe('2024-01-09');
  expect(lastCompletedDay('crypto', Date.parse('2024-01-11T00:00Z'))).toBe('2024-01-10');
});
