import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { fetchPolicyOf } from '../../../src/market/http/fetch-policy.ts';
import { statementsOf } from '../../../src/market/vendors/sec/company-facts.ts';
import { secVendor } from '../../../src/market/vendors/sec/sec.ts';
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

  it('keeps the reporting currency, and each version of a year with its filing date', () => {
    const before = { start: '2024-01-01', end: '2024-12-31' };
    const CNY = [flow(60, { ...before, filed: '2025-02-01' }), flow(63, before), flow(70), 'junk'];
    expect(statementsOf(company({}, { NetIncomeLoss: { units: { USD: [flow(10)], CNY } } }))).toMatchObject({
      currency: 'CNY',
      years: [{ netIncome: 60, filed: '2025-02-01' }, { netIncome: 63, filed: '2026-02-01' }, { netIncome: 70 }],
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
