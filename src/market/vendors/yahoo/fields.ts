import { z } from 'zod';
import { DAY_MS, dateOf, type IsoDate } from '../../../lib/dates.ts';

/** A field that is absent or malformed is unknown, and spoils nothing around it. */
export const maybe = <T>(schema: z.ZodType<T>): z.ZodType<T | undefined> => schema.optional().catch(undefined);

/** Yahoo writes a number bare or as `{raw, fmt}`, and a missing one as `{}`. */
export const figure: z.ZodType<number | undefined> = maybe(
  z.union([z.number(), z.object({ raw: z.number() }).transform(({ raw }) => raw)]),
);

/** For a price, size or fee, where Yahoo writes 0 for what it does not know. */
export const positive: z.ZodType<number | undefined> = figure.transform((value) =>
  value !== undefined && value > 0 ? value : undefined,
);

export const text: z.ZodType<string | undefined> = maybe(z.string().trim().min(1));

/** The elements that fit. */
export const listOf = <T>(schema: z.ZodType<T>): z.ZodType<T[]> =>
  z.array(maybe(schema)).transform((items) => items.filter((item) => item !== undefined));

const LAST_YEAR_MS = 130 * 365 * DAY_MS;

export function dateAt(epochSeconds: number | undefined, offsetSeconds: number = 0): IsoDate | undefined {
  const time = ((epochSeconds ?? Number.NaN) + offsetSeconds) * 1000;
  return Math.abs(time) < LAST_YEAR_MS ? dateOf(time) : undefined;
}

export const divided = (value: number | undefined, by: number): number | undefined =>
  value === undefined ? undefined : Number((value / by).toPrecision(12));

const MINOR_UNITS: ReadonlyMap<string, readonly [currency: string, perMajor: number]> = new Map([
  ['GBp', ['GBP', 100]],
  ['GBX', ['GBP', 100]],
  ['ZAc', ['ZAR', 100]],
  ['ILA', ['ILS', 100]],
  ['USX', ['USD', 100]],
  ['KWF', ['KWD', 1000]],
]);

/** Some exchanges price in pence or cents. Market caps are in the major unit even there. */
export const majorUnit = (code: string): readonly [currency: string, perMajor: number] =>
  MINOR_UNITS.get(code) ?? [code, 1];
