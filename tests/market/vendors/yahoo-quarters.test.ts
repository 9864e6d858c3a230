import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { statementsReply } from '../../../src/market/vendors/yahoo/statements.ts';

// Every figure here is synthetic.
const ENDS = ['2025-03-31', '2025-06-30', '2025-09-30', '2025-12-31', '2026-03-31', '2026-06-30'];
const point = (asOfDate, raw, more = {}) => ({ asOfDate, currencyCode: 'EUR', reportedValue: { raw }, ...more });
/** Values for the last of `ENDS`. A null is a missing quarter. */
const upToJune = (values, more) =>
  values.map((raw, i) => (raw === null ? null : point(ENDS.at(i - values.length), raw, more)));
const june = (raw, more) => upToJune([raw], more);

function read(series) {
  const all = { annualNetIncome: [point('2025-12-31', 100)], quarterlyStockholdersEquity: june(500), ...series };
  return statementsReply.parse({ timeseries: { result: Object.entries(all).map(([type, own]) => ({ [type]: own })) } });
}

describe("Yahoo's trailing year", () => {
  it.each([
    ['adds up the last four quarters', [20, 25, 30, 40, 50], undefined, 145],
    ['is unknown with three quarters', [30, 40, 50], undefined, undefined],
    ['does not reach over a missing quarter', [20, 25, null, 40, 50], undefined, undefined],
    ['is unknown without the newest quarter', [20, 25, 30, 40, null], undefined, undefined],
    ['takes the trailing figure where a quarter is missing', [20, null, 30, 40, 50], june(145), 145],
    ['takes the trailing figure of a company that reports by half-years', [], june(145), 145],
    ['does not take half-years for quarters', [45, null, 55, null, 90], undefined, undefined],
    ['ignores a trailing figure of an earlier date', [], [point('2025-06-30', 80)], undefined],
    ["ignores a trailing figure that repeats the fiscal year's", [], june(100), undefined],
    ['is unknown where the two ways disagree', [20, 25, 30, 40, 50], june(120), undefined],
    ['trusts quarters that add up to their fiscal year', [25, 20, 25, 30, 40, 50], undefined, 145],
    ['distrusts quarters that do not', [45, 40, 25, 30, 40, 50], undefined, undefined],
  ])('%s', (_, quarters, trailingNetIncome, netIncome) => {
    const newest = read({ quarterlyNetIncome: upToJune(quarters), trailingNetIncome }).quarters.at(-1);
    expect(newest).toEqual({ periodEnd: '2026-06-30', equity: 500, netIncome });
  });

  it('adds up only spans of three months', () => {
    const quarterlyNetIncome = [...upToJune([25, 30, 40, null]), ...june(90, { periodType: '6M' })];
    expect(read({ quarterlyNetIncome }).quarters.at(-1).netIncome).toBeUndefined();
  });

  it('keeps to the fiscal years while the quarters are in a new currency', () => {
    const dollars = { currencyCode: 'USD' };
    const changed = read({
      quarterlyNetIncome: [...upToJune([25, 30, null, null]), ...upToJune([44, 55], dollars)],
      trailingNetIncome: june(160, dollars),
      quarterlyStockholdersEquity: june(550, dollars),
    });
    expect(changed).toEqual({ currency: 'EUR', years: [{ periodEnd: '2025-12-31', netIncome: 100 }] });
  });

  it.each([
    [30, undefined],
    [0, 0],
  ])('after a year with a debt of %s, reads a quarter that lists none as %s', (before, debt) => {
    const { quarters } = read({
      annualTotalDebt: [point('2025-12-31', before)],
      quarterlyTotalAssets: june(800),
      quarterlyTotalLiabilitiesNetMinorityInterest: june(300),
    });
    expect(quarters).toEqual([{ periodEnd: '2026-06-30', equity: 500, debt, lines: { total_assets: 800 } }]);
  });

  it('is unmoved by junk among the points', () => {
    const quarters = upToJune([25, 30, 40, 50]);
    fc.assert(
      fc.property(fc.array(fc.jsonValue()), fc.jsonValue(), (rows, trailingNetIncome) => {
        const newest = read({ quarterlyNetIncome: [...rows, ...quarters], trailingNetIncome }).quarters.at(-1);
        expect(newest.netIncome).toBe(145);
      }),
      { seed: 1 },
    );
  });
});
