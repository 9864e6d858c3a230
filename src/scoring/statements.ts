import { addDays, addMonths, type IsoDate, shiftMonths, toDay } from '../lib/dates.ts';
import { ratio, sum } from './statistics.ts';

export const AMOUNTS = [
  'revenue',
  'operatingIncome',
  'netIncome',
  'operatingCashFlow',
  'capex',
  'equity',
  'debt',
  'dilutedShares',
] as const;
export type Amount = (typeof AMOUNTS)[number];

export const FLOW_LINES = [
  'gross_profit',
  'cost_of_revenue',
  'eps',
  'research',
  'interest_expense',
  'depreciation',
  'dividends_paid',
  'buybacks',
] as const;
export const BALANCE_LINES = [
  'cash',
  'receivables',
  'inventory',
  'current_assets',
  'plant',
  'total_assets',
  'payables',
  'current_liabilities',
] as const;
export type StatementLine = (typeof FLOW_LINES)[number] | (typeof BALANCE_LINES)[number];
/** The lines that users can ask for and that no grade reads, under the names of their fields. */
export const STATEMENT_LINES: readonly StatementLine[] = [...FLOW_LINES, ...BALANCE_LINES];
export type Lines = Partial<Record<StatementLine, number>>;

/** The lines for which `read` has a value, unless it has none. A cost or a payment may come with either sign. */
export function linesFrom(read: (line: StatementLine) => number | undefined): Lines | undefined {
  let lines: Lines | undefined;
  for (const line of STATEMENT_LINES) {
    const value = read(line);
    if (value === undefined) continue;
    lines ??= {};
    lines[line] = line === 'gross_profit' || line === 'eps' ? value : Math.abs(value);
  }
  return lines;
}

/** Another value for an amount. `source` completes "… according to": "Yahoo Finance", "the filing's maturities". */
export interface Rival {
  value: number;
  source: string;
}

/**
 * Twelve months of a company, with the balance sheet at their end. Amounts share one currency, and `capex` is positive.
 * An amount that is missing or cannot be trusted is left out.
 */
export interface Statement extends Partial<Record<Amount, number>> {
  periodEnd: IsoDate;
  /** When these figures became public. A restatement is a second statement for the same `periodEnd`, filed later. */
  filed?: IsoDate;
  /** The kind of report, such as `10-Q`. */
  form?: string;
  /** Later years describe another business, as after a spin-off, so growth may not be measured from this one. */
  incomparable?: boolean;
  /** Amounts on which the filing's own parts, or a second source, disagree. */
  rivals?: Partial<Record<Amount, Rival>>;
  /** For amounts that are left out, roughly what the newest reports imply. They can put a grade in doubt, and never enter one. */
  estimates?: Partial<Record<Amount, Rival>>;
  /** The source of each amount that the first source lacked. */
  filledFrom?: Partial<Record<Amount, string>>;
  /** No grade reads these. Costs and payments are positive. `eps` is diluted, and in the shares of the company's newest report. */
  lines?: Lines;
}

/** A company's statements, oldest first. */
export interface Statements {
  currency: string;
  /** Fiscal years. */
  years: readonly Statement[];
  /** The twelve months to the end of each quarter that does not end a fiscal year. */
  quarters?: readonly Statement[];
}

/** Statements with the name under which their source is credited. */
export interface SourcedStatements extends Statements {
  source: string;
}

export interface StatementFigures {
  roe?: number;
  revenue_growth?: number;
  revenue_growth_years?: number;
  debt_to_equity?: number;
  fcf_positive?: boolean;
  profit_margin?: number;
  lowest_roe?: number;
  fcf_growth?: number;
  fcf_turned_positive?: boolean;
  operating_margin?: number;
  cash_conversion?: number;
  dilution?: number;
  revenue?: number;
  net_loss?: boolean;
  net_loss_3y?: boolean;
  negative_equity?: boolean;
  negative_equity_3y?: boolean;
}

