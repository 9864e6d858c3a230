import { daysBetween, type IsoDate } from '../../../lib/dates.ts';
import {
  AMOUNTS,
  type Amount,
  linesFrom,
  publicBy,
  type Rival,
  type SourcedStatements,
  STATEMENT_LINES,
  type Statement,
  type StatementLine,
} from '../../../scoring/statements.ts';

/** Yahoo dates a year of 52 or 53 weeks by the nearest month's end. */
export const SAME_PERIOD_DAYS = 20;
/** A smaller gap is rounding, or a discount on a bond. */
const SAME_VALUE = 0.02;
/** A vendor may have a quarter some days before it is filed. Only a source that is further behind than that is overtaken. */
const ONE_QUARTER_DAYS = 100;
/** These are compared across years, so a gap is filled only from a source that defines them in the same way. */
const ACROSS_YEARS: readonly Amount[] = ['revenue', 'dilutedShares'];

const agree = (a: number, b: number): boolean => Math.abs(a - b) <= SAME_VALUE * Math.max(Math.abs(a), Math.abs(b));

const samePeriod = (among: readonly Statement[], { periodEnd }: Statement): Statement | undefined =>
  among.find((each) => Math.abs(daysBetween(each.periodEnd, periodEnd)) <= SAME_PERIOD_DAYS);

const oldestFirst = (a: Statement, b: Statement): number => a.periodEnd.localeCompare(b.periodEnd);

export const newestEnd = ({ years, quarters = [] }: SourcedStatements): IsoDate =>
  [...years, ...quarters].reduce((end, { periodEnd }) => (periodEnd > end ? periodEnd : end), '');

/** Judged by the latest fiscal year for which both sources give the figure. */
function defineAlike(
  first: SourcedStatements,
  second: SourcedStatements,
  read: (year: Statement | undefined) => number | undefined,
): boolean {
  for (const year of first.years.toSorted(oldestFirst).reverse()) {
    const [ours, theirs] = [read(year), read(samePeriod(second.years, year))];
    if (ours !== undefined && theirs !== undefined) return agree(ours, theirs);
  }
  return true;
}

/** A second source that agrees settles a filing's dispute with itself. Otherwise the value furthest from ours is the rival. */
function rivalOf(ours: number, earlier: Rival | undefined, theirs: Rival): Rival | undefined {
  if (agree(ours, theirs.value)) return undefined;
  return earlier && Math.abs(earlier.value - ours) > Math.abs(theirs.value - ours) ? earlier : theirs;
}

function joinPeriod(
  ours: Statement,
  theirs: Statement | undefined,
  source: string,
  fillable: readonly Amount[],
): Statement {
  if (!theirs) return ours;
  const joined = { ...ours };
  const [rivals, filledFrom] = [{ ...ours.rivals }, { ...ours.filledFrom }];
  for (const amount of AMOUNTS) {
    const [own, value] = [ours[amount], theirs[amount]];
    if (value === undefined) continue;
    const rival = own === undefined ? theirs.rivals?.[amount] : rivalOf(own, rivals[amount], { value, source });
    if (own === undefined && !fillable.includes(amount)) continue;
    if (own === undefined) [joined[amount], filledFrom[amount]] = [value, source];
    if (rival) rivals[amount] = rival;
    else delete rivals[amount];
  }
  const unlessEmpty = <T extends object>(values: T): T | undefined =>
    Object.keys(values).length > 0 ? values : undefined;
  return { ...joined, rivals: unlessEmpty(rivals), filledFrom: unlessEmpty(filledFrom) };
}

function joinLines(ours: Statement, theirs: Statement | undefined, alike: readonly StatementLine[]): Statement {
  if (!theirs?.lines) return ours;
  // A gross profit and its cost belong to the revenue that they add up to.
  const isSameRevenue = agree(ours.revenue ?? 0, theirs.revenue ?? 0);
  const fits = (line: StatementLine): boolean =>
    alike.includes(line) && (isSameRevenue || (line !== 'gross_profit' && line !== 'cost_of_revenue'));
  return { ...ours, lines: linesFrom((line) => ours.lines?.[line] ?? (fits(line) ? theirs.lines?.[line] : undefined)) };
}

function join(first: SourcedStatements, second: SourcedStatements): SourcedStatements {
  if (first.currency !== second.currency) return first;
  const fillable = AMOUNTS.filter(
    (amount) => !ACROSS_YEARS.includes(amount) || defineAlike(first, second, (year) => year?.[amount]),
  );
  // Users compare any line across years. A vendor's plant may include leases, and its share may be a depositary receipt.
  const alike = STATEMENT_LINES.filter((line) => defineAlike(first, second, (year) => year?.lines?.[line]));
  const newest = newestEnd(first);
  const isBehind = !first.quarters?.length || daysBetween(newest, newestEnd(second)) > ONE_QUARTER_DAYS;
  // A break in the business makes every year before it a false base for growth, whoever supplies that year.
  const breakEnd =
    first.years
      .filter(({ incomparable }) => incomparable)
      .toSorted(oldestFirst)
      .at(-1)?.periodEnd ?? '';
  const joinAll = (ours: readonly Statement[], theirs: readonly Statement[]): Statement[] => {
    const missing = theirs
      .filter((each) => !samePeriod(ours, each) && (isBehind || each.periodEnd < newest))
      .map(({ periodEnd }): Statement => ({ periodEnd, incomparable: periodEnd < breakEnd || undefined }));
    return [...ours, ...missing].sort(oldestFirst).map((each) => {
      const other = samePeriod(theirs, each);
      return joinLines(joinPeriod(each, other, second.source, fillable), other, alike);
    });
  };
  const years = joinAll(first.years, second.years);
  const quarters = joinAll(first.quarters ?? [], second.quarters ?? []).filter((each) => !samePeriod(years, each));
  return { ...first, years, quarters };
}

/**
 * The first source's statements as they were known on `date`, or now. Each gap is filled from the next source that has
 * that amount for the same period and currency, and each disagreement is recorded as a rival.
 */
export function mergeStatements(sources: readonly SourcedStatements[], date?: IsoDate): SourcedStatements | undefined {
  const filings = sources.flatMap(({ years, quarters = [] }) => [...years, ...quarters]).filter(({ filed }) => filed);
  filings.sort((a, b) => (a.filed ?? '').localeCompare(b.filed ?? ''));
  // A vendor that gives no filing dates took its figures from the report that another vendor has dated.
  const known = (statements: readonly Statement[] = []): Statement[] =>
    publicBy(
      date
        ? statements.map((each) => (each.filed ? each : { ...each, filed: samePeriod(filings, each)?.filed }))
        : statements,
      date,
    );
  const [first, ...others] = sources
    .map((each) => ({ ...each, years: known(each.years), quarters: known(each.quarters) }))
    .filter(({ years }) => years.length > 0);
  return first && others.reduce<SourcedStatements>(join, first);
}
