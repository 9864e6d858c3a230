import { z } from 'zod';
import type { Statements } from '../../../scoring/statements.ts';
import { filingsOf } from './filings/facts.ts';
import { FiscalYears } from './filings/fiscal-years.ts';
import { IFRS } from './filings/ifrs.ts';
import type { Report } from './filings/report.ts';
import { TrailingYears } from './filings/trailing-years.ts';
import { US_GAAP } from './filings/us-gaap.ts';

export const COMPANY_FACTS = z.object({ facts: z.record(z.string(), z.record(z.string(), z.unknown())) });

const ANNUAL = /^(10-K|20-F|40-F)/;
/** Enough for five years of growth on any date in the last five. */
const YEARS_KEPT = 11;

/**
 * Reads a company's reports in the order in which they were filed, each on what was known by then.
 * So a later filing can add a version of a period, and can never change an earlier one.
 */
export function statementsOf({ facts }: z.infer<typeof COMPANY_FACTS>): Statements | undefined {
  const reports = [US_GAAP, IFRS]
    .flatMap((rules) =>
      filingsOf(facts[rules.name] ?? {}, rules.anchors).map((filing): Report => ({ ...filing, rules })),
    )
    // A report on a change of accounting rules has a few figures under the other set, and is read under its main one last.
    .sort((a, b) => a.filed.localeCompare(b.filed) || a.form.localeCompare(b.form) || a.spans.length - b.spans.length);
  const fiscal = new FiscalYears();
  const trailing = new TrailingYears(fiscal);
  for (const report of reports) {
    const isAnnual = ANNUAL.test(report.form);
    if (isAnnual) fiscal.read(report);
    // An annual report that leads to a new year end closes with some months that are no year, whatever its form.
    trailing.read(report, isAnnual);
  }
  const years = fiscal.versions.all();
  const currency = fiscal.before(Number.POSITIVE_INFINITY)?.currency;
  if (!currency) return undefined;
  const first = [...new Set(years.map(({ periodEnd }) => periodEnd))].at(-YEARS_KEPT) ?? '';
  return {
    currency,
    years: years.filter(({ periodEnd }) => periodEnd >= first),
    quarters: trailing.versions.all().filter(({ periodEnd }) => periodEnd >= first),
  };
}
