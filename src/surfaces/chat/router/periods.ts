import type { IsoDate } from '../../../lib/dates.ts';
import type { Period } from '../../../market/returns.ts';
import { anyOf } from './words.ts';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const MONTH = MONTHS.map((month) => `${month.slice(0, 3)}(?:${month.slice(3)})?`).join('|');

/** The first that fits is taken. */
const PERIOD_WORDS: readonly (readonly [Period, RegExp])[] = [
  ['ytd', anyOf('ytd', 'year to date', 'this year', 'since (january|jan|new year|the start of the year)')],
  ['5y', anyOf('5y', '5yrs?', '(5|five) years?')],
  ['3m', anyOf('3m', '3mo', '(3|three) months?', '90 days', 'quarter')],
  ['1y', anyOf('1y', '1yr', '(12|twelve) months?', '52 weeks?', '(1|one|a|last|past|the) year')],
  ['1m', anyOf('1m', '1mo', '30 days', '(1|one|a|this|last|past|the) month', 'monthly')],
  ['1w', anyOf('1w', '(7|seven) days', '(1|one|a|this|last|past|the) week', 'weekly')],
];

/** A span for which no return is worked out. */
export const OTHER_PERIOD: RegExp = anyOf(
  '(\\d+|two|four|six|ten|few) (days|weeks|months|years)',
  '\\d+(y|yrs?|mo)',
  'decade',
  `(since|in|during) (${MONTH}|20\\d\\d|ipo|covid|launch|inception)`,
);

export const periodIn = (text: string): Period | undefined => PERIOD_WORDS.find(([, words]) => words.test(text))?.[0];

/** The past day that a question names: a date, "a year ago", or the last day of "March 2024" or of a year. */
export function pastDateIn(text: string, today: IsoDate): IsoDate | undefined {
  const [, amount = '', unit] = /\b(an?|one|\d{1,2}) (month|year)s? ago\b/.exec(text) ?? [];
  if (unit) {
    const then = new Date(today);
    then.setUTCMonth(then.getUTCMonth() - (Number(amount) || 1) * (unit === 'year' ? MONTHS.length : 1));
    return then.toISOString().slice(0, 10);
  }
  const day = /\b20\d\d-[01]\d-[0-3]\d\b/.exec(text)?.[0];
  const [, month, year] = new RegExp(`\\b(?:in|of) (?:(${MONTH}) )?(20\\d\\d)\\b`).exec(text) ?? [];
  const months = month ? MONTHS.findIndex((name) => name.startsWith(month)) + 1 : MONTHS.length;
  const date = day ?? (year && new Date(Date.UTC(Number(year), months, 0)).toISOString().slice(0, 10));
  return date && date < today ? date : undefined;
}
