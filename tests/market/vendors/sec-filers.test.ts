import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { addDays, addMonths } from '../../../src/lib/dates.ts';
import { fetchPolicyOf } from '../../../src/market/http/fetch-policy.ts';
import { framesFor } from '../../../src/market/vendors/sec/frames.ts';
import { secVendor } from '../../../src/market/vendors/sec/sec.ts';
import { commonShares, filersOf } from '../../../src/market/vendors/sec/tickers.ts';
import { runAtOnce } from '../../../src/runtime/event-loop.ts';
import { statementFigures } from '../../../src/scoring/statements.ts';
import { loopback } from '../../fakes/loopback.ts';
import { NO_SUCH_KEY } from '../../fakes/market/sec.ts';
import { testServices } from '../../support/context.ts';

// Every company and figure here is synthetic.
const TODAY = '2026-05-21';
const TICKERS = { 0: { cik_str: 7, ticker: 'SYN-B', title: 'Synthetic' }, 1: { ticker: null } };

async function open(handle) {
  const server = await loopback((url) =>
    url.pathname.includes('tickers') ? { body: TICKERS } : (handle(url) ?? NO_SUCH_KEY),
  );
  onTestFinished(server.close);
  const now = () => Date.parse(TODAY);
  const env = { DISCOVERY_SEC_URL: server.url, DISCOVERY_CONTACT_EMAIL: 'ops@example.com' };
  const { config, deps } = await testServices(env, { pace: 0.001, now });
  return { server, source: secVendor(config, deps), policy: fetchPolicyOf(config, now(), {}, 'stock') };
}

