import { z } from 'zod';
import type { DiscoveryJson } from '../../features/discover/json.ts';
import type { ScoreJson } from '../../features/score/json.ts';
import { describeRange } from '../../input/criteria.ts';
import type { MonitorJson } from '../../json/monitor.ts';
import type { RegimeJson } from '../../json/regime.ts';
import { LIMITS } from '../../lib/limits.ts';
import { CAUTION_KINDS } from '../../scoring/cautions.ts';
import { GRADES } from '../../scoring/grades.ts';
import { REGIMES } from '../../scoring/regime.ts';
import { ASSET_TYPES } from '../../scoring/registry.ts';
import { PREFERENCES } from '../../scoring/settings.ts';
import { ERROR_CODES } from './errors.ts';

const [text, number, flag] = [z.string(), z.number(), z.boolean()];
const texts = z.array(text);
const date = z.iso.date();
const known = number.nullable();
const grade = z.enum(GRADES);
const regime = z.enum([...REGIMES, 'unknown']);
const sources = z.array(z.object({ name: text, what: text, date: date.optional() }));

const components = { fundamental_score: known, technical_score: known, quality_score: known, risk_score: known };
const indicators = z.object({
  vix: known,
  inflation_rate: known,
  interest_rates: known,
  interest_rate_change: known,
  yield_curve_slope: known,
  dollar_strength_index: known,
  market_trend: known,
});
const marketContext = indicators.extend({ regime, adjustments: texts }).meta({ id: 'MarketContext' });

const statementFigure = z
  .object({
    name: text,
    value: number,
    currency: text.nullable(),
    period: z.enum(['trailing_year', 'fiscal_year', 'balance_sheet']),
    period_end: date,
    source: text,
    form: text.nullable(),
    filed: date.nullable(),
    other_value: z.object({ value: number, source: text }).nullable(),
  })
  .meta({ id: 'StatementFigure' });

export const scoreFields = z.object({
  symbol: text,
  name: text,
  asset_type: text,
  as_of: date,
  final_score: number,
  grade,
  provisional: flag,
  is_a_plus_candidate: flag.describe('A+ status: grade A+, and not provisional'),
  confidence_level: number,
  component_scores: z.object(components),
  analysis_summary: z.object({ composite_score: number, strengths: texts, weaknesses: texts }),
  metrics: z.record(text, z.union([number, flag, text]).nullable()),
  criteria_used: z.record(text, z.union([number, flag, texts])),
  checklist: z.array(
    z.object({ criterion: text, verdict: z.enum(['pass', 'fail', 'not measured', 'not applicable']), text }),
  ),
  market_context: marketContext,
  rationale: texts,
  sources,
  statement_figures: z
    .record(text, z.array(statementFigure))
    .describe('By metric, the amounts that it was worked out from'),
  cautions: z
    .array(z.object({ kind: z.enum(CAUTION_KINDS), text }))
    .describe('What to know beside the grade. None changes the score'),
  method_version: z.int(),
  price: z.object({ value: number, currency: text, date }).nullable(),
  day_change: known,
  built_in: flag.describe('From the built-in table, and not live'),
  warnings: texts,
});

export const scoreSchema: z.ZodType<ScoreJson> = scoreFields.meta({ id: 'Score' });

const match = scoreFields
  .extend({
    values: z.record(text, z.union([number, flag, text]).nullable()).describe('What was sorted or filtered on'),
    unmeasured: texts.describe('The metrics that passed a criterion without being measured'),
  })
  .meta({ id: 'Match' });

const candidate = z
  .object({
    symbol: text,
    name: text,
    asset_type: text,
    current_price: known,
    currency: text.nullable(),
    market_cap: known,
    preliminary_score: known,
    discovery_date: date,
  })
  .meta({ id: 'Candidate' });

const analysis = z
  .object({
    candidate,
    ...components,
    final_score: number,
    final_grade: grade,
    provisional: flag,
    confidence_level: number,
    rationale: texts,
  })
  .meta({ id: 'Analysis' });

const improvement = z.object({
  current_holding: text,
  current_grade: grade,
  recommended_replacement: candidate,
  expected_grade_improvement: known,
  reason: text,
  risk_impact: z.object({ volatility_change: known, drawdown_change: known, concentration_change: known }),
  cost_analysis: z.object({
    yearly_fee_change: known,
    currency: text,
    includes_tax_and_trading_costs: z.literal(false),
  }),
  implementation_priority: z.int().min(1).max(5),
});

export const discoverySchema: z.ZodType<DiscoveryJson> = z
  .object({
    discovery_date: date,
    asset_type: text,
    total_screened: z.int(),
    total_passed: z.int(),
    total_ungraded: z.int(),
    total_a_plus: z.int(),
    a_plus_candidates: z.array(analysis).max(LIMITS.jsonCandidates),
    near_misses: z.array(analysis),
    matches: z.array(match).describe('What passed, in the order asked for, up to `limit` for each type'),
    total_matches: z.int(),
    coverage: text.describe('Which assets were searched, and which were left out'),
    rescaled: flag.describe('The criteria of this request changed the scores'),
    portfolio_improvements: z.array(improvement),
    market_context: marketContext,
    execution_time_seconds: number,
    failures: z.array(z.object({ asset_type: text, message: text })),
    built_in: flag,
    warnings: texts,
  })
  .meta({ id: 'Discovery' });

export const regimeSchema: z.ZodType<RegimeJson> = z
  .object({ regime, as_of: date, indicators, adjustments: texts, sources, built_in: flag, warnings: texts })
  .meta({ id: 'Regime' });

const change = z
  .object({
    symbol: text.nullable(),
    asset_type: text.nullable(),
    kind: text,
    date: date.nullable(),
    from_grade: text.nullable(),
    to_grade: text.nullable(),
    from_score: known,
    to_score: known,
    severity: text,
    reasons: texts,
    alternatives: texts,
  })
  .meta({ id: 'Change' });

const point = z.object({ date, final_score: number, grade: text, method_version: z.int() });

export const monitorSchema: z.ZodType<MonitorJson> = z
  .object({
    symbol: text,
    name: text,
    asset_type: text,
    as_of: date,
    grade,
    final_score: number,
    provisional: flag,
    is_a_plus_candidate: flag.describe('A+ status on the latest data'),
    last_change: change.nullable(),
    changes: z.array(change),
    history: z.array(point),
    recorded_from: date.nullable(),
    earlier_history: z.array(point).describe('Worked out from past data, for the time before the record'),
    earlier_changes: z.array(change),
    recorded: flag.describe('Recorded by a watch, and not worked out from past data'),
    built_in: flag,
    warnings: texts,
  })
  .meta({ id: 'Monitor' });

export const errorSchema: z.ZodType = z
  .object({ error: z.object({ code: z.enum(Object.values(ERROR_CODES)), message: text }), request_id: text })
  .meta({ id: 'Error' });

const criterionValue = z.union([number, flag, text, texts], 'give a number, true or false, or text');

/** The names and ranges are checked by the parser that chat uses, so that the two cannot differ. */
export const criteriaSchema: z.ZodType<Record<string, unknown>> = z
  .looseObject(
    Object.fromEntries([
      ...ASSET_TYPES.flatMap((type) =>
        Object.keys(type.criteria).map((name) => [
          `${type.name}_${name}`,
          criterionValue.optional().describe(describeRange(type, name)),
        ]),
      ),
      ...PREFERENCES.map((name) => [name, criterionValue.optional().describe('true or false')]),
    ]),
  )
  .meta({ id: 'Criteria', description: "Hard filters. A name may leave out its type's prefix. Fees are in percent." });
