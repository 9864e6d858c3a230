import type { AssetType, Figures, Metric } from '../scoring/asset-type.ts';
import { GRADES } from '../scoring/grades.ts';
import { revenueOf } from '../scoring/statements.ts';
import { ratio } from '../scoring/statistics.ts';
import type { ExtraField } from './field.ts';
import { ofFiscalYear } from './statement-fields.ts';
import { PRICE_EARNINGS } from './valuation-fields.ts';

/** What the catalog adds to the metrics that are graded. A metric that is not here is defined by its label. */
const NOTES: Readonly<Record<string, Pick<ExtraField, 'definition'> & Partial<ExtraField>>> = {
  roe: {
    definition: 'Net income over equity.',
    aliases: 'return_on_equity',
    title: 'ROE',
    readYear: ofFiscalYear(({ netIncome, equity }) => ratio(netIncome, equity)),
  },
  revenue_growth: {
    definition: 'The yearly rate at which revenue grew over five fiscal years, or else four or three.',
    aliases: 'growth sales_growth growing_revenue growing_sales',
    title: 'Growth',
  },
  debt_to_equity: {
    definition: 'Borrowings, without leases, over equity.',
    aliases: 'debt de d_e debt_equity',
    title: 'D/E',
    readYear: ofFiscalYear(({ debt, equity }) => ratio(debt, equity)),
  },
  fcf_positive: {
    definition: 'Whether operating cash flow was above capex in the last twelve months.',
    aliases: 'fcf',
  },
  profit_margin: {
    definition: 'Net income over revenue.',
    aliases: 'margin net_margin profitability',
    title: 'Margin',
    readYear: ofFiscalYear((year) => ratio(year.netIncome, revenueOf(year))),
  },
  operating_margin: {
    definition: 'Operating income over revenue.',
    readYear: ofFiscalYear((year) => ratio(year.operatingIncome, revenueOf(year))),
  },
  lowest_roe: { definition: 'The lowest return on equity of the last three fiscal years and the last twelve months.' },
  fcf_growth: { definition: 'The yearly rate at which free cash flow grew over three fiscal years.' },
  cash_conversion: { definition: 'Three years of operating cash flow over their net income.' },
  dilution: { definition: 'The change in diluted shares over the last fiscal year.' },
  revenue: {
    definition: 'Its sales over the last twelve months, in USD; for a past year, in its own currency.',
    aliases: 'sales revenues',
  },
  market_cap: {
    definition: 'The market value of all its shares or coins, in USD.',
    aliases: 'size cap mcap marketcap assets market_value',
    title: 'Size',
  },
  price_earnings: {
    definition: "The price over a year's earnings for each share. After a loss there is none.",
    aliases: 'pe p_e pe_ratio p_e_ratio per price_to_earnings',
    ...PRICE_EARNINGS,
  },
  dividend_yield: {
    definition: "A year's dividends over the price.",
    aliases: 'yield dividend dividends div div_yield yielding',
    title: 'Yield',
  },
  revenue_growth_years: { definition: 'How many fiscal years its revenue growth spans.' },
  fcf_turned_positive: { definition: 'Whether free cash flow is positive, and was not three years before.' },
  net_loss: { definition: 'Whether it made a loss in the last twelve months.' },
  net_loss_3y: { definition: 'Whether its last three fiscal years add up to no profit.' },
  negative_equity: { definition: 'Whether its equity is at or below zero.' },
  negative_equity_3y: { definition: 'Whether its equity was at or below zero in the last three years.' },
  sector: { definition: 'The broad part of the economy that it is in, or for a fund what it holds.' },
  industry: { definition: 'Its line of business within its sector.' },
  kind: { definition: 'What sort of share or coin it is, where that decides whether it is graded.' },
  expense_ratio: {
    definition: 'The share of your money that the fund takes each year.',
    aliases: 'fee fees expense expenses ter er cost',
    title: 'Fee',
  },
  aum: {
    definition: 'The money in the fund, in USD.',
    aliases: 'size cap mcap marketcap market_cap assets fund_size',
    title: 'Size',
  },
  tracking_error: { definition: "How much the fund's 12-month return has strayed from its benchmark's." },
  history_years: { definition: 'The years since the fund began.', aliases: 'age' },
  structure: { definition: 'Whether the fund plainly holds its assets, or uses leverage, options or a note.' },
  top10_weight: { definition: 'The share of the fund that is in its ten largest holdings.', aliases: 'top10' },
  traded_value: { definition: 'The median value traded in a day over the last 30, in USD.', aliases: 'volume' },
  sales_load: { definition: 'The most that is charged for buying or selling the fund.', aliases: 'load' },
  minimum_investment: { definition: 'The least that a first purchase may be, in USD.' },
  holds: { definition: 'The kind of asset that the fund owns.' },
  focus: { definition: 'Whether the fund covers a whole market, or one sector or theme.' },
  ucits: { definition: 'Whether the fund meets the European rules under which it can be sold to the public there.' },
  index: { definition: 'The index that the fund follows.' },
  benchmark: { definition: 'What its tracking error is measured against.' },
  daily_volume: { definition: 'The median value traded in a day over the last 30, in USD.', aliases: 'volume' },
  age_months: { definition: 'The months since the coin began.', aliases: 'age' },
  institutional_adoption: { definition: 'Whether it has a regulated US spot fund or a CME future.' },
  real_utility: { definition: 'Whether it has a use beyond being traded.' },
  commits_4w: { definition: 'The changes made to its code in four weeks.' },
  circulating_share: { definition: 'The coins in circulation over the total supply.' },
  turnover: { definition: "A day's volume over its market cap." },
  price_vs_200d: {
    definition: 'The last close against the mean of the last 200.',
    aliases: '200_day 200_day_ma 200_day_average 200_day_moving_average 200dma',
  },
  ma50_vs_200d: { definition: 'The mean of the last 50 closes against that of the last 200.' },
  return_12m: { definition: 'The gain or loss over twelve months, as the grade measures it.' },
  rsi_14: {
    definition: "The relative strength index: from 0 to 100, how much of 14 days' movement was upward.",
    aliases: 'rsi',
  },
  volatility: {
    definition: 'How much the price swings, as the yearly standard deviation of its daily returns.',
    aliases: 'vol risk',
  },
  max_drawdown: {
    definition: 'The largest fall from a peak within the last year.',
    aliases: 'drawdown',
    title: 'Drawdown',
  },
  region: { definition: 'Where it is listed: US, EU, CH or other.' },
  beta: { definition: 'How far it moved with the S&P 500 over the last year, where 1 is just as far.' },
};

