import {
  AMOUNTS,
  type Amount,
  describeReport,
  linesFrom,
  type Rival,
  type Statement,
} from '../../../../scoring/statements.ts';
import type { Maybe } from './amounts.ts';
import type { Span } from './facts.ts';
import type { FiscalYear, FiscalYears } from './fiscal-years.ts';
import { interimDebt } from './interim-debt.ts';
import { balanceLinesOf } from './lines.ts';
import { defined, isYear, periodOf, type Report, SAME_DATE_DAYS, sameDate, Versions, YEAR_DAYS } from './report.ts';
import { TrailingFlows } from './trailing-flows.ts';

/**
 * The twelve months to the end of each report that does not close a fiscal year. An amount that cannot be worked out
 * exactly is left out and estimated, so that no report goes unheard.
 */
export class TrailingYears {
  readonly versions: Versions = new Versions();
  readonly #years: FiscalYears;
  readonly #flows: TrailingFlows = new TrailingFlows();
  /** After a change of fiscal year, the new year to date builds on one of these and not on a fiscal year. */
  #trailing: FiscalYear[] = [];

  constructor(years: FiscalYears) {
    this.#years = years;
  }

  /** `hasFullNotes` marks an annual form, whose debt needs no check. */
  read(report: Report, hasFullNotes: boolean): void {
    const { rules, currency } = report;
    // Some quarterly reports state twelve months too, which are not the year to date.
    const spans = report.spans.filter((span) => span.end - span.start < YEAR_DAYS && !isYear(span));
    const balanced = spans.filter(({ end }) => rules.equity(report.at(end)) !== undefined);
    const end = (balanced.at(-1) ?? spans.at(-1))?.end;
    const own = spans.filter((span) => span.end === end);
    const [longest] = own;
    if (!longest || this.#years.endingNear(longest.end)) return;
    // The notes of an annual report also give quarters that lie before its end.
    if (hasFullNotes && longest.end < (this.#years.before(Number.POSITIVE_INFINITY)?.span.end ?? 0)) return;
    const year = this.#years.before(longest.end);
    if (year && year.currency !== currency) return;

    const since = this.#trailing
      .filter(({ span }) => span.end > (year?.span.end ?? span.end) && span.end < longest.end - SAME_DATE_DAYS)
      .sort((a, b) => a.span.end - b.span.end);
    const earlier = year ? [year, ...since] : [];
    const follows = (base: FiscalYear): Span | undefined => own.find(({ start }) => sameDate(start, base.span.end));
    const base = earlier.find(follows) ?? earlier.findLast(({ span }) => span.end < longest.start) ?? year;
    const span = (base && follows(base)) ?? longest;
    const period = periodOf(report, span);
    const flows = this.#flows.read(report, span, base);
    const debt = hasFullNotes ? { debt: rules.debt(period) } : interimDebt(report, span, base);

    const rivals = defined({ ...flows.rivals, debt: debt.debt?.rival });
    // An amendment may repeat only a part of its report.
    const amended = this.versions.latest(longest.periodEnd);
    const lines = { ...amended?.lines, ...flows.lines, ...balanceLinesOf(report, span.end) };
    const statement: Statement = {
      ...amended,
      ...defined({
        periodEnd: longest.periodEnd,
        ...flows.exact,
        equity: rules.equity(period.balance),
        debt: debt.debt?.value,
        rivals: Object.keys(rivals).length > 0 ? rivals : undefined,
        lines: linesFrom((line) => lines[line]),
      }),
    };
    const rough = { ...flows.rough, debt: debt.estimate };
    statement.estimates = estimatesOf(
      statement,
      rough,
      report,
      this.versions.latest(since.at(-1)?.span.periodEnd ?? ''),
    );
    this.versions.add(statement, report);
    this.#trailing = [
      ...this.#trailing.filter((each) => each.span.end !== longest.end),
      { span: longest, currency, statement, revenues: new Map(), restatedBy: 1 },
    ];
  }
}

/** For each amount that `statement` lacks: what its report implies, or else what the report before it showed. */
function estimatesOf(
  statement: Statement,
  rough: Partial<Record<Amount, number>>,
  report: Report,
  previous: Statement | undefined,
): Statement['estimates'] {
  const stated = (value: Maybe, by: Pick<Statement, 'form' | 'filed'> = {}): Rival | undefined =>
    value === undefined ? undefined : { value, source: describeReport(by) ?? 'a newer report' };
  const estimates = AMOUNTS.filter((amount) => statement[amount] === undefined).flatMap((amount) => {
    const estimate =
      stated(rough[amount], report) ??
      statement.estimates?.[amount] ??
      stated(previous?.[amount], previous) ??
      previous?.estimates?.[amount];
    return estimate ? [[amount, estimate]] : [];
  });
  return estimates.length > 0 ? Object.fromEntries(estimates) : undefined;
}
