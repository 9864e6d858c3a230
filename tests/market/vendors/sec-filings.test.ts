import { describe, expect, it } from 'vitest';
import { publicBy } from '../../../src/scoring/statements.ts';
import { readFilings } from '../../support/filings.ts';

// Every filing here is made up.
const year = (number) => `${number}-01-01/${number}-12-31`;

const oneYear = (flows, balances = {}) =>
  readFilings(['10-K', '2026-02-01', { [year(2025)]: flows, '2025-12-31': balances }]).years[0];

/** Assets of 1,000, and liabilities of 500, of which 300 are noncurrent. */
const SHEET = { LiabilitiesAndStockholdersEquity: 1000, StockholdersEquity: 500, LiabilitiesCurrent: 200 };
const MATURITY = 'LongTermDebtMaturitiesRepaymentsOfPrincipal';

const FIELDS = 'PaymentsToAcquireOilAndGasProperty';
const PLANT = 'PaymentsToAcquirePropertyPlantAndEquipment';
const ADDITIONS = 'PropertyPlantAndEquipmentAdditions';

describe('debt in a filing', () => {
  it.each([
    ['a total over a footnote', { LongTermDebt: 5, DebtAndCapitalLeaseObligations: 250 }, 250],
    [
      'an amount under two tags once',
      { LongTermDebtNoncurrent: 200, LongTermDebtCurrent: 30, ShortTermBorrowings: 30 },
      230,
    ],
    ['the only long-term figure as the noncurrent line', { LongTermDebt: 200, DebtCurrent: 40 }, 240],
    ['a figure too large to be noncurrent as the whole', { LongTermDebt: 340, DebtCurrent: 60 }, 340],
    ['convertible notes on a line of their own', { LongTermDebtNoncurrent: 180, ConvertibleDebtNoncurrent: 120 }, 300],
    ['convertible notes within the line once', { LongTermDebtNoncurrent: 280, ConvertibleDebtNoncurrent: 120 }, 280],
    [
      'the maturities where no line is tagged',
      { [`${MATURITY}InYearTwo`]: 90, [`${MATURITY}AfterYearFive`]: 200 },
      290,
    ],
    [
      'nothing that exceeds the liabilities',
      { LongTermDebtNoncurrent: 200, DebtAndCapitalLeaseObligations: 9000 },
      200,
    ],
    ['parts that add up to the notes once', { NotesPayable: 200, SeniorNotes: 140, ConvertibleNotesPayable: 60 }, 200],
    ['large other notes as a line of their own', { NotesPayable: 200, OtherNotesPayable: 60 }, 260],
    [
      'a part once where the total alone is the principal',
      { NotesPayable: 200, SecuredDebt: 60, [`${MATURITY}AfterYearFive`]: 202 },
      200,
    ],
    [
      'a part once where only the total fits in the liabilities',
      { NotesPayable: 290, SecuredDebt: 90, AccountsPayableCurrent: 200 },
      290,
    ],
    ['0 where a reserve explains the liabilities', { SelfInsuranceReserveNoncurrent: 300 }, 0],
    ['nothing where a loan under a rare tag explains them', { ConstructionLoanNoncurrent: 300 }, undefined],
    ['0 where other lines explain the liabilities', { OtherLiabilitiesNoncurrent: 300 }, 0],
    ['nothing where large liabilities are unexplained', {}, undefined],
    ['nothing where only a current part is tagged', { DebtCurrent: 40 }, undefined],
  ])('counts %s', (_, balances, debt) => {
    expect(oneYear({ NetIncomeLoss: 50 }, { ...SHEET, ...balances }).debt).toBe(debt);
  });

  it('is unknown where the interest shows borrowings that no tag holds', () => {
    const balances = { ...SHEET, OtherLiabilitiesNoncurrent: 300 };
    expect(oneYear({ NetIncomeLoss: 50, InterestPaidNet: 9 }, balances).debt).toBeUndefined();
  });

  // The next two are made up around PulteGroup's notes in 2024, and Enphase's debt and warranties in 2014.
  it('counts other notes once where the total of notes holds them', () => {
    const sheet = { LiabilitiesAndStockholdersEquity: 17_000, StockholdersEquity: 12_000 };
    expect(oneYear({ NetIncomeLoss: 50 }, { ...sheet, NotesPayable: 1618.6, OtherNotesPayable: 35.8 }).debt).toBe(
      1618.6,
    );
  });

  it.each([
    ['due within a year', { DebtCurrent: 7.8 }, 48.2, 0.4],
    ['at a high rate', { LongTermDebtCurrent: 3.8, LongTermDebtNoncurrent: 4 }, 44.2, 1.9],
  ])('is known beside a large accrual for warranties when it is %s', (_, debts, LiabilitiesCurrent, InterestPaid) => {
    const sheet = { LiabilitiesAndStockholdersEquity: 113, StockholdersEquity: 40, LiabilitiesCurrent };
    const balances = { ...sheet, ...debts, ProductWarrantyAccrualNoncurrent: 24.8 };
    expect(oneYear({ NetIncomeLoss: -8, InterestPaid }, balances).debt).toBeCloseTo(7.8);
  });

  it('has a rival where the maturities come to clearly more than the lines', () => {
    const balances = { ...SHEET, LongTermDebtNoncurrent: 200, [`${MATURITY}AfterYearFive`]: 280 };
    expect(oneYear({ NetIncomeLoss: 50 }, balances)).toMatchObject({
      debt: 200,
      rivals: { debt: { value: 280, source: "the filing's maturities" } },
    });
  });
});

