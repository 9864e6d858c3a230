import { z } from 'zod';
import { toDecimals } from '../lib/rounding.ts';
import { GRADES } from '../scoring/grades.ts';
import { TYPE_NAMES } from '../scoring/registry.ts';

// The parts that the schemas of many operations share.

export const text = z.string();
export const texts = z.array(text);
export const number = z.number();
export const flag = z.boolean();
export const date = z.iso.date();
/** A number that is null where it is unknown. */
export const known = number.nullable();
export const letter = z.enum(GRADES);
export const sources = z.array(z.object({ name: text, what: text, date: date.optional() }));
export const failures = z.array(z.object({ input: text, message: text }));
export const assetFields = { symbol: text, name: text, asset_type: text };
export const originFields = { built_in: flag.describe('From the built-in table, and not live'), warnings: texts };

export const symbolInput = text.describe('Ticker, name or ISIN');
export const typeInput = z.enum(TYPE_NAMES).optional();
export const asOfInput = text.describe('Past YYYY-MM-DD').optional();

export const rounded = (value: number | undefined, decimals: number = 4): number | null =>
  value === undefined ? null : toDecimals(value, decimals);

/** It is a list of pairs, since strict function calling allows no record. */
export const criteriaInput = z.array(z.object({ name: text, value: text.describe('Such as 25%, 5 or true') }));

export const byName = (pairs: z.output<typeof criteriaInput> = []): Record<string, string> =>
  Object.fromEntries(pairs.map(({ name, value }) => [name, value]));
