import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { expressionOf } from '../../src/fields/expression.ts';
import { addDays, fromDay } from '../../src/lib/dates.ts';
import { historyDays } from '../../src/market/valuation/valuation.ts';
import { typeNamed } from '../../src/scoring/registry.ts';
import { dataSetOf } from '../support/data-sets.ts';
import { describeWithRealData, shared } from './shared.ts';

const stock = typeNamed('stock');
const TODAY = '2026-08-21';

function snapshots() {
  const data = dataSetOf(shared('market'));
  const [measure, { rows }] = [data.measurer(stock), data.assets(stock)];
  return (symbol, date = TODAY) => rows.has(symbol) && measure(rows.get(symbol), date);
}

/** The vendor's profitable company-years since 2021, for every second company. The rules were worked out on half 0. */
function vendorYears(half) {
  const rows = readFileSync(shared('valuation/annual-ratios.csv'), 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));
  const symbols = [...new Set(rows.map(([symbol]) => symbol))].sort().filter((_, i) => i % 2 === half);
  return rows
    .filter(([symbol, end, pe]) => symbols.includes(symbol) && end >= '2021' && Number(pe) > 0)
    .map(([symbol, end, pe]) => ({ symbol, end, theirs: Number(pe) }));
}

function compared(half) {
  const snapshotOf = snapshots();
  return vendorYears(half).map((each) => {
    const snapshot = snapshotOf(each.symbol);
    const year = addDays(each.end, -7).slice(0, 4);
    const figure = snapshot && expressionOf(stock, `pe[${year}]`).evaluate({ snapshot }).figure;
    return { ...each, ours: figure?.value };
  });
}

describeWithRealData('valuation on real data', () => {
  it.each([0, 1])(
    "gives past P/Es that agree with a vendor's, in half %i",
    (half) => {
      const all = compared(half);
      const given = all.filter(({ ours }) => ours);
      const near = given.filter(({ ours, theirs }) => Math.abs(ours / theirs - 1) <= 0.1);
      expect(all.length).toBeGreaterThan(400);
      expect(given.length / all.length).toBeGreaterThan(0.9);
      expect(near.length / given.length).toBeGreaterThan(0.95);
    },
    60_000,
  );

  it.each([
    ['NVDA', '2024-06-10'],
    ['AVGO', '2024-07-15'],
    ['WMT', '2024-02-26'],
    ['CMG', '2024-06-26'],
    ['TSLA', '2022-08-25'],
    ['ORLY', '2025-06-10'],
  ])("shows no jump in %s's market value at its split of %s, or when its reports catch up", (symbol, date) => {
    const snapshotOf = snapshots();
    const values = historyDays(addDays(date, 400))
      .slice(-36)
      .map((day) => snapshotOf(symbol, fromDay(day)))
      .map(({ valuation, price }) => valuation.marketValue / price.value);
    expect(Math.max(...values) / Math.min(...values)).toBeLessThan(1.3);
  });

  it("values a past date in that day's shares and on that day's report", () => {
    // On 2023-01-03 Nvidia closed at $143.15, and its last annual report gave $3.85 a share.
    const snapshot = snapshots()('NVDA', '2023-01-03');
    expect(expressionOf(stock, 'pe').value({ snapshot }) / (143.15 / 3.85)).toBeCloseTo(1, 1);
    expect(expressionOf(stock, 'pe[2023]').value({ snapshot })).toBeUndefined();
    expect(snapshot.figures.price_earnings).toBeUndefined();
  });
});
