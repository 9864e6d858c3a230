import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { needOf } from '../../src/market/live/inquiry.ts';
import { alphaVantageSource } from '../../src/market/providers/alpha-vantage.ts';
import { loopback } from '../fakes/loopback.ts';
import { testServices } from '../support/context.ts';

// Every figure here is synthetic.
const KEY = 'synthetic-key-0123';
const FUND = { net_assets: '5000', net_expense_ratio: 'n/a', leveraged: 'YES', holdings: [{ weight: '0.5' }, null] };

async function open(handle) {
  const server = await loopback(handle);
  onTestFinished(server.close);
  const env = { DISCOVERY_ALPHA_VANTAGE_URL: server.url, ALPHA_VANTAGE_API_KEY: KEY };
  const { config, wiring } = await testServices(env, { pace: 0.001 });
  const need = needOf(config, Date.now(), {}, 'etf');
  return { server, source: alphaVantageSource(config, wiring), need };
}

describe('Alpha Vantage', () => {
  it.each(['Information', 'Note', 'Error Message'])(
    'neither caches nor repeats a refusal under "%s"',
    async (field) => {
      const bodies = [{ [field]: `The key ${KEY} is over its limit.` }, FUND];
      const { source, need } = await open(() => ({ body: bodies.shift() }));
      const { message } = await source.profile('SYN', 'etf', need).catch((error) => error);
      expect(message).toContain('Alpha Vantage is down');
      expect(message).not.toContain(KEY);
      expect((await source.profile('SYN', 'etf', need)).figures).toEqual({
        top10_weight: 0.5,
        structure: 'leveraged',
        ucits: false,
      });
    },
  );

  it('spends nothing on background work or foreign symbols', async () => {
    const { server, source, need } = await open(() => ({ body: FUND }));
    const background = { ...need, background: true };
    expect(await source.profile('SYN', 'etf', background)).toBeUndefined();
    expect(await source.statements('SYN', background)).toBeUndefined();
    expect(await source.statements('SYN.L', need)).toBeUndefined();
    expect(server.requests).toHaveLength(0);
    await source.profile('SYN', 'etf', need);
    expect((await source.profile('SYN', 'etf', background)).size).toEqual({ amount: 5000, currency: 'USD' });
    expect(server.requests.map(({ url }) => url.search)).toEqual([`?function=ETF_PROFILE&symbol=SYN&apikey=${KEY}`]);
  });

  it('spends one request on an unknown symbol, and stops at 25 a day', async () => {
    const { server, source, need } = await open(() => ({ body: {} }));
    for (let i = 0; i < 25; i++) expect(await source.statements(`SYN${i}`, need)).toBeUndefined();
    await expect(source.statements('SYN', need)).rejects.toThrow('25 requests a day is used up');
    expect(server.requests).toHaveLength(25);
  });

  it('reads any whole number, and takes a word for a missing one', async () => {
    let netIncome = '';
    const { source, need } = await open(() => ({
      body: { annualReports: [{ fiscalDateEnding: '2025-12-31', reportedCurrency: 'EUR', netIncome }, 'junk'] },
    }));
    const uncached = { ...need, freshAfter: () => Infinity };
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
