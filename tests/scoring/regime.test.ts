import { expect, it } from 'vitest';
import { toDay } from '../../src/lib/dates.ts';
import { conditionsOf, indicatorsAt, regimeOf } from '../../src/scoring/regime.ts';
import { explainRegime } from '../../src/scoring/regime-text.ts';
import { seriesOf } from '../../src/scoring/series.ts';
import { gradeWith } from './supplied.ts';

const dated = (points) => seriesOf(Object.entries(points).map(([date, value]) => [toDay(date), value]));

it.each([
  [{ vix: 25.1, trend: -0.2 }, 'high_vol'],
  [{ vix: 25, trend: -0.051 }, 'bear'],
  [{ yieldCurve: -0.001 }, 'bear'],
  [{ yieldCurve: -0.001, trend: -0.01 }, 'bear'],
  [{ yieldCurve: -0.001, trend: 0 }, 'sideways'],
  [{ vix: 12, trend: 0.021 }, 'bull'],
  [{ vix: 14.9, trend: 0.02 }, 'low_vol'],
  [{ vix: 15, trend: -0.05 }, 'sideways'],
  [{}, 'unknown'],
])('reads %o as %s', (indicators, regime) => {
  expect(regimeOf(indicators)).toBe(regime);
});

it('warns of an inverted curve in a bull market', () => {
  expect(explainRegime(conditionsOf({ yieldCurve: -0.01, trend: 0.1 })).join(' ')).toMatch(/above.*inverted/);
});

it.each([
  [{ vix: 35 }, 'stock', { volatility: 0.525 }, 'risk', 1 - 0.35 * 0.75],
  [{ vix: 35 }, 'etf', { max_drawdown: 0.275 }, 'risk', 1 - 0.4 * 0.75],
  [{ vix: 35 }, 'crypto', { volatility: 0.95 }, 'risk', 0.5],
  [{ vix: 35 }, 'stock', { beta: 3, dividend_yield: 0.03 }, 'risk', 0.915],
  [{ regime: 'bear' }, 'stock', { beta: 3, dividend_yield: 0.03 }, 'risk', 0.915],
  [{ regime: 'bear' }, 'stock', { debt_to_equity: 0.15 }, 'fundamental', 1 - 0.2 * 0.7],
  [{ inflation: 4 }, 'stock', { operating_margin: 0 }, 'quality', 0.8],
  [{ inflation: 5 }, 'stock', { operating_margin: 0 }, 'quality', 0.8 / 1.1],
  [{ inflation: 5 }, 'stock', { operating_margin: 0, sector: 'Energy' }, 'quality', 0.8 / 1.1 + 0.05],
  [{ inflation: 5 }, 'etf', { top10_weight: 0.9, holds: 'real_estate' }, 'quality', 0.75],
  [{ interest_rate_change: 0.49 }, 'stock', { price_earnings: 35 }, 'risk', 1],
  [{ interest_rate_change: 0.5 }, 'stock', { price_earnings: 46 }, 'risk', 0.925],
])('in market %o, adjusts the %s with %o in %s', (market, type, changes, component, expected) => {
  expect(gradeWith(type, changes, market).components[component]).toBeCloseTo(expected, 6);
});

it('weighs quality more in high volatility, and leaves confidence alone', () => {
  const { score, confidence, rubric } = gradeWith('stock', { lowest_roe: 0, dilution: null }, { vix: 35 });
  expect(rubric.tuning).toMatchObject({ qualityWeight: 1.2, volatilityPenalty: 1.5 });
  expect(score).toBeCloseTo((0.7 + 0.36 * (0.65 / 0.9)) / 1.06, 6);
  expect(confidence).toBeCloseTo(0.97, 6);
});

it('takes CPI 45 days late, from the latest month that has one a year before', () => {
  const cpi = dated({ '2023-01-01': 100, '2023-02-01': 100, '2024-01-01': 103, '2024-02-01': 105, '2024-03-01': 120 });
  const rates = ['2024-03-16', '2024-03-17', '2024-06-01'].map((date) => indicatorsAt({ cpi }, date).inflation);
  expect(rates).toEqual([0.03, 0.05, 0.05].map((rate) => expect.closeTo(rate, 6)));
});

it('counts a rise of exactly half a point in six months as rising rates', () => {
  const macro = { policy_rate: dated({ '2023-01-01': 3.83, '2024-01-01': 4.33 }) };
  const rising = (date) => conditionsOf(indicatorsAt(macro, date)).risingRates;
  expect(['2024-06-30', '2024-07-01'].map(rising)).toEqual([true, false]);
});
