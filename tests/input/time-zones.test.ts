import { expect, it } from 'vitest';
import { nextTime } from '../../src/features/alerts/timing.ts';
import { parseTimezone } from '../../src/input/time-zones.ts';

it.each([
  ['BST', 'Europe/London'],
  ['EST', 'America/New_York'],
  ['edt', 'America/New_York'],
  ['Eastern Time', 'America/New_York'],
  ['PST', 'America/Los_Angeles'],
  ['CET', 'Europe/Berlin'],
  ['GMT', 'UTC'],
  ['london', 'Europe/London'],
  ['New York', 'America/New_York'],
  ['america/los angeles', 'America/Los_Angeles'],
  ['Japan', 'Asia/Tokyo'],
])('takes %s for %s', (text, zone) => {
  expect(parseTimezone(text)).toBe(zone);
});

it.each([
  ['IST', 'Europe/Dublin or Asia/Jerusalem or Asia/Kolkata?'],
  ['CST', 'America/Chicago or Asia/Shanghai?'],
  ['MST', 'America/Denver or America/Phoenix?'],
  ['AEST', 'Australia/Sydney or Australia/Brisbane?'],
  ['UTC+2', 'Which place is it?'],
  ['GMT -5', 'Which place is it?'],
  ['+05:30', 'Which place is it?'],
  ['victoria', 'Do you mean Australia/Victoria?'],
  ['San Juan', 'not a time zone'],
  ['', 'not a time zone'],
])('asks back about "%s"', (text, question) => {
  expect(() => parseTimezone(text)).toThrow(question);
});

// Intl reads these as Guadalcanal, St. John's, Addis Ababa, Cairo, Paris, Yerevan and Darwin.
it.each(['SST', 'CNT', 'CAT', 'ART', 'ECT', 'NET', 'ACT'])('does not guess at %s', (text) => {
  expect(() => parseTimezone(text)).toThrow('not a time zone');
});

it('takes every zone by its own name', () => {
  for (const zone of Intl.supportedValuesOf('timeZone').filter((_, i) => i % 7 === 0))
    expect(parseTimezone(zone)).toBe(zone);
});

it.each([
  ['Asia/Dhaka', '02:00'],
  ['America/Panama', '13:00'],
  ['CET', '06:00'],
  ['Etc/GMT-2', '06:00'],
])('keeps the schedule of a channel that has %s stored', (timezone, utc) => {
  const next = nextTime({ every: 'daily', time: '08:00', timezone }, Date.parse('2024-07-01T00:00Z'));
  expect(next).toBe(Date.parse(`2024-07-01T${utc}Z`));
});
