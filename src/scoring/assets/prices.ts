import { type FiguresOf, type Metric, notApplicable, type Weighting } from '../asset-type.ts';
import { falling, ramp, rising } from '../ramp.ts';

/** The metrics that every asset type takes from its closes. */
export const PRICE_METRICS = {
  price_vs_200d: {
    label: 'price against its 200-day average',
    unit: 'percent',
    praise: 'Holds its trend: {} against its 200-day average',
  },
  ma50_vs_200d: {
    label: '50-day against 200-day average',
    unit: 'percent',
    praise: 'Its 50-day average stands at {} against the 200-day',
  },
  return_12m: { label: '12-month return', unit: 'percent' },
  rsi_14: { label: 'RSI', unit: 'ratio', praise: 'Balanced', nonNegative: true },
  volatility: { label: 'volatility', unit: 'percent', praise: 'Low', nonNegative: true },
  max_drawdown: {
    label: 'drawdown in the last year',
    unit: 'percent',
    praise: 'Fell by at most {} in the last year',
    nonNegative: true,
  },
} as const satisfies Record<string, Metric>;

/** For assets listed on an exchange. */
export const LISTING_METRICS = {
  region: { label: 'region of listing', unit: 'text' },
  beta: { label: 'beta to the S&P 500', unit: 'ratio', praise: 'Moderate' },
} as const satisfies Record<string, Metric>;

const OVERSOLD = rising(20, 35);
const OVERBOUGHT = falling(90, 75);
const CASH_LIKE = notApplicable('the price barely moves');

export const TECHNICAL: readonly Weighting<FiguresOf<typeof PRICE_METRICS>>[] = [
  { metric: 'price_vs_200d', weight: 0.35, points: rising(-0.15, 0) },
  { metric: 'ma50_vs_200d', weight: 0.25, points: rising(-0.1, 0) },
  { metric: 'return_12m', weight: 0.3, points: rising(-0.15, 0.1) },
  {
    metric: 'rsi_14',
    weight: 0.1,
    points: (rsi) => Math.min(ramp(rsi, OVERSOLD), ramp(rsi, OVERBOUGHT)),
    rule: (f) => (f.volatility !== undefined && f.volatility < 0.02 ? CASH_LIKE : undefined),
  },
];
