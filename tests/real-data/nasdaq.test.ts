import { expect, it, onTestFinished } from 'vitest';
import { fetchPolicyOf } from '../../src/market/http/fetch-policy.ts';
import { nasdaqVendor } from '../../src/market/vendors/nasdaq.ts';
import { loopback } from '../fakes/loopback.ts';
import { patientFetch } from '../fakes/market/market.ts';
import { testServices } from '../support/context.ts';
import { recording } from './recordings.ts';
import { describeWithRealData } from './shared.ts';

describeWithRealData('the recorded Nasdaq directory', () => {
  it('gives every ETF and no company', async () => {
    const directory = recording('nasdaq', 'nasdaqtraded-2024-11');
    const server = await loopback(({ pathname }) => (pathname === directory.url.pathname ? directory : undefined));
    onTestFinished(server.close);
    const { config, deps } = await testServices(
      { DISCOVERY_NASDAQ_URL: server.url },
      { fetch: patientFetch, pace: 0.001 },
    );
    const funds = await nasdaqVendor(config, deps).funds(fetchPolicyOf(config, Date.now(), {}, 'etf'));
    const symbols = funds.map(({ symbol }) => symbol);
    expect(symbols).toHaveLength(3811);
    expect(symbols).toEqual(expect.arrayContaining(['SPY', 'QQQ', 'VOO']));
    expect(symbols).not.toContain('AAPL');
  });
});
