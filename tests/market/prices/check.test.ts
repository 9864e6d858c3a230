import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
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

function expectRestored({ closes, doubts }, prices) {
  expect(doubts).toEqual([]);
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
      const { doubts } = checkPrices({ closes, volumes, splits: [], quotes: [quoteOf(prices)] });
      expect(doubts.map(({ day }) => day - FIRST_DAY)).toEqual([at]);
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

it('restores a run of closes that leaves by any extreme factor and comes back, to within a day of trading', () => {
  fc.assert(
    fc.property(
      walk,
      fc.integer({ min: 31, max: 90 }),
      fc.constantFrom(7.46, 24, 185, 1 / 160),
      (prices, at, factor) => {
        const given = series(prices.map((price, i) => (i >= at && i < at + 10 ? price * factor : price)));
        const { closes, doubts } = checkPrices({ closes: given, splits: [] });
        expect(doubts).toEqual([]);
        expect(Math.max(...prices.map((price, i) => Math.abs(closes.values[i] / price - 1)))).toBeLessThan(0.05);
      },
    ),
    RUNS,
  );
});

describe('a payout', () => {
  const calm = walk.map((prices) => prices.map((price) => 50 * (price / 50) ** 0.2));
  /** The evidence where `paid` of the price left on a day, the event says `stated`, and the closes allow for `booked`. */
  function paying(prices, at, { paid, stated = paid, booked = stated, lateBy = 0 }) {
    const traded = prices.map((price, i) => (i < at ? price / (1 - paid) : price));
    const payouts = stated ? [{ day: FIRST_DAY + at + lateBy, amount: stated * traded[at - 1], kind: 'dividend' }] : [];
    const closes = series(traded.map((price, i) => (i < at + lateBy ? price * (1 - booked) : price)));
    return { closes, tradedCloses: series(traded), splits: [], payouts, quotes: [quoteOf(prices)] };
  }
  const anyDay = fc.integer({ min: 31, max: LENGTH - 5 });
  const share = fc.integer({ min: 8, max: 45 }).map((percent) => percent / 100);

  it.each([
    ['booked rightly', (paid) => ({ paid })],
    ['left out', (paid) => ({ paid, booked: 0 })],
    ['booked twice', (paid) => ({ paid, booked: 2 * paid })],
    ['booked at a hundredth', (paid) => ({ paid, booked: paid / 100 })],
    ['small, and booked 100 times over', (paid) => ({ paid: paid / 100, booked: paid })],
    ['booked rightly, but reported 100 times over', (paid) => ({ paid: paid / 100, stated: paid, booked: paid / 100 })],
    ['booked, but not reported', (paid) => ({ paid, stated: 0, booked: paid })],
    ['dated two days early', (paid) => ({ paid, lateBy: -2 })],
  ])('leaves the true closes when it is %s', (_, fault) => {
    fc.assert(
      fc.property(calm, anyDay, share, (prices, at, paid) => {
        const { closes, doubts } = checkPrices(paying(prices, at, fault(paid)));
        expect(doubts).toEqual([]);
        expect(Math.max(...prices.map((price, i) => Math.abs(closes.values[i] / price - 1)))).toBeLessThan(0.015);
      }),
      RUNS,
    );
  });

  it.each([
    ['is reported', (booked) => ({ paid: 0, stated: booked })],
    ['is only in the adjusted closes', (booked) => ({ paid: 0, stated: 0, booked })],
  ])('is in doubt when it %s and the traded price never fell', (_, fault) => {
    fc.assert(
      fc.property(calm, anyDay, share, (prices, at, booked) => {
        const { doubts } = checkPrices(paying(prices, at, fault(booked)));
        expect(doubts).toMatchObject([{ kind: 'payout', day: FIRST_DAY + at }]);
      }),
      RUNS,
    );
  });

  it('of 100 times the usual amount is repaired, though the price is too restless to deny it alone', () => {
    const prices = Array.from({ length: LENGTH }, (_, i) => (i % 2 ? 50 : 51));
    const payouts = [20, 50, 80].map((at) => ({ day: FIRST_DAY + at, amount: at === 80 ? 3 : 0.03, kind: 'dividend' }));
    const closes = series(prices.map((price, i) => (i < 80 ? price * (1 - 3 / 50) : price)));
    const checked = checkPrices({ closes, tradedCloses: series(prices), splits: [], payouts });
    expect(checked.closes.values[79]).toBeCloseTo(50 - 0.03, 5);
  });

  it('hides no crash that falls on its day', () => {
    fc.assert(
      fc.property(calm, anyDay, (before, at) => {
        const prices = before.map((price, i) => (i < at ? price : price * 0.7));
        expectRestored(checkPrices(paying(prices, at, { paid: 0.003 })), prices);
      }),
      RUNS,
    );
  });
});
