import { type Maybe, near } from './amounts.ts';
import type { Span } from './facts.ts';
import type { FiscalYear } from './fiscal-years.ts';
import { bestOf, periodOf, type Report } from './report.ts';
import type { Debt } from './taxonomy.ts';

/** A quarterly report must come this close to the year-end debt, to show that its tags cover all of it. */
const SAME_DEBT = 0.08;

/**
 * A quarterly report has fewer notes, and may tag only a part of its debt. It repeats the balance sheet on which its
 * year began, so reading that the same way shows whether its tags reach the debt that was known for that day.
 */
export function interimDebt(
  report: Report,
  span: Span,
  base: FiscalYear | undefined,
): { debt?: Debt; estimate?: Maybe } {
  const { rules } = report;
  const period = periodOf(report, span);
  const debt = rules.debt(period);
  if (!base) return { debt };
  const atYearEnd = bestOf(base.statement, 'debt');
  if (atYearEnd === undefined) return debt?.value ? { debt } : {};
  const yearEnd = report.at(base.span.end);
  const [owed, owedBefore] = [rules.liabilities(period.balance), rules.liabilities(yearEnd)];
  const growth = owed === undefined || owedBefore === undefined ? undefined : owed - owedBefore;

  if (debt) {
    const repeated = rules.debt({ ...period, balance: yearEnd, flow: () => undefined })?.value;
    const trifle = Math.abs(base.statement.equity ?? 0) * 0.01;
    const covers =
      repeated !== undefined && (near(repeated, atYearEnd, SAME_DEBT) || Math.abs(repeated - atYearEnd) <= trifle);
    const change = debt.value - atYearEnd;
    // A large change of debt shows in total liabilities too. One that does not is a tag that came or went.
    const shows = growth !== undefined && growth / change > 0.3;
    const isSmall = Math.abs(change) <= Math.max(trifle, atYearEnd * (covers ? 0.3 : SAME_DEBT));
    const isWhole = covers
      ? isSmall || shows || change > 0 || owed === undefined
      : (repeated ?? 0) < atYearEnd && (isSmall || (change > 0 && shows));
    if (isWhole) return { debt };
    // A part of the debt says nothing against a larger figure, but it does against a smaller one.
    if (change > 0) return { estimate: debt.value };
  }
  // Borrowing and repayment count as far as the liabilities moved with them.
  const borrowed = rules.netBorrowing(period.flow);
  if (growth === undefined || borrowed * growth <= 0) return {};
  return { estimate: Math.max(0, atYearEnd + Math.sign(growth) * Math.min(Math.abs(borrowed), Math.abs(growth))) };
}
