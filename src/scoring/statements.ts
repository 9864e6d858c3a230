import { addDays, addMonths, daysBetween, type IsoDate } from '../lib/dates.ts';
import { ratio, sum } from './statistics.ts';

/** One fiscal year. Amounts share one currency; `capex` is positive. */
export interface Statement {
  periodEnd: IsoDate;
  filed?: IsoDate;
  revenue?: number;
  operatingIncome?: number;
  netIncome?: number;
  operatingCashFlow?: number;
  capex?: number;
  equity?: number;
  debt?: number;
  dilutedShares?: number;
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
const YEAR_TOLERANCE_DAYS = 45;

export function publicBy(statements: readonly Statement[], date: IsoDate): Statement[] {
  return statements.filter((each) => (each.filed ?? addDays(each.periodEnd, ASSUMED_FILING_DAYS)) <= date);
}

/** The newest statement, unless it is too old to describe the company on `date`. */
export function latestStatement(statements: readonly Statement[], date: IsoDate): Statement | undefined {
  let latest: Statement | undefined;
  for (const each of statements) if (!latest || each.periodEnd > latest.periodEnd) latest = each;
  return latest && latest.periodEnd >= addMonths(date, -STALE_AFTER_MONTHS) ? latest : undefined;
}

/** Net income above revenue shows that the revenue figure is partial, as some banks and REITs file it. */
function revenueOf(year: Statement | undefined): number | undefined {
  return year?.revenue !== undefined && year.revenue >= (year.netIncome ?? 0) ? year.revenue : undefined;
}

function freeCashFlow(year: Statement | undefined): number | undefined {
  return year?.operatingCashFlow === undefined || year.capex === undefined
    ? undefined
    : year.operatingCashFlow - year.capex;
}

function yearlyGrowth(now: number | undefined, then: number | undefined, years: number): number | undefined {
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
  statements: readonly Statement[],
  date: IsoDate,
  usdPerUnit: number | undefined,
): StatementFigures {
  const latest = latestStatement(statements, date);
  if (!latest) return {};
  const earlier = (years: number): Statement | undefined => {
    const target = addMonths(latest.periodEnd, -12 * years);
    return statements.find((each) => Math.abs(daysBetween(each.periodEnd, target)) <= YEAR_TOLERANCE_DAYS);
  };
  const lastThree = [latest, earlier(1), earlier(2)];
  const revenue = revenueOf(latest);
  const growth = [5, 4, 3]
    .map((years) => ({ years, rate: yearlyGrowth(revenue, revenueOf(earlier(years)), years) }))
    .find((span) => span.rate !== undefined);
  const cash = freeCashFlow(latest);
  const earlierCash = freeCashFlow(earlier(3));
  const returns = allKnown(lastThree.map((year) => ratio(year?.netIncome, year?.equity)));
  const incomes = allKnown(lastThree.map((year) => year?.netIncome));
  const flows = allKnown(lastThree.map((year) => year?.operatingCashFlow));
  return {
    roe: ratio(latest.netIncome, latest.equity),
    revenue_growth: growth?.rate,
    revenue_growth_years: growth?.years,
    debt_to_equity: ratio(latest.debt, latest.equity),
    fcf_positive: cash === undefined ? undefined : cash > 0,
    profit_margin: ratio(latest.netIncome, revenue),
    lowest_roe: returns && Math.min(...returns),
    fcf_growth: yearlyGrowth(cash, earlierCash, 3),
    fcf_turned_positive: (cash !== undefined && cash > 0 && earlierCash !== undefined && earlierCash <= 0) || undefined,
    operating_margin: ratio(latest.operatingIncome, revenue),
    cash_conversion: incomes && flows && ratio(sum(flows), sum(incomes)),
    dilution: dilution(latest.dilutedShares, lastThree[1]?.dilutedShares),
    revenue: revenue === undefined || usdPerUnit === undefined ? undefined : revenue * usdPerUnit,
    net_loss: latest.netIncome === undefined ? undefined : latest.netIncome < 0,
    net_loss_3y: (incomes && flows && sum(incomes) <= 0) || undefined,
    negative_equity: (latest.equity !== undefined && latest.equity <= 0) || undefined,
    negative_equity_3y: lastThree.some((year) => year?.equity !== undefined && year.equity <= 0) || undefined,
  };
}
