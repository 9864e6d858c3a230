import { expect, it } from 'vitest';
import { hold, intervalOf, summarize } from '../../../src/features/backtest/summary.ts';
import { seriesOf } from '../../../src/scoring/series.ts';

const monthly = (values) => values.map((value, month) => ({ month, value }));

it('measures a holding from close to close, with its largest fall', () => {
  const closes = seriesOf([50, 100, 120, 90, 110, 10].map((close, i) => [i * 5, close]));
  expect(hold(closes, 6, 21)).toEqual({
    return: expect.closeTo(0.1),
    drawdown: 0.25,
    lowest: expect.closeTo(-0.1),
    cutShort: false,
  });
  expect(hold(closes, 20, 60)).toMatchObject({ return: expect.closeTo(10 / 110 - 1), cutShort: true });
  expect([hold(closes, -1, 20), hold(closes, 40, 60)]).toEqual([undefined, undefined]);
});

it('does not count a tie as ahead', () => {
  const trial = (value) => ({ month: 0, return: value, benchmark: 0.3, drawdown: 0 });
  expect(summarize([trial(0.1 + 0.2), trial(0.4)]).ahead).toBe(0.5);
});

it('gives the interval worked by hand, and none from under three horizons of months', () => {
  // The overlaps of 18 months sum to 18 + 2 x 235 / 6 = 96.33, which makes 3.363 independent periods.
  // The variance is 2 / 18, and Student's t at 4.045 degrees of freedom is 2.764.
  const values = [6, 4, ...Array(16).fill(5)];
  const margin = 2.764 * Math.sqrt(2 / 18 / 2.363);
  expect(intervalOf(monthly(values), 6)).toEqual([expect.closeTo(5 - margin, 2), expect.closeTo(5 + margin, 2)]);
  expect(intervalOf(monthly(values.slice(1)), 6)).toBeUndefined();
});

it('gives no interval where one month holds nearly everything', () => {
  const crowd = Array(200).fill({ month: 0, value: 1 });
  expect(intervalOf([...monthly(Array(40).fill(0)), ...crowd], 12)).toBeUndefined();
});

it('is no surer for many copies of the same month', () => {
  const values = monthly(Array.from({ length: 40 }, (_, i) => Math.sin(i)));
  const [low, high] = intervalOf(values, 12);
  expect(intervalOf([...values, ...values, ...values], 12)).toEqual([expect.closeTo(low, 9), expect.closeTo(high, 9)]);
});

it.each([36, 64, 120])('holds the true mean of %i overlapping years of noise in 93 to 97 draws of 100', (months) => {
  let state = 1;
  const noise = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647 - 0.5;
  };
  const covered = Array.from({ length: 2000 }, () => {
    const shocks = Array.from({ length: months + 11 }, noise);
    const years = Array.from({ length: months }, (_, i) => shocks.slice(i, i + 12).reduce((a, b) => a + b));
    const [low, high] = intervalOf(monthly(years), 12);
    return low < 0 && high > 0;
  }).filter(Boolean).length;
  expect(covered / 2000).toBeGreaterThanOrEqual(0.93);
  expect(covered / 2000).toBeLessThanOrEqual(0.97);
});
