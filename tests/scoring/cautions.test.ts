import { expect, it } from 'vitest';
import { score } from '../../src/index.ts';
import { measure } from '../../src/market/measure.ts';
import { cautionsOf } from '../../src/scoring/cautions.ts';
import { typeNamed } from '../../src/scoring/registry.ts';
import { gradeWith, PERFECT } from './supplied.ts';

const supplied = (asset_type, changes) =>
  score({ symbol: 'TEST', asset_type, fundamental_data: { ...PERFECT[asset_type], ...changes } });
const kinds = (cautions) => cautions.map(({ kind }) => kind);

/** The cautions of a company whose latest fiscal year is 2023. Each year's revenue is 100 unless it is changed. */
function fromYears(changes, { first = 2017, quarters } = {}) {
  const years = Array.from({ length: 2024 - first }, (_, i) => ({
    periodEnd: `${first + i}-12-31`,
    ...{ revenue: 100, netIncome: 6, operatingIncome: 50 },
    ...changes[first + i],
  }));
  const raw = { asset: {}, stated: {}, sources: [], statements: { source: 'test', currency: 'USD', years, quarters } };
  const snapshot = JSON.parse(JSON.stringify(measure(typeNamed('stock'), raw, '2024-06-28')));
  return cautionsOf({ snapshot, graded: gradeWith('stock', snapshot.figures) });
}

it.each([
  ['stock', {}, []],
  ['stock', { volatility: 0.45 }, []],
  ['stock', { volatility: 0.451 }, ['volatile']],
  ['stock', { price_earnings: 50 }, []],
  ['stock', { price_earnings: 50.1 }, ['expensive']],
  ['stock', { price_earnings: null, volatility: null }, []],
  ['stock', { profit_margin: 0.33, operating_margin: 0.3 }, []],
  ['stock', { profit_margin: 0.331, operating_margin: 0.3 }, ['one_off_profit']],
  ['stock', { profit_margin: -0.3, operating_margin: -0.1 }, []],
  ['stock', { profit_margin: 0.3, operating_margin: 0 }, []],
  ['stock', { return_12m: -0.5, price_vs_200d: -0.5 }, []],
  ['crypto', {}, ['volatile']],
  ['crypto', { volatility: null }, ['volatile']],
  ['etf', {}, []],
  ['etf', { volatility: 0.9 }, ['market_fall']],
  ['etf', { return_12m: -0.5 }, ['market_fall']],
  ['etf', { return_12m: -0.5, history_years: null }, []],
  // An options overlay costs 0.3 x 0.35 x 0.5 = 5.25 points, and thin trading 0.3 x 0.15 = 4.5, of the 5 to spare.
  ['etf', { return_12m: -0.5, structure: 'options' }, []],
  ['etf', { return_12m: -0.5, traded_value: 1 }, ['market_fall']],
])('cautions a supplied %s with %o of %j', (type, changes, expected) => {
  expect(kinds(supplied(type, changes).cautions)).toEqual(expected);
});

it('gives a kind and a text in the JSON', () => {
  expect(supplied('stock', { price_earnings: 72 }).cautions).toEqual([
    { kind: 'expensive', text: expect.stringContaining('72 times earnings') },
  ]);
});

const earning = (...incomes) => Object.fromEntries(incomes.map((netIncome, i) => [2019 + i, { netIncome }]));

it.each([
  ['exactly twice the median', earning(1, 5, 7, 40, 12), []],
  ['over twice the median', earning(1, 5, 7, 40, 12.1), ['one_off_profit']],
  ['exactly 10% after thin years', earning(1, 1, 1, 1, 10), []],
  ['over 10% after losses', earning(-5, -5, -5, -5, 10.1), ['one_off_profit']],
  ['1.1 times operating income', { 2023: { netIncome: 5.5, operatingIncome: 5 } }, []],
  ['over 1.1 times operating income', { 2023: { netIncome: 5.6, operatingIncome: 5 } }, ['one_off_profit']],
])('judges a profit that is %s', (_, changes, expected) => {
  expect(kinds(fromYears(changes))).toEqual(expected);
});

it('needs three earlier years for a usual margin, and says how many it had', () => {
  expect(fromYears({ 2023: { netIncome: 30 } }, { first: 2021 })).toEqual([]);
  expect(fromYears({ 2023: { netIncome: 30 } }, { first: 2020 })[0].text).toContain(
    '30%, against a median of 6% in the 3',
  );
});

it('holds net income against the operating income of the same period', () => {
  const quarters = [{ periodEnd: '2024-03-31', revenue: 100, netIncome: 9 }];
  expect(fromYears({ 2023: { operatingIncome: 7 } }, { quarters })).toEqual([]);
});

it('finds a base year 20% below the one before, and gives growth from both', () => {
  expect(fromYears({ 2018: { revenue: 80.1 } })).toEqual([]);
  // 1.25 ** (1 / 5) is 1.046.
  expect(fromYears({ 2018: { revenue: 80 } })).toMatchObject([
    {
      kind: 'low_base',
      text: expect.stringContaining('fell 20% in 2018. Yearly growth is 4.6% from 2018, but 0% from 2017'),
    },
  ]);
});

it('sees no low base without the year before, or where that year was another business', () => {
  expect(fromYears({ 2018: { revenue: 50 } }, { first: 2018 })).toEqual([]);
  expect(fromYears({ 2017: { incomparable: true }, 2018: { revenue: 50 } })).toEqual([]);
});
