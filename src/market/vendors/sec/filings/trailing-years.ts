import { type Maybe, near } from './amounts.ts';
import type { Span } from './facts.ts';
import type { FiscalYear, FiscalYears } from './fiscal-years.ts';
import {
  debtFields,
  defined,
  FLOWS,
  type Flows,
  flowsOf,
  isYear,
  periodOf,
  type Report,
  sameDate,
  Versions,
  YEAR_DAYS,
} from './report.ts';
import type { Debt, Revenues } from './taxonomy.ts';

/** A year to date, as its own report stated it. */
interface YearToDate {
  span: Span;
  revenues: Revenues;
  /** The factor by which that report restated the revenue of the same span a year before. */
  restatedBy: number;
}

/** A restatement of revenue by less than this share leaves the trailing year close enough. */
const SMALL_RESTATEMENT = 0.05;
/** A quarterly report must come this close to the year-end debt, to show that its tags cover all of it. */
const SAME_DEBT = 0.08;

const sameSpan = (a: Span, b: Span, daysApart = 0): boolean =>
  sameDate(a.start + daysApart, b.start) && sameDate(a.end + daysApart, b.end);

/** The twelve months to each quarter's end: the fiscal year, plus this year to date, less the same span a year before. */
export class TrailingYears {
  readonly versions: Versions = new Versions();
  readonly #years: FiscalYears;
  readonly #stated: YearToDate[] = [];

  constructor(years: FiscalYears) {
    this.#years = years;
  }

  read(report: Report): void {
    const { rules } = report;
    // Some quarterly reports state twelve months too, which are not the year to date.
    const spans = report.spans.filter((span) => span.end - span.start < YEAR_DAYS && !isYear(span));
    const balanced = spans.filter(({ end }) => rules.equity(report.at(end)) !== undefined);
    const end = (balanced.at(-1) ?? spans.at(-1))?.end;
    const longest = spans.find((span) => span.end === end);
    if (!longest || this.#years.endingNear(longest.end)) return;
    const lastYear = this.#years.before(longest.end);
    const year = lastYear?.currency === report.currency ? lastYear : undefined;
    if (lastYear && !year) return;
    const toDate = year && spans.find((span) => span.end === end && sameDate(span.start, year.span.end));
    const period = periodOf(report, toDate ?? longest);
    const fields = defined({
      periodEnd: longest.periodEnd,
      ...(toDate && this.#flows(report, toDate, year)),
      equity: rules.equity(period.balance),
      ...debtFields(checkedDebt(report, toDate ?? longest, year)),
    });
    // An amendment may repeat only a part of its report.
    this.versions.add({ ...this.versions.latest(longest.periodEnd), ...fields }, report);
    if (!toDate) this.#stated.push({ span: longest, revenues: rules.revenues(period.flow), restatedBy: 1 });
  }

  #flows(report: Report, span: Span, year: FiscalYear): Flows {
    const now = flowsOf(report, periodOf(report, span));
    const earlier = report.spans.find((each) => sameSpan(each, span, YEAR_DAYS));
    const before = earlier && flowsOf(report, periodOf(report, earlier));
    const first = earlier && this.#stated.findLast((each) => sameSpan(each.span, earlier));
    const restatedBy = first && before ? restatement(first.revenues, before.revenues) : 1;
    this.#stated.push({ span, revenues: now.revenues, restatedBy });
    if (!before) return {};
    // After a disposal, quarters are restated before their year is, and the three terms then describe two businesses.
    // The year is on the new footing if its own report brought a restatement of about the same size.
    const expected = year.restatedBy / (first?.restatedBy ?? 1);
    const moved = Math.abs(1 - restatedBy);
    if (moved > SMALL_RESTATEMENT && Math.abs(restatedBy - expected) > Math.max(SMALL_RESTATEMENT, moved / 3))
      return {};

    const terms = { ...sameRevenues(year, now.revenues, before.revenues, span) };
    const flows: Flows = {};
    for (const name of FLOWS) {
      const [added, dropped] = name === 'revenue' ? [terms.now, terms.before] : [now.flows[name], before.flows[name]];
      const whole = year.statement[name];
      if (whole === undefined || added === undefined || dropped === undefined) continue;
      // Sales and spending only add up, so a part of the year that exceeds the whole is of something else.
      if ((name === 'revenue' || name === 'capex') && dropped > whole) continue;
      flows[name] = whole + added - dropped;
    }
    return flows;
  }
}

/** The factor between two statements of one span's revenue. Another choice of definition is not a restatement. */
function restatement(first: Revenues, again: Revenues): number {
  const [was] = first.values();
  const [now] = again.values();
  return !was || !now || [...first.values()].some((value) => near(value, now)) ? 1 : now / was;
}

/** Both years to date under the fiscal year's definition of revenue, or under another that is of the same size. */
function sameRevenues(
  year: FiscalYear,
  now: Revenues,
  before: Revenues,
  span: Span,
): { now: Maybe; before: Maybe } | undefined {
  const whole = year.statement.revenue;
  const evenShare = ((whole ?? 0) * (span.end - span.start)) / YEAR_DAYS;
  const isYears = (name: string): boolean => near(year.revenues.get(name), whole);
  const [own] = now.values();
  const shared = [...now.keys()].filter((name) => before.has(name));
  const isOfSize = (name: string): boolean => near(before.get(name), evenShare, 0.35);
  const name =
    shared.find((each) => isYears(each) && (isOfSize(each) || (now.get(each) ?? 0) >= (own ?? 0) / 2)) ??
    // A definition under which the year had clearly other revenue cannot continue it.
    shared.find((each) => isOfSize(each) && near(year.revenues.get(each) ?? whole, whole, SMALL_RESTATEMENT));
  return name === undefined ? undefined : { now: now.get(name), before: before.get(name) };
}

/**
 * A quarterly report has fewer notes, and may tag only a part of its debt. It repeats the year-end balance sheet,
 * so reading that the same way shows whether its tags reach the debt that the annual report had.
 */
function checkedDebt(report: Report, span: Span, year: FiscalYear | undefined): Debt | undefined {
  const { rules } = report;
  const period = periodOf(report, span);
  const debt = rules.debt(period);
  if (!debt || !year) return debt;
  const atYearEnd = year.statement.debt;
  if (atYearEnd === undefined) return debt.value > 0 ? debt : undefined;
  const yearEnd = report.at(year.span.end);
  const repeated = rules.debt({ ...period, balance: yearEnd, flow: () => undefined })?.value;
  const trifle = Math.abs(year.statement.equity ?? 0) * 0.01;
  const covers =
    repeated !== undefined && (near(repeated, atYearEnd, SAME_DEBT) || Math.abs(repeated - atYearEnd) <= trifle);
  const change = debt.value - atYearEnd;
  const [owed, owedBefore] = [rules.liabilities(period.balance), rules.liabilities(yearEnd)];
  // A large change of debt shows in total liabilities too. One that does not is a tag that came or went.
  const shows = owed !== undefined && owedBefore !== undefined && (owed - owedBefore) / change > 0.3;
  const isSmall = Math.abs(change) <= Math.max(trifle, atYearEnd * (covers ? 0.3 : SAME_DEBT));
  if (covers) return isSmall || shows || change > 0 || owed === undefined ? debt : undefined;
  return (repeated ?? 0) < atYearEnd && (isSmall || (change > 0 && shows)) ? debt : undefined;
}
