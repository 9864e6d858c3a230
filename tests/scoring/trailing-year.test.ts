import { expect, it } from 'vitest';
import { statementInputs } from '../../src/scoring/statement-inputs.ts';
import { publicBy, statementFigures } from '../../src/scoring/statements.ts';

const DATE = '2024-09-01';
const year = (end, more) => ({
  periodEnd: `${end}-12-31`,
  ...{ revenue: 100, operatingIncome: 30, netIncome: 20, operatingCashFlow: 25, capex: 5, equity: 50, debt: 10 },
  ...more,
});
const YEARS = [year(2018, { revenue: 50 }), year(2020), year(2021), year(2022), year(2023)];
const QUARTER = {
  periodEnd: '2024-06-30',
  revenue: 200,
  operatingIncome: 10,
  netIncome: -8,
  operatingCashFlow: 1,
  capex: 9,
  equity: 40,
  debt: 30,
};
const figures = (quarter, years = YEARS) => statementFigures(years, DATE, 1, [quarter]);

it('takes ratios from the trailing year, and growth and cash conversion from fiscal years', () => {
  expect(figures(QUARTER)).toMatchObject({
    roe: -0.2,
    lowest_roe: -0.2,
    debt_to_equity: 0.75,
    profit_margin: -0.04,
    operating_margin: 0.05,
    revenue: 200,
    fcf_positive: false,
    net_loss: true,
    revenue_growth: expect.closeTo(2 ** 0.2 - 1, 9),
    cash_conversion: 1.25,
    fcf_growth: 0,
  });
});

it.each([
  ['debt', { debt_to_equity: 0.2, roe: -0.2 }],
  ['equity', { debt_to_equity: 0.2, roe: 0.4, profit_margin: -0.04 }],
  ['revenue', { profit_margin: 0.2, operating_margin: 0.3, revenue: 100, roe: -0.2 }],
  ['capex', { fcf_positive: true }],
])('takes both sides of a ratio from the fiscal year where the quarter lacks %s', (amount, expected) => {
  expect(figures({ ...QUARTER, [amount]: undefined })).toMatchObject(expected);
});

it('ignores a quarter from before the latest fiscal year', () => {
  expect(figures({ ...QUARTER, periodEnd: '2023-09-30' }).roe).toBe(0.4);
});

it('bars equity that has turned negative since the year ended', () => {
  expect(figures({ ...QUARTER, equity: -1 })).toMatchObject({
    negative_equity: true,
    roe: undefined,
    debt_to_equity: undefined,
  });
});

it('does not lose sight of a fiscal year without free cash flow when the trailing year has some', () => {
  const years = [...YEARS.slice(0, -1), year(2023, { capex: 99 })];
  expect(figures({ ...QUARTER, capex: 0 }, years)).toMatchObject({ fcf_positive: true, fcf_growth: -1 });
});

it('measures no growth from a year of another business', () => {
  const years = [year(2018, { revenue: 50, incomparable: true }), ...YEARS.slice(1)];
  expect(figures(QUARTER, years)).toMatchObject({ revenue_growth: 0, revenue_growth_years: 3 });
});

it('sees a restatement only from the day it was filed', () => {
  const versions = [year(2022, { filed: '2024-02-10', revenue: 70 }), year(2022, { filed: '2023-02-10' })];
  const revenues = (date) => publicBy(versions, date).map(({ revenue }) => revenue);
  expect(['2023-02-09', '2024-02-09', '2024-02-10', undefined].map(revenues)).toEqual([[], [100], [70], [70]]);
});

it('names the period and source of each amount behind a metric', () => {
  const quarter = { ...QUARTER, debt: undefined, form: '10-Q', filledFrom: { equity: 'Second' } };
  const inputs = statementInputs({ source: 'First', currency: 'USD', years: YEARS, quarters: [quarter] }, DATE);
  expect(inputs.get('roe')).toMatchObject([
    { amount: 'netIncome', value: -8, period: 'trailing_year', periodEnd: '2024-06-30', source: 'First', form: '10-Q' },
    { amount: 'equity', value: 40, period: 'balance_sheet', periodEnd: '2024-06-30', source: 'Second' },
  ]);
  expect(inputs.get('debt_to_equity').map(({ value, periodEnd }) => [value, periodEnd])).toEqual([
    [10, '2023-12-31'],
    [50, '2023-12-31'],
  ]);
  expect(inputs.get('revenue_growth').map(({ value }) => value)).toEqual([100, 50]);
});
