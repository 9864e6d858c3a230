import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { addDays, addMonths } from '../../../src/lib/dates.ts';
import { fetchPolicyOf } from '../../../src/market/http/fetch-policy.ts';
import { statementsOf } from '../../../src/market/vendors/sec/company-facts.ts';
import { filersOf } from '../../../src/market/vendors/sec/filers.ts';
import { framesFor } from '../../../src/market/vendors/sec/frames.ts';
import { secVendor } from '../../../src/market/vendors/sec/sec.ts';
import { commonShares } from '../../../src/market/vendors/sec/tickers.ts';
import { statementFigures } from '../../../src/scoring/statements.ts';
import { loopback } from '../../fakes/loopback.ts';
import { testServices } from '../../support/context.ts';

// Every company and figure here is synthetic.
const TODAY = '2026-08-21';
const TICKERS = { 0: { cik_str: 7, ticker: 'SYN-B', title: 'Synthetic' }, 1: { ticker: null } };

const balance = (val, more = {}) => ({ end: '2025-12-31', val, form: '10-K', filed: '2026-02-01', ...more });
const flow = (val, more = {}) => balance(val, { start: '2025-01-01', ...more });
const usd = (...rows) => ({ units: { USD: rows } });
const company = (balances = {}, concepts = {}) => ({
  facts: {
    'us-gaap': {
      NetIncomeLoss: usd(flow(10)),
      ...Object.fromEntries(Object.entries(balances).map(([tag, value]) => [tag, usd(balance(value))])),
      ...concepts,
    },
  },
});

async function open(handle) {
  const server = await loopback((url) => (url.pathname.includes('tickers') ? { body: TICKERS } : handle(url)));
  onTestFinished(server.close);
  const now = () => Date.parse(TODAY);
  const env = { DISCOVERY_SEC_URL: server.url, DISCOVERY_CONTACT_EMAIL: 'ops@example.com' };
  const { config, deps } = await testServices(env, { pace: 0.001, now });
  return { server, source: secVendor(config, deps), policy: fetchPolicyOf(config, now(), {}, 'stock') };
}

describe('SEC statements', () => {
  it('finds a share class, names the operator, and asks only once', async () => {
    const { server, source, policy } = await open(() => ({ body: company() }));
    expect((await source.statements('SYN.B', policy)).years).toMatchObject([
      { periodEnd: '2025-12-31', netIncome: 10 },
    ]);
    await source.statements('SYN.B', policy);
    expect(await source.statements('NONE', policy)).toBeUndefined();
    expect(server.requests.map(({ url, headers }) => [url.pathname, headers['user-agent']])).toEqual([
      ['/files/company_tickers.json', 'Aplus ops@example.com'],
      ['/api/xbrl/companyfacts/CIK0000000007.json', 'Aplus ops@example.com'],
    ]);
  });

  it.each([403, 200])('takes a web page with HTTP %s for an outage', async (status) => {
    const { source, policy } = await open(() => ({ status, body: '<html>Blocked</html>' }));
    await expect(source.statements('SYN.B', policy)).rejects.toThrow('SEC EDGAR is down');
  });

  it.each([
    [{ LongTermDebt: 100, LongTermDebtNoncurrent: 80, LongTermDebtCurrent: 20, CommercialPaper: 5 }, 105],
    [{ LongTermDebt: 100, LongTermDebtNoncurrent: 80 }, 100],
    [{ LongTermDebt: 100, LongTermDebtCurrent: 20, DebtCurrent: 25 }, 105],
    [{ LongTermDebtNoncurrent: 80, ShortTermBorrowings: 9, CommercialPaper: 5 }, 89],
    [{ LongTermDebtAndCapitalLeaseObligations: 90, FinanceLeaseLiabilityNoncurrent: 10, DebtCurrent: 5 }, 85],
    [{ NotesPayable: 50, SeniorNotes: 50, LineOfCredit: 7 }, 57],
    [{ LongTermDebt: 0 }, 0],
    [{ CommercialPaper: 0, OperatingLeaseLiability: 40 }, undefined],
  ])('adds %o up to a debt of %s', (balances, debt) => {
    expect(statementsOf(company(balances)).years[0].debt).toBe(debt);
  });

  it('keeps the reporting currency, the restated value and the first filing date', () => {
    const before = { start: '2024-01-01', end: '2024-12-31' };
    const CNY = [flow(60, { ...before, filed: '2025-02-01' }), flow(63, before), flow(70), 'junk'];
    expect(statementsOf(company({}, { NetIncomeLoss: { units: { USD: [flow(10)], CNY } } }))).toMatchObject({
      currency: 'CNY',
      years: [{ netIncome: 63, filed: '2025-02-01' }, { netIncome: 70 }],
    });
  });

  it('is unmoved by junk among the facts', () => {
    fc.assert(
      fc.property(fc.array(fc.jsonValue()), fc.jsonValue(), (rows, concept) => {
        const facts = company({}, { NetIncomeLoss: usd(...rows, flow(10)), Revenues: concept });
        expect(statementsOf(facts)).toEqual(statementsOf(company()));
      }),
    );
  });
});

