import { DAY_MS, HOUR_MS, MINUTE_MS } from './dates.ts';
import { toDecimals, toDigits } from './rounding.ts';

/** `fee` is a fraction in the code like any ratio, but a percent wherever it is read or written. */
type NumberUnit = 'percent' | 'fee' | 'usd' | 'ratio' | 'count' | 'years' | 'months';
export type Unit = NumberUnit | 'flag' | 'text';

const trimmed = (value: number, decimals: number): string => String(toDecimals(value, decimals));

/** One decimal, and more for the small values that fees and tracking errors take. */
export function percent(fraction: number): string {
  const size = Math.abs(fraction);
  return `${trimmed(fraction * 100, size < 0.01 ? 2 : 1)}%`;
}

export const signedPercent = (fraction: number): string => `${fraction >= 0.00005 ? '+' : ''}${percent(fraction)}`;

const SCALES: readonly (readonly [number, string])[] = [
  [1e12, 'tn'],
  [1e9, 'bn'],
  [1e6, 'm'],
  [1e3, 'k'],
];

export function usd(amount: number): string {
  const rounded = toDigits(Math.abs(amount), 3);
  const [scale, suffix] = SCALES.find(([size]) => rounded >= size) ?? [1, ''];
  return `${amount < 0 ? '-' : ''}$${trimmed(rounded / scale, 2)}${suffix}`;
}

const SIGNS: Readonly<Record<string, string>> = { USD: '$', EUR: '€', GBP: '£' };

/** A large amount in any currency, to four digits: $112bn, €1.234bn, JPY 45.1tn. */
export function shortAmount(amount: number, currency: string): string {
  const size = Number(Math.abs(amount).toPrecision(4));
  const [scale, suffix] = SCALES.find(([least]) => size >= least) ?? [1, ''];
  return `${amount < 0 ? '-' : ''}${SIGNS[currency] ?? `${currency} `}${trimmed(size / scale, 3)}${suffix}`;
}

/** Cents for ordinary prices, and four significant digits for tiny ones: $0.00001462. */
export function money(amount: number, currency: string = 'USD'): string {
  const size = Math.abs(amount);
  const decimals = size >= 1 || size === 0 ? 2 : Math.min(20, 3 - Math.floor(Math.log10(size)));
  const [whole = '', fraction = ''] = size.toFixed(decimals).split('.');
  const digits = `${grouped(whole)}.${fraction.replace(/(?<=\d\d)0+$/, '')}`;
  return `${amount < 0 ? '-' : ''}${SIGNS[currency] ?? `${currency} `}${digits}`;
}

// Intl would do this too, but its first use costs a one-off command some 20 ms.
const grouped = (digits: string): string => digits.replace(/\B(?=(\d{3})+$)/g, ',');

export const count = (value: number): string => grouped(String(Math.round(value)));

export const plural = (amount: number, one: string, many: string = `${one}s`): string =>
  `${count(amount)} ${amount === 1 ? one : many}`;

export function listed(items: readonly string[], joiner: 'and' | 'or' = 'and'): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} ${joiner} ${items.at(-1)}`;
}

export const capitalized = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** A user's words inside a message of ours, kept to one short line. */
export function quoted(text: string): string {
  const letters = [...text.slice(0, 200).replace(/\s+/g, ' ')];
  return `"${letters.length > 60 ? `${letters.slice(0, 59).join('')}…` : letters.join('')}"`;
}

const NUMBER_FORMATS: Readonly<Record<NumberUnit, (value: number) => string>> = {
  percent,
  fee: (value) => `${trimmed(value * 100, 4)}%`,
  usd,
  ratio: (value) => trimmed(value, Math.abs(value) < 10 ? 2 : 1),
  count,
  years: (value) => `${trimmed(value, 1)} ${trimmed(value, 1) === '1' ? 'year' : 'years'}`,
  months: (value) => plural(Math.floor(value), 'month'),
};

export function formatFigure(value: number | boolean | string | undefined, unit: Unit): string {
  if (value === undefined) return 'unknown';
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (typeof value === 'string' || unit === 'flag' || unit === 'text') return String(value).replaceAll('_', ' ');
  return NUMBER_FORMATS[unit](value);
}

/** Removes the floating-point error that scaling by 100 leaves: 0.0945, not 0.09450000000000001. */
export const tidy = (value: number): number => toDigits(value, 12);

export function showAge(ms: number): string {
  if (ms < 2 * HOUR_MS) return plural(Math.max(1, Math.round(ms / MINUTE_MS)), 'minute');
  return ms < 2 * DAY_MS ? plural(Math.round(ms / HOUR_MS), 'hour') : plural(Math.round(ms / DAY_MS), 'day');
}

/** A list that stays short, as in "KO, PEP and 40 more". */
export const someOf = (items: readonly string[], most: number = 6): string =>
  listed(items.length > most ? [...items.slice(0, most), `${count(items.length - most)} more`] : items);
