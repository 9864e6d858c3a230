import type { CriterionValue, Preferences } from './asset-type.ts';

export const REGIONS: readonly string[] = ['US', 'EU', 'CH'];
export const PREFERENCES: readonly (keyof Preferences)[] = ['cost_sensitive', 'risk_averse', 'strict_curve'];

/** Explicit choices, by full name: `stock_min_roe`, `strict_curve`. Values are in the code's units. */
export type Overrides = Readonly<Record<string, CriterionValue>>;

/** Everything besides the data and the market that decides a grade. */
export interface Settings {
  readonly aPlusThreshold: number;
  readonly confidenceThreshold: number;
  readonly regions: readonly string[];
  readonly homeRegion: string;
  readonly currency: string;
  /** Its exchange is asked first for a ticker with no suffix. */
  readonly country?: string;
  readonly overrides: Overrides;
}

export const DEFAULT_SETTINGS: Settings = {
  aPlusThreshold: 0.95,
  confidenceThreshold: 0.8,
  regions: REGIONS,
  homeRegion: 'US',
  currency: 'USD',
  overrides: {},
};

export function withOverrides(settings: Settings, overrides: Overrides): Settings {
  return { ...settings, overrides: { ...settings.overrides, ...overrides } };
}
