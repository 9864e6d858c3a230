import type { IsoDate } from '../../lib/dates.ts';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const COUNTS = 'one two three four five six seven eight nine ten eleven twelve'.split(' ');
const MONTH = new RegExp(
  `^(?:in|of|on) (${MONTHS.map((month) => `${month.slice(0, 3)}(?:${month.slice(3)})?`).join('|')})(?: (\\d{4}))?$`,
);
const SPAN = new RegExp(
  `^(?:(?:over|in|for|during) )?(?:(this|last|past) )?(?:(\\d{1,3}|${COUNTS.join('|')}) ?)?(d|day|w|wk|week|mo|month|quarter|y|yr|year|decade)(?:s|ly)?( ago)?$`,
);
const SAME_SPANS: Readonly<Record<string, string>> = {
  '7d': '1w',
  '30d': '1m',
  '90d': '3m',
  '1q': '3m',
  '12m': '1y',
  '52w': '1y',
};

/**
 * The period that the words are: a span such as `3m` or `10y`, a year, or a date. A month is its last day.
 * `hasArticle` tells "the last year" from "last year", which is a calendar year.
 */
export function periodOf(words: string, hasArticle: boolean, today: IsoDate): string | undefined {
  const thisYear = Number(today.slice(0, 4));
  if (/^(ytd|year to date|this year)$/.test(words)) return 'ytd';
  if (/^(today|24h|24 hours|on day|daily)$/.test(words)) return '1d';
  if (words === 'last year' && !hasArticle) return String(thisYear - 1);
  if (/^\d{4}-\d\d-\d\d$/.test(words)) return words;
  const year = /^(?:fy ?|fiscal (?:year )?)?((?:19|20)\d\d)$/.exec(words)?.[1];
  if (year) return year;
  const [, name, given] = MONTH.exec(words) ?? [];
  if (name) {
    const month = MONTHS.findIndex((each) => each.startsWith(name)) + 1;
    const inYear = given ? Number(given) : thisYear - Number(month > Number(today.slice(5, 7)));
    return [new Date(Date.UTC(inYear, month, 0)).toISOString().slice(0, 10), today].sort()[0];
  }
  const [, , amount, unit] = SPAN.exec(words.replace(/^([136])m$/, '$1mo')) ?? [];
  if (!unit || (unit.length < 3 && !amount)) return undefined;
  const span = unit === 'decade' ? '10y' : `${COUNTS.indexOf(amount ?? 'one') + 1 || amount}${unit[0]}`;
  return SAME_SPANS[span] ?? span;
}
