import { z } from 'zod';
import {
  assetFields,
  date,
  flag,
  known,
  letter,
  number,
  originFields,
  rounded,
  sources,
  text,
  texts,
} from '../../core/schemas.ts';
import { memoized } from '../../lib/collections.ts';
import { listed, tidy } from '../../lib/format.ts';
import { toDigits } from '../../lib/rounding.ts';
import type { Macro, Origin, Snapshot } from '../../market/provider.ts';
import { describeAdjustments } from '../../scoring/adjustments.ts';
import type { AssetType, Figures } from '../../scoring/asset-type.ts';
import { CAUTION_KINDS, cautionsOf } from '../../scoring/cautions.ts';
import { checklist } from '../../scoring/checklist.ts';
import type { Graded } from '../../scoring/grade.ts';
import { roundScore } from '../../scoring/grades.ts';
import { METHOD_VERSION } from '../../scoring/method.ts';
import { describeCheck, explain, type Rationale } from '../../scoring/rationale.ts';
import type { Conditions, Indicators } from '../../scoring/regime.ts';
import { REGIMES } from '../../scoring/regime.ts';
import type { Rubric } from '../../scoring/rubric.ts';
import { PREFERENCES } from '../../scoring/settings.ts';
import type { StatementInput } from '../../scoring/statement-inputs.ts';
import { statementInputs } from '../../scoring/statement-inputs.ts';
import type { Scored } from '../../screening/assess.ts';

const statementFigureSchema = z
  .object({
    name: text,
    value: number,
    currency: text.nullable().describe('Null for a count of shares'),
    period: z.enum(['trailing_year', 'fiscal_year', 'balance_sheet']),
    period_end: date,
    source: text,
    form: text.nullable(),
    filed: date.nullable(),
    other_value: z
      .object({ value: number, source: text })
      .nullable()
      .describe('What a second source gives, where it differs'),
  })
  .meta({ id: 'StatementFigure' });
type StatementFigureJson = z.output<typeof statementFigureSchema>;

