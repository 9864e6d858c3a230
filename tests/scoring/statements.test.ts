import { expect, it } from 'vitest';
import { publicBy, statementFigures } from '../../src/scoring/statements.ts';

const year = (end, more) => ({ periodEnd: `${end}-12-31`, revenue: 100, netIncome: 10, equity: 50, ...more });
const figures = (...statements) => statementFigures(statements, '2024-06-01', 1);

it.each([
  ['five years', [year(2018), year(2020)], 5],
  ['four years, where the fifth has partial revenue', [year(2018, { revenue: 5 }), year(2019)], 4],
  ['three years, found by date', [year(2020, { periodEnd: '2021-01-30' })], 3],
])('compounds growth over %s', (_, earlier, years) => {
  expect(figures(year(2023, { revenue: 200 }), ...earlier)).toMatchObject({
    revenue_growth: expect.closeTo(2 ** (1 / years) - 1, 9),
    revenue_growth_years: years,
  });
});

it('turns a loss on negative equity into neither a return nor low debt', () => {
  expect(figures(year(2023, { netIncome: -20, equity: -100, debt: 500 }))).toMatchObject({
    roe: undefined,
    debt_to_equity: undefined,
    negative_equity: true,
    net_loss: true,
  });
});

it('needs all three years for a three-year figure', () => {
  expect(figures(year(2023), year(2021), year(2020)).lowest_roe).toBeUndefined();
  expect(figures(year(2023), year(2022, { netIncome: 5 }), year(2021)).lowest_roe).toBe(0.1);
});

it('does not take a split for dilution', () => {
  const dilution = (now) => figures(year(2023, { dilutedShares: now }), year(2022, { dilutedShares: 100 })).dilution;
  expect([125, 200, 50].map(dilution)).toEqual([0.25, undefined, undefined]);
});

it('knows nothing from statements that ended over 18 months ago', () => {
  expect(statementFigures([year(2022)], '2024-06-29', 1).roe).toBe(0.2);
  expect(statementFigures([year(2022)], '2024-07-01', 1)).toEqual({});
});

it('takes an undated filing as public 90 days after its period', () => {
  expect(['2023-03-30', '2023-03-31'].map((date) => publicBy([year(2022)], date).length)).toEqual([0, 1]);
});
