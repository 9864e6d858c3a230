import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { loadConfig } from '../../../src/config.ts';
import { addDays, fromDay, HOUR_MS, toDay } from '../../../src/lib/dates.ts';
import { checkVendor } from '../../../src/market/vendors/checks/check-vendor.ts';
import { nextBusinessDay } from '../../../src/market/vendors/publishers/readings.ts';
import { fakeMarket, patientFetch } from '../../fakes/market/market.ts';
import { BLS_KEY } from '../../fakes/market/publishers.ts';
import { testApp } from '../../support/chat.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';
import { openVendor, openVendors, pointsOf } from '../../support/vendors.ts';

// Every reply here is synthetic.

const SUPPLIES = { treasury: 'yield_10y', nyfed: 'policy_rate', cboe: 'vix', bls: 'cpi' };
const PUBLISHERS = Object.keys(SUPPLIES);

async function open(today = '2024-06-28', env = {}) {
  const market = await fakeMarket(syntheticMarket({ stocks: { GOOD: {} } }), { today, vendors: 'all' });
  onTestFinished(() => market.close());
  return { market, ...(await openVendors({ ...market.env, ...env }, market.now)) };
}

describe('the default providers', () => {
  const PROXY = 'https://proxy.example';
  const indicatorSources = (env) =>
    loadConfig(env).providers.filter((name) => ['yahoo', 'fred', ...PUBLISHERS].includes(name));

  it.each([
    [{}, 'yahoo treasury nyfed cboe bls fred'],
    [{ DISCOVERY_FRED_URL: PROXY }, 'yahoo fred'],
    [{ DISCOVERY_FRED_URL: PROXY, DISCOVERY_NYFED_URL: PROXY }, 'yahoo nyfed fred'],
    [{ DISCOVERY_DATA_PROVIDERS: 'fred,yahoo', DISCOVERY_BLS_URL: PROXY, BLS_API_KEY: BLS_KEY }, 'fred yahoo'],
    [{ DISCOVERY_DATA_PROVIDERS: 'fred,bls', DISCOVERY_FRED_URL: PROXY }, 'fred bls'],
  ])('with %j take the market indicators from %s', (env, names) => {
    expect(indicatorSources(env).join(' ')).toBe(names);
  });

  it('give the same regime without FRED as with FRED alone', async () => {
    const { market } = await open();
    async function regime(providers) {
      const env = { ...market.env, DISCOVERY_DATA_PROVIDERS: providers };
      const { services } = await testApp(env, { now: market.now, pace: 0.001, fetch: patientFetch });
      return (await services.market.macro({})).macro;
    }
    const published = await regime(`yahoo,${PUBLISHERS},fred`);
    expect(market.counts().fred).toBe(0);
    expect(published.indicators).toMatchObject({ policyRate: 0.03, policyRateChange: 0, yieldCurve: 0.01 });
    expect(published.indicators.inflation).toBeCloseTo(0.02, 3);
    const { indicators } = await regime('yahoo,fred');
    expect(published.indicators).toEqual({ ...indicators, inflation: expect.closeTo(indicators.inflation, 6) });
  });
});

describe.each(Object.entries(SUPPLIES))('%s', (name, series) => {
  it('supplies its own series and no other, from the cache the second time, and passes its check', async () => {
    const { vendors, policy, market } = await open();
    const first = await vendors[name].series(series, policy(), 'recent');
    expect(first.days[0]).toBeLessThanOrEqual(toDay('2023-05-02'));
    expect(await vendors[name].series(series, policy(), 'recent')).toEqual(first);
    expect(await vendors[name].series('sp500', policy(), 'recent')).toBeUndefined();
    const requests = name === 'treasury' ? 2 : 1;
    expect(market.counts()[name]).toBe(requests);
    expect(await checkVendor(vendors[name], market.now() + 1)).toMatchObject([{ status: 'ok' }]);
  });

  it('takes a page, an empty reply or a refusal as an outage, and keeps none of them', async () => {
    const { vendors, policy, market } = await open();
    for (const reply of [
      { body: '<html>\n<body>Maintenance</body>\n</html>\n' },
      { body: '' },
      { body: { refRates: [], status: 'REQUEST_SUCCEEDED', Results: { series: [] } } },
      { status: 403, body: 'Forbidden' },
      { status: 404, body: '' },
    ]) {
      market.spoil = () => reply;
      await expect(vendors[name].series(series, policy(), 'recent')).rejects.toMatchObject({ code: 'unavailable' });
    }
    market.spoil = undefined;
    // A refused request for one year may still be under way.
    await expect.poll(() => vendors[name].series(series, policy(), 'recent')).toBeDefined();
  });
});

describe('the Treasury', () => {
  it("fetches only this year's file again, and both yields share it", async () => {
    const { vendors, policy, market } = await open('2024-06-03');
    await vendors.treasury.series('yield_10y', policy(), 'long');
    expect(market.counts().treasury).toBe(12);
    market.today = '2024-06-28';
    const yields = await Promise.all(
      ['yield_2y', 'yield_10y'].map((name) => vendors.treasury.series(name, policy(), 'long')),
    );
    expect(yields.map((each) => pointsOf(each).at(-1))).toEqual([
      ['2024-06-28', 3],
      ['2024-06-28', 4],
    ]);
    expect(market.counts().treasury).toBe(13);
  });

  it("completes the old year's file after New Year, while the new one is empty", async () => {
    const { vendors, policy, market } = await open('2023-12-27');
    await vendors.treasury.series('yield_2y', policy(), 'recent');
    market.today = '2024-01-01';
    expect(pointsOf(await vendors.treasury.series('yield_2y', policy(), 'recent'))).toContainEqual(['2023-12-29', 3]);
  });

  it("refuses a past year that stops early, and another year's file", async () => {
    const file = (...dates) => ({ body: `Date,"2 Yr","10 Yr"\n${dates.map((date) => `${date},3,4`).join('\n')}` });
    for (const old of [file('09/01/2023', '01/03/2023'), file('06/28/2024', '01/02/2024')]) {
      const { vendor, policy } = await openVendor('treasury', '2024-06-28', ({ pathname }) =>
        pathname.includes('2023') ? old : file('06/28/2024', '01/02/2024'),
      );
      await expect(vendor.series('yield_2y', policy(), 'recent')).rejects.toThrow('not the whole of 2023');
    }
  });
});

