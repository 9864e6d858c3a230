import { z } from 'zod';
import { parseCriteria } from '../../input/criteria.ts';
import { parseNumber } from '../../input/numbers.ts';
import { didYouMean } from '../../input/spelling.ts';
import { parseChoice, parseFlag, reading } from '../../input/values.ts';
import type { IsoDate } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import { listed, quoted, tidy } from '../../lib/format.ts';
import { LIMITS } from '../../lib/limits.ts';
import { notGraded } from '../../market/market.ts';
import { deriveFigures } from '../../market/measure.ts';
import { assetId, normalizeSymbol } from '../../market/symbols.ts';
import type { AssetType, Figures, FigureValue, Metric } from '../../scoring/asset-type.ts';
import { grade } from '../../scoring/grade.ts';
import { type Conditions, conditionsOf, type Indicators, REGIMES } from '../../scoring/regime.ts';
import { TYPE_NAMES, typeNamed } from '../../scoring/registry.ts';
import { rubricFor } from '../../scoring/rubric.ts';
import { type Settings, withOverrides } from '../../scoring/settings.ts';
import type { Assessment } from '../../screening/assess.ts';

const expected =
  (what: string) =>
  ({ input }: { input?: unknown }): string =>
    input === undefined ? `it is missing; give ${what}` : `it must be ${what}`;

const values = z.record(z.string(), z.unknown(), { error: expected('an object of names and values') });

export const suppliedSchema = z.strictObject({
  symbol: z
    .string({ error: expected('a symbol, as text') })
    .trim()
    .min(1)
    .max(LIMITS.symbolCharacters),
  asset_type: z.string({ error: expected(listed(TYPE_NAMES, 'or')) }),
  fundamental_data: values,
  market_context: values.nullish(),
  custom_criteria: values.nullish(),
});

/** Figures that a user supplies for grading, in the units of the JSON interface. */
export type Supplied = z.input<typeof suppliedSchema>;

/** Each key's indicator, and what to divide it by. */
const CONTEXT_KEYS: Readonly<Record<string, readonly [keyof Indicators, number]>> = {
  vix: ['vix', 1],
  vix_level: ['vix', 1],
  inflation: ['inflation', 100],
  inflation_rate: ['inflation', 100],
  interest_rates: ['policyRate', 100],
  interest_rate_change: ['policyRateChange', 100],
  yield_curve_slope: ['yieldCurve', 100],
  dollar_strength_index: ['dollarIndex', 1],
  market_trend: ['trend', 100],
};

function numberOf(value: unknown): number {
  const number = typeof value === 'string' ? parseNumber(value.trim(), 'plain') : value;
  if (typeof number !== 'number' || Number.isNaN(number)) throw new UserError('it must be a number');
  // No real figure comes near this, and far past it a percentage overflows.
  if (Math.abs(number) > 1e18) throw new UserError(`${number} is too large`);
  return number;
}

function figureOf(value: unknown, { unit, choices, nonNegative }: Metric): FigureValue {
  if (typeof value === 'object') throw new UserError('it must be a single value');
  if (unit === 'flag') return typeof value === 'boolean' ? value : parseFlag(String(value));
  if (unit === 'text') return choices ? parseChoice(String(value), choices) : String(value);
  const digits =
    typeof value === 'string' && (unit === 'percent' || unit === 'fee') ? /^(.*)%\s*$/.exec(value)?.[1] : undefined;
  const number = numberOf(digits ?? value);
  if (nonNegative && number < 0) throw new UserError(`${number} is below zero`);
  return unit === 'fee' || digits !== undefined ? tidy(number / 100) : number;
}

function unknownKey(section: string, key: string, known: readonly string[]): UserError {
  return new UserError(
    `${section} has an unknown key, ${quoted(key)}.${didYouMean(key.toLowerCase(), known) || ` It takes ${known.join(', ')}.`}`,
  );
}