describe('a year in a filing', () => {
  it("leaves minority owners out of both income and equity, and reads a partnership's capital", () => {
    const flows = { ProfitLoss: 100, NetIncomeLossAttributableToNoncontrollingInterest: 70 };
    const group = {
      StockholdersEquityIncludingPortionAttributableToNoncontrollingInterest: 900,
      MinorityInterest: 600,
    };
    expect(oneYear(flows, group)).toMatchObject({ netIncome: 30, equity: 300 });
    expect(oneYear({ ProfitLoss: 100 }, group).netIncome).toBeUndefined();
    expect(oneYear({ NetIncomeLoss: 5 }, { PartnersCapital: 80 }).equity).toBe(80);
  });

  it('adds up kinds of capital spending, where the wells are most of it', () => {
    const flows = { PaymentsForCapitalImprovements: 17, PaymentsToExploreAndDevelopOilAndGasProperties: 1754 };
    expect(oneYear({ NetIncomeLoss: 5, ...flows }).capex).toBe(1771);
  });

  // The first is Diamondback's spending in 2024.
  it.each([
    ['fields bought beside drilling', { [FIELDS]: 8920, PaymentsToExploreAndDevelopOilAndGasProperties: 2867 }, 2867],
    ['fields bought beside plant', { [FIELDS]: 8920, [PLANT]: 2867 }, 2867],
    ['fields bought beside wells', { [FIELDS]: 8920, [`${FIELDS}AndEquipment`]: 2867 }, 2867],
    ['additions that came with a purchase', { PaymentsForConstructionInProcess: 2000, [ADDITIONS]: 20_000 }, 2000],
    ['drilling under the tag for fields', { [FIELDS]: 2800, [PLANT]: 67 }, 2867],
  ])('tells capital spending from acquisitions: %s', (_, flows, capex) => {
    expect(oneYear({ NetIncomeLoss: 5, DepreciationDepletionAndAmortization: 2500, ...flows }).capex).toBe(capex);
  });

  it('is no base for growth once later years are restated without a business, and was one until then', () => {
    const sales = (Revenues) => ({ Revenues, NetIncomeLoss: 1 });
    const { years } = readFilings(
      ['10-K', '2025-02-01', { [year(2023)]: sales(90), [year(2024)]: sales(100) }],
      ['10-K', '2026-02-01', { [year(2024)]: sales(60), [year(2025)]: sales(66) }],
    );
    const on = (date) => publicBy(years, date).map(({ revenue, incomparable }) => (incomparable ? 'no base' : revenue));
    expect(on('2026-01-31')).toEqual([90, 100]);
    expect(on('2026-02-01')).toEqual(['no base', 60, 66]);
  });
});

describe('the trailing year', () => {
  const sales = (Revenues) => ({ Revenues, NetIncomeLoss: Revenues / 10 });
  const sheet = (LongTermDebtNoncurrent) => ({ ...SHEET, LongTermDebtNoncurrent });
  const halfYear = (before, debts = [280, 290]) =>
    readFilings(
      ['10-Q', '2025-08-01', { '2025-01-01/2025-06-30': sales(500) }],
      ['10-K', '2026-02-01', { [year(2025)]: sales(1100), '2025-12-31': sheet(280) }],
      [
        '10-Q',
        '2026-08-01',
        {
          '2025-01-01/2025-06-30': sales(before),
          '2026-01-01/2026-06-30': sales(700),
          '2026-04-01/2026-06-30': sales(360),
          '2025-12-31': sheet(debts[0]),
          '2026-06-30': sheet(debts[1]),
        },
      ],
    ).quarters.at(-1);

  it('is the year, plus this year to date, less the same span a year before', () => {
    expect(halfYear(500)).toEqual({
      lines: { current_liabilities: 200, total_assets: 1000 },
      periodEnd: '2026-06-30',
      filed: '2026-08-01',
      form: '10-Q',
      revenue: 1300,
      netIncome: 130,
      equity: 500,
      debt: 290,
    });
  });

  it('has no flows where the earlier span is restated and its year is not', () => {
    const { revenue, netIncome, equity } = halfYear(300);
    expect([revenue, netIncome, equity]).toEqual([undefined, undefined, 500]);
  });

  it("has no debt where the report's tags do not reach the debt of the year's end", () => {
    expect(halfYear(500, [100, 110])).not.toHaveProperty('debt');
  });
});