describe('SEC filers', () => {
  it('needs at most 88 frames on any day', () => {
    const counts = Array.from({ length: 1461 }, (_, day) => framesFor(addDays('2024-01-01', day)).length);
    expect(Math.max(...counts)).toBeLessThanOrEqual(88);
  });

  it('fails on a failed frame, then fetches that one alone and matches the balance by date', async () => {
    let broken = true;
    const point = (val) => ({ body: { data: [{ cik: 7, end: '2026-01-31', val }, { cik: 'junk' }] } });
    const { server, source, policy } = await open(({ pathname }) => {
      if (pathname.endsWith('/NetIncomeLoss/USD/CY2025.json')) return broken ? { status: 403, body: '' } : point(30);
      return pathname.endsWith('/StockholdersEquity/USD/CY2025Q4I.json') ? point(120) : undefined;
    });
    await expect(source.filers(policy)).rejects.toThrow('SEC EDGAR is down');
    const before = server.requests.length;
    broken = false;
    expect(await source.filers(policy)).toEqual([{ symbol: 'SYN.B', name: 'Synthetic', figures: { roe: 0.25 } }]);
    expect(server.requests).toHaveLength(before + 1);
  });

  it('skips warrants, units and preferred shares', () => {
    const tickers = ['SYNT', 'SYNTL', 'SYN.B', 'SYNTW', 'SYNTU', 'SYNTP', 'SYN-PA', 'SYN-WT', 'SYN-UN'];
    const kept = commonShares(tickers.map((symbol) => [symbol, 7, 'Synthetic']));
    expect(kept.map(([symbol]) => symbol)).toEqual(['SYNT', 'SYNTL', 'SYN.B']);
  });

  it('is never harsher than the full statements, whichever figures the frames lack', () => {
    const amount = (min) => fc.integer({ min, max: 5000 });
    const tags = { revenue: 'Revenues', netIncome: 'NetIncomeLoss', equity: 'StockholdersEquity' };
    const year = fc.record({
      revenue: amount(1),
      netIncome: amount(-500),
      equity: amount(-500),
      lacks: fc.constantFrom('nothing', ...Object.keys(tags)),
    });
    fc.assert(
      fc.property(fc.array(year, { minLength: 1, maxLength: 8 }), fc.integer({ min: 1, max: 17 }), (made, age) => {
        const years = made.map((each, back) => ({ ...each, periodEnd: addMonths(TODAY, -age - 12 * back) }));
        const frames = Object.entries(tags).map(([figure, tag]) => ({
          tag,
          points: years.filter(({ lacks }) => lacks !== figure).map((each) => [7, each.periodEnd, each[figure]]),
        }));
        const [{ figures }] = filersOf([['SYN', 7, 'Synthetic']], frames, TODAY);
        const full = statementFigures(years, TODAY, 1);
        for (const name of ['roe', 'lowest_roe', 'revenue_growth', 'profit_margin'])
          expect(figures[name] ?? Infinity, name).toBeGreaterThanOrEqual(full[name] ?? -Infinity);
        if (figures.negative_equity) expect(full.negative_equity).toBe(true);
      }),
    );
  });
});
