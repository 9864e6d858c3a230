import { describe, expect, it } from 'vitest';
import { mergeStatements } from '../../../src/market/providers/live/merge-statements.ts';
import { STATEMENT_TYPES, statementsReply } from '../../../src/market/vendors/yahoo/statements.ts';
import { publicBy } from '../../../src/scoring/statements.ts';
import { readFilings } from '../../support/filings.ts';

// Every figure here is synthetic.
const span = (year, end = '12-31') => `${year}-01-01/${year}-${end}`;
const INCOME = { Revenues: 1000, OperatingIncomeLoss: 200, NetIncomeLoss: 100 };
const annual = (year, flows, more = {}) => [
  '10-K',
  `${year + 1}-02-01`,
  { [span(year)]: { ...INCOME, ...flows }, ...more },
];
const linesOf = (statements, date) => publicBy(statements, date).map(({ lines }) => lines);
const perShare = (eps, shares, income = 100) => ({
  NetIncomeLoss: income,
  EarningsPerShareDiluted: eps,
  WeightedAverageNumberOfDilutedSharesOutstanding: shares,
});

describe("a filing's lines", () => {
  it.each([
    ['derives gross profit from a cost that is most of all costs', { CostOfRevenue: 600 }, 400],
    ['or is so with the overheads', { CostOfRevenue: 150, SellingGeneralAndAdministrativeExpense: 600 }, 850],
    ['derives none from the cost of a side line', { CostOfGoodsAndServicesSold: 90 }, undefined],
    ['takes a stated gross profit that is after amortization', { GrossProfit: 370, CostOfRevenue: 600 }, 370],
    ["does not take one segment's gross profit", { GrossProfit: 30, CostOfRevenue: 90 }, undefined],
  ])('%s', (_, flows, gross) => {
    const [lines] = linesOf(readFilings(annual(2024, flows)).years);
    expect(lines).toEqual(gross && { gross_profit: gross, cost_of_revenue: 1000 - gross });
  });

  it('count a restatement from the day of its filing, and drop a cost that no longer fits the revenue', () => {
    const { years } = readFilings(
      annual(2023, { CostOfRevenue: 600, InterestExpense: 9 }),
      annual(2024, {}, { [span(2023)]: { Revenues: 700, NetIncomeLoss: 100, InterestExpense: 7 } }),
    );
    expect(linesOf(years, '2025-01-31')[0]).toEqual({ gross_profit: 400, cost_of_revenue: 600, interest_expense: 9 });
    expect(linesOf(years)[0]).toEqual({ interest_expense: 7 });
  });

  it('are kept for every fiscal year', () => {
    const reports = Array.from({ length: 16 }, (_, i) => annual(2009 + i, { InterestExpense: i }));
    expect(linesOf(readFilings(...reports).years).map((lines) => lines.interest_expense)).toEqual([...reports.keys()]);
  });

  it('make a trailing year from three spans, and take balances from the newest sheet alone', () => {
    const half = { Revenues: 500, OperatingIncomeLoss: 100, NetIncomeLoss: 50 };
    const { quarters } = readFilings(
      annual(
        2024,
        { CostOfRevenue: 600, PaymentsForRepurchaseOfCommonStock: 40, DepreciationAndAmortization: 80 },
        { '2024-12-31': { InventoryNet: 5, Assets: 900 } },
      ),
      [
        '10-Q',
        '2025-08-01',
        {
          [span(2025, '06-30')]: {
            ...half,
            Revenues: 560,
            CostOfRevenue: 320,
            PaymentsForRepurchaseOfCommonStock: 10,
            DepreciationDepletionAndAmortization: 9,
          },
          [span(2024, '06-30')]: { ...half, CostOfRevenue: 290, DepreciationDepletionAndAmortization: 5 },
          '2025-06-30': { Assets: 950 },
        },
      ],
    );
    expect(linesOf(quarters)).toEqual([{ cost_of_revenue: 630, gross_profit: 430, total_assets: 950 }]);
  });

  it.each([
    ['a split', perShare(2.5, 40), [2, 2.5]],
    ['a reverse split', perShare(100, 1), [80, 100]],
    ['a split, where no count of shares is tagged', perShare(2.5, undefined), [2, 2.5]],
    ['no split where a count in thousands is corrected', perShare(10, 10_000), [8, 10]],
    ['no split where income is restated', perShare(5, 10, 50), [8, 5]],
  ])('put earlier earnings per share on the footing of %s', (_, restated, expected) => {
    const { years } = readFilings(
      annual(2022, perShare(8, 10, 80)),
      annual(2023, perShare(10, 10)),
      annual(2024, {}, { [span(2023)]: restated }),
    );
    expect(linesOf(years).flatMap((lines) => lines?.eps ?? [])).toEqual(expected);
  });

  it('keep a split that a report was too new to show', () => {
    const half = (year) => span(year, '06-30');
    const { years } = readFilings(
      annual(2022, perShare(10, 10)),
      ['10-Q', '2023-08-01', { [half(2023)]: perShare(2, 20, 40) }],
      annual(2023, perShare(5, 20), { [span(2022)]: perShare(5, 20) }),
      ['10-Q', '2024-08-01', { [half(2024)]: perShare(2, 20, 40), [half(2023)]: perShare(2, 20, 40) }],
    );
    expect(linesOf(years)).toEqual([{ eps: 5 }, { eps: 5 }]);
  });

  it('learn of a split from a quarterly report, without a new version of the year', () => {
    const { years, quarters } = readFilings(
      ['10-Q', '2024-08-01', { [span(2024, '06-30')]: perShare(4, 10, 40) }],
      annual(2024, perShare(10, 10)),
      [
        '10-Q',
        '2025-08-01',
        { [span(2025, '06-30')]: perShare(3, 20, 60), [span(2024, '06-30')]: perShare(2, 20, 40) },
      ],
    );
    expect(years).toMatchObject([{ form: '10-K', lines: { eps: 5 } }]);
    expect(quarters.at(-1).lines.eps).toBe(6);
  });
});

