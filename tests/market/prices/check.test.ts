import fc from 'fast-check';
import { expect, it } from 'vitest';
import { checkPrices } from '../../../src/market/prices/check.ts';

const LENGTH = 120;
const FIRST_DAY = 19_000;
const RUNS = { seed: 20_240_611, numRuns: 300 };

const series = (values) => ({
  days: Int32Array.from(values, (_, i) => FIRST_DAY + i),
  values: Float64Array.from(values),
});

/** Closes that move by up to 4% a day. */
const walk = fc.array(fc.integer({ min: -40, max: 40 }), { minLength: LENGTH, maxLength: LENGTH }).map((steps) => {
  let price = 50;
  return steps.map((step) => {
    price *= 1 + step / 1000;
    return price;
  });
});
const position = fc.integer({ min: 31, max: LENGTH - 1 });
const splitRatio = fc.constantFrom(2, 3, 4, 5, 10, 20, 50, 1 / 2, 1 / 3, 1 / 8, 1 / 10, 1 / 25);
const quoteOf = (prices) => ({ day: FIRST_DAY + LENGTH - 1, price: prices.at(-1) });

function expectRestored({ closes, unexplained }, prices) {
  expect(unexplained).toEqual([]);
  expect(closes.values).toHaveLength(LENGTH);
  expect(Math.max(...prices.map((price, i) => Math.abs(closes.values[i] / price - 1)))).toBeLessThan(1e-9);
}

it('leaves ordinary closes alone, even where a split that they already allow for is reported', () => {
  fc.assert(
    fc.property(walk, position, splitRatio, (prices, at, ratio) => {
      expectRestored(checkPrices({ closes: series(prices), splits: [{ day: FIRST_DAY + at, ratio }] }), prices);
    }),
    RUNS,
  );
});

it('restores closes in which a reported split was left out or applied twice', () => {
  const ratios = fc.oneof(splitRatio, fc.constantFrom(1.5, 1 / 100));
  fc.assert(
    fc.property(walk, position, ratios, fc.boolean(), (prices, at, ratio, twice) => {
      const closes = series(prices.map((price, i) => (i < at ? price * ratio ** (twice ? -1 : 1) : price)));
      expectRestored(checkPrices({ closes, splits: [{ day: FIRST_DAY + at, ratio }] }), prices);
    }),
    RUNS,
  );
});

it('restores any run of closes in the wrong unit, given a quote in the right one', () => {
  const length = fc.integer({ min: 1, max: LENGTH });
  fc.assert(
    fc.property(walk, position, length, fc.constantFrom(100, 0.01), (prices, at, count, factor) => {
      const closes = series(prices.map((price, i) => (i >= at && i < at + count ? price * factor : price)));
      expectRestored(checkPrices({ closes, quotes: [quoteOf(prices)] }), prices);
    }),
    RUNS,
  );
});

it('never counts an unreported split as a real move, whatever the price did on that day', () => {
  fc.assert(
    fc.property(walk, position, splitRatio, (prices, at, ratio) => {
      const closes = series(prices.map((price, i) => (i < at ? price * ratio : price)));
      const volumes = series(prices.map((_, i) => (i < at ? 1e6 : 1e6 * ratio)));
      const { unexplained } = checkPrices({ closes, volumes, splits: [], quotes: [quoteOf(prices)] });
      expect(unexplained.map(({ index }) => index)).toEqual([at]);
    }),
    RUNS,
  );
});

it('counts a fall of any size up to 90% that came with thirty times the usual trading', () => {
  fc.assert(
    fc.property(walk, position, fc.integer({ min: 20, max: 90 }), (calm, at, percent) => {
      const prices = calm.map((price, i) => (i < at ? price : price * (1 - percent / 100)));
      const volumes = series(prices.map((_, i) => (i === at ? 3e7 : 1e6)));
      expectRestored(checkPrices({ closes: series(prices), volumes, splits: [], quotes: [quoteOf(prices)] }), prices);
    }),
    RUNS,
  );
});

it('gives positive closes on known days for any input, and leaves that input as it was', () => {
  const price = fc.constantFrom(0.01, 0.5, 1, 1.02, 2, 4, 100, 1e4);
  const split = fc.record({ day: fc.integer({ min: FIRST_DAY - 5, max: FIRST_DAY + 45 }), ratio: splitRatio });
  fc.assert(
    fc.property(fc.array(price, { maxLength: 40 }), fc.array(split, { maxLength: 3 }), (prices, splits) => {
      const given = series(prices);
      const { closes } = checkPrices({ closes: given, splits });
      expect(given).toEqual(series(prices));
      expect(closes.values.every((value) => value > 0 && Number.isFinite(value))).toBe(true);
      expect([...given.days]).toEqual(expect.arrayContaining([...closes.days]));
    }),
    RUNS,
  );
});
