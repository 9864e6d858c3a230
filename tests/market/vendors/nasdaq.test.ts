import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { fetchPolicyOf } from '../../../src/market/http/fetch-policy.ts';
import { nasdaqVendor, parseFunds } from '../../../src/market/vendors/nasdaq.ts';
import { loopback } from '../../fakes/loopback.ts';
import { testServices } from '../../support/context.ts';

const HEADER = 'Symbol|Security Name|ETF|Test Issue';
const directory = (rows) => [HEADER, ...rows, 'File Creation Time: 0101202600:00|||', ''].join('\r\n');

describe('the Nasdaq directory', () => {
  it('gives the ETFs that are not test issues, and skips broken rows', () => {
    const row = fc.tuple(fc.stringMatching(/^[A-Z]{1,5}$/), fc.constantFrom('Y', 'N', ' '), fc.constantFrom('Y', 'N'));
    fc.assert(
      fc.property(fc.array(row), (rows) => {
        const lines = rows.map(([symbol, etf, test]) => `${symbol}|Synthetic "fund |${etf}|${test}`);
        expect(parseFunds(directory(['broken', ...lines]))).toEqual(
          rows.filter(([, etf, test]) => etf + test === 'YN').map(([symbol]) => ({ symbol, name: 'Synthetic "fund' })),
        );
      }),
    );
  });

  it('takes a web page or a cut file for an outage, and caches only the whole file', async () => {
    const rows = ['SYN|Synthetic|Y|N', 'SYNT|Synthetic|Y|N'];
    const bodies = ['<html></html>', [HEADER, ...rows].join('\n'), directory(rows)];
    const server = await loopback(() => ({ body: bodies.shift() }));
    onTestFinished(server.close);
    const { config, deps } = await testServices({ DISCOVERY_NASDAQ_URL: server.url }, { pace: 0.001 });
    const source = nasdaqVendor(config, deps);
    const funds = () => source.funds(fetchPolicyOf(config, Date.now(), {}, 'etf'));
    await expect(funds()).rejects.toThrow('not the whole directory');
    await expect(funds()).rejects.toThrow('not the whole directory');
    expect(await funds()).toHaveLength(2);
    expect(await funds()).toHaveLength(2);
    expect(server.requests).toHaveLength(3);
  });
});
