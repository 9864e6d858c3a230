import { z } from 'zod';
import type { Statement, Statements } from '../../../scoring/statements.ts';
import { filingsOf } from './filings/facts.ts';
import { FiscalYears } from './filings/fiscal-years.ts';
import { IFRS } from './filings/ifrs.ts';
import { Splits } from './filings/splits.ts';
import { TrailingYears } from './filings/trailing-years.ts';
import { US_GAAP } from './filings/us-gaap.ts';

export const COMPANY_FACTS = z.object({ facts: z.record(z.string(), z.record(z.string(), z.unknown())) });

const ANNUAL = /^(10-K|20-F|40-F)/;
/** Every fiscal year is kept, and the quarters of this many. */
const YEARS_OF_QUARTERS = 11;

/**
 * Reads a company's reports in the order in which they were filed, each on what was known by then.
 * So a later filing can add a version of a period, and can never change an earlier one.
 * Only earnings per share follow later splits, as prices do.
 */
export function statementsOf({ facts }: z.infer<typeof COMPANY_FACTS>): Statements | undefined {
  const reports = [US_GAAP, IFRS]
    .flatMap((rules) => filingsOf(facts[rules.name] ?? {}, rules.anchors).map((filing) => ({ ...filing, rules })))
    // A report on a change of accounting rules has a few figures under the other set, and is read under its main one last.
    .sort((a, b) => a.filed.localeCompare(b.filed) || a.form.localeCompare(b.form) || a.spans.length - b.spans.length);
  const fiscal = new FiscalYears();
  const trailing = new TrailingYears(fiscal);
  const splits = new Splits();
  for (const filing of reports) {
    const report = { ...filing, splitFactor: splits.read(filing) };
    const isAnnual = ANNUAL.test(report.form);
    if (isAnnual) fiscal.read(report);
    // An annual report that leads to a new year end closes with some months that are no year, whatever its form.
    trailing.read(report, isAnnual);
  }
  const years = fiscal.versions.all();
  const currency = fiscal.before(Number.POSITIVE_INFINITY)?.currency;
  if (!currency) return undefined;
  const first = [...new Set(years.map(({ periodEnd }) => periodEnd))].at(-YEARS_OF_QUARTERS) ?? '';
  const inNewestShares = (statement: Statement): Statement => {
    const { lines } = statement;
    if (lines?.eps === undefined) return statement;
    return { ...statement, lines: { ...lines, eps: Number((lines.eps / splits.factor).toFixed(4)) } };
  };
  return {
    currency,
    years: years.map(inNewestShares),
    quarters: trailing.versions
      .all()
      .filter(({ periodEnd }) => periodEnd >= first)
      .map(inNewestShares),
  };
}
