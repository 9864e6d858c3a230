import { type IsoDate, isIsoDate } from '../lib/dates.ts';
import { UserError } from '../lib/errors.ts';
import { listed, quoted } from '../lib/format.ts';

const YES: ReadonlySet<string> = new Set(['true', 'yes', 'y', 'on', '1']);
const NO: ReadonlySet<string> = new Set(['false', 'no', 'n', 'off', '0']);

export function parseFlag(text: string): boolean {
  const word = text.trim().toLowerCase();
  if (!YES.has(word) && !NO.has(word)) throw new UserError(`${quoted(text)} is not true or false`);
  return YES.has(word);
}

/** `Period End`, `period-end` and `periodEnd` all become `period_end`. */
export function keyOf(text: string): string {
  return text
    .normalize('NFKC')
    .replace(/([a-z])([A-Z])/g, '$1_$2')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, '_')
    .replace(/^_|_$/g, '');
}

export function parseChoice<T extends string>(text: string, choices: readonly T[]): T {
  const choice = choices.find((each) => keyOf(each) === keyOf(text.toLowerCase()));
  if (choice === undefined) throw new UserError(`${quoted(text)} is not ${listed(choices, 'or')}`);
  return choice;
}

const MONTHS: readonly string[] = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];

const DATE_FORMS: readonly RegExp[] = [
  /^(?<y>\d{4})[-/.](?<m>\d{1,2})[-/.](?<d>\d{1,2})([T ]\d{1,2}:.*)?$/,
  /^(?<y>\d{4})(?<m>\d\d)(?<d>\d\d)$/,
  /^(?<d>\d{1,2})\.(?<m>\d{1,2})\.(?<y>\d{4})$/,
  /^(?<d>\d{1,2})[- ](?<m>[a-z]{3,9})[- ](?<y>\d{4})$/i,
  /^(?<m>[a-z]{3,9})\.? (?<d>\d{1,2}),? (?<y>\d{4})$/i,
];

/** Takes any form that can be read only one way. `01/02/2024` is not one of them. */
export function parseDate(text: string): IsoDate {
  for (const form of DATE_FORMS) {
    const { y, m, d } = form.exec(text.trim())?.groups ?? {};
    if (!y || !m || !d) continue;
    const month = /\d/.test(m) ? m : String(MONTHS.indexOf(m.slice(0, 3).toLowerCase()) + 1);
    const date = `${y}-${month.padStart(2, '0')}-${d.padStart(2, '0')}`;
    if (isIsoDate(date)) return date;
  }
  throw new UserError(`${quoted(text)} is not a date written YYYY-MM-DD`);
}

/** Puts the name of what was being read in front of a parser's complaint. */
export function reading<T>(name: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(`${name}: ${error.message}${/[.?]$/.test(error.message) ? '' : '.'}`, error.code);
  }
}
