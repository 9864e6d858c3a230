import { groupBy, memoized } from '../lib/collections.ts';

import { tidy } from '../lib/format.ts';
import { type Tuning, tuningOf } from './adjustments.ts';
import {
  type AssetType,
  COMPONENTS,
  type Component,
  type Criteria,
  type Figures,
  type Ruling,
  type TableInputs,
  type Weighting,
} from './asset-type.ts';
import { penalize, type Ramp, ramp } from './ramp.ts';
import type { Conditions } from './regime.ts';
import type { Settings } from './settings.ts';

const BASE_WEIGHTS: Readonly<Record<Component, number>> = {
  fundamental: 0.35,
  technical: 0.2,
  quality: 0.3,
  risk: 0.15,
};

/** Sentinel values that stand in place of points, which lie in 0..1. */
export const UNKNOWN = -1;
export const NOT_APPLICABLE = -2;

/** A table row made ready to run. All items share one shape, which keeps the grading loop fast. */
export interface RubricItem {
  readonly component: Component;
  readonly metric: string;
  readonly weight: number;
  readonly essential: boolean;
  /** The figure that earns full marks, where one does. */
  readonly target: Ramp | undefined;
  readonly rule: ((figures: Figures) => Ruling | undefined) | undefined;
  readonly curve: ((value: number) => number) | undefined;
  readonly penalty: number;
}

interface Part {
  readonly component: Component;
  readonly baseWeight: number;
  readonly weight: number;
  /** This component's lines are `lines[start]` up to, but without, `lines[end]`. */
  readonly start: number;
  readonly end: number;
  readonly bonus: ((figures: Figures) => number) | undefined;
}

/** An asset type's table, with the criteria and the market's adjustments worked in. */
export interface Rubric {
  readonly type: AssetType;
  readonly settings: Settings;
  readonly conditions: Conditions;
  readonly tuning: Tuning;
  readonly criteria: Criteria;
  readonly lines: readonly RubricItem[];
  readonly parts: readonly Part[];
  /** Each metric's lines. Two components may use one metric. */
  readonly linesOf: ReadonlyMap<string, readonly RubricItem[]>;
}

function curveOf({ points, log }: Weighting): RubricItem['curve'] {
  if (typeof points !== 'object') return points;
  if (!log) return undefined;
  const scale = { ...points, zero: Math.log10(points.zero), full: Math.log10(points.full) };
  return (value) => ramp(Math.log10(Math.max(value, Number.MIN_VALUE)), scale);
}

function lineOf(row: Weighting, component: Component): RubricItem {
  return {
    component,
    metric: row.metric,
    weight: row.weight,
    essential: row.essential ?? false,
    target: typeof row.points === 'object' ? row.points : undefined,
    rule: row.rule,
    curve: curveOf(row),
    penalty: row.penalty ?? 1,
  };
}

export function pointsOf(line: RubricItem, figures: Figures): number {
  const ruling = line.rule?.(figures);
  if (ruling) return ruling.points === 'not applicable' ? NOT_APPLICABLE : ruling.points;
  const value = figures[line.metric];
  if (typeof value === 'boolean') return value ? 1 : 0;
  if (typeof value !== 'number' || !Number.isFinite(value)) return UNKNOWN;
  if (line.curve) return penalize(line.curve(value), line.penalty);
  return line.target ? penalize(ramp(value, line.target), line.penalty) : UNKNOWN;
}

function buildRubric(type: AssetType, settings: Settings, conditions: Conditions, variant: string): Rubric {
  const { overrides, homeRegion } = settings;
  const tuning = tuningOf(conditions);
  const preferences = {
    cost_sensitive: overrides.cost_sensitive === true,
    risk_averse: overrides.risk_averse === true,
    strict_curve: overrides.strict_curve === true,
  };
  const context: TableInputs = { tuning, preferences, homeRegion };
  const criteria: Criteria = Object.fromEntries(
    Object.entries(type.defaults(context, variant)).map(([name, value]) => [
      name,
      overrides[`${type.name}_${name}`] ?? (typeof value === 'number' ? tidy(value) : value),
    ]),
  );
  const table = type.table(criteria, context);
  const lines: RubricItem[] = [];
  const parts = COMPONENTS.map((component): Part => {
    const start = lines.length;
    lines.push(...table[component].map((row) => lineOf(row, component)));
    const baseWeight = BASE_WEIGHTS[component];
    const weight = baseWeight * (component === 'quality' ? tuning.qualityWeight : 1);
    return { component, baseWeight, weight, start, end: lines.length, bonus: table.bonus?.[component] };
  });
  return {
    type,
    settings,
    conditions,
    tuning,
    criteria,
    lines,
    parts,
    linesOf: groupBy(lines, ({ metric }) => metric),
  };
}

/** Finds the rubric for an asset. Each is built once, so keep this function when grading many. */
export type Rubrics = (figures: Figures) => Rubric;

export function rubricsFor(type: AssetType, settings: Settings, conditions: Conditions): Rubrics {
  const built = new Map<string, Rubric>();
  return (figures) => {
    const variant = type.variant?.(figures) ?? '';
    if (!built.has(variant)) built.set(variant, buildRubric(type, settings, conditions, variant));
    return built.get(variant) as Rubric;
  };
}

const RUBRICS_KEPT = 64;
const keptFor = memoized((_settings: Settings) => new Map<string, Rubrics>());

/** For a caller that grades one asset at a time. Building a rubric costs more than using it, so recent ones are kept. */
export function rubricFor(type: AssetType, settings: Settings, conditions: Conditions, figures: Figures): Rubric {
  const kept = keptFor(settings);
  const key = `${type.name} ${conditions.regime} ${conditions.highInflation} ${conditions.risingRates}`;
  if (kept.size >= RUBRICS_KEPT) kept.clear();
  const rubrics = kept.get(key) ?? rubricsFor(type, settings, conditions);
  kept.set(key, rubrics);
  return { ...rubrics(figures), conditions };
}
