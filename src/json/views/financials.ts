import type { Financials } from '../../views/financials.ts';

export interface FinancialPeriodJson {
  period_end: string;
  period: 'fiscal_year' | 'trailing_year';
  currency: string;
  revenue: number | null;
  operating_income: number | null;
  net_income: number | null;
  free_cash_flow: number | null;
  capex: number | null;
  debt: number | null;
}

export interface CompanyJson {
  description: string | null;
  next_earnings_date: string | null;
  earnings_date_estimated: boolean | null;
}

export const financialsJson = ({ periods, currency = 'USD' }: Financials): FinancialPeriodJson[] =>
  periods.map((each) => ({
    period_end: each.periodEnd,
    period: each.trailing ? 'trailing_year' : 'fiscal_year',
    currency,
    revenue: each.revenue ?? null,
    operating_income: each.operatingIncome ?? null,
    net_income: each.netIncome ?? null,
    free_cash_flow: each.freeCashFlow ?? null,
    capex: each.capex ?? null,
    debt: each.debt ?? null,
  }));

export const companyJson = ({ description, nextEarnings }: Financials): CompanyJson => ({
  description: description ?? null,
  next_earnings_date: nextEarnings?.date ?? null,
  earnings_date_estimated: nextEarnings?.estimated ?? null,
});