describe("Yahoo's lines", () => {
  const point = (raw, asOfDate = '2025-12-31', currencyCode = 'EUR') => [
    { asOfDate, currencyCode, reportedValue: { raw } },
  ];
  const read = (series) => {
    const all = { annualNetIncome: point(100), annualDilutedAverageShares: point(50), ...series };
    expect(STATEMENT_TYPES.split(',')).toEqual(expect.arrayContaining(Object.keys(all)));
    return statementsReply.parse({ timeseries: { result: [all] } });
  };

  it("take earnings per share under the listing's currency only where they fit income over shares", () => {
    const eps = (raw) => read({ annualDilutedEPS: point(raw, undefined, 'USD') });
    expect(eps(1.98)).toMatchObject({ currency: 'EUR', years: [{ lines: { eps: 1.98 } }] });
    expect(eps(8).years[0].lines.eps).toBeUndefined();
  });

  it('make payments positive, in a trailing year too', () => {
    const { years, quarters } = read({
      annualCashDividendsPaid: point(-30),
      trailingNetIncome: point(110, '2026-06-30'),
      trailingCashDividendsPaid: point(-33, '2026-06-30'),
      quarterlyInventory: point(7, '2026-06-30'),
    });
    expect([years[0].lines, quarters[0].lines]).toEqual([{ dividends_paid: 30 }, { dividends_paid: 33, inventory: 7 }]);
  });

  it('make no fiscal year of earnings per share alone', () => {
    const early = { annualDilutedEPS: point(2.2, '2026-12-31'), trailingNetIncome: point(110, '2026-12-31') };
    expect(read(early).quarters).toMatchObject([{ periodEnd: '2026-12-31', netIncome: 110 }]);
  });
});

it('a second source fills a line only if it defines that line alike', () => {
  const source = (name, ...lines) => ({
    source: name,
    currency: 'USD',
    years: lines.map((each, i) => ({ periodEnd: `${2023 + i}-12-31`, revenue: 100, lines: each })),
  });
  const { years } = mergeStatements([
    source('First', { plant: 40, cash: 5 }, { research: 3 }),
    source('Second', { plant: 60, cash: 5 }, { plant: 66, cash: 6, research: 4, inventory: 2 }),
  ]);
  expect(years[1].lines).toEqual({ research: 3, cash: 6, inventory: 2 });
});
