import { expect, it, onTestFinished } from 'vitest';
import { fromDay, toDay } from '../../src/lib/dates.ts';
import { fetchPolicyOf } from '../../src/market/http/fetch-policy.ts';
import { fredVendor } from '../../src/market/vendors/fred.ts';
import { indicatorsAt } from '../../src/scoring/regime.ts';
import { loopback } from '../fakes/loopback.ts';
import { testServices } from '../support/context.ts';
import { recording } from './recordings.ts';
import { describeWithRealData } from './shared.ts';

const now = () => Date.parse('2026-06-25');

/** There is no recording of the daily rate, so the policy rate comes from the monthly one. */
async function replay(file, name, env = {}) {
  const server = await loopback((url) => (url.searchParams.get('id') === 'DFF' ? undefined : recording('fred', file)));
  onTestFinished(server.close);
  const { config, deps } = await testServices(
    { DISCOVERY_DATA_PROVIDERS: 'starter', DISCOVERY_FRED_URL: server.url, ...env },
    { pace: 0.001, now },
  );
  return fredVendor(config, deps).series(name, fetchPolicyOf(config, now(), {}, 'stock'));
}

const last = ({ days, values }) => [fromDay(days.at(-1)), values.at(-1)];

describeWithRealData('FRED recordings', () => {
  it.each([
    ['CPIAUCSL', 'cpi', '2026-05-01', 333.979],
    ['FEDFUNDS', 'policy_rate', '2025-07-04', 4.33],
    ['DGS2', 'yield_2y', '2026-06-24', 4.11],
    ['DGS10', 'yield_10y', '2026-06-24', 4.41],
    ['VIXCLS', 'vix', '2026-05-21', 16.76],
    ['SP500', 'sp500', '2026-05-22', 7473.47],
    ['DTWEXBGS', 'dollar_index', '2026-05-15', 119.2825],
    ['DTWEXBGS-oldformat-2024-01', 'dollar_index', '2024-01-05', 119.7474],
  ])('reads %s, with no holiday as a zero', async (file, name, date, value) => {
    const series = await replay(`fredgraph-${file}`, name);
    expect(last(series)).toEqual([date, value]);
    expect(Math.min(...series.values)).toBeGreaterThan(0);
    expect(series.days[0]).toBeGreaterThanOrEqual(toDay('2015-06-25'));
  });

  it.each(['CBBTCUSD', 'DGS30', 'DGS3MO', 'PCEPILFE', 'UNRATE'])('refuses %s in place of the VIX', async (id) => {
    await expect(replay(`fredgraph-${id}`, 'vix')).rejects.toThrow(/FRED is down.*not the series/);
  });

  it.each([
    ['CPILFESL', '2024-09-01', 320.767],
    ['GDP', '2024-07-01', 29349.924],
    ['WGS10YR', '2024-10-25', 4.22],
  ])('reads the API reply for %s', async (id, date, value) => {
    expect(last(await replay(`observations-${id}`, 'cpi', { FRED_API_KEY: 'a'.repeat(32) }))).toEqual([date, value]);
  });

  it('leaves out the blank CPI of October 2025', async () => {
    const dates = Array.from((await replay('fredgraph-CPIAUCSL', 'cpi')).days, fromDay);
    expect(dates[dates.indexOf('2025-09-01') + 1]).toBe('2025-11-01');
  });

  it('does not show the rate cuts of March 2020 before they were made', async () => {
    const macro = { policy_rate: await replay('fredgraph-FEDFUNDS', 'policy_rate') };
    expect(indicatorsAt(macro, '2020-03-02').policyRate).toBeGreaterThan(0.015);
    expect(indicatorsAt(macro, '2020-04-06').policyRate).toBe(0.0065);
  });
});
