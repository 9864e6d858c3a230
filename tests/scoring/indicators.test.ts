import fc from 'fast-check';
import { RSI } from 'trading-signals';
import { expect, it } from 'vitest';
import { toDay } from '../../src/lib/dates.ts';
import { beta, likelySplit, priceFigures, rsi, trackingError } from '../../src/scoring/indicators.ts';
import { seriesOf } from '../../src/scoring/series.ts';

const daily = (length, close) => seriesOf(Array.from({ length }, (_, i) => [toDay('2021-01-01') + i, close(i)]));

it("agrees with trading-signals on Wilder's RSI", () => {
  const cents = fc.array(fc.integer({ min: 5000, max: 15_000 }), { minLength: 200, maxLength: 700 });
  fc.assert(
    fc.property(cents, (closes) => {
      const oracle = new RSI(14);
      for (const close of closes) oracle.add(close);
      expect(rsi(Float64Array.from(closes))).toBeCloseTo(Number(oracle.getResultOrThrow()), 6);
    }),
    { numRuns: 30 },
  );
});

it('measures nothing from under 200 closes, and no 12-month return from under a year', () => {
  expect(priceFigures(daily(199, () => 1))).toEqual({});
  expect(priceFigures(daily(200, () => 1))).toMatchObject({ price_vs_200d: 0, return_12m: undefined });
});

it('measures averages and the return of a straight line', () => {
  expect(priceFigures(daily(400, (i) => i + 1))).toMatchObject({
    price_vs_200d: expect.closeTo(400 / 300.5 - 1, 9),
    ma50_vs_200d: expect.closeTo(375.5 / 300.5 - 1, 9),
    return_12m: expect.closeTo(400 / 35 - 1, 9),
  });
});

it('measures volatility and drawdown over the last year only', () => {
  const figures = priceFigures(daily(600, (i) => (i < 100 ? 900 : 100 + (i % 2))));
  expect(figures.volatility).toBeCloseTo(Math.log(1.01) * Math.sqrt(252), 3);
  expect(figures.max_drawdown).toBeCloseTo(1 / 101, 9);
});

it('gives a beta of 2 to a price that is the square of the index', () => {
  const index = (i) => 10 + Math.sin(i);
  expect(
    beta(
      daily(400, (i) => index(i) ** 2),
      daily(500, index),
    ),
  ).toBeCloseTo(2, 9);
});

it('sees no tracking error in a steady fee, and needs three years of prices', () => {
  const index = daily(1200, () => 100);
  expect(
    trackingError(
      daily(1200, (i) => 50 * 0.99 ** (i / 365)),
      index,
    ),
  ).toBeCloseTo(0, 4);
  // A lasting 1% jump shows in half of the two years' 12-month returns.
  expect(
    trackingError(
      daily(1200, (i) => (i < 600 ? 100 : 101)),
      index,
    ),
  ).toBeCloseTo(0.005, 4);
  expect(
    trackingError(
      daily(1000, () => 100),
      index,
    ),
  ).toBeUndefined();
});

it('takes only moves near a split ratio for a split', () => {
  const moves = [0.3, 0.4, 0.5, 0.52, 1.9, 2, 2.5, 3];
  expect(moves.filter((move) => likelySplit(daily(300, (i) => (i < 250 ? 1 : move))))).toEqual([0.3, 0.5, 2, 3]);
});
