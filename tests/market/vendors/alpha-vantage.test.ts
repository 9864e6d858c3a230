import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { fetchPolicyOf } from '../../../src/market/http/fetch-policy.ts';
import { alphaVantageVendor } from '../../../src/market/vendors/alpha-vantage.ts';
import { loopback } from '../../fakes/loopback.ts';
import { testServices } from '../../support/context.ts';

// Every figure here is synthetic.
const KEY = 'synthetic-key-0123';
const FUND = { net_assets: '5000', net_expense_ratio: 'n/a', leveraged: 'YES', holdings: [{ weight: '0.5' }, null] };

async function open(handle) {
  const server = await loopback(handle);
  onTestFinished(server.close);
  const env = { DISCOVERY_ALPHA_VANTAGE_URL: server.url, ALPHA_VANTAGE_API_KEY: KEY };
  const { config, deps } = await testServices(env, { pace: 0.001 });
  const policy = fetchPolicyOf(config, Date.now(), {}, 'etf');
  return { server, source: alphaVantageVendor(config, deps), policy };
}

describe('Alpha Vantage', () => {
  it.each(['Information', 'Note', 'Error Message'])(
    'neither caches nor repeats a refusal under "%s"',
    async (field) => {
      const bodies = [{ [field]: `The key ${KEY} is over its limit.` }, FUND];
      const { source, policy } = await open(() => ({ body: bodies.shift() }));
      const { message } = await source.profile('SYN', 'etf', policy).catch((error) => error);
      expect(message).toContain('Alpha Vantage is down');
      expect(message).not.toContain(KEY);
      expect((await source.profile('SYN', 'etf', policy)).figures).toEqual({
        top10_weight: 0.5,
        structure: 'leveraged',
        ucits: false,
      });
    },
  );

  it('spends nothing on background work or foreign symbols', async () => {
    const { server, source, policy } = await open(() => ({ body: FUND }));
    const background = { ...policy, background: true };
    expect(await source.profile('SYN', 'etf', background)).toBeUndefined();
    expect(await source.statements('SYN', background)).toBeUndefined();
    expect(await source.statements('SYN.L', policy)).toBeUndefined();
    expect(server.requests).toHaveLength(0);
    await source.profile('SYN', 'etf', policy);
    expect((await source.profile('SYN', 'etf', background)).size).toEqual({ amount: 5000, currency: 'USD' });
    expect(server.requests.map(({ url }) => url.search)).toEqual([`?function=ETF_PROFILE&symbol=SYN&apikey=${KEY}`]);
  });

  it('spends one request on an unknown symbol, and stops at 25 a day', async () => {
    const { server, source, policy } = await open(() => ({ body: {} }));
    for (let i = 0; i < 25; i++) expect(await source.statements(`SYN${i}`, policy)).toBeUndefined();
    await expect(source.statements('SYN', policy)).rejects.toThrow('25 requests a day is used up');
    expect(server.requests).toHaveLength(25);
  });

  it('reads any whole number, and takes a word for a missing one', async () => {
    let netIncome = '';
    const { source, policy } = await open(() => ({
      body: { annualReports: [{ fiscalDateEnding: '2025-12-31', reportedCurrency: 'EUR', netIncome }, 'junk'] },
    }));
    const uncached = { ...policy, freshAfter: () => Infinity };
    await fc.assert(
      fc.asyncProperty(fc.oneof(fc.maxSafeInteger(), fc.constantFrom('None', '-', 'n/a', '')), async (value) => {
        netIncome = String(value);
        expect(await source.statements('SYN', uncached)).toEqual({
          currency: 'EUR',
          years: [{ periodEnd: '2025-12-31', netIncome: typeof value === 'number' ? value : undefined }],
        });
      }),
      // Each run takes three of the day's 25 requests.
      { numRuns: 8, examples: [['None'], ['']] },
    );
  });
});
