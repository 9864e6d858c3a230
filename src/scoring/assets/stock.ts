import { percent } from '../../lib/format.ts';
import {
  type AssetType,
  defineAssetType,
  earns,
  type FiguresOf,
  type Metric,
  notApplicable,
  type Ruling,
  type Table,
  type TableInputs,
} from '../asset-type.ts';
import { falling, ramp, rising } from '../ramp.ts';
import { LISTING_METRICS, PRICE_METRICS, TECHNICAL } from './prices.ts';

const METRICS = {
  roe: { label: 'return on equity', unit: 'percent', praise: 'High' },
  revenue_growth: { label: 'yearly revenue growth', unit: 'percent' },
  debt_to_equity: { label: 'debt to equity', unit: 'ratio', praise: 'Low' },
  fcf_positive: {
    label: 'positive free cash flow',
    unit: 'flag',
    phrases: ['Free cash flow is positive', 'Free cash flow is not positive'],
  },
  profit_margin: { label: 'net margin', unit: 'percent', praise: 'High' },
  lowest_roe: {
    label: 'lowest return on equity in 3 years',
    unit: 'percent',
    praise: 'Return on equity of {} or more in each of 3 years',
  },
  fcf_growth: { label: 'yearly free cash flow growth', unit: 'percent' },
  operating_margin: { label: 'operating margin', unit: 'percent', praise: 'High' },
  cash_conversion: { label: 'cash conversion', unit: 'ratio' },
  dilution: {
    label: 'change in share count',
    unit: 'percent',
    praise: 'Little dilution: the share count changed by {}',
  },
  revenue: { label: 'revenue', unit: 'usd', praise: 'Large', nonNegative: true },
  market_cap: { label: 'market cap', unit: 'usd', nonNegative: true },
  price_earnings: { label: 'P/E', unit: 'ratio', praise: 'Moderate' },
  dividend_yield: { label: 'dividend yield', unit: 'percent', nonNegative: true },
  revenue_growth_years: { label: 'years that revenue growth spans', unit: 'count', nonNegative: true },
  fcf_turned_positive: { label: 'free cash flow turned positive', unit: 'flag' },
  net_loss: { label: 'loss in the latest year', unit: 'flag' },
  net_loss_3y: { label: 'no profit over 3 years', unit: 'flag' },
  negative_equity: { label: 'equity at or below zero', unit: 'flag' },
  negative_equity_3y: { label: 'equity at or below zero within 3 years', unit: 'flag' },
  sector: { label: 'sector', unit: 'text' },
  industry: { label: 'industry', unit: 'text' },
  kind: { label: 'kind', unit: 'text' },
  ...PRICE_METRICS,
  ...LISTING_METRICS,
} as const satisfies Record<string, Metric>;

type StockFigures = FiguresOf<typeof METRICS>;

interface StockCriteria {
  min_roe: number;
  min_revenue_growth: number;
  max_debt_to_equity: number;
  min_market_cap_billions: number;
  required_free_cash_flow: boolean;
  min_profit_margin: number;
}

const NOT_COMMON: ReadonlyMap<string, string> = new Map([
  ['preferred', 'preferred shares and like securities'],
  ['warrant', 'warrants'],
  ['unit', 'units that bundle shares with warrants or rights'],
  ['right', 'rights'],
  ['note', 'listed notes and bonds'],
]);

function refusal({ kind = '' }: StockFigures): string | undefined {
  const what = NOT_COMMON.get(kind);
  return what && `${what} are not graded, since the issuer's statements describe its common shares. Score those`;
}

const TEXTS_KEPT = 1000;

/** Remembers a test's answers. There are few sectors and industries, and matching them would be half a grade's cost. */
function byText(test: (text: string) => boolean): (text?: string) => boolean {
  const answers = new Map<string, boolean>();
  return (text = '') => {
    if (answers.size > TEXTS_KEPT) answers.clear();
    return answers.get(text) ?? (answers.set(text, test(text)).get(text) as boolean);
  };
}

