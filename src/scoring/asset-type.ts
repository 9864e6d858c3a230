import type { Unit } from '../lib/format.ts';
import type { Tuning } from './adjustments.ts';
import type { Ramp } from './ramp.ts';

export const COMPONENTS = ['fundamental', 'technical', 'quality', 'risk'] as const;
export type Component = (typeof COMPONENTS)[number];

export type FigureValue = number | boolean | string;

/** What is known of one asset, by metric name. An absent figure is unknown. */
export type Figures = Readonly<Record<string, FigureValue | undefined>>;

export interface Metric {
  /** As it reads in the middle of a sentence. */
  readonly label: string;
  readonly unit: Unit;
  /** How a top score is described where "Strong" would be wrong: "Low", say, or a phrase with `{}` for the figure. */
  readonly praise?: string;
  /** For a flag: how yes and no read as whole phrases. */
  readonly phrases?: readonly [yes: string, no: string];
  readonly choices?: readonly string[];
  /** The figure cannot be below zero. */
  readonly nonNegative?: boolean;
}

type Metrics = Readonly<Record<string, Metric>>;

export type FiguresOf<M extends Metrics> = {
  readonly [K in keyof M]?: M[K]['unit'] extends 'flag' ? boolean : M[K]['unit'] extends 'text' ? string : number;
};

/** Points that a special rule gives in place of the ramp. `why` replaces the figure wherever the metric is shown. */
export interface Ruling {
  readonly points: number | 'not applicable';
  readonly why: string;
}

export const notApplicable = (why: string): Ruling => ({ points: 'not applicable', why });
export const earns = (points: number, why: string): Ruling => ({ points, why });

/** One line of a scoring table. With no `points`, the metric is a flag worth 1 or 0. */
export interface Weighting<F = Figures> {
  readonly metric: keyof F & string;
  readonly weight: number;
  readonly points?: Ramp | ((value: number) => number);
  /** The ramp runs over log10 of the figure; its bounds are still written in the figure's unit. */
  readonly log?: boolean;
  /** When unknown, it scores 0 and makes the grade provisional. */
  readonly essential?: boolean;
  readonly penalty?: number;
  readonly rule?: (figures: F) => Ruling | undefined;
}

export type Table<F = Figures> = Readonly<Record<Component, readonly Weighting<F>[]>> & {
  /** Added to a component, which stays capped at 1. */
  readonly bonus?: Partial<Record<Component, (figures: F) => number>>;
};

export type CriterionValue = number | boolean | readonly string[];
export type Criteria = Readonly<Record<string, CriterionValue>>;

export interface Criterion<F = Figures> {
  readonly metric: keyof F & string;
  /** `min` and `max` compare a number, `required` asks for a flag, `one of` for a text among a list. */
  readonly test: 'min' | 'max' | 'required' | 'one of';
  /** Allowed values, both ends included unless `aboveLow` is set. */
  readonly range?: readonly [low: number, high: number];
  readonly aboveLow?: boolean;
  /** Converts the criterion's value to the figure's unit: 1e9 where the criterion is in billions. */
  readonly scale?: number;
  /** Discovery leaves out assets that fail this criterion. Other criteria only affect the score. */
  readonly bounds?: boolean;
  /** A further condition, checked once the figure itself passes, with the note to show. */
  readonly also?: (figures: F, limit: CriterionValue) => { pass: boolean | undefined; note: string } | undefined;
}

export interface Preferences {
  readonly cost_sensitive: boolean;
  readonly risk_averse: boolean;
  readonly strict_curve: boolean;
}

export interface TableInputs {
  readonly tuning: Tuning;
  readonly preferences: Preferences;
  readonly homeRegion: string;
}

/** What code outside a type's own modules may ask about it. That code never compares a type's name. */
export interface Traits {
  /** It is a company, with financial statements and a sector. */
  readonly hasStatements: boolean;
  /** It charges a yearly fee. No source has past fees, so it cannot be backtested. */
  readonly hasFee: boolean;
  /** It is a fund, which owns other assets. */
  readonly hasHoldings: boolean;
  /** It has a close on every day, at midnight UTC. */
  readonly tradesAtWeekends: boolean;
  /** It is no security: it has no exchange and no ISIN, its symbol is only a label, and it is priced in USD. */
  readonly onChain: boolean;
  /** A search covers it only where it is asked for by name, so it is no part of `all`. */
  readonly searchedApart: boolean;
  /** The figures on which it is set beside its peers. With none, it has no peers. */
  readonly peerMetrics: readonly string[];
}

export const NO_TRAITS: Traits = {
  hasStatements: false,
  hasFee: false,
  hasHoldings: false,
  tradesAtWeekends: false,
  onChain: false,
  searchedApart: false,
  peerMetrics: [],
};

export interface AssetType<F = Figures, C = Criteria> {
  readonly name: string;
  /** The singular and the plural, as they read in a sentence. */
  readonly labels: readonly [one: string, many: string];
  /** Other words that users type for it. */
  readonly aliases?: readonly string[];
  readonly traits: Traits;
  readonly metrics: Readonly<Record<keyof F & string, Metric>>;
  readonly criteria: Readonly<Record<keyof C & string, Criterion<F>>>;
  /** The preferences that can change its grades. */
  readonly preferences?: readonly (keyof Preferences)[];
  /** The metric that says how large an asset is, in USD. */
  readonly size: keyof F & string;
  /** Names the kind of asset, where kinds have different default criteria. */
  variant?(figures: F): string;
  /** The criteria after preferences and market adjustments. Explicit values then replace them. */
  defaults(context: TableInputs, variant: string): C;
  table(criteria: C, context: TableInputs): Table<F>;
  /** Fills in figures that follow from others. */
  derive?(figures: F): F;
  /** Why this asset gets no grade at all. */
  refusal?(figures: F): string | undefined;
  /** Why this asset cannot be A+, whatever its score. */
  barred?(figures: F): string | undefined;
  /** Facts that raise or lower a score. Where they are not known, discovery and alerts try each case. */
  readonly traitCases?: readonly F[];
  /** The names that `sector=` matches, widest first. */
  sectors?(figures: F): readonly (string | undefined)[];
  /** Discovery shows the best of each group. */
  group?(figures: F): string;
  /** Words that qualify a figure, such as the years it spans. */
  qualifier?(metric: string, figures: F): string | undefined;
}

/** Type-checks a module against its own metrics and criteria, then widens its type to fit the registry. */
export function defineAssetType<F, C>(type: Omit<AssetType<F, C>, 'traits'> & { traits?: Partial<Traits> }): AssetType {
  return { ...type, traits: { ...NO_TRAITS, ...type.traits } } as unknown as AssetType;
}
