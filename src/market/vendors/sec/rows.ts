import { z } from 'zod';

/** The rows that fit `schema`. One bad row does not spoil the rest. */
export function validRows<T>(schema: z.ZodType<T>, rows: readonly unknown[]): T[] {
  return rows.flatMap((row) => {
    const parsed = schema.safeParse(row);
    return parsed.success ? [parsed.data] : [];
  });
}

/** The SEC's number for a filer. Some replies have it as text. */
export const CIK = z.union([z.number(), z.string().regex(/^\d+$/).transform(Number)]).pipe(z.int().positive());
