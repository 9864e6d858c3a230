import {
  type AssetType,
  defineAssetType,
  type FiguresOf,
  type Metric,
  type Table,
  type TableInputs,
} from '../asset-type.ts';
import { falling, rising } from '../ramp.ts';
import { ratio } from '../statistics.ts';
import { PRICE_METRICS, TECHNICAL } from './prices.ts';

const METRICS = {
  market_cap: { label: 'market cap', unit: 'usd', praise: 'Large', nonNegative: true },
  daily_volume: { label: 'daily volume', unit: 'usd', praise: 'High', nonNegative: true },
  age_months: { label: 'track record', unit: 'months', praise: 'Long', nonNegative: true },
  institutional_adoption: {
    label: 'institutional adoption',
    unit: 'flag',
    phrases: ['Has a regulated US fund or future', 'No regulated US fund or future'],
  },
  real_utility: { label: 'real utility', unit: 'flag', phrases: ['Has a use beyond trading', 'No use beyond trading'] },
  commits_4w: { label: 'commit count in 4 weeks', unit: 'count', praise: 'High', nonNegative: true },
  circulating_share: {
    label: 'circulating share of supply',
    unit: 'percent',
    praise: '{} of its supply is in circulation',
    nonNegative: true,
  },
  turnover: { label: 'daily turnover', unit: 'percent', praise: 'High', nonNegative: true },
  kind: { label: 'kind', unit: 'text', choices: ['coin', 'meme', 'stablecoin', 'wrapped', 'tracker'] },
  ...PRICE_METRICS,
  volatility: { ...PRICE_METRICS.volatility, label: '90-day volatility', praise: 'Moderate' },
} as const satisfies Record<string, Metric>;

type CryptoFigures = FiguresOf<typeof METRICS>;

interface CryptoCriteria {
  min_market_cap_billions: number;
  min_daily_volume_millions: number;
  min_age_months: number;
  required_institutional_adoption: boolean;
  max_volatility_90d: number;
}

const REFUSALS: Readonly<Record<string, string>> = {
  stablecoin:
    'stablecoins are not graded, since they hold a peg and their risk lies in reserves that prices do not show',
  wrapped: 'wrapped and staked copies are not graded. Score the coin that they stand for',
  tracker:
    'tokens that only track a fund, a share or another asset are not graded, since their price is not their own. Score that asset',
};

function table(c: CryptoCriteria, { tuning: t }: TableInputs): Table<CryptoFigures> {
  const penalty = t.volatilityPenalty;
  return {
    fundamental: [
      { metric: 'market_cap', weight: 0.3, essential: true, points: rising(0, c.min_market_cap_billions * 1e9) },
      { metric: 'daily_volume', weight: 0.2, essential: true, points: rising(0, c.min_daily_volume_millions * 1e6) },
      { metric: 'age_months', weight: 0.2, essential: true, points: rising(0, c.min_age_months) },
      { metric: 'institutional_adoption', weight: 0.15 },
      { metric: 'real_utility', weight: 0.15 },
    ],
    technical: TECHNICAL,
    quality: [
      { metric: 'commits_4w', weight: 0.3, points: rising(0, 30) },
      { metric: 'circulating_share', weight: 0.25, points: rising(0.4, 0.8) },
      { metric: 'turnover', weight: 0.25, points: rising(0.002, 0.015) },
      { metric: 'age_months', weight: 0.2, points: rising(12, 72) },
    ],
    risk: [
      { metric: 'volatility', weight: 0.5, points: falling(c.max_volatility_90d, c.max_volatility_90d / 2), penalty },
      { metric: 'max_drawdown', weight: 0.5, points: falling(0.8, 0.35), penalty },
    ],
  };
}

export const crypto: AssetType = defineAssetType<CryptoFigures, CryptoCriteria>({
  name: 'crypto',
  labels: ['coin', 'coins'],
  aliases: ['cryptos', 'cryptocurrency', 'token', 'tokens'],
  traits: { tradesAtWeekends: true, onChain: true },
  metrics: METRICS,
  size: 'market_cap',
  criteria: {
    min_market_cap_billions: { metric: 'market_cap', test: 'min', scale: 1e9, bounds: true },
    min_daily_volume_millions: { metric: 'daily_volume', test: 'min', scale: 1e6, bounds: true },
    min_age_months: { metric: 'age_months', test: 'min' },
    required_institutional_adoption: { metric: 'institutional_adoption', test: 'required' },
    max_volatility_90d: { metric: 'volatility', test: 'max', range: [0, 5], aboveLow: true },
  },
  defaults: () => ({
    min_market_cap_billions: 10,
    min_daily_volume_millions: 500,
    min_age_months: 36,
    required_institutional_adoption: true,
    max_volatility_90d: 1,
  }),
  table,
  derive: (f) => ({
    turnover: f.turnover ?? ratio(f.daily_volume, f.market_cap),
    // Sources report 0 for a coin whose repository they do not follow.
    commits_4w: f.commits_4w || undefined,
  }),
  refusal: (f) => REFUSALS[f.kind ?? ''],
});