it("gives Cboe's true closes or an outage, wherever its file is cut", async () => {
  const rows = Array.from({ length: 40 }, (_, i) => [addDays('2024-05-20', i), 10.25 + i] as const);
  const lines = rows.map(([date, close]) => `${date.slice(5).replace('-', '/')}/2024,1,1,1,${close}\n`);
  const whole = `DATE,OPEN,HIGH,LOW,CLOSE\n${lines.join('')}`;
  let body = whole;
  const { vendor, policy, clock } = await openVendor('cboe', '2024-06-28', () => ({ body }));
  async function read() {
    const fresh = policy({ uncached: true });
    const closes = await vendor.series('vix', fresh);
    return { text: fresh.stale[0]?.outage.code ?? pointsOf(closes).at(-1).join() };
  }
  const allowed = ['unavailable', ...rows.slice(-15).map((row) => row.join())];
  expect((await read()).text).toBe(allowed.at(-1));
  await fc.assert(
    fc.asyncProperty(fc.nat(whole.length), async (length) => {
      body = whole.slice(0, length);
      expect(allowed).toContain((await read()).text);
    }),
    { numRuns: 40, examples: [[whole.length - 3], [whole.indexOf('06/01')]] },
  );
  body = whole;
  clock.time = Date.parse('2024-07-20');
  const late = policy();
  await vendor.series('vix', late, 'recent');
  expect(late.stale[0].outage.message).toContain('its file ended on 2024-06-28');
});

describe('the federal funds rate', () => {
  it.each([
    ['2024-06-25', '2024-06-26'],
    ['2024-06-28', '2024-07-01'],
    ['2024-05-24', '2024-05-28'],
    ['2024-11-27', '2024-11-29'],
    ['2024-06-18', '2024-06-20'],
    ['2019-06-18', '2019-06-19'],
    ['2022-12-23', '2022-12-27'],
    ['2021-12-30', '2021-12-31'],
  ])('of %s is public on %s', (date, published) => {
    expect(fromDay(nextBusinessDay(toDay(date)))).toBe(published);
  });

  it('is the same series from the New York Fed as from FRED', async () => {
    const { vendors, policy } = await open();
    const read = async (name) =>
      pointsOf(await vendors[name].series('policy_rate', policy(), 'long')).filter(([date]) => date <= '2024-06-28');
    const published = await read('nyfed');
    expect(published.length).toBeGreaterThan(500);
    expect(published).toEqual(await read('fred'));
  });
});

describe('the BLS', () => {
  it("leaves out a month that was never measured, and the year's mean", async () => {
    const data = [
      ['M13', '999'],
      ['M11', '102.5'],
      ['M10', '-'],
      ['M09', '101'],
    ].map(([period, value]) => ({ year: '2025', period, value }));
    const body = { status: 'REQUEST_SUCCEEDED', Results: { series: [{ seriesID: 'CUSR0000SA0', data }] } };
    const { vendor, policy } = await openVendor('bls', '2026-01-05', () => ({ body }));
    expect(pointsOf(await vendor.series('cpi', policy(), 'recent'))).toEqual([
      ['2025-09-01', 101],
      ['2025-11-01', 102.5],
    ]);
  });

  it.each([{}, { BLS_API_KEY: BLS_KEY }])('gives a long history in two requests with %j', async (env) => {
    const { vendors, policy, market } = await open('2024-06-28', env);
    const months = pointsOf(await vendors.bls.series('cpi', policy(), 'long'));
    expect(months).toEqual(
      pointsOf(market.world.macro('cpi'))
        .filter(([date]) => date <= '2024-05-01')
        .slice(-149)
        .map(([date, value]) => [date, value]),
    );
    expect(market.counts().bls).toBe(2);
  });

  it('is asked twice a day however short the cache is set, and ten times at most', async () => {
    const { market } = await open();
    let time = Date.parse('2024-06-28');
    const { vendors, policy } = await openVendors({ ...market.env, DISCOVERY_CACHE_TTL_HOURS: '1' }, () => time);
    for (let hour = 0; hour < 23; hour++, time += HOUR_MS) await vendors.bls.series('cpi', policy(), 'recent');
    expect(market.counts().bls).toBe(2);
    market.spoil = () => ({ body: { status: 'REQUEST_NOT_PROCESSED' } });
    const earlier = () => vendors.bls.series('cpi', policy(), 'long');
    for (let i = 0; i < 8; i++) await expect(earlier()).rejects.toThrow('are used up');
    await expect(earlier()).rejects.toThrow('allowance of 10 requests a day');
  });

  it('reports a refused key without showing it', async () => {
    const { vendors, policy } = await open('2024-06-28', { BLS_API_KEY: 'a-wrong-key' });
    const { message } = await vendors.bls.series('cpi', policy(), 'recent').catch((error) => error);
    expect(message).toContain('it refused the key');
    expect(message).not.toContain('a-wrong-key');
  });
});
