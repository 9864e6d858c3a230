import { expect, it } from 'vitest';
import { addDays, addMonths, daysBetween } from '../../src/lib/dates.ts';
import { statementsOf } from '../../src/market/vendors/sec/company-facts.ts';
import { statementInputs } from '../../src/scoring/statement-inputs.ts';
import { changeFacts, companyFacts, filedStatements, filerSymbols, gradeOn, readReference } from './filings.ts';
import { describeWithRealData } from './shared.ts';

const MONTH_ENDS = Array.from({ length: 56 }, (_, i) => addDays(addMonths('2021-02-01', i), -1));
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Where a ratio is over 10% off the reference, with the tags of the filing that add up to our amount. */
const WE_ARE_RIGHT = {
  // The income statement's total is 13,230m. The reference has 11,374m.
  BX: ['profit_margin', 'revenue', ['Revenues']],
  // The reference leaves out what is due within a year, for which the balance sheet has no line of its own.
  GOOGL: ['debt_to_equity', 'debt', ['LongTermDebtNoncurrent', 'LongTermDebtCurrent', 'CommercialPaper']],
  PYPL: [
    'debt_to_equity',
    'debt',
    ['LongTermDebtNoncurrent', 'LongTermDebtMaturitiesRepaymentsOfPrincipalInNextTwelveMonths'],
  ],
  // The income statement's total is 17,224m. The reference has 19,377m.
  VST: ['profit_margin', 'revenue', ['Revenues']],
};

/** Reads the tags of a company's latest annual report. */
function lastReport(symbol) {
  const { years } = filedStatements(symbol);
  const year = years.find(({ periodEnd }) => periodEnd === years.at(-1).periodEnd);
  const concepts = companyFacts(symbol).facts['us-gaap'];
  const isOwn = ({ start, end, filed }) =>
    end === year.periodEnd && filed === year.filed && (!start || daysBetween(start, end) > 300);
  return { year, tag: (name) => concepts[name]?.units.USD?.find(isOwn)?.val };
}

/**
 * The ratios that are over 10% from every reading of the reference. Its debt may include leases and a lender's revenue
 * is gross there, so ours may have the filing's own leases or interest added. Debt within 1% of equity is the same debt.
 */
function offReference(figures, { year, tag }, reference) {
  const leases = (kind) =>
    tag(`${kind}LeaseLiability`) ??
    (tag(`${kind}LeaseLiabilityCurrent`) ?? 0) + (tag(`${kind}LeaseLiabilityNoncurrent`) ?? 0);
  const added = [0, leases('Finance'), leases('Operating'), leases('Finance') + leases('Operating')];
  const interest = tag('RevenuesNetOfInterestExpense') ? (tag('InterestExpenseOperating') ?? 0) : 0;
  const incomes = [reference.net_income, reference.net_income_to_common];
  const debts = [reference.short_and_long_debt, reference.total_debt, reference.total_debt - reference.leases];
  const readings = {
    roe: [[figures.roe], incomes.map((income) => income / reference.equity)],
    profit_margin: [
      [figures.profit_margin, year.netIncome / (year.revenue + interest)],
      incomes.map((income) => income / reference.revenue),
    ],
    debt_to_equity: [
      added.map((lease) => figures.debt_to_equity + lease / year.equity),
      debts.map((debt) => debt / reference.equity),
      0.01,
    ],
  };
  const agree = ([ours, theirs, least = 0]) =>
    ours.some((a) => theirs.some((b) => Math.abs(a - b) <= Math.max(least, 0.1 * Math.abs(b))));
  return Object.keys(readings).filter((name) => figures[name] !== undefined && !agree(readings[name]));
}

describeWithRealData('grades from real filings, with the SEC alone', () => {
  it('are firm for 92% of companies, and off the reference for at most 3% of those, where the filing bears us out', () => {
    const referenceFor = readReference();
    const firm = filerSymbols().flatMap((symbol) => {
      const report = lastReport(symbol);
      const { graded, provisional, figures } = gradeOn(symbol, report.year.filed);
      if (!graded || provisional) return [];
      const reference = referenceFor(symbol, report.year.periodEnd);
      const off = reference && offReference(figures, report, reference);
      if (off?.length) {
        const [metric, amount, tags] = WE_ARE_RIGHT[symbol] ?? [];
        expect.soft(off, symbol).toEqual([metric]);
        expect.soft(report.year[amount], symbol).toBe(tags?.reduce((sum, name) => sum + report.tag(name), 0));
      }
      return [{ symbol, off }];
    });
    const compared = firm.filter(({ off }) => off);
    const off = compared.filter(({ off }) => off.length > 0).map(({ symbol }) => symbol);
    expect(firm.length / filerSymbols().length).toBeGreaterThanOrEqual(0.92);
    expect(compared.length).toBeGreaterThan(150);
    expect(off.length / compared.length).toBeLessThanOrEqual(0.03);
    expect(off).toEqual(Object.keys(WE_ARE_RIGHT));
  }, 120_000);

  it('rest on figures that are under 100 days old on average, at the month ends since 2021', () => {
    const ages = filerSymbols().flatMap((symbol) =>
      MONTH_ENDS.flatMap((date) => {
        const { graded, snapshot } = gradeOn(symbol, date);
        if (!graded || !snapshot.statements) return [];
        const inputs = statementInputs(snapshot.statements, date);
        const used = ['roe', 'profit_margin', 'debt_to_equity', 'fcf_positive'].flatMap((name) => inputs.get(name));
        // A grade counts as being as old as the oldest of its current figures.
        return used.length > 0 ? Math.max(...used.map(({ periodEnd }) => daysBetween(periodEnd, date))) : [];
      }),
    );
    expect(ages.length).toBeGreaterThan(9000);
    expect(mean(ages)).toBeLessThan(100);
  }, 120_000);

  it('do not move when later filings change or are taken away', () => {
    // Earnings per share follow later splits, as prices do.
    const withoutEps = (snapshot) => JSON.parse(JSON.stringify(snapshot, (key, value) => (key === 'eps' ? 0 : value)));
    for (const [i, symbol] of filerSymbols().entries()) {
      const date = MONTH_ENDS[(i * 7) % 48];
      const spoil = (fact) => (i % 2 ? [] : { ...fact, val: fact.val * -3 + 1 });
      const changed = statementsOf(
        changeFacts(companyFacts(symbol), (facts) => facts.flatMap((fact) => (fact.filed > date ? spoil(fact) : fact))),
      );
      expect(changed, symbol).not.toEqual(filedStatements(symbol));
      for (const day of [date, addMonths(date, -5)])
        expect(withoutEps(gradeOn(symbol, day, changed ?? null).snapshot), `${symbol} on ${day}`).toEqual(
          withoutEps(gradeOn(symbol, day).snapshot),
        );
    }
  }, 120_000);

  it('never call a borrower free of debt when its balances of debt have tags of its own', () => {
    const isDebt = /Debt|Borrow|Notes|Loans|Lines?OfCredit|CommercialPaper/;
    const borrowers = filerSymbols().filter((symbol) => {
      const { debt, equity } = filedStatements(symbol).years.at(-1);
      return debt > Math.abs(equity) / 10;
    });
    const withDebt = borrowers.filter((symbol) => {
      const hide = (facts, tag) => (isDebt.test(tag) ? facts.filter(({ start }) => start) : facts);
      return statementsOf(changeFacts(companyFacts(symbol), hide)).years.at(-1).debt !== undefined;
    });
    expect(borrowers.length).toBeGreaterThan(140);
    expect(withDebt).toEqual([]);
  }, 120_000);
});
