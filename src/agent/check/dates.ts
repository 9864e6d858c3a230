/** A date as written, which may lack its year or its day. */
export interface WrittenDate {
  text: string;
  year?: number;
  month: number;
  day?: number;
}

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const MONTH = `(?<month>${MONTHS.join('|')}|Sept|${MONTHS.map((name) => name.slice(0, 3)).join('|')})\\b`;
const DAY = '(?<day>\\d{1,2})(?:st|nd|rd|th)?\\b(?![.,]\\d|%)';
const YEAR = '(?<year>(?:19|20)\\d\\d)\\b';

const FORMS: readonly RegExp[] = [
  `${YEAR}-(?<month>\\d\\d)-(?<day>\\d\\d)\\b`,
  `${DAY} (?:of )?${MONTH}(?:\\.?,? ${YEAR})?`,
  `${MONTH}\\.? ${DAY}(?:,? ${YEAR})?`,
  `${MONTH}\\.?,? ${YEAR}`,
].map((form) => new RegExp(`(?<!\\d\\.)\\b${form}`, 'g'));

/** The dates in a text, and the text without them. */
export function takeDates(text: string): { dates: WrittenDate[]; rest: string } {
  const dates: WrittenDate[] = [];
  let rest = text;
  for (const form of FORMS) {
    for (const { 0: written, groups: { year, month = '', day } = {} } of rest.matchAll(form)) {
      dates.push({
        text: written,
        year: year ? Number(year) : undefined,
        month: Number(month) || MONTHS.findIndex((name) => name.startsWith(month)) + 1,
        day: day ? Number(day) : undefined,
      });
    }
    rest = rest.replace(form, ' ; ');
  }
  return { dates, rest };
}

export const dateSupports = (known: WrittenDate, claim: WrittenDate): boolean =>
  (['year', 'month', 'day'] as const).every((part) => claim[part] === undefined || claim[part] === known[part]);
