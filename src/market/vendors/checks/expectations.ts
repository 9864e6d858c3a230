import { daysBetween, type IsoDate } from '../../../lib/dates.ts';
import { quoted } from '../../../lib/format.ts';
import { toDigits } from '../../../lib/rounding.ts';

interface Verdict {
  /** The value, as it follows its name. */
  shown: string;
  /** `wrong` is a wrong shape or unit, and `old` is a sound value that is out of date. */
  fault?: 'wrong' | 'old';
}

/** Judges one value of a vendor's reply. */
export type Expectation = (today: IsoDate) => Verdict;

const MISSING: Verdict = { shown: 'missing', fault: 'wrong' };

const show = (value: number): string =>
  Math.abs(value) >= 1e6
    ? value.toLocaleString('en', { notation: 'compact', maximumSignificantDigits: 3 })
    : String(toDigits(value, 6));

/** A range should hold for years, and yet leave out the same value in another unit, such as percent or pence. */
export const between =
  (value: number | undefined, low: number, high: number): Expectation =>
  () => {
    if (value === undefined) return MISSING;
    if (value >= low && value <= high) return { shown: show(value) };
    const range = Number.isFinite(high) ? `${show(low)} to ${show(high)}` : `${show(low)} or more`;
    return { shown: `${show(value)}, where ${range} is plausible`, fault: 'wrong' };
  };

export const atLeast = (value: number | undefined, low: number): Expectation =>
  between(value, low, Number.POSITIVE_INFINITY);

export const equals =
  (value: string | undefined, expected: string): Expectation =>
  () => {
    if (value === undefined) return MISSING;
    return value === expected ? { shown: value } : { shown: `${quoted(value)}, and not ${expected}`, fault: 'wrong' };
  };

export const given =
  (value: unknown): Expectation =>
  () =>
    value === undefined ? MISSING : { shown: 'given' };

/** A date in the future is a time in the wrong unit. A rate may be dated the next business day. */
export const recent =
  (date: IsoDate | undefined, mostDays: number = 10): Expectation =>
  (today) => {
    if (date === undefined) return MISSING;
    const age = daysBetween(date, today);
    if (age < -4) return { shown: `${date}, which is in the future`, fault: 'wrong' };
    return age > mostDays ? { shown: `${date}, which is ${age} days ago`, fault: 'old' } : { shown: date };
  };