const isRealAsset = byText((sector) => /^(real estate|energy|(basic )?materials)$/i.test(sector));
const isRateSensitive = byText((sector) => /^(real estate|utilities)$/i.test(sector));

const isLending = byText(
  (industry) => /bank|insurance/i.test(industry) && !/insurance broker|asset management/i.test(industry),
);
export const isLender = (f: Pick<StockFigures, 'industry'>): boolean => isLending(f.industry);

const LENDER = notApplicable('a bank or insurer');
const NO_EQUITY = earns(0, 'equity is at or below zero');
const NO_EQUITY_TO_MEASURE = notApplicable('equity is at or below zero');
const EARLIER_NO_EQUITY = notApplicable('equity was at or below zero within 3 years');
const NO_CASH = earns(0, 'free cash flow is not positive');
const NO_CASH_LAST_YEAR = earns(0, 'free cash flow was not positive in the latest fiscal year');
const CASH_TURNED = earns(1, 'free cash flow turned positive');
const LOSS = earns(0, 'the company made a loss');
const LONG_LOSS = earns(0, 'there was no profit over 3 years');
const FULL_DIVIDEND = rising(0, 0.03);

const unlessLender = (f: StockFigures): Ruling | undefined => (isLender(f) ? LENDER : undefined);

function roeRule(f: StockFigures): Ruling | undefined {
  if (!f.negative_equity) return undefined;
  return f.net_loss || isLender(f) ? NO_EQUITY : NO_EQUITY_TO_MEASURE;
}

function lowestRoeRule(f: StockFigures): Ruling | undefined {
  if (f.negative_equity) return isLender(f) ? NO_EQUITY : NO_EQUITY_TO_MEASURE;
  return f.negative_equity_3y ? EARLIER_NO_EQUITY : undefined;
}

function cashGrowthRule(f: StockFigures): Ruling | undefined {
  if (isLender(f)) return LENDER;
  if (f.fcf_positive === false) return NO_CASH;
  if (f.fcf_turned_positive) return CASH_TURNED;
  return f.fcf_growth === -1 ? NO_CASH_LAST_YEAR : undefined;
}

function table(c: StockCriteria, { tuning: t }: TableInputs): Table<StockFigures> {
  return {
    fundamental: [
      { metric: 'roe', weight: 0.3, essential: true, points: rising(0, c.min_roe), rule: roeRule },
      { metric: 'revenue_growth', weight: 0.25, essential: true, points: rising(0, c.min_revenue_growth) },
      {
        metric: 'debt_to_equity',
        weight: 0.2,
        essential: true,
        points: falling(c.max_debt_to_equity, 0),
        penalty: t.debtPenalty,
        rule: (f) => unlessLender(f) ?? (f.negative_equity ? NO_EQUITY : undefined),
      },
      { metric: 'fcf_positive', weight: 0.15, essential: true, rule: unlessLender },
      { metric: 'profit_margin', weight: 0.1, points: rising(0, c.min_profit_margin) },
    ],
    technical: TECHNICAL,
    quality: [
      { metric: 'lowest_roe', weight: 0.25, points: rising(0, c.min_roe), rule: lowestRoeRule },
      { metric: 'fcf_growth', weight: 0.2, points: rising(-0.1, 0.05), rule: cashGrowthRule },
      { metric: 'operating_margin', weight: 0.2 * t.operatingMarginWeight, points: rising(0, 0.2), rule: unlessLender },
      {
        metric: 'cash_conversion',
        weight: 0.15,
        points: rising(0.4, 0.8),
        rule: (f) => unlessLender(f) ?? (f.net_loss_3y ? LONG_LOSS : undefined),
      },
      { metric: 'dilution', weight: 0.1, points: falling(0.06, 0.02) },
      { metric: 'revenue', weight: 0.1, points: rising(100e6, 2e9), log: true },
    ],
    risk: [
      { metric: 'volatility', weight: 0.35, points: falling(0.7, 0.35), penalty: t.volatilityPenalty },
      { metric: 'max_drawdown', weight: 0.35, points: falling(0.55, 0.25), penalty: t.volatilityPenalty },
      { metric: 'beta', weight: 0.15, points: falling(2.5, 1.3) },
      {
        metric: 'price_earnings',
        weight: 0.15,
        points: falling(80 * t.priceEarningsBounds, 35 * t.priceEarningsBounds),
        rule: (f) => ((f.price_earnings === undefined ? f.net_loss : f.price_earnings < 0) ? LOSS : undefined),
      },
    ],
    bonus: {
      quality: (f) => (t.realAssetBonus > 0 && isRealAsset(f.sector) ? t.realAssetBonus : 0),
      risk: (f) => 0.05 * t.dividendBonus * ramp(f.dividend_yield ?? 0, FULL_DIVIDEND),
    },
  };
}

