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
import { falling, type Ramp, rising } from '../ramp.ts';
import { LISTING_METRICS, PRICE_METRICS, TECHNICAL } from './prices.ts';

export const FUND_METRICS = {
  expense_ratio: { label: 'expense ratio', unit: 'fee', praise: 'Low', nonNegative: true },
  aum: { label: 'fund size', unit: 'usd', praise: 'Large', nonNegative: true },
  tracking_error: { label: 'tracking error', unit: 'percent', praise: 'Low', nonNegative: true },
  history_years: { label: 'track record', unit: 'years', praise: 'Long', nonNegative: true },
  structure: {
    label: 'structure',
    unit: 'text',
    choices: ['plain', 'options', 'leveraged', 'inverse', 'single_stock', 'note'],
  },
  top10_weight: {
    label: 'top-10 weight',
    unit: 'percent',
    praise: 'Well spread: the top 10 holdings make up {}',
    nonNegative: true,
  },
  traded_value: { label: 'daily traded value', unit: 'usd', praise: 'High', nonNegative: true },
  dividend_yield: { label: 'dividend yield', unit: 'percent', nonNegative: true },
  holds: { label: 'holdings', unit: 'text', choices: ['equity', 'bonds', 'commodities', 'real_estate', 'other'] },
  focus: { label: 'focus', unit: 'text', choices: ['broad', 'specialized'] },
  ucits: { label: 'UCITS status', unit: 'flag', phrases: ['A UCITS fund', 'Not a UCITS fund'] },
  index: { label: 'index', unit: 'text' },
  benchmark: { label: 'benchmark', unit: 'text' },
  ...PRICE_METRICS,
  ...LISTING_METRICS,
} as const satisfies Record<string, Metric>;

type EtfFigures = FiguresOf<typeof FUND_METRICS>;

interface EtfCriteria {
  max_expense_ratio: number;
  min_aum_billions: number;
  max_tracking_error: number;
  min_history_years: number;
  required_regions: readonly string[];
  ucits_compliant: boolean;
}

const STRUCTURES: Readonly<Record<string, Ruling>> = {
  plain: earns(1, 'a plain, broad fund'),
  options: earns(0.5, 'an options overlay'),
  leveraged: earns(0, 'leveraged or inverse'),
  inverse: earns(0, 'an inverse fund'),
  single_stock: earns(0, 'a single-stock fund'),
  note: earns(0, 'a note, not a fund'),
};
const SPECIALIZED = earns(0.8, 'a plain but specialized fund');
const NO_SHARES = notApplicable('it does not hold shares');

const GROUPS: Readonly<Record<string, string>> = {
  equity: 'Equity',
  bonds: 'Bonds',
  commodities: 'Commodities',
  real_estate: 'Real estate',
};

function structureRule(f: EtfFigures): Ruling | undefined {
  return f.structure === 'plain' && f.focus === 'specialized' ? SPECIALIZED : STRUCTURES[f.structure ?? ''];
}

const holdsShares = ({ holds = 'equity' }: EtfFigures): boolean => holds === 'equity' || holds === 'real_estate';

function table(c: EtfCriteria, { tuning: t, preferences }: TableInputs): Table<EtfFigures> {
  // Full marks only at zero cost would put A+ out of reach of any real fund.
  const curve = (limit: number): Ramp => falling(limit, preferences.strict_curve ? 0 : limit / 2);
  return {
    fundamental: [
      { metric: 'expense_ratio', weight: 0.4, essential: true, points: curve(c.max_expense_ratio) },
      { metric: 'aum', weight: 0.3, essential: true, points: rising(0, c.min_aum_billions * 1e9) },
      { metric: 'tracking_error', weight: 0.2, points: curve(c.max_tracking_error) },
      { metric: 'history_years', weight: 0.1, essential: true, points: rising(0, 5) },
    ],
    technical: TECHNICAL,
    quality: [
      { metric: 'structure', weight: 0.35, rule: structureRule },
      {
        metric: 'top10_weight',
        weight: 0.3,
        points: falling(0.8, 0.45),
        rule: (f) => (holdsShares(f) ? undefined : NO_SHARES),
      },
      { metric: 'expense_ratio', weight: 0.2, points: falling(0.01, 0.0005) },
      { metric: 'traded_value', weight: 0.15, points: rising(100e3, 5e6), log: true },
    ],
    risk: [
      { metric: 'volatility', weight: 0.4, points: falling(0.4, 0.18), penalty: t.volatilityPenalty },
      { metric: 'max_drawdown', weight: 0.4, points: falling(0.4, 0.15), penalty: t.volatilityPenalty },
      { metric: 'beta', weight: 0.2, points: falling(1.8, 1.1) },
    ],
    bonus: { quality: (f) => (f.holds === 'commodities' || f.holds === 'real_estate' ? t.realAssetBonus : 0) },
  };
}

export const etf: AssetType = defineAssetType<EtfFigures, EtfCriteria>({
  name: 'etf',
  labels: ['ETF', 'ETFs'],
  aliases: ['fund', 'funds'],
  traits: { hasFee: true, hasHoldings: true, peerMetrics: ['expense_ratio', 'dividend_yield'] },
  metrics: FUND_METRICS,
  size: 'aum',
  preferences: ['cost_sensitive', 'risk_averse', 'strict_curve'],
  criteria: {
    max_expense_ratio: { metric: 'expense_ratio', test: 'max', range: [0, 0.02], aboveLow: true },
    min_aum_billions: { metric: 'aum', test: 'min', scale: 1e9, bounds: true },
    max_tracking_error: { metric: 'tracking_error', test: 'max', range: [0, 0.1], aboveLow: true },
    min_history_years: { metric: 'history_years', test: 'min', range: [1, 20] },
    required_regions: { metric: 'region', test: 'one of', bounds: true },
    ucits_compliant: { metric: 'ucits', test: 'required', bounds: true },
  },
  variant: (f) => (f.focus === 'specialized' ? 'specialized' : ''),
  defaults: ({ preferences, homeRegion }, variant) => ({
    max_expense_ratio: (variant === 'specialized' ? 0.0025 : 0.0015) * (preferences.cost_sensitive ? 0.8 : 1),
    min_aum_billions: preferences.risk_averse ? 2 : 1,
    max_tracking_error: 0.002,
    min_history_years: 3,
    required_regions: [],
    ucits_compliant: homeRegion === 'EU' || homeRegion === 'CH',
  }),
  table,
  traitCases: [{ focus: 'specialized', holds: 'commodities' }],
  sectors: (f) => [f.holds, f.index],
  group: (f) =>
    f.holds === 'equity' && f.focus === 'specialized' ? 'Specialized equity' : (GROUPS[f.holds ?? ''] ?? 'Other'),
  qualifier: (metric, f) => (metric === 'tracking_error' && f.benchmark ? `against ${f.benchmark}` : undefined),
});