describe('SEC filers', () => {
  it('needs at most 160 frames on any day', () => {
    const counts = Array.from({ length: 1461 }, (_, day) => framesFor(addDays('2024-01-01', day)).length);
    expect(Math.max(...counts)).toBeLessThanOrEqual(160);
  });

  it('fails on a failed frame, then fetches that one alone and matches the balance by date', async () => {
    let broken = true;
    const point = (val) => ({ body: { data: [{ cik: 7, end: '2026-01-31', val }, { cik: 'junk' }] } });
    const quarter = (path) =>
      path.endsWith('/NetIncomeLoss/USD/CY2025Q3.json')
        ? { body: { data: [{ cik: 7, start: '2025-08-01', end: '2025-10-31', val: 5 }] } }
        : undefined;
    const { server, source, policy } = await open(({ pathname }) => {
      if (pathname.endsWith('/NetIncomeLoss/USD/CY2025.json')) return broken ? { status: 403, body: '' } : point(30);
      return pathname.endsWith('/StockholdersEquity/USD/CY2025Q4I.json') ? point(-120) : quarter(pathname);
    });
    await expect(source.filers(policy)).rejects.toThrow('SEC EDGAR is down');
    const before = server.requests.length;
    broken = false;
    expect(await source.filers(policy)).toEqual([
      { symbol: 'SYN.B', name: 'Synthetic', figures: { negative_equity: true }, statements: expect.anything() },
    ]);
    expect(server.requests).toHaveLength(before + 1);
  });

  it('skips warrants, units and preferred shares', () => {
    const tickers = ['SYNT', 'SYNTL', 'SYN.B', 'SYNTW', 'SYNTU', 'SYNTP', 'SYN-PA', 'SYN-WT', 'SYN-UN'];
    const kept = commonShares(tickers.map((symbol) => [symbol, 7, 'Synthetic']));
    expect(kept.map(([symbol]) => symbol)).toEqual(['SYNT', 'SYNTL', 'SYN.B']);
  });

  it('is never harsher than the full statements, whichever figures the frames lack and whichever quarter counts', () => {
    const amount = (min) => fc.integer({ min, max: 5000 });
    const tags = { revenue: 'Revenues', netIncome: 'NetIncomeLoss', equity: 'StockholdersEquity' };
    const lacks = fc.oneof({ weight: 5, arbitrary: fc.constant('nothing') }, fc.constantFrom(...Object.keys(tags)));
    const period = fc.record({ revenue: amount(1), netIncome: amount(-500), equity: amount(-500), lacks });
    const company = fc.record({
      made: fc.array(period, { minLength: 1, maxLength: 8 }),
      before: fc.array(period, { minLength: 3, maxLength: 3 }),
      since: fc.array(period, { maxLength: 3 }),
      age: fc.integer({ min: 1, max: 5 }),
      trusted: fc.nat(3),
      spinOff: fc.integer({ min: 3, max: 9 }),
    });
    let bounded = 0;
    const holds = ({ made, before, since, age, trusted, spinOff }) => {
      const end = (months) => addMonths(TODAY, months - age - 3 * since.length);
      const years = made.map((each, back) => ({ ...each, periodEnd: end(-12 * back), incomparable: back > spinOff }));
      const dated = (quarters, from) => quarters.map((each, i) => ({ ...each, periodEnd: end(from + 3 * i) }));
      const quarters = [...dated(before, -9), ...dated(since, 3)];
      const frames = Object.entries(tags).map(([figure, tag]) => {
        const points = (periods, ...marks) =>
          periods.filter(({ lacks }) => lacks !== figure).map((each) => [7, each.periodEnd, each[figure], ...marks]);
        return { tag, points: [...points(years), ...(figure === 'revenue' ? [] : points(quarters, 0, 1))] };
      });
      let { netIncome } = years[0];
      const trailing = dated(since.slice(0, trusted), 3).map(({ periodEnd, equity }, i) => {
        netIncome += since[i].netIncome - before[i].netIncome;
        return { periodEnd, equity, netIncome };
      });
      const [{ figures }] = runAtOnce(filersOf([['SYN', 7, 'Synthetic']], frames, TODAY));
      const full = statementFigures(years, TODAY, 1, trailing);
      for (const name of ['roe', 'lowest_roe', 'revenue_growth'])
        expect(figures[name] ?? Infinity, name).toBeGreaterThanOrEqual((full[name] ?? -Infinity) - 1e-12);
      if (figures.negative_equity) expect(full.negative_equity).toBe(true);
      if (figures.roe !== undefined) bounded++;
    };
    fc.assert(fc.property(company, holds), { seed: 1, numRuns: 500 });
    expect(bounded).toBeGreaterThan(200);
  });

  it.each([
    ['a side line of a landlord', 'OperatingLeaseLeaseIncome', undefined],
    ['a side line of a lender', 'InterestIncomeExpenseNet', undefined],
    ['a side line beside the total', 'Revenues', expect.closeTo(1)],
  ])('does not take the growth of %s', (_, tag, growth) => {
    const years = (read) => [0, 1, 2, 3].map((back) => [7, `${2025 - back}-12-31`, read(back)]);
    const frames = [
      { tag, points: years((back) => 8000 / 2 ** back) },
      { tag: 'RevenueFromContractWithCustomerExcludingAssessedTax', points: years(() => 100) },
    ];
    expect(runAtOnce(filersOf([['SYN', 7, 'Synthetic']], frames, TODAY))[0].figures.revenue_growth).toEqual(growth);
  });

  it('still lists a filer whose newest year is missing from the frames', () => {
    const frames = [
      { tag: 'NetIncomeLoss', points: [[7, '2024-06-29', -50]] },
      { tag: 'StockholdersEquity', points: [[7, '2026-03-28', 100]] },
    ];
    expect(runAtOnce(filersOf([['SYN', 7, 'Synthetic']], frames, TODAY))).toEqual([
      { symbol: 'SYN', name: 'Synthetic', figures: {}, statements: expect.anything() },
    ]);
  });

  it('leaves every figure unknown once a filer without quarters may have a newer year elsewhere', () => {
    const years = (read) => [0, 1, 2, 3].map((back) => [7, `${2025 - back}-12-31`, read(back)]);
    const frames = [
      { tag: 'Revenues', points: years((back) => 800 / 2 ** back) },
      { tag: 'NetIncomeLoss', points: years(() => 10) },
      { tag: 'StockholdersEquity', points: years(() => 100) },
    ];
    const on = (date) => runAtOnce(filersOf([['SYN', 7, 'Synthetic']], frames, date))[0].figures;
    expect(on('2026-05-21')).toEqual({ revenue_growth: expect.closeTo(1), lowest_roe: expect.closeTo(0.1, 1) });
    expect(on('2027-02-15')).toEqual({});
  });
});
