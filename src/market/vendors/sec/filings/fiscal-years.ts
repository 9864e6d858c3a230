import { linesFrom, type Statement } from '../../../../scoring/statements.ts';
import { both, type Maybe, near } from './amounts.ts';
import type { Span } from './facts.ts';
import { balanceLinesOf, type FlowLines, flowLinesOf } from './lines.ts';
import {
  debtFields,
  defined,
  flowsOf,
  isYear,
  periodOf,
  type Report,
  SAME_DATE_DAYS,
  sameDate,
  Versions,
  YEAR_DAYS,
} from './report.ts';
import type { Revenues } from './taxonomy.ts';

/** A fiscal year as the filings read so far have left it. */
export interface FiscalYear {
  span: Span;
  currency: string;
  statement: Statement;
  revenues: Revenues;
  lineTags?: FlowLines['tags'];
  /** The factor by which this year's report restated the revenue of the year before. */
  restatedBy: number;
}

/** Revenue that is restated by more than this share describes another business. Less moves yearly growth by 2 or 3 points at most. */
const OTHER_BUSINESS = 0.1;

export class FiscalYears {
  readonly versions: Versions = new Versions();
  #years: FiscalYear[] = [];

  /** The latest year that ended well before `day`. */
  before(day: number): FiscalYear | undefined {
    return this.#years.findLast(({ span }) => span.end < day - SAME_DATE_DAYS);
  }

  endingNear(day: number): FiscalYear | undefined {
    return this.#years.find(({ span }) => sameDate(span.end, day));
  }