const ASSUMED_FILING_DAYS = 90;
const STALE_AFTER_MONTHS = 18;
export const YEAR_TOLERANCE_DAYS = 45;

/** "the 10-Q filed on 2025-08-01", where the source says which report it read. */
export const describeReport = ({ form, filed }: Pick<Statement, 'form' | 'filed'>): string | undefined =>
  form && filed && `the ${form} filed on ${filed}`;

/** The day on which a statement became public, or is taken to have. */
export const publicOn = ({ filed, periodEnd }: Statement): IsoDate => filed ?? addDays(periodEnd, ASSUMED_FILING_DAYS);

/** Each period as it was last stated by `date`. Without a date, as it stands now. */
export function publicBy(statements: readonly Statement[], date?: IsoDate): Statement[] {
  const known = new Map<IsoDate, Statement>();
  for (const each of statements) {
    if (date && publicOn(each) > date) continue;
    if ((each.filed ?? '') >= (known.get(each.periodEnd)?.filed ?? '')) known.set(each.periodEnd, each);
  }
  return [...known.values()];
}

/** The newest statement, unless it is too old to describe the company on `date`. */
export function latestStatement(statements: readonly Statement[], date: IsoDate): Statement | undefined {
  let latest: Statement | undefined;
  for (const each of statements) if (!latest || each.periodEnd > latest.periodEnd) latest = each;
  return latest && latest.periodEnd >= addMonths(date, -STALE_AFTER_MONTHS) ? latest : undefined;
}

/** Net income above revenue shows that the revenue figure is partial, as some banks and REITs file it. */
export function revenueOf(year: Statement | undefined): number | undefined {
  return year?.revenue !== undefined && year.revenue >= (year.netIncome ?? 0) ? year.revenue : undefined;
}

/** The statements that a grade rests on. */
export interface Periods {
  /** The latest fiscal year at index 0, and at index n the one that ended n years before it. */
  years: readonly [Statement, ...(Statement | undefined)[]];
  /** The twelve months to the latest quarter, where that is later than the fiscal year. */
  trailing?: Statement;
}

/** `years` and `quarters` hold one statement for each period, as `publicBy` returns them. */
export function periodsOf(
  years: readonly Statement[],
  quarters: readonly Statement[],
  date: IsoDate,
): Periods | undefined {
  const latest = latestStatement(years, date);
  if (!latest) return undefined;
  const ends = years.map(({ periodEnd }) => toDay(periodEnd));
  const earlier = [1, 2, 3, 4, 5].map((back) => {
    const target = shiftMonths(toDay(latest.periodEnd), -12 * back);
    return years[ends.findIndex((end) => Math.abs(end - target) <= YEAR_TOLERANCE_DAYS)];
  });
  const quarter = latestStatement(quarters, date);
  return {
    years: [latest, ...earlier],
    trailing: quarter && quarter.periodEnd > latest.periodEnd ? quarter : undefined,
  };
}

/** The trailing year if it has all of `amounts`, else the fiscal year. So a ratio's two sides are of one period. */
export function currentPeriod({ years, trailing }: Periods, ...amounts: Amount[]): Statement {
  const has = (amount: Amount): boolean =>
    (amount === 'revenue' ? revenueOf(trailing) : trailing?.[amount]) !== undefined;
  return trailing && amounts.every(has) ? trailing : years[0];
}

/** Revenue growth over five fiscal years, or else four or three. */
export function revenueGrowth({ years }: Periods): { years: number; rate: number } | undefined {
  for (const span of [5, 4, 3]) {
    const rate = years[span]?.incomparable
      ? undefined
      : yearlyGrowth(revenueOf(years[0]), revenueOf(years[span]), span);
    if (rate !== undefined) return { years: span, rate };
  }
  return undefined;
}

export function freeCashFlow(year: Statement | undefined): number | undefined {
  return year?.operatingCashFlow === undefined || year.capex === undefined
    ? undefined
    : year.operatingCashFlow - year.capex;
}

