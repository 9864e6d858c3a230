import { ASSET_TYPES } from '../scoring/registry.ts';

/**
 * The catalog's adjectives: those for much of a field, and those for little of it. Where several fields are given, an
 * adjective means the first that the asset's type has.
 */
export const ADJECTIVES: Readonly<Record<string, readonly [much: string, little: string]>> = {
  size: ['big large valuable', 'small tiny'],
  'fee pe': ['expensive pricey overvalued overpriced', 'cheap undervalued'],
  volatility: ['risky volatile', 'safe stable steady'],
  margin: ['profitable', 'unprofitable'],
  growth: ['fast growing', 'slow'],
  rsi: ['overbought', 'oversold'],
  total_debt: ['indebted', ''],
  age: ['old', 'young'],
};

/** Whether "best" means the lowest of the field. */
export const isBetterLow = (name: string): boolean =>
  ['price_earnings', 'total_debt'].includes(name) || ASSET_TYPES.some(({ metrics }) => metrics[name]?.praise === 'Low');
