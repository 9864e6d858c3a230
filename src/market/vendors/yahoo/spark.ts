import { z } from 'zod';
import { type Series, seriesOf } from '../../../scoring/series.ts';
import { maybe } from './fields.ts';
import { fromYahoo } from './listings.ts';

const DAY_SECONDS = 86_400;

/** A reply has some 50,000 numbers, so they are checked by hand. */
const list = z.custom<unknown[]>(Array.isArray);

/** Closes by symbol. A bar is stamped at its exchange's opening, which in the US and Europe is on the same UTC day. */
export const sparkReply: z.ZodType<Map<string, Series>> = z
  .record(z.string(), maybe(z.object({ timestamp: list, close: list })))
  // The older shape, and an error, both come under one key that is no symbol.
  .refine((reply) => !('spark' in reply || 'finance' in reply))
  .transform((reply) => {
    const found = new Map<string, Series>();
    for (const [symbol, { timestamp = [], close = [] } = {}] of Object.entries(reply)) {
      const points = new Map<number, number>();
      timestamp.forEach((time, i) => {
        const value = close[i];
        if (typeof time === 'number' && typeof value === 'number' && value > 0)
          points.set(Math.floor(time / DAY_SECONDS), value);
      });
      if (points.size > 0) found.set(fromYahoo(symbol), seriesOf(points));
    }
    return found;
  });
