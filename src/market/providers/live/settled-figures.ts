import type { IsoDate } from '../../../lib/dates.ts';
import { daysBetween } from '../../../lib/dates.ts';
import type { Figures } from '../../../scoring/asset-type.ts';
import { type Amount, figuresOf, periodsOf, type SourcedStatements } from '../../../scoring/statements.ts';
import { OVERDUE_DAYS } from '../../vendors/vendor.ts';
import { newestEnd } from './merge-statements.ts';

/** No results come within a week of the end of a year. */
const NEXT_YEAR_DAYS = 365 + 7;

/**
 * The figures that a further source could not improve, by filling a gap or by bringing a newer period. A company that
 * these rule out needs no second request.
 */
export function settledFigures(statements: SourcedStatements | undefined, date: IsoDate): Figures {
  const periods = statements && periodsOf(statements.years, statements.quarters ?? [], date);
  if (!periods) return {};
  const upToDate = Boolean(statements.quarters?.length) && daysBetween(newestEnd(statements), date) <= OVERDUE_DAYS;
  if (!upToDate && daysBetween(periods.years[0].periodEnd, date) > NEXT_YEAR_DAYS) return {};
  const yearly = figuresOf({ years: periods.years }, undefined);
  const current = figuresOf(periods, undefined);
  const newest = periods.trailing ?? periods.years[0];
  const given = <T>(figure: T, ...amounts: Amount[]): T | undefined =>
    upToDate && amounts.every((amount) => newest[amount] !== undefined) ? figure : undefined;
  return {
    revenue_growth: yearly.revenue_growth_years === 5 ? yearly.revenue_growth : undefined,
    lowest_roe: given(current.lowest_roe, 'netIncome', 'equity') ?? yearly.lowest_roe,
    fcf_growth: yearly.fcf_growth,
    cash_conversion: yearly.cash_conversion,
    dilution: yearly.dilution,
    roe: given(current.roe, 'netIncome', 'equity'),
    negative_equity: given(current.negative_equity, 'equity'),
    debt_to_equity: given(current.debt_to_equity, 'debt', 'equity'),
    profit_margin: given(current.profit_margin, 'netIncome', 'revenue'),
    operating_margin: given(current.operating_margin, 'operatingIncome', 'revenue'),
    fcf_positive: given(current.fcf_positive, 'operatingCashFlow', 'capex'),
  };
}
