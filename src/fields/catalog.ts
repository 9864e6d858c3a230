import { didYouMean } from '../input/spelling.ts';
import { keyOf } from '../input/values.ts';
import { memoized } from '../lib/collections.ts';
import { UserError } from '../lib/errors.ts';
import { listed, quoted } from '../lib/format.ts';
import type { AssetType } from '../scoring/asset-type.ts';
import { ASSET_TYPES } from '../scoring/registry.ts';
import type { ExtraField, Field } from './field.ts';
import { GRADE_FIELDS, metricField, sectorField } from './metric-fields.ts';
import { CALENDAR_RETURN, PRICE_FIELDS } from './price-fields.ts';
import { OWN_REVENUE, STATEMENT_FIELDS } from './statement-fields.ts';
import { VALUATION_FIELDS } from './valuation-fields.ts';

/** The aliases that completion offers. */
export const COMMON_ALIASES: readonly string[] = ['pe', 'yield', 'fee', 'size', 'growth', 'margin', 'debt'];

/** Alone, these words have always meant a ratio or a flag. In arithmetic, or with a year, they mean the amount. */
const AS_AMOUNTS: Readonly<Record<string, string>> = {
  debt: 'total_debt',
  fcf: 'free_cash_flow',
  dividend: 'dividends_paid',
  dividends: 'dividends_paid',
  assets: 'total_assets',
};

/** Every field that the type has. */
export const fieldsOf: (type: AssetType) => readonly ExtraField[] = memoized((type: AssetType) => [
  ...GRADE_FIELDS,
  ...Object.entries(type.metrics).map(([name, metric]) => metricField(name, metric)),
  ...(type.sectors && !type.metrics.sector ? [sectorField(type)] : []),
  ...PRICE_FIELDS,
  ...(type.traits.hasStatements ? [...VALUATION_FIELDS, ...STATEMENT_FIELDS] : []),
]);

/** A field's own name wins over another's alias. */
export const wordsOf: (type: AssetType) => ReadonlyMap<string, Field> = memoized(
  (type: AssetType) =>
    new Map([
      ...fieldsOf(type).flatMap((field) => field.aliases?.split(' ').map((word) => [word, field] as const) ?? []),
      ...fieldsOf(type).map((field) => [field.name, field] as const),
    ]),
);

export const findField = (type: AssetType, word: string): Field | undefined =>
  wordsOf(type).get(keyOf(word.toLowerCase()));

/** The field that a word means inside an expression. */
export function findTerm(type: AssetType, word: string, hasYear: boolean): Field | undefined {
  const key = keyOf(word.toLowerCase());
  const field = (Object.hasOwn(AS_AMOUNTS, key) && findField(type, AS_AMOUNTS[key] as string)) || findField(type, key);
  if (hasYear && field?.name === 'return_1y') return CALENDAR_RETURN;
  return field?.name === OWN_REVENUE.name ? OWN_REVENUE : field;
}

export const isField = (word: string): boolean => ASSET_TYPES.some((type) => findField(type, word));

export function unknownField(word: string, types: readonly AssetType[]): UserError {
  const plurals = (some: readonly AssetType[]): string => listed(some.map(({ labels }) => labels[1]));
  const owners = ASSET_TYPES.filter((type) => findField(type, word));
  if (owners.length > 0)
    return new UserError(`${quoted(word)} is a metric of ${plurals(owners)}, not of ${plurals(types)}.`);
  const names = [...new Set(types.flatMap((type) => fieldsOf(type).map(({ name }) => name)))];
  const aliases = COMMON_ALIASES.filter((alias) => types.some((type) => findField(type, alias)));
  const hint =
    didYouMean(
      keyOf(word.toLowerCase()),
      [...names, ...aliases].sort((a, b) => a.length - b.length),
    ) || ' /help fields lists them.';
  return new UserError(`${quoted(word)} is not a metric.${hint}`);
}