  #revise(year: FiscalYear, changes: Partial<Statement>, report: Report): void {
    year.statement = withMatchingGrossProfit({ ...year.statement, ...changes });
    this.versions.add(year.statement, report);
  }

  /** Reads every year of an annual report: its own, and the earlier ones that it repeats or restates. */
  read(report: Report): void {
    const spans = yearsOf(report);
    const newest = spans.at(-1);
    if (!newest) return;
    this.#dropOtherCurrencies(report);
    let restatedBy = 1;
    let isOldest = true;
    for (const span of spans) {
      const { revenues: before, statement } = { ...this.endingNear(span.end) };
      const year = this.#readYear(report, span, span === newest);
      if (span === newest && !statement) year.restatedBy = restatedBy;
      const [was, now] = [statement?.revenue, year.statement.revenue];
      if (!before || !was || !now || before === year.revenues) continue;
      restatedBy = now / was;
      if (isOldest) this.#alignEarlier(year, was, before, report);
      isOldest = false;
    }
    this.#markOtherCalendars(report);
  }

  #readYear(report: Report, span: Span, isOwn: boolean): FiscalYear {
    const { rules, currency } = report;
    let year = this.endingNear(span.end);
    if (!year) {
      year = { span, currency, statement: { periodEnd: span.periodEnd }, revenues: new Map(), restatedBy: 1 };
      this.#years = [...this.#years, year].sort((a, b) => a.span.end - b.span.end);
    }
    const period = periodOf(report, span);
    const { flows, revenues } = flowsOf(report, period);
    const { equity, debt, revenue } = year.statement;
    // Without net income beside it, revenue comes from a note, and may be that of one segment.
    const isNote = flows.netIncome === undefined && revenue !== undefined;
    const isWhole = rules.hasBalanceSheet(period.balance);
    const changes: Partial<Statement> = defined({
      ...(isNote ? {} : flows),
      dilutedShares: rules.dilutedShares(period.shares),
      equity: isWhole ? rules.equity(period.balance) : (equity ?? rules.equity(period.balance)),
    });
    // The notes describe debt in full only for a report's own year, so a later report does not replace that reading.
    const reading = isOwn || (isWhole && debt === undefined) ? rules.debt(period) : undefined;
    if (reading && (debt === undefined || isWhole)) Object.assign(changes, debtFields(reading));
    const stated = isNote ? undefined : flowLinesOf(report, span, flows);
    const [sheet, old] = [balanceLinesOf(report, span.end), year.statement.lines];
    const lines = { ...(isWhole ? { ...old, ...sheet } : { ...sheet, ...old }), ...stated?.values };
    changes.lines = linesFrom((line) => lines[line]);
    year.lineTags = { ...year.lineTags, ...stated?.tags };
    if (changes.revenue !== undefined) year.revenues = revenues;
    if (year.currency !== currency) Object.assign(changes, { incomparable: undefined });
    year.currency = currency;
    this.#revise(year, changes, report);
    return year;
  }

  /**
   * A report restates two earlier years at most. If the oldest of them moved, the years before it are out of line.
   * Where only the definition of revenue changed, they are read again under the new one.
   */
  #alignEarlier(oldest: FiscalYear, was: number, before: Revenues, report: Report): void {
    const now = oldest.statement.revenue;
    if (near(was, now, 0.01)) return;
    const definition = [...before].find(([, value]) => near(value, now, 0.002))?.[0];
    for (const year of this.#years.filter(({ span }) => span.end < oldest.span.end)) {
      const revenue: Maybe = definition === undefined ? undefined : year.revenues.get(definition);
      if (revenue !== undefined) this.#revise(year, { revenue }, report);
      else if (!near(was, now, OTHER_BUSINESS)) this.#revise(year, { incomparable: true }, report);
    }
  }

  /** After a change of fiscal year, the old years are of other seasons, and the twelve months that bridge them were never a year. */
  #markOtherCalendars(report: Report): void {
    const last = this.#years.findLastIndex(
      ({ span }, at) => span.start < (this.#years[at - 1]?.span.end ?? span.start) - SAME_DATE_DAYS,
    );
    const newest = this.#years.at(-1)?.span.end ?? 0;
    for (const [at, year] of this.#years.entries()) {
      const yearsBack = (newest - year.span.end) / 365.25;
      const isInStep = Math.abs(yearsBack - Math.round(yearsBack)) * YEAR_DAYS <= 2 * SAME_DATE_DAYS;
      if (year.span.end < newest && (at === last || !isInStep) && !year.statement.incomparable)
        this.#revise(year, { incomparable: true }, report);
    }
  }

  /** Once a company reports in another currency, a year keeps only the amounts that are restated in it. */
  #dropOtherCurrencies(report: Report): void {
    for (const year of this.#years.filter(({ currency }) => currency !== report.currency)) {
      year.statement = { periodEnd: year.span.periodEnd };
      year.revenues = new Map();
      this.#revise(year, { incomparable: true }, report);
    }
  }
}

/** A gross profit and its cost no longer hold once the revenue is restated without them. */
function withMatchingGrossProfit(statement: Statement): Statement {
  const { gross_profit: gross, cost_of_revenue: cost, ...others } = statement.lines ?? {};
  return cost === undefined || near(both(gross, cost), statement.revenue) ? statement : { ...statement, lines: others };
}

/** A report's years, oldest first. A note may give twelve months to some other day, which lacks a statement of cash flows. */
function yearsOf(report: Report): Span[] {
  const spans = report.spans.filter(isYear);
  const isFull = (span: Span): boolean => report.rules.operatingCashFlow(report.during(span)) !== undefined;
  const overlap = (a: Span, b: Span): boolean => Math.abs(a.end - b.end) < YEAR_DAYS - 2 * SAME_DATE_DAYS;
  const kept: Span[] = [];
  const full = spans.filter(isFull);
  for (const span of full) if (!kept.some(({ end }) => sameDate(end, span.end))) kept.push(span);
  for (const span of spans.toReversed())
    if (!kept.some((other) => overlap(other, span)) && span.end <= (full.at(-1) ?? span).end + YEAR_DAYS)
      kept.push(span);
  return kept.sort((a, b) => a.end - b.end);
}
