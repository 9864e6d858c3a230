import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { mergeStatements } from '../../../../src/market/providers/live/merge-statements.ts';
import { disputesOf } from '../../../../src/scoring/disputes.ts';
import { fakeMarket, patientFetch } from '../../../fakes/market/market.ts';
import { testApp } from '../../../support/chat.ts';
import { syntheticMarket } from '../../../support/synthetic-market.ts';

const year = (end, more) => ({ periodEnd: `${end}-12-31`, revenue: 100, netIncome: 20, equity: 50, ...more });
const from = (source, years, more) => ({ source, currency: 'USD', years, ...more });
const join = (ours, theirs, more) => mergeStatements([from('First', ours), from('Second', theirs, more)]);

describe('two sources', () => {
  it('fill a gap from the same period, though its end is dated some days apart', () => {
    expect(
      join([year(2023, { periodEnd: '2023-12-26' })], [year(2022, { debt: 1 }), year(2023, { debt: 7 })]).years.at(-1),
    ).toMatchObject({
      periodEnd: '2023-12-26',
      debt: 7,
      filledFrom: { debt: 'Second' },
    });
  });

  it('fill nothing from another currency', () => {
    expect(join([year(2023)], [year(2023, { debt: 7 })], { currency: 'EUR' }).years).toEqual([year(2023)]);
  });

  it('take a base year of revenue only from a source that defines revenue alike', () => {
    const base = (revenue) =>
      join([year(2023)], [year(2020, { revenue: 60 }), year(2023, { revenue })]).years[0].revenue;
    expect([base(101), base(260)]).toEqual([60, undefined]);
  });

  it('take no base year from before a spin-off', () => {
    const { years } = join([year(2020, { incomparable: true }), year(2023)], [year(2019), year(2021), year(2023)]);
    expect(years.map(({ incomparable }) => incomparable)).toEqual([true, true, undefined, undefined]);
  });

  it("settle a filing's dispute with itself where the second agrees with the figure that was read", () => {
    const ours = [year(2023, { debt: 10, rivals: { debt: { value: 30, source: 'its parts' } } })];
    const rival = (debt) => join(ours, [year(2023, { debt })]).years[0].rivals?.debt;
    expect([rival(10.1), rival(12), rival(90)]).toEqual([
      undefined,
      { value: 30, source: 'its parts' },
      { value: 90, source: 'Second' },
    ]);
  });

  it('take the trailing year from the second where the first has no quarters, and otherwise wait for the filing', () => {
    const quarter = (periodEnd) => year(0, { periodEnd });
    const theirs = from('Second', [year(2023)], { quarters: [quarter('2024-03-31'), quarter('2024-06-30')] });
    const newest = (quarters) =>
      mergeStatements([from('First', [year(2023)], { quarters }), theirs]).quarters.at(-1).periodEnd;
    expect([newest([]), newest([quarter('2024-03-31')]), newest([quarter('2023-09-30')])]).toEqual([
      '2024-06-30',
      '2024-03-31',
      '2024-06-30',
    ]);
  });

  it('do not dispute growth where they only define revenue differently', () => {
    const ours = [2018, 2020, 2021, 2022, 2023].map((end) => year(end, { revenue: 100 * 1.2 ** (end - 2018) }));
    const theirs = ours.slice(1).map((each) => ({ ...each, revenue: each.revenue * 2 }));
    const [dispute] = disputesOf(join(ours, theirs), '2024-06-01');
    expect(dispute.figures.revenue_growth ?? 0.2).toBeCloseTo(0.2, 9);
  });

  it('never replace an amount that the first has', () => {
    const amount = fc.option(fc.integer({ min: -99, max: 99 }), { nil: undefined });
    const statement = fc.record({ revenue: amount, netIncome: amount, equity: amount, debt: amount });
    fc.assert(
      fc.property(statement, statement, (ours, theirs) => {
        const [joined] = join([year(2023, ours)], [year(2023, theirs)]).years;
        for (const [name, value] of Object.entries(ours)) expect(joined[name]).toBe(value ?? theirs[name]);
      }),
    );
  });
});

describe('a grade from the SEC and Yahoo', () => {
  /** Both serve the same made-up company, whose equity is $17.28bn, and Yahoo's debt is replaced. */
  async function score(secDebt, yahooDebt, options = '') {
    const market = await fakeMarket(syntheticMarket({ stocks: { GOOD: { statement: { debt: secDebt } } } }));
    const other = await fakeMarket(syntheticMarket({ stocks: { GOOD: { statement: { debt: yahooDebt } } } }));
    for (const each of [market, other]) onTestFinished(each.close);
    market.spoil = async (_vendor, { pathname, search }) =>
      pathname.includes('/timeseries/')
        ? { body: await (await fetch(other.servers.yahoo.url + pathname + search)).json() }
        : undefined;
    const { say } = await testApp(market.env, { now: market.now, pace: 0.001, fetch: patientFetch });
    return say(`/score GOOD ${options}`);
  }

  it('is provisional, and shows both figures, where they differ by enough to change the letter', async () => {
    const { json, text } = await score(1e8, 9e9);
    expect(json).toMatchObject({ grade: 'A+', provisional: true, is_a_plus_candidate: false });
    expect(text).toContain(
      'debt in the balance sheet of 2023-12-31 is $100m according to SEC EDGAR, but $9bn according to Yahoo Finance',
    );
  });

  it('stays firm where the difference changes no letter, and still records it', async () => {
    const { json } = await score(1e8, 2e8);
    expect(json.is_a_plus_candidate).toBe(true);
    expect(json.statement_figures.debt_to_equity[0]).toMatchObject({
      name: 'debt',
      value: 1e8,
      source: 'SEC EDGAR',
      other_value: { value: 2e8, source: 'Yahoo Finance' },
    });
  });

  it('takes a debt that the filing does not tag from Yahoo, and credits each figure', async () => {
    const { json, text } = await score(undefined, 8.64e9, 'details=true');
    expect(json).toMatchObject({ provisional: false, metrics: { debt_to_equity: 0.5 } });
    expect(json.statement_figures.debt_to_equity).toMatchObject([
      { name: 'debt', period: 'balance_sheet', period_end: '2023-12-31', source: 'Yahoo Finance' },
      { name: 'equity', source: 'SEC EDGAR', filed: '2024-02-15' },
    ]);
    expect(text).toContain('Debt to equity: 0.5 (balance sheet of 2023-12-31, Yahoo Finance and SEC EDGAR)');
  });
});
