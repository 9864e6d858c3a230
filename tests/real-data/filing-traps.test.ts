import { expect, it } from 'vitest';
import { mergeStatements } from '../../src/market/providers/live/merge-statements.ts';
import { statementInputs } from '../../src/scoring/statement-inputs.ts';
import { publicBy } from '../../src/scoring/statements.ts';
import { filedStatements, gradeOn } from './filings.ts';
import { describeWithRealData } from './shared.ts';

/** The twelve months that end in a month, as their own report gave them. */
function period(symbol, month) {
  const { years, quarters } = filedStatements(symbol);
  return [...years, ...quarters].find(({ periodEnd }) => periodEnd.startsWith(month));
}

const inputsOn = (symbol, date, metric) => statementInputs(gradeOn(symbol, date).snapshot.statements, date).get(metric);

describeWithRealData('real filings that mislead a list of tags', () => {
  it.each([
    ['a credit line beside unsecured notes', 'CDNS', '2022-12', 'debt', 748],
    ["a footnote's figure under the tag for long-term debt", 'MAR', '2024-12', 'debt', 14_447],
    ['long-term debt of 0 beside a total', 'ORCL', '2022-05', 'debt', 75_859],
    ['convertible notes outside the total', 'SMCI', '2025-06', 'debt', 4757],
    ['long-term debt without its current part', 'TSLA', '2024-12', 'debt', 7878],
    ['current debt of 0 beside maturing debt', 'DLTR', '2025-02', 'debt', 3431],
    ['one amount under two current tags', 'ICE', '2024-12', 'debt', 20_368],
    ['mortgages as other notes, beside the total of notes', 'O', '2015-12', 'debt', 4853],
    ['a quarter after a change of fiscal year', 'GPN', '2017-03', 'netIncome', 191],
    ['debt with a minus sign', 'DD', '2019-12', 'debt', 17_447],
    ['income that is mostly that of minority owners', 'IBKR', '2024-12', 'netIncome', 755],
    ['revenue with excise tax', 'PM', '2019-12', 'revenue', 29_805],
    ['rent beside a small revenue from contracts', 'CPT', '2024-12', 'revenue', 1544],
    ["a utility's revenue", 'XEL', '2024-12', 'revenue', 13_441],
    ['spending on other productive assets', 'VZ', '2024-12', 'capex', 17_090],
    ['spending on construction', 'ED', '2024-12', 'capex', 4770],
    ['cash flow for the year to date', 'META', '2025-06', 'operatingCashFlow', 91_328 + 49_587 - 38_616],
    ['a revenue tag that changes within the year', 'GOOGL', '2025-06', 'revenue', 371_399],
    ['quarters of 12 weeks', 'COST', '2025-05', 'revenue', 268_776],
    ['twelve months in a quarterly report', 'AMZN', '2025-06', 'netIncome', 70_623],
    ['a restated half-year', 'DLTR', '2025-08', 'revenue', 18_550],
  ])('reads %s (%s, %s)', (_, symbol, month, amount, millions) => {
    expect(Math.abs(period(symbol, month)[amount] / 1e6 - millions)).toBeLessThan(1.5);
  });

  it('gives Cadence no A+ on a debt that leaves out its notes', () => {
    const { aPlus, figures } = gradeOn('CDNS', '2023-12-08');
    expect(figures.debt_to_equity).toBeGreaterThan(0.2);
    expect(aPlus).toBe(false);
  });

  it("does not take DuPont's negative debt for negative equity", () => {
    expect(gradeOn('DD', '2020-03-02').figures.negative_equity).toBeUndefined();
  });

  it('measures the return of Interactive Brokers on the equity of the same owners', () => {
    expect(gradeOn('IBKR', '2025-03-03').figures.roe).toBeCloseTo(0.18, 2);
  });

  it("keeps excise tax out of every year of Philip Morris's revenue", () => {
    const revenues = publicBy(filedStatements('PM').years).map(({ revenue }) => revenue);
    expect(revenues.length).toBeGreaterThan(6);
    expect(Math.max(...revenues)).toBeLessThan(40e9);
  });

  it.each([
    ['WDC', '2025-09-01'],
    ['DLTR', '2025-09-01'],
    ['LHX', '2022-06-30'],
  ])('measures no growth across a spin-off or a change of fiscal year (%s)', (symbol, date) => {
    const { figures, provisional } = gradeOn(symbol, date);
    expect([figures.revenue_growth, provisional]).toEqual([undefined, true]);
  });

  it('measures growth over the shorter span since a change of fiscal year', () => {
    const { figures } = gradeOn('LHX', '2025-03-31');
    expect(figures.revenue_growth_years).toBe(4);
    expect(figures.revenue_growth).toBeCloseTo((21_325 / 18_194) ** (1 / 4) - 1, 4);
  });

  it('keeps the year-end debt where a quarterly report tags only a part', () => {
    expect(inputsOn('ED', '2025-08-29', 'debt_to_equity')).toMatchObject([
      { amount: 'debt', value: 26_880e6, periodEnd: '2024-12-31' },
      { amount: 'equity', periodEnd: '2024-12-31' },
    ]);
  });

  it("keeps the fiscal year's revenue, in doubt, while quarters are restated and their year is not", () => {
    expect(gradeOn('WDC', '2025-05-30').doubts.join()).toContain('the 10-Q filed on 2025-05-02');
    expect(inputsOn('WDC', '2025-05-30', 'revenue')).toMatchObject([{ value: 13_003e6, period: 'fiscal_year' }]);
  });

  it('gives Vertex no A+ once its twelve months show a loss', () => {
    expect(period('VRTX', '2023-12').netIncome).toBeGreaterThan(3e9);
    const { aPlus, figures } = gradeOn('VRTX', '2024-11-08');
    expect([aPlus, figures.net_loss]).toEqual([false, true]);
  });

  it("leaves Ford's debt unknown, and takes it from a second source", () => {
    const alone = gradeOn('F', '2025-03-03');
    expect([alone.figures.debt_to_equity, alone.provisional]).toEqual([undefined, true]);
    const second = { source: 'Second', currency: 'USD', years: [{ periodEnd: '2024-12-31', debt: 150e9 }] };
    const joined = mergeStatements([{ ...filedStatements('F'), source: 'SEC EDGAR' }, second], '2025-03-03');
    expect(joined.years.at(-1)).toMatchObject({ debt: 150e9, filledFrom: { debt: 'Second' } });
    expect(gradeOn('F', '2025-03-03', joined).provisional).toBe(false);
  });
});
