import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { addDays, fromDay } from '../../../src/lib/dates.ts';
import { fetchPolicyOf } from '../../../src/market/http/fetch-policy.ts';
import { fredVendor } from '../../../src/market/vendors/fred.ts';
import { loopback } from '../../fakes/loopback.ts';
import { testServices } from '../../support/context.ts';

const now = () => Date.parse('2026-06-25');
const KEYED = { FRED_API_KEY: 'a'.repeat(32) };
const points = ({ days, values }) => Array.from(days, (day, i) => [fromDay(day), values[i]]);

/** All replies are synthetic. */
async function fred(handle, env = {}) {
  const server = await loopback(handle);
  onTestFinished(server.close);
  const { config, deps } = await testServices(
    { DISCOVERY_DATA_PROVIDERS: 'starter', DISCOVERY_FRED_URL: server.url, ...env },
    { pace: 0.001, now },
  );
  return {
    source: fredVendor(config, deps),
    policy: fetchPolicyOf(config, now(), {}, 'stock'),
    requests: server.requests,
  };
}

describe('FRED', () => {
  it('asks once for eleven years', async () => {
    const { source, policy, requests } = await fred(() => ({ body: 'observation_date,DGS10\n2026-06-24,4.5\n' }));
    await source.series('yield_10y', policy);
    await source.series('yield_10y', policy);
    expect(await source.series('gold', policy)).toBeUndefined();
    expect(requests.map(({ url }) => url.pathname + url.search)).toEqual([
      '/graph/fredgraph.csv?id=DGS10&cosd=2015-06-25',
    ]);
  });

  it('uses the API with a key, and dates the daily rate when it came out', async () => {
    const observations = [{ date: '2025-12-31', value: '3.5' }, { date: '2026-01-01', value: '.' }, null];
    const { source, policy, requests } = await fred(() => ({ body: { observations } }), KEYED);
    expect(points(await source.series('policy_rate', policy))).toEqual([['2026-01-02', 3.5]]);
    expect(requests[0].url.pathname).toBe('/fred/series/observations');
    expect(requests[0].url.searchParams.get('api_key')).toBe(KEYED.FRED_API_KEY);
  });

  it('takes the monthly rate from a server that lacks the daily one, and dates it after its month', async () => {
    const { source, policy } = await fred(({ searchParams }) =>
      searchParams.get('id') === 'FEDFUNDS' ? { body: 'DATE,FEDFUNDS\n2025-12-01,3.5' } : undefined,
    );
    expect(points(await source.series('policy_rate', policy))).toEqual([['2026-01-04', 3.5]]);
  });

  it('credits the API with the notice that its terms prescribe', async () => {
    const { source } = await fred(() => undefined, KEYED);
    expect(source.credit).toContain('uses the FRED® API but is not endorsed or certified by the Federal Reserve Bank');
  });

  it('reports a refused key without showing it', async () => {
    const { source, policy } = await fred(() => ({ status: 400, body: { error_message: KEYED.FRED_API_KEY } }), KEYED);
    await expect(source.series('vix', policy)).rejects.toThrow(/^FRED is down or refusing requests \(HTTP 400\)\.$/);
  });

  it.each([
    { body: '<html>Maintenance</html>' },
    { body: '' },
    { body: 'DATE,VIXCLS\njunk' },
    { status: 404, body: '' },
  ])('takes %j as an outage, and does not keep it', async (reply) => {
    const replies = [reply, { body: 'DATE,VIXCLS\n2026-06-24,20' }];
    const { source, policy } = await fred(() => replies.shift());
    await expect(source.series('vix', policy)).rejects.toThrow(/FRED is down/);
    expect(points(await source.series('vix', policy))).toEqual([['2026-06-24', 20]]);
  });

  it('reads back any series in either CSV format, without its gaps', async () => {
    let body = '';
    const { source, policy } = await fred(() => ({ body }));
    const readings = fc.array(fc.option(fc.integer({ min: -500, max: 999_999 }).map((cents) => cents / 100)));
    const formats = fc.constantFrom(['DATE', '.', '\r\n'], ['observation_date', '', '\n']);
    await fc.assert(
      fc.asyncProperty(readings, formats, async (values, [header, gap, end]) => {
        const rows = [0, ...values].map((value, i) => [addDays('2024-02-25', i), value]);
        body = [`${header},DGS2`, ...rows.map(([date, value]) => `${date},${value ?? gap}`), ''].join(end);
        const series = await source.series('yield_2y', { ...policy, freshAfter: () => Infinity });
        expect(points(series)).toEqual(rows.filter(([, value]) => value !== null));
      }),
      { numRuns: 30 },
    );
  });
});
