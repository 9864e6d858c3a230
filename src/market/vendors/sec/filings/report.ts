import { type Amount, STATEMENT_LINES, type Statement } from '../../../../scoring/statements.ts';
import type { Filing, Span } from './facts.ts';
import type { Debt, Period, Revenues, Taxonomy } from './taxonomy.ts';

/** A filing, with the accounting rules that it follows. */
export interface Report extends Filing {
  rules: Taxonomy;
  /** How many of this report's shares one share of the company's first report has become. */
  splitFactor: number;
}

export const FLOWS = ['revenue', 'operatingIncome', 'netIncome', 'operatingCashFlow', 'capex'] as const;
export type Flows = Pick<Statement, (typeof FLOWS)[number]>;

export const YEAR_DAYS = 365;
/** Years of 52 and 53 weeks differ by a week, and filings can differ by a few days on when a period ended. */
export const SAME_DATE_DAYS = 20;

export const sameDate = (a: number, b: number): boolean => Math.abs(a - b) <= SAME_DATE_DAYS;
export const isYear = ({ start, end }: Span): boolean => sameDate(end - start, YEAR_DAYS);

export const periodOf = (report: Filing, span: Span): Period => ({
  flow: report.during(span),
  balance: report.at(span.end),
  shares: report.during(span, 'shares'),
  perShare: report.during(span, `${report.currency}/shares`),
  tags: report.tags,
  years: (span.end - span.start) / YEAR_DAYS,
});

export function flowsOf({ rules }: Report, period: Period): { flows: Flows; revenues: Revenues } {
  const revenues = rules.revenues(period.flow);
  const [revenue] = revenues.values();
  const flows = {
    revenue,
    operatingIncome: rules.operatingIncome(period.flow),
    netIncome: rules.netIncome(period),
    operatingCashFlow: rules.operatingCashFlow(period.flow),
    capex: rules.capex(period.flow),
  };
  return { flows, revenues };
}

export const debtFields = (debt: Debt | undefined): Pick<Statement, 'debt' | 'rivals'> => ({
  debt: debt?.value,
  rivals: debt?.rival && { debt: debt.rival },
});

/** An amount as a period has it, or else its estimate. */
export const bestOf = (statement: Statement, amount: Amount): number | undefined =>
  statement[amount] ?? statement.estimates?.[amount]?.value;

/** Leaves out the fields that are unknown, so that they replace nothing and the result is plain JSON. */
export const defined = <T extends object>(fields: T): T =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T;

const figuresOf = ({ filed: _filed, form: _form, lines, ...figures }: Statement): string =>
  JSON.stringify([
    Object.entries(figures).sort(([a], [b]) => a.localeCompare(b)),
    STATEMENT_LINES.map((line) => lines?.[line]),
  ]);

/** Every version of a series of periods. A version is never changed once a later day's filing has been read. */
export class Versions {
  readonly #byPeriod: Map<string, Statement[]> = new Map();

  latest(periodEnd: string): Statement | undefined {
    return this.#byPeriod.get(periodEnd)?.at(-1);
  }

  /** Records `statement` as of the report, unless it says nothing new. */
  add(statement: Statement, { filed, form }: Report): void {
    const next = defined({ ...statement, filed, form });
    const versions = this.#byPeriod.get(next.periodEnd) ?? [];
    const last = versions.at(-1);
    if (last && figuresOf(last) === figuresOf(next)) return;
    this.#byPeriod.set(next.periodEnd, [...versions.filter((each) => each.filed !== filed), next]);
  }

  /** Oldest first. */
  all(): Statement[] {
    return [...this.#byPeriod].sort(([a], [b]) => a.localeCompare(b)).flatMap(([, versions]) => versions);
  }
}
