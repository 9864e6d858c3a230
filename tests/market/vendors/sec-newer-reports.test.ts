import { describe, expect, it } from 'vitest';
import { disputesOf, gradeDisputed } from '../../../src/scoring/disputes.ts';
import { conditionsOf } from '../../../src/scoring/regime.ts';
import { typeNamed } from '../../../src/scoring/registry.ts';
import { rubricFor } from '../../../src/scoring/rubric.ts';
import { DEFAULT_SETTINGS } from '../../../src/scoring/settings.ts';
import { publicBy, statementFigures } from '../../../src/scoring/statements.ts';
import { readFilings } from '../../support/filings.ts';

// Every filing here is made up, some of them around a few real figures of the company that is named.
const flows = (Revenues, NetIncomeLoss, cash = Revenues / 8) => ({
  Revenues,
  NetIncomeLoss,
  NetCashProvidedByUsedInOperatingActivities: cash,
  PaymentsToAcquirePropertyPlantAndEquipment: Revenues / 50,
});

const sheet = (equity, debt) => ({
  LiabilitiesAndStockholdersEquity: equity + debt + 500,
  StockholdersEquity: equity,
  LiabilitiesCurrent: 500,
  LongTermDebtNoncurrent: debt,
});

/** An annual report for the year that ends on `end`, with five earlier years like it. */
function annual(filed, end, year, balances) {
  const [last, day] = [Number(end.slice(0, 4)), end.slice(4)];
  const periods = [0, 1, 2, 3, 4, 5].flatMap((back) => [
    [`${last - back - 1}${day}/${last - back}${day}`, year],
    [`${last - back}${day}`, balances],
  ]);
  return ['10-K', filed, Object.fromEntries(periods)];
}

/** The figures on `date`, and the doubts that the statements cast on the grade. */
function gradeOn(date, ...reports) {
  const all = readFilings(...reports);
  const [years, quarters] = [publicBy(all.years, date), publicBy(all.quarters, date)];
  const figures = statementFigures(years, date, 1, quarters);
  const disputes = disputesOf({ currency: 'USD', source: 'SEC EDGAR', years, quarters }, date);
  const rubric = rubricFor(typeNamed('stock'), DEFAULT_SETTINGS, conditionsOf({}), figures);
  return { ...figures, doubts: gradeDisputed(rubric, { figures, doubts: [], disputes }).doubts };
}

describe.each(['10-KT', '10-QT', '10-K'])('a change of fiscal year, reported on a %s', (form) => {
  const leidos = [
    annual('2015-03-25', '2015-01-30', flows(5000, -323), sheet(1000, 1100)),
    [form, '2016-02-26', { '2015-01-31/2016-01-01': flows(4700, 242), '2016-01-01': sheet(1050, 1100) }],
  ];

  it("puts Leidos's year of loss in doubt from the day on which eleven months of profit are filed", () => {
    expect(gradeOn('2016-02-25', ...leidos).doubts).toEqual([]);
    // The 30 days that the report lacks are taken from the old year: 242 - 323 * 30 / 365.
    expect(gradeOn('2016-02-26', ...leidos).doubts).toEqual([
      `net income in the fiscal year to 2015-01-30 is -$323, but is now about $215.5 according to the ${form} filed on 2016-02-26`,
    ]);
  });

  it('keeps that doubt through the quarters of the new year', () => {
    const quarter = { '2016-01-02/2016-04-01': flows(1300, 49), '2016-04-01': sheet(1100, 1100) };
    expect(gradeOn('2016-05-01', ...leidos, ['10-Q', '2016-04-29', quarter]).doubts).toEqual([
      expect.stringContaining('the 10-Q filed on 2016-04-29'),
    ]);
  });

  it("builds Mosaic's next quarter on the months of transition, and reads its debt", () => {
    const transition = { '2012-06-01/2012-12-31': flows(5600, 1100), '2013-06-01/2013-12-31': flows(4800, 340) };
    const quarter = { '2013-01-01/2013-03-31': flows(2300, 380), '2014-01-01/2014-03-31': flows(2000, 220) };
    const december = { '2013-12-31': sheet(11_000, 3000) };
    const { roe, debt_to_equity, doubts } = gradeOn(
      '2014-06-01',
      annual('2013-07-17', '2013-05-31', flows(10_000, 1900), sheet(13_000, 1079)),
      [form, '2014-02-18', { ...transition, ...december }],
      ['10-Q', '2014-05-07', { ...quarter, ...december, '2014-03-31': sheet(11_000, 3051) }],
    );
    expect(roe).toBeCloseTo((1900 + 340 - 1100 + 220 - 380) / 11_000, 6);
    expect([debt_to_equity, doubts]).toEqual([3051 / 11_000, []]);
  });
});

describe('a newer quarterly report', () => {
  const earlier = [
    ['10-Q', '2024-08-02', { '2024-01-01/2024-06-30': flows(20_000, 1397, 2500) }],
    annual('2025-02-27', '2024-12-31', flows(40_000, 1367), sheet(12_400, 4000)),
  ];
  const halves = { '2024-01-01/2024-06-30': flows(20_000, 1397, 2500), '2025-01-01/2025-06-30': flows(20_000, 1397) };
  const after = (periods) => gradeOn('2025-08-15', ...earlier, ['10-Q', '2025-08-01', periods]);
  const sheets = (now) => ({ '2024-12-31': sheet(12_400, 4000), '2025-06-30': now });

  it("gives LyondellBasell's income where only last year's revenue is restated", () => {
    const restated = {
      '2024-01-01/2024-06-30': flows(17_000, 1397, 2500),
      '2025-01-01/2025-06-30': flows(15_000, 292),
    };
    expect(after({ ...restated, ...sheets(sheet(11_900, 4000)) }).roe).toBeCloseTo(262 / 11_900, 6);
  });

  it.each([
    ['net income', { '2025-01-01/2025-06-30': flows(20_000, -3000), ...sheets(sheet(12_400, 4000)) }],
    ['revenue', { '2025-01-01/2025-06-30': { Revenues: 400_000 } }],
    ['operating cash flow', { '2025-01-01/2025-06-30': { NetCashProvidedByUsedInOperatingActivities: -6000 } }],
    ['equity', { '2025-06-30': { StockholdersEquity: 2000 } }],
    ['debt', { ...halves, '2025-06-30': sheet(12_400, 30_000) }],
    [
      'debt',
      {
        ...halves,
        '2025-01-01/2025-06-30': { ...flows(20_000, 1397), ProceedsFromIssuanceOfDebt: 26_000 },
        ...sheets({ ...sheet(12_400, 30_000), LongTermDebtNoncurrent: undefined }),
      },
    ],
  ])('that cannot be read whole still casts doubt on the older %s', (amount, periods) => {
    expect(after(periods).doubts).toEqual([expect.stringMatching(`^${amount} in .* the 10-Q filed on 2025-08-01$`)]);
  });

  it("doubts a correction of last year's income alone, unless the year's equity shows that the year has it", () => {
    const corrected = { ...halves, '2024-01-01/2024-06-30': flows(20_000, 4000, 2500), ...sheets(sheet(12_400, 4000)) };
    expect(after(corrected).doubts).toEqual([]);
    expect(after({ ...corrected, '2024-12-31': sheet(15_003, 4000) }).doubts).toEqual([
      expect.stringContaining('as first reported'),
    ]);
  });

  it('leaves the grade firm where what can be read of it agrees with the year', () => {
    expect(after({ '2025-01-01/2025-06-30': flows(20_100, 690), ...sheets(sheet(12_500, 4000)) }).doubts).toEqual([]);
  });
});
