import { type AssetType, type Metric, notApplicable, type Weighting } from '../asset-type.ts';
import { etf, FUND_METRICS } from './etf.ts';

const METRICS: Readonly<Record<string, Metric>> = {
  ...FUND_METRICS,
  holds: { ...FUND_METRICS.holds, choices: [...FUND_METRICS.holds.choices, 'cash'] },
  sales_load: { label: 'sales load', unit: 'percent', nonNegative: true },
  minimum_investment: { label: 'minimum investment', unit: 'usd', nonNegative: true },
};

const NOT_TRADED = notApplicable('it is bought from its manager, not traded');

const withoutTrading = (line: Weighting): Weighting =>
  line.metric === 'traded_value' ? { ...line, rule: () => NOT_TRADED } : line;

/** It is graded as an ETF is, under criteria of its own with the same names. */
export const mutualFund: AssetType = {
  ...etf,
  name: 'mutual_fund',
  labels: ['mutual fund', 'mutual funds'],
  aliases: ['mutual_funds', 'mutual-fund', 'mutual-funds', 'mutualfund', 'mutualfunds'],
  traits: { ...etf.traits, searchedApart: true },
  metrics: METRICS,
  table(criteria, inputs) {
    const table = etf.table(criteria, inputs);
    return { ...table, quality: table.quality.map(withoutTrading) };
  },
  refusal: ({ holds }) => (holds === 'cash' ? 'it is a money-market fund, which counts as cash' : undefined),
};