/** A ratio to negative equity is below any limit, and means nothing. */
function isMeaningless(name: string, figures: Figures): boolean {
  if (name === 'debt_to_equity' && Number(figures[name]) < 0) return true;
  return (name === 'debt_to_equity' || name === 'roe') && figures.negative_equity === true;
}

export function metricField(name: string, { label, unit, choices }: Metric): ExtraField {
  return {
    name,
    label,
    unit,
    choices,
    definition: `Its ${label}.`,
    read({ snapshot: { figures } }) {
      const value = figures[name];
      if (value === undefined || isMeaningless(name, figures)) return undefined;
      return unit === 'usd' ? { value, currency: 'USD', usdPerUnit: 1 } : { value };
    },
    ...NOTES[name],
  };
}

/** For a type whose sectors go by another name, as a fund's do. */
export const sectorField = (type: AssetType): ExtraField => ({
  ...metricField('sector', { label: 'sector', unit: 'text' }),
  read({ snapshot }) {
    const [value] = type.sectors?.(snapshot.figures) ?? [];
    return value === undefined ? undefined : { value };
  },
});

export const GRADE_FIELDS: readonly ExtraField[] = [
  {
    name: 'score',
    label: 'score',
    unit: 'ratio',
    aliases: 'rating rated graded',
    definition: 'The result of the checklist, out of 100.',
    graded: true,
    read: ({ graded }) => graded && { value: graded.score * 100 },
  },
  {
    name: 'grade',
    label: 'grade',
    unit: 'text',
    choices: GRADES,
    definition: 'The score as a letter, from A+ to F.',
    graded: true,
    read: ({ graded }) => graded && { value: graded.grade },
  },
];
