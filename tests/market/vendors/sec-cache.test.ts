import { expect, it, onTestFinished } from 'vitest';
import { fetchPolicyOf } from '../../../src/market/http/fetch-policy.ts';
import { secVendor } from '../../../src/market/vendors/sec/sec.ts';
import { loopback } from '../../fakes/loopback.ts';
import { testServices } from '../../support/context.ts';

it('reads a filing again where release 0.2.0 has cached its own reading', async () => {
  const tickers = { 0: { cik_str: 7, ticker: 'SYN', title: 'Synthetic' } };
  const income = { start: '2025-01-01', end: '2025-12-31', val: 10, form: '10-K', filed: '2026-02-01' };
  const facts = { 'us-gaap': { NetIncomeLoss: { units: { USD: [income] } } } };
  const server = await loopback((url) => ({ body: url.pathname.includes('tickers') ? tickers : { facts } }));
  onTestFinished(server.close);
  const now = () => Date.parse('2026-08-21');
  const env = { DISCOVERY_SEC_URL: server.url, DISCOVERY_CONTACT_EMAIL: 'ops@example.com' };
  const { config, deps } = await testServices(env, { pace: 0.001, now });
  const value = { currency: 'USD', years: [{ periodEnd: '2025-12-31', netIncome: -99 }] };
  for (const key of ['sec:filings:7', 'sec:filings:3:7']) await deps.store.cache.set(key, { value }, 86_400_000);

  const { years } = await secVendor(config, deps).statements('SYN', fetchPolicyOf(config, now(), {}, 'stock'));
  expect(years).toMatchObject([{ netIncome: 10 }]);
});
