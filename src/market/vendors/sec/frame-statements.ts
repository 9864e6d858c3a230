import { addMonths, daysBetween, type IsoDate } from '../../../lib/dates.ts';
import { type Amount, type Statement, type Statements, YEAR_TOLERANCE_DAYS } from '../../../scoring/statements.ts';
import type { Book } from './bounds.ts';
import { CASH_TAGS, EQUITY_TAG, INCOME_TAGS, OPERATING_TAG, REVENUE_TAGS } from './frames.ts';

type Values = ReadonlyMap<string, number>;

const YEARS_KEPT = 7;

/** The largest total, since a filer may use a total's tag for a side line. */
function revenueIn(values: Values): number | undefined {
  const [total, netOfInterest, interest, fees, , ...others] = REVENUE_TAGS.map((tag) => values.get(tag));
  const lender = interest === undefined || fees === undefined ? undefined : interest + fees;
  const known = [total, ...others].filter((value) => value !== undefined);
  return netOfInterest ?? lender ?? (known.length > 0 ? Math.max(...known) : undefined);
}

const FLOWS: readonly (readonly [Amount, (values: Values) => number | undefined])[] = [
  ['revenue', revenueIn],
  ['netIncome', (values) => values.get(INCOME_TAGS[0]) ?? values.get(INCOME_TAGS[1])],
  ['operatingIncome', (values) => values.get(OPERATING_TAG)],
  ['operatingCashFlow', (values) => values.get(CASH_TAGS[0])],
  ['capex', (values) => values.get(CASH_TAGS[1])],
];

/** The last fiscal year, with each later quarter in place of the same quarter a year before. */
function trailingYear({ quarters, balances }: Book, year: Statement): Statement | undefined {
  const later = [...quarters.keys()].filter((end) => end > year.periodEnd).sort();
  const periodEnd = later.at(-1);
  if (!periodEnd) return undefined;
  const trailing: Statement = { periodEnd, equity: balances.get(periodEnd)?.get(EQUITY_TAG) };
  if (Math.round(daysBetween(year.periodEnd, periodEnd) / 91) !== later.length) return trailing;
  const yearBefore = (end: IsoDate): Values | undefined =>
    [...quarters].find(([own]) => Math.abs(daysBetween(own, addMonths(end, -12))) <= YEAR_TOLERANCE_DAYS)?.[1];
  const pairs = later.map((end) => [quarters.get(end), yearBefore(end)]);
  for (const [amount, read] of FLOWS) {
    const amountIn = (values?: Values): number => (values && read(values)) ?? Number.NaN;
    const total = pairs.reduce((sum, [now, then]) => sum + amountIn(now) - amountIn(then), year[amount] ?? Number.NaN);
    if (Number.isFinite(total)) trailing[amount] = total;
  }
  return trailing;
}

/** A filer's statements as far as the frames give them. They lack debt, and none of a full reading's checks is made. */
export function frameStatements(book: Book): Statements | undefined {
  const years = [...book.years]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .slice(-YEARS_KEPT)
    .map(([periodEnd, values]) => {
      const year: Statement = { periodEnd, equity: book.balances.get(periodEnd)?.get(EQUITY_TAG) };
      for (const [amount, read] of FLOWS) year[amount] = read(values);
      return year;
    });
  const latest = years.at(-1);
  const trailing = latest && trailingYear(book, latest);
  return latest && { currency: 'USD', years, quarters: trailing ? [trailing] : [] };
}
