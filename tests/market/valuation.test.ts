import { expect, it } from 'vitest';
import { toDay } from '../../src/lib/dates.ts';
import { valuer } from '../../src/market/valuation/valuation.ts';
import { seriesOf } from '../../src/scoring/series.ts';

const TODAY = '2024-06-28';
const YEARS = [2018, 2019, 2020, 2021, 2022, 2023];
const days = Array.from({ length: 2400 }, (_, i) => toDay(TODAY) - i);
const closes = seriesOf(days.map((day) => [day, 50]));

/** One of today's 400 shares has always cost 50, and the company has always earned 1,000. So its P/E is 20. */
function valued({ year = (_) => ({}), prices = {}, today = {}, currency = 'USD', more = [] } = {}) {
  const years = YEARS.map((each) => ({
    periodEnd: `${each}-12-31`,
    filed: `${each + 1}-02-15`,
    netIncome: 1000,
    revenue: 5000,
    equity: 4000,
    dilutedShares: 400,
    ...year(each),
  }));
  return valuer({
    prices: { closes, currency: 'USD', ...prices },
    statements: { currency, years: [...years, ...more] },
    today: { price: 50, marketValue: 20_000, priceEarnings: 20, ...today },
  });
}

const multiples = (value, date = TODAY) => [...new Set(value(date).history.price_earnings)];
const before2021 = (dilutedShares) => (year) => (year < 2021 ? { dilutedShares } : {});

it.each([
  ['a split event', { year: before2021(320), prices: { splits: [{ day: toDay('2021-07-01'), ratio: 1.25 }] } }],
  ['a split that only the counts show', { year: before2021(100) }],
  ['a reverse split', { year: before2021(4000) }],
  ['a split since the last report', { year: () => ({ dilutedShares: 40 }) }],
  ['a depositary share of five ordinary ones', { year: () => ({ dilutedShares: 2000 }), prices: { splits: [] } }],
  ['counts in thousands', { year: (year) => (year > 2020 ? { dilutedShares: 0.4 } : {}) }],
  ['earnings per share in place of a count', { year: () => ({ dilutedShares: undefined, lines: { eps: 2.5 } }) }],
])('keeps the P/E level through %s', (_, given) => expect(multiples(valued(given))).toEqual([20]));

it('does not take the shares of a merger for a split', () => {
  const year = (each) => (each < 2021 ? { dilutedShares: 200, netIncome: 500, equity: 1000 } : {});
  expect(multiples(valued({ year }))).toEqual([20]);
});

it('puts the dividends back into adjusted closes, unless it has the traded ones', () => {
  const today = { dividendYield: 0.04 };
  expect(valued({ today })(TODAY).yearEnds['2019-12-31']).toBeCloseTo(20_000 * Math.exp(0.04 * 4.5), -2);
  expect(valued({ today, prices: { tradedCloses: closes } })(TODAY).yearEnds['2019-12-31']).toBe(20_000);
});

it('uses a report, and a restatement of it, only from the day that it was filed', () => {
  const year = (each) => (each === 2022 ? { netIncome: 2000 } : {});
  const more = [{ periodEnd: '2022-12-31', filed: '2023-08-01', netIncome: 500, dilutedShares: 400 }];
  const value = valued({ year, more });
  expect(multiples(value, '2023-03-14')).toEqual([null, 20]);
  expect(multiples(value, '2023-08-20')).toEqual([null, 20, 10]);
  expect(multiples(value, '2023-09-20')).toEqual([null, 20, 10, 40]);
  expect(value('2023-02-14').yearEnds).not.toHaveProperty('2022-12-31');
});

it('has no P/E after a loss, or before a move that may be a split', () => {
  expect(multiples(valued({ year: () => ({ netIncome: -1 }), today: { priceEarnings: undefined } }))).toEqual([null]);
  const doubts = [{ kind: 'split', day: toDay('2024-06-01'), ratio: 0.5 }];
  expect(multiples(valued({ prices: { doubts } }))).toEqual([null]);
});

it('values nothing in two currencies, or where the counts do not fit the market value', () => {
  expect(valued({ currency: 'TWD' })).toBeUndefined();
  expect(valued({ today: { marketValue: 49_000, priceEarnings: 49 } })).toBeUndefined();
});