export const stock: AssetType = defineAssetType<StockFigures, StockCriteria>({
  name: 'stock',
  labels: ['stock', 'stocks'],
  aliases: ['equity', 'equities', 'share', 'shares'],
  traits: { hasStatements: true, peerMetrics: ['price_earnings', 'profit_margin', 'revenue_growth'] },
  metrics: METRICS,
  size: 'market_cap',
  criteria: {
    min_roe: {
      metric: 'roe',
      test: 'min',
      range: [0, 1],
      also: (f, limit) =>
        f.lowest_roe === undefined
          ? { pass: f.negative_equity_3y ? false : undefined, note: 'earlier years not measurable' }
          : { pass: f.lowest_roe >= Number(limit), note: `lowest in 3 years ${percent(f.lowest_roe)}` },
    },
    min_revenue_growth: { metric: 'revenue_growth', test: 'min', range: [-1, 5] },
    max_debt_to_equity: { metric: 'debt_to_equity', test: 'max', range: [0, 5] },
    min_market_cap_billions: { metric: 'market_cap', test: 'min', scale: 1e9, bounds: true },
    required_free_cash_flow: {
      metric: 'fcf_positive',
      test: 'required',
      also: (f) => {
        if (f.fcf_turned_positive) return { pass: true, note: 'turned positive' };
        if (f.fcf_growth === undefined) return { pass: undefined, note: 'growth not measured' };
        const direction = f.fcf_growth > 0 ? 'growing' : 'but shrinking';
        return { pass: f.fcf_growth > 0, note: `${direction} ${percent(Math.abs(f.fcf_growth))} a year` };
      },
    },
    min_profit_margin: { metric: 'profit_margin', test: 'min', range: [0, 1] },
  },
  variant: (f) => (isRateSensitive(f.sector) ? 'rate-sensitive' : ''),
  defaults: ({ tuning }, variant) => ({
    min_roe: 0.2 * (variant === 'rate-sensitive' ? tuning.rateSensitiveRoe : 1),
    min_revenue_growth: 0.15 + tuning.extraGrowth,
    max_debt_to_equity: 0.3 * tuning.debtLimit,
    min_market_cap_billions: 1,
    required_free_cash_flow: true,
    min_profit_margin: 0.1,
  }),
  table,
  derive: (f) => ({
    // Debt is never negative, so a negative ratio can only mean negative equity.
    negative_equity: f.negative_equity || (f.debt_to_equity ?? 0) < 0 || undefined,
    net_loss: f.net_loss ?? ((f.profit_margin ?? 0) < 0 || undefined),
  }),
  refusal,
  barred: (f) => (f.negative_equity ? 'its equity is at or below zero' : undefined),
  traitCases: [
    { sector: 'Energy', dividend_yield: 0.03 },
    { sector: 'Financials', industry: 'Banks', dividend_yield: 0.03 },
    { sector: 'Financials', industry: 'Banks' },
    { sector: 'Utilities' },
  ],
  sectors: (f) => [f.sector, f.industry],
  qualifier: (metric, f) =>
    metric === 'revenue_growth' && f.revenue_growth_years ? `over ${f.revenue_growth_years} years` : undefined,
});
