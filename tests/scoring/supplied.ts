import { gradeSupplied } from '../../src/features/score/supplied.ts';
import { DEFAULT_SETTINGS } from '../../src/scoring/settings.ts';

const PRICES = {
  price_vs_200d: 0.1,
  ma50_vs_200d: 0.1,
  return_12m: 0.2,
  rsi_14: 50,
  volatility: 0.1,
  max_drawdown: 0.1,
};

/** Synthetic figures that earn full marks on every metric. */
export const PERFECT = {
  stock: {
    ...PRICES,
    ...{ roe: 0.4, revenue_growth: 0.3, debt_to_equity: 0, fcf_positive: true, profit_margin: 0.3, market_cap: 5e10 },
    ...{ lowest_roe: 0.4, fcf_growth: 0.1, operating_margin: 0.3, cash_conversion: 1, dilution: 0, revenue: 1e10 },
    ...{ beta: 1, price_earnings: 20 },
  },
  etf: {
    ...PRICES,
    ...{ expense_ratio: 0.03, aum: 1e10, tracking_error: 0.0005, history_years: 10 },
    ...{ structure: 'plain', top10_weight: 0.2, traded_value: 1e7, beta: 1 },
  },
  crypto: {
    ...PRICES,
    ...{ market_cap: 1e11, daily_volume: 2e9, age_months: 100, institutional_adoption: true, real_utility: true },
    ...{ commits_4w: 50, circulating_share: 0.9, turnover: 0.02 },
  },
};

export const gradeOnly = (asset_type, fundamental_data, market_context, custom_criteria, settings) =>
  gradeSupplied(
    { symbol: 'TEST', asset_type, fundamental_data, market_context, custom_criteria },
    { ...DEFAULT_SETTINGS, ...settings },
    '2024-06-28',
  ).graded;

/** Grades a perfect asset with some figures changed. A null makes one unknown. */
export const gradeWith = (type, changes, ...rest) => gradeOnly(type, { ...PERFECT[type], ...changes }, ...rest);