function figuresOf(type: AssetType, data: Record<string, unknown>): Figures {
  const figures: Record<string, FigureValue> = {};
  for (const key of Object.keys(data)) {
    const value = data[key];
    const metric = Object.hasOwn(type.metrics, key) ? type.metrics[key] : undefined;
    if (!metric) throw unknownKey('fundamental_data', key, Object.keys(type.metrics));
    if (value !== null && value !== undefined)
      figures[key] = reading(`fundamental_data.${key}`, () => figureOf(value, metric));
  }
  return deriveFigures(type, figures);
}

function contextOf(context: Record<string, unknown>): Conditions {
  const { regime } = context;
  const indicators: Indicators = {};
  for (const key of Object.keys(context)) {
    if (key === 'regime') continue;
    const value = context[key];
    const known = Object.hasOwn(CONTEXT_KEYS, key) ? CONTEXT_KEYS[key] : undefined;
    if (!known) throw unknownKey('market_context', key, [...Object.keys(CONTEXT_KEYS), 'regime']);
    if (value !== null && value !== undefined)
      indicators[known[0]] = tidy(reading(`market_context.${key}`, () => numberOf(value)) / known[1]);
  }
  if (regime === undefined || regime === null) return conditionsOf(indicators);
  if (typeof regime === 'object') throw new UserError('market_context.regime: it must be a single value.');
  const name = String(regime).replace(/_volatility$/i, '_vol');
  return conditionsOf(
    indicators,
    reading('market_context.regime', () => parseChoice(name, [...REGIMES, 'unknown' as const])),
  );
}

const isPlain = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/** The same shape, but its sections are not copied key by key, which would be a tenth of a score's cost. */
const quickSchema = suppliedSchema.extend({
  fundamental_data: z.unknown(),
  market_context: z.unknown().optional(),
  custom_criteria: z.unknown().optional(),
});

function checked(input: unknown): z.output<typeof suppliedSchema> {
  const quick = quickSchema.safeParse(input).data;
  if (
    quick &&
    isPlain(quick.fundamental_data) &&
    isPlain(quick.market_context ?? {}) &&
    isPlain(quick.custom_criteria ?? {})
  )
    return quick as z.output<typeof suppliedSchema>;
  const { data, error } = suppliedSchema.safeParse(input);
  if (data) return data;
  const stray = error.issues.find((issue) => issue.code === 'unrecognized_keys')?.keys[0];
  if (stray !== undefined) throw unknownKey('The input', stray, Object.keys(suppliedSchema.shape));
  throw new UserError(
    error.issues.map(({ path, message }) => `${path.join('.') || 'The input'}: ${message}.`).join(' '),
  );
}

/** Grades figures as they are given. No provider is asked, and their age is not checked. */
export function gradeSupplied(input: unknown, settings: Settings, today: IsoDate): Assessment {
  const { symbol: given, asset_type, fundamental_data, market_context, custom_criteria } = checked(input);
  const symbol = normalizeSymbol(given);
  const type = reading('asset_type', () => typeNamed(asset_type));
  const figures = figuresOf(type, fundamental_data);
  const conditions = contextOf(market_context ?? {});
  const chosen = custom_criteria
    ? withOverrides(
        settings,
        reading('custom_criteria', () => parseCriteria(custom_criteria, [type])),
      )
    : settings;
  const graded = grade(rubricFor(type, chosen, conditions, figures), figures);
  if (!graded.graded) throw notGraded(symbol, graded.reason);
  const asset = { id: assetId(type.name, symbol), type: type.name, symbol, name: symbol };
  return {
    snapshot: { asset, asOf: today, figures, doubts: [], sources: [{ name: 'Supplied by you', what: 'figures' }] },
    graded,
    macro: { asOf: today, indicators: conditions.indicators, dates: {}, sources: [] },
    origin: { provider: 'supplied', warnings: [] },
    others: [],
  };
}
