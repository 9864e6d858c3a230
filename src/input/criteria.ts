import { UserError } from '../lib/errors.ts';
import { formatFigure, listed, quoted, tidy, type Unit } from '../lib/format.ts';
import type { AssetType, Criterion, CriterionValue } from '../scoring/asset-type.ts';
import { ASSET_TYPES } from '../scoring/registry.ts';
import { type Overrides, PREFERENCES, REGIONS } from '../scoring/settings.ts';
import { findCountry, notSearched } from './countries.ts';
import { parseNumber } from './numbers.ts';
import { didYouMean } from './spelling.ts';
import { keyOf, parseChoice, parseFlag, reading } from './values.ts';

/** Criteria as they arrive: typed text, or JSON values. */
export type RawCriteria = Readonly<Record<string, unknown>>;

const MULTIPLES: Readonly<Record<string, number>> = { k: 1e3, m: 1e6, b: 1e9, t: 1e12 };
const AMOUNT = /^(.*?[\d.,])\s*(%|k|m|mn|million|b|bn|billion|t|tn|trillion)?$/i;
const REGION_WORDS: ReadonlyMap<string, string> = new Map(Object.entries({ europe: 'EU', swiss: 'CH' }));

function parseRegion(word: string): string {
  const country = findCountry(word);
  if (country && country.code !== country.region) throw new UserError(notSearched(country));
  return parseChoice(country?.code ?? REGION_WORDS.get(word.toLowerCase()) ?? word, REGIONS);
}

export function parseRegions(text: string): string[] {
  const words = text.split(/[\s,;]+/).filter(Boolean);
  return [...new Set(words.map(parseRegion))].sort();
}

const unitOf = (type: AssetType, criterion: Criterion): Unit => type.metrics[criterion.metric]?.unit ?? 'ratio';

export function showCriterion(type: AssetType, name: string, value: CriterionValue): string {
  const criterion = type.criteria[name];
  if (typeof value === 'object') return value.join(',') || 'none';
  return criterion &&
    typeof value === 'number' &&
    !criterion.scale &&
    ['percent', 'fee'].includes(unitOf(type, criterion))
    ? formatFigure(value, 'fee')
    : String(value);
}

/** What a criterion accepts, in words. */
export function describeRange(type: AssetType, name: string): string {
  const { test, range, aboveLow } = type.criteria[name] as Criterion;
  if (test === 'required') return 'true or false';
  if (test === 'one of') return `any of ${listed(REGIONS)}`;
  if (!range) return '0 or more';
  const [low, high] = range.map((bound) => showCriterion(type, name, bound));
  return aboveLow ? `above ${low}, up to ${high}` : `${low} to ${high}`;
}

function parseLimit(type: AssetType, name: string, text: string): number {
  const criterion = type.criteria[name] as Criterion;
  const unit = unitOf(type, criterion);
  const [, digits = text, suffix = ''] = (text.length < 50 && AMOUNT.exec(text)) || [];
  const number = parseNumber(digits, 'plain');
  const isPercent = suffix === '%';
  if (suffix && (isPercent ? !['percent', 'fee', 'ratio'].includes(unit) : unit !== 'usd')) {
    throw new UserError(`${quoted(text)} has the wrong unit`);
  }
  const multiple = MULTIPLES[suffix.charAt(0).toLowerCase()];
  const scaled = multiple ? (number * multiple) / (criterion.scale ?? 1) : number;
  const value = tidy(isPercent || unit === 'fee' ? scaled / 100 : scaled);
  const [low, high] = criterion.range ?? [0, Number.MAX_SAFE_INTEGER];
  const fits = (x: number): boolean => (criterion.aboveLow ? x > low : x >= low) && x <= high;
  if (fits(value)) return value;
  const hint =
    !suffix && (unit === 'percent' || unit === 'ratio') && fits(value / 100) ? ` Did you mean ${number}%?` : '';
  throw new UserError(`${text} is out of range (${describeRange(type, name)}).${hint}`);
}

function parseValue(type: AssetType, name: string, text: string): CriterionValue {
  const { test } = type.criteria[name] as Criterion;
  if (test === 'required') return parseFlag(text);
  if (test === 'one of') return /^(none|any|all)$/i.test(text) ? [] : parseRegions(text);
  return parseLimit(type, name, text);
}

export function asText(value: unknown): string {
  if (Array.isArray(value) && value.every((each) => typeof each === 'string')) return value.join(',');
  if (['string', 'number', 'boolean'].includes(typeof value)) return String(value).trim();
  throw new UserError('give a number, true or false, or text');
}

/** The types among `types` that have a criterion of this name, with or without its prefix. */
export function ownersOf(key: string, types: readonly AssetType[]): { type: AssetType; name: string }[] {
  return types.flatMap((type) => {
    const name = key.startsWith(`${type.name}_`) ? key.slice(type.name.length + 1) : key;
    return Object.hasOwn(type.criteria, name) ? [{ type, name }] : [];
  });
}

export const isPreference = (key: string): boolean => PREFERENCES.some((name) => name === key);

export function unknownCriterion(
  key: string,
  types: readonly AssetType[],
  alsoKnown: readonly string[] = [],
): UserError {
  const elsewhere = ownersOf(key, ASSET_TYPES).map(({ type }) => type.labels[1]);
  if (elsewhere.length > 0) {
    return new UserError(
      `${key} is a criterion for ${listed(elsewhere)}, not for ${listed(types.map((t) => t.labels[1]))}.`,
    );
  }
  const known = [...types.flatMap((type) => Object.keys(type.criteria)), ...PREFERENCES, ...alsoKnown];
  return new UserError(
    `${quoted(key)} is not an option or a criterion.${didYouMean(key, known) || ' See /help criteria.'}`,
  );
}

/** Checks criteria and preferences against their ranges. A name without a prefix goes to each type that has it. */
export function parseCriteria(raw: RawCriteria, types: readonly AssetType[]): Overrides {
  const general: Record<string, CriterionValue> = {};
  const prefixed: Record<string, CriterionValue> = {};
  for (const [given, value] of Object.entries(raw)) {
    const key = keyOf(given.toLowerCase());
    if (isPreference(key)) {
      general[key] = reading(key, () => parseFlag(asText(value)));
      continue;
    }
    const owners = ownersOf(key, types);
    if (owners.length === 0) throw unknownCriterion(key, types);
    for (const { type, name } of owners) {
      const target = name === key ? general : prefixed;
      target[`${type.name}_${name}`] = reading(key, () => parseValue(type, name, asText(value)));
    }
  }
  return { ...general, ...prefixed };
}

/** As `name=value` pairs that `parseCriteria` reads back: those that touch `types`. */
export function showOverrides(overrides: Overrides, types: readonly AssetType[]): string[] {
  return Object.entries(overrides).flatMap(([key, value]) => {
    if (isPreference(key)) return value ? [`${key}=true`] : [];
    return ownersOf(key, types).map(
      ({ type, name }) => `${types.length > 1 ? key : name}=${showCriterion(type, name, value)}`,
    );
  });
}