export function yearlyGrowth(now: number | undefined, then: number | undefined, years: number): number | undefined {
  const multiple = ratio(now, then);
  return multiple === undefined || multiple < 0 ? undefined : multiple ** (1 / years) - 1;
}

function allKnown(values: (number | undefined)[]): number[] | undefined {
  return values.every((value) => value !== undefined) ? values : undefined;
}

function dilution(now: number | undefined, then: number | undefined): number | undefined {
  const change = ratio(now, then);
  // Filings mix share counts from before and after a split, so a change this large is treated as unknown.
  return change === undefined || change > 1.8 || change < 0.55 ? undefined : change - 1;
}

/** `usdPerUnit` converts the one size among the figures; without it, that size is unknown. */
export function statementFigures(
  years: readonly Statement[],
  date: IsoDate,
  usdPerUnit: number | undefined,
  quarters: readonly Statement[] = [],
): StatementFigures {
  const periods = periodsOf(years, quarters, date);
  return periods ? figuresOf(periods, usdPerUnit) : {};
}

export function figuresOf(periods: Periods, usdPerUnit: number | undefined): StatementFigures {
  const [latest, previous, third, fourth] = periods.years;
  const lastThree = [latest, previous, third];
  const currentRatio = (top: Amount, bottom: 'equity' | 'revenue'): number | undefined => {
    const period = currentPeriod(periods, top, bottom);
    return ratio(period[top], bottom === 'revenue' ? revenueOf(period) : period.equity);
  };
  const { equity } = currentPeriod(periods, 'equity');
  const { netIncome } = currentPeriod(periods, 'netIncome');
  const revenue = revenueOf(currentPeriod(periods, 'revenue'));
  const roe = currentRatio('netIncome', 'equity');
  const growth = revenueGrowth(periods);

  const currentCash = freeCashFlow(currentPeriod(periods, 'operatingCashFlow', 'capex'));
  const cash = freeCashFlow(latest);
  const earlierCash = fourth?.incomparable ? undefined : freeCashFlow(fourth);
  // Growth is measured on fiscal years. One with no free cash flow must not become a gap because the trailing year has some.
  const lostAllCash = cash !== undefined && cash <= 0 && (currentCash ?? 0) > 0;
  const returns = allKnown(lastThree.map((year) => ratio(year?.netIncome, year?.equity)));
  const incomes = allKnown(lastThree.map((year) => year?.netIncome));
  const flows = allKnown(lastThree.map((year) => year?.operatingCashFlow));

  return {
    roe,
    revenue_growth: growth?.rate,
    revenue_growth_years: growth?.years,
    debt_to_equity: currentRatio('debt', 'equity'),
    fcf_positive: currentCash === undefined ? undefined : currentCash > 0,
    profit_margin: currentRatio('netIncome', 'revenue'),
    lowest_roe: returns && Math.min(...returns, roe ?? Number.POSITIVE_INFINITY),
    fcf_growth: lostAllCash ? -1 : yearlyGrowth(cash, earlierCash, 3),
    fcf_turned_positive: (cash !== undefined && cash > 0 && earlierCash !== undefined && earlierCash <= 0) || undefined,
    operating_margin: currentRatio('operatingIncome', 'revenue'),
    cash_conversion: incomes && flows && ratio(sum(flows), sum(incomes)),
    dilution: dilution(latest.dilutedShares, previous?.dilutedShares),
    revenue: revenue === undefined || usdPerUnit === undefined ? undefined : revenue * usdPerUnit,
    net_loss: netIncome === undefined ? undefined : netIncome < 0,
    net_loss_3y: (incomes && flows && sum(incomes) <= 0) || undefined,
    negative_equity: (equity !== undefined && equity <= 0) || undefined,
    negative_equity_3y:
      [periods.trailing, ...lastThree].some((year) => year?.equity !== undefined && year.equity <= 0) || undefined,
  };
}
