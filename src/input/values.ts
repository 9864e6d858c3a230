import { type IsoDate, isIsoDate } from '../lib/dates.ts';
import { UserError } from '../lib/errors.ts';
import { listed, quoted } from '../lib/format.ts';
import { fullYear } from './local-dates.ts';

/** A spreadsheet writes TRUE and FALSE in its own language. */
const FLAG_PAIRS: readonly string[][] = `true/false yes/no y/n on/off 1/0 wahr/falsch ja/nein vrai/faux oui/non
  verdadero/falso vero/falso verdadeiro/falso waar/onwaar sant/falskt sand/falsk sann/usann tosi/epätosi prawda/fałsz
  pravda/nepravda igaz/hamis doğru/yanliş истина/ложь`
  .split(/\s+/)
  .map((pair) => pair.split('/'));
const YES: ReadonlySet<string | undefined> = new Set(FLAG_PAIRS.map(([yes]) => yes));
const NO: ReadonlySet<string | undefined> = new Set(FLAG_PAIRS.map(([, no]) => no));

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
/** The German and Dutch short names that differ from the English ones. */
const LOCAL_MONTHS: Readonly<Record<string, number>> = { mär: 3, mrz: 3, mrt: 3, mai: 5, mei: 5, okt: 10, dez: 12 };

const DATE_FORMS: readonly RegExp[] = [
  /^(?<y>\d{4})[-/.](?<m>\d{1,2})[-/.](?<d>\d{1,2})([T ]\d{1,2}:.*)?$/,
  /^(?<y>\d{4})(?<m>\d\d)(?<d>\d\d)$/,
  /^(?<d>\d{1,2})\.(?<m>\d{1,2})\.(?<y>\d{4})$/,
  /^(?<d>\d{1,2})(?:-|\.? )(?<m>[a-zä]{3,9})\.?[- ](?<y>\d{4}|\d\d)$/i,
  /^(?<m>[a-z]{3,9})\.? (?<d>\d{1,2}),? (?<y>\d{4})$/i,
];

/** Takes any form that can be read only one way. `01/02/2024` is not one of them. */
export function parseDate(text: string): IsoDate {
  for (const form of DATE_FORMS) {
    const { y, m, d } = form.exec(text.trim())?.groups ?? {};
    if (!y || !m || !d) continue;
    const name = m.slice(0, 3).toLowerCase();
    const month = /\d/.test(m) ? m : String(LOCAL_MONTHS[name] ?? MONTHS.indexOf(name) + 1);
    const date = `${fullYear(y)}-${month.padStart(2, '0')}-${d.padStart(2, '0')}`;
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
