import fc from 'fast-check';
import { expect, it } from 'vitest';
import { dateOf } from '../../src/lib/dates.ts';
import { oneDecimal, toDecimals, toDigits } from '../../src/lib/rounding.ts';

/** Any double, and the short decimals that lie on or beside a tie. */
const value = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.tuple(fc.integer(), fc.integer({ min: -14, max: 8 })).map(([digits, power]) => Number(`${digits}5e${power}`)),
);
const options = { seed: 1, numRuns: 3000 };

it("rounds exactly as the runtime's own text does", () => {
  fc.assert(
    fc.property(value, fc.integer({ min: 1, max: 12 }), (x, n) => {
      expect(toDecimals(x, n) + 0).toBe(Number(x.toFixed(n)) + 0);
      expect(toDigits(x, n)).toBe(Number(x.toPrecision(n)) + 0);
      expect(oneDecimal(Math.abs(x) % 100)).toBe((Math.abs(x) % 100).toFixed(1));
    }),
    options,
  );
});

it('writes a date as the runtime does', () => {
  fc.assert(
    fc.property(fc.integer({ min: -1e13, max: 1e13 }), (ms) => dateOf(ms) === new Date(ms).toISOString().slice(0, 10)),
    options,
  );
});
