import { memoized } from '../../lib/collections.ts';
import { listed, tidy } from '../../lib/format.ts';
import { toDecimals, toDigits } from '../../lib/rounding.ts';
import type { Macro, Origin, Snapshot, Source } from '../../market/provider.ts';
import { describeAdjustments } from '../../scoring/adjustments.ts';
import type { AssetType, CriterionValue, Figures, FigureValue } from '../../scoring/asset-type.ts';
import { type Caution, cautionsOf } from '../../scoring/cautions.ts';
import { checklist, type Verdict } from '../../scoring/checklist.ts';
import type { Graded } from '../../scoring/grade.ts';
import { type Grade, roundScore } from '../../scoring/grades.ts';
import { METHOD_VERSION } from '../../scoring/method.ts';
import { describeCheck, explain, type Rationale } from '../../scoring/rationale.ts';
import type { Conditions, Indicators, Regime } from '../../scoring/regime.ts';
import type { Rubric } from '../../scoring/rubric.ts';
import { PREFERENCES } from '../../scoring/settings.ts';
import { type StatementInput, statementInputs } from '../../scoring/statement-inputs.ts';
import type { Scored } from '../../screening/assess.ts';

export interface ComponentScoresJson {
  fundamental_score: number | null;
  technical_score: number | null;
  quality_score: number | null;
  risk_score: number | null;
}

/** Rates are in percent, as `market_context` takes them. */
export interface IndicatorsJson {
  vix: number | null;
  inflation_rate: number | null;
  interest_rates: number | null;
  interest_rate_change: number | null;
  yield_curve_slope: number | null;
  dollar_strength_index: number | null;
  market_trend: number | null;
}

export interface MarketContextJson extends IndicatorsJson {
  regime: Regime;
  adjustments: string[];
}

export interface ScoreJson {
  symbol: string;
  name: string;
  asset_type: string;
  as_of: string;
  final_score: number;
  grade: Grade;
  provisional: boolean;
  is_a_plus_candidate: boolean;
  confidence_level: number;
  component_scores: ComponentScoresJson;
  analysis_summary: { composite_score: number; strengths: string[]; weaknesses: string[] };
  metrics: Record<string, FigureValue | null>;
  criteria_used: Record<string, CriterionValue>;
  checklist: { criterion: string; verdict: Verdict; text: string }[];
  market_context: MarketContextJson;
  rationale: string[];
  cautions: Pick<Caution, 'kind' | 'text'>[];
  sources: Source[];
  statement_figures: Record<string, StatementFigureJson[]>;
  method_version: number;
  price: { value: number; currency: string; date: string } | null;
  day_change: number | null;
  built_in: boolean;
  warnings: string[];
}

export const rounded = (value: number | undefined, decimals: number = 4): number | null =>
  value === undefined ? null : toDecimals(value, decimals);

export const finalScore = ({ score, rubric }: Graded): number => roundScore(score, rubric.settings.aPlusThreshold, 4);

export function indicatorsJson(indicators: Indicators): IndicatorsJson {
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

export interface StatementFigureJson {
  name: string;
  value: number;
  /** Null for a count of shares. */
  currency: string | null;
  period: StatementInput['period'];
  period_end: string;
  source: string;
  form: string | null;
  filed: string | null;
  other_value: { value: number; source: string } | null;
}

/** For each metric that comes from statements, the amounts that it was worked out from, newest first. */
export function statementFiguresJson({ statements, asOf, figures }: Snapshot): Record<string, StatementFigureJson[]> {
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

export interface CandidateJson {
  symbol: string;
  name: string;
  asset_type: string;
  current_price: number | null;
  currency: string | null;
  /** In USD. For a fund, its assets. */
  market_cap: number | null;
  /** The fundamental score, which is what a first screen goes by. */
  preliminary_score: number | null;
  discovery_date: string;
}

export function candidateJson({ snapshot, graded }: Scored): CandidateJson {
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