/** For each metric that comes from statements, the amounts that it was worked out from, newest first. */
function statementFiguresJson({ statements, asOf, figures }: Snapshot): Record<string, StatementFigureJson[]> {
  if (!statements) return {};
  const figureJson = ({
    amount,
    value,
    period,
    periodEnd,
    source,
    form,
    filed,
    rival,
  }: StatementInput): StatementFigureJson => ({
    name: amount.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`),
    value,
    currency: amount === 'dilutedShares' ? null : statements.currency,
    period,
    period_end: periodEnd,
    source,
    form: form ?? null,
    filed: filed ?? null,
    other_value: rival ?? null,
  });
  const known = [...statementInputs(statements, asOf)].filter(([metric]) => figures[metric] !== undefined);
  return Object.fromEntries(known.map(([metric, inputs]) => [metric, inputs.map(figureJson)]));
}

export const componentScoresSchema = z.object({
  fundamental_score: known,
  technical_score: known,
  quality_score: known,
  risk_score: known,
});
export type ComponentScoresJson = z.output<typeof componentScoresSchema>;

/** Rates are in percent, as `market_context` takes them. */
export const indicatorsSchema = z.object({
  vix: known,
  inflation_rate: known.describe('In percent'),
  interest_rates: known.describe('The policy rate, in percent'),
  interest_rate_change: known.describe('Over six months, in points of percent'),
  yield_curve_slope: known.describe('The 10-year yield less the 2-year, in points of percent'),
  dollar_strength_index: known,
  market_trend: known.describe('The S&P 500 against its 200-day average, in percent'),
});

export const marketContextSchema = indicatorsSchema
  .extend({ regime: z.enum([...REGIMES, 'unknown']), adjustments: texts })
  .meta({ id: 'MarketContext' });
export type MarketContextJson = z.output<typeof marketContextSchema>;

export const valuesSchema = z.record(text, z.union([number, flag, text]).nullable());
export const priceSchema = z.object({ value: number, currency: text, date });

export const scoreSchema = z
  .object({
    ...assetFields,
    as_of: date,
    final_score: number,
    grade: letter,
    provisional: flag.describe('Data is missing, old or in doubt'),
    is_a_plus_candidate: flag.describe('A+ status: grade A+, and not provisional'),
    confidence_level: number,
    component_scores: componentScoresSchema,
    analysis_summary: z.object({ composite_score: number, strengths: texts, weaknesses: texts }),
    metrics: valuesSchema,
    criteria_used: z
      .record(text, z.union([number, flag, texts.readonly()]))
      .describe('The criteria, preferences and market factors in force'),
    checklist: z.array(
      z.object({ criterion: text, verdict: z.enum(['pass', 'fail', 'not measured', 'not applicable']), text }),
    ),
    market_context: marketContextSchema,
    rationale: texts,
    sources,
    statement_figures: z
      .record(text, z.array(statementFigureSchema))
      .describe('By metric, the amounts that it was worked out from'),
    cautions: z
      .array(z.object({ kind: z.enum(CAUTION_KINDS), text }))
      .describe('What to know beside the grade. None changes the score'),
    method_version: z.int(),
    price: priceSchema.nullable(),
    day_change: known.describe('The last price against the adjusted close before it'),
    ...originFields,
  })
  .meta({ id: 'Score' });
export type ScoreJson = z.output<typeof scoreSchema>;

export const finalScore = ({ score, rubric }: Graded): number => roundScore(score, rubric.settings.aPlusThreshold, 4);

export function indicatorsJson(indicators: Indicators): z.output<typeof indicatorsSchema> {
  const inPercent = (fraction: number | undefined): number | null => rounded(fraction && fraction * 100, 2);
  return {
    vix: rounded(indicators.vix, 2),
    inflation_rate: inPercent(indicators.inflation),
    interest_rates: inPercent(indicators.policyRate),
    interest_rate_change: inPercent(indicators.policyRateChange),
    yield_curve_slope: inPercent(indicators.yieldCurve),
    dollar_strength_index: rounded(indicators.dollarIndex, 2),
    market_trend: inPercent(indicators.trend),
  };
}

export function marketContextJson(conditions: Conditions, type?: AssetType): MarketContextJson {
  return {
    regime: conditions.regime,
    ...indicatorsJson(conditions.indicators),
    adjustments: describeAdjustments(conditions, type?.name),
  };
}

export function componentScoresJson({ components }: Graded): ComponentScoresJson {
  return {
    fundamental_score: rounded(components.fundamental),
    technical_score: rounded(components.technical),
    quality_score: rounded(components.quality),
    risk_score: rounded(components.risk),
  };
}

/** Fees, and limits on them, are the one kind of ratio that is in percent on the wire. */
function onTheWire<T>(type: AssetType, metric: string | undefined, value: T): T | number {
  if (typeof value !== 'number') return value;
  return type.metrics[metric ?? '']?.unit === 'fee' ? tidy(value * 100) : toDigits(value, 7);
}

/** An object that was built key by key is a hash table inside V8, and slow to copy. One from JSON is not. */
const compact = <T>(value: T): T => JSON.parse(JSON.stringify(value)) as T;

// Copying a finished object is many times faster than building one key by key, so these two are built once each.
const unknownMetrics = memoized((type: AssetType): ScoreJson['metrics'] =>
  compact(Object.fromEntries(Object.keys(type.metrics).map((name) => [name, null]))),
);

function metricsJson(type: AssetType, figures: Figures): ScoreJson['metrics'] {
  const metrics = { ...unknownMetrics(type) };
  for (const name in figures) if (name in metrics) metrics[name] = onTheWire(type, name, figures[name] ?? null);
  return metrics;
}

export const criteriaUsedJson = (rubric: Rubric): ScoreJson['criteria_used'] => {
  const used = { ...criteriaUsed(rubric.criteria, rubric) };
  for (const name in rubric.criteria) {
    const value = used[name];
    if (typeof value === 'object') used[name] = [...value];
  }
  return used;
};

const criteriaUsed = memoized(
  (criteria: Rubric['criteria'], { type, settings, tuning }: Rubric): ScoreJson['criteria_used'] =>
    compact({
      ...Object.fromEntries(
        Object.entries(criteria).map(([name, value]) => [name, onTheWire(type, type.criteria[name]?.metric, value)]),
      ),
      ...Object.fromEntries(PREFERENCES.map((name) => [name, settings.overrides[name] === true])),
      a_plus_threshold: settings.aPlusThreshold,
      confidence_threshold: settings.confidenceThreshold,
      quality_weight: tuning.qualityWeight,
      volatility_penalty: tuning.volatilityPenalty,
      debt_penalty: tuning.debtPenalty,
      dividend_bonus: tuning.dividendBonus,
    }),
);

export function rationaleJson({ strengths, weaknesses, path, caveats }: Rationale): string[] {
  return [
    ...strengths,
    ...weaknesses,
    ...(path ? [path] : []),
    ...(caveats.length > 0 ? [`Provisional: ${listed(caveats)}.`] : []),
  ];
}

export function scoreJson(
  { snapshot, graded }: Scored,
  { macro, origin }: { macro: Macro; origin: Origin },
): ScoreJson {
  const { rubric, figures } = graded;
  const rationale = explain(graded);
  return {
    symbol: snapshot.asset.symbol,
    name: snapshot.asset.name,
    asset_type: snapshot.asset.type,
    as_of: snapshot.asOf,
    final_score: finalScore(graded),
    grade: graded.grade,
    provisional: graded.provisional,
    is_a_plus_candidate: graded.aPlus,
    confidence_level: rounded(graded.confidence) as number,
    component_scores: componentScoresJson(graded),
    analysis_summary: {
      composite_score: finalScore(graded),
      strengths: rationale.strengths,
      weaknesses: rationale.weaknesses,
    },
    metrics: metricsJson(rubric.type, figures),
    criteria_used: criteriaUsedJson(rubric),
    checklist: checklist(rubric, figures).map((each) => ({
      criterion: each.name,
      verdict: each.verdict,
      text: describeCheck(rubric, figures, each),
    })),
    market_context: marketContextJson(rubric.conditions, rubric.type),
    rationale: rationaleJson(rationale),
    cautions: cautionsOf({ snapshot, graded }).map(({ kind, text }) => ({ kind, text })),
    sources: [...snapshot.sources, ...macro.sources],
    statement_figures: statementFiguresJson(snapshot),
    method_version: METHOD_VERSION,
    price: snapshot.price ?? null,
    day_change: rounded(snapshot.dayChange, 6),
    built_in: origin.builtIn === true,
    warnings: origin.warnings,
  };
}

export const candidateSchema = z
  .object({
    ...assetFields,
    current_price: known,
    currency: text.nullable(),
    market_cap: known.describe('In USD. For a fund, its assets'),
    preliminary_score: known.describe('The fundamental score, which is what a first screen goes by'),
    discovery_date: date,
  })
  .meta({ id: 'Candidate' });

export function candidateJson({ snapshot, graded }: Scored): z.output<typeof candidateSchema> {
  const size = graded.figures[graded.rubric.type.size];
  return {
    symbol: snapshot.asset.symbol,
    name: snapshot.asset.name,
    asset_type: snapshot.asset.type,
    current_price: snapshot.price?.value ?? null,
    currency: snapshot.price?.currency ?? null,
    market_cap: typeof size === 'number' ? Math.round(size) : null,
    preliminary_score: rounded(graded.components.fundamental),
    discovery_date: snapshot.asOf,
  };
}
