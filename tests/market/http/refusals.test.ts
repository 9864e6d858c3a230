import { describe, expect, it, onTestFinished } from 'vitest';
import { DAY_MS, MINUTE_MS } from '../../../src/lib/dates.ts';
import { fetchPolicyOf } from '../../../src/market/http/fetch-policy.ts';
import { Http } from '../../../src/market/http/http.ts';
import { loopback } from '../../fakes/loopback.ts';
import { fakeMarket } from '../../fakes/market/market.ts';
import { testServices } from '../../support/context.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';
import { openVendors } from '../../support/vendors.ts';

const TOO_MANY = { status: 429, body: 'Too Many Requests' };
const BACKGROUND = { background: true };

async function openTestVendor(terms = {}) {
  const state = { reply: TOO_MANY as object, now: Date.parse('2026-03-02T12:00Z') };
  const server = await loopback(() => state.reply);
  onTestFinished(server.close);
  const { config, deps } = await testServices({}, { now: () => state.now });
  const replica = () => {
    const rate = { requests: 100, perMs: 1000 };
    const http = new Http({ name: 'test', label: 'Testing', baseUrl: server.url, rate, ...terms }, deps);
    return (path = '/a/b', options = {}) =>
      http.text(`https://vendor.example${path}`, fetchPolicyOf(config, state.now, options, 'stock'));
  };
  return { state, requests: server.requests, replica, get: replica() };
}

describe('a 429', () => {
  it('pauses every endpoint of its vendor, in every replica, for users and the background', async () => {
    const { get, replica, requests } = await openTestVendor();
    for (const ask of [get, () => get('/other/c'), () => get('/a/b', BACKGROUND), replica()])
      await expect(ask()).rejects.toThrow('Testing is down or refusing requests (HTTP 429).');
    expect(requests).toHaveLength(1);
  });

  it.each([
    ['90', 90_000],
    ['Mon, 02 Mar 2026 12:05:00 GMT', 5 * MINUTE_MS],
    ['99999999999', DAY_MS],
    ['soon', MINUTE_MS],
  ])('with a Retry-After of %s pauses for %i ms', async (header, ms) => {
    const { get, state } = await openTestVendor();
    state.reply = { ...TOO_MANY, headers: { 'retry-after': header } };
    await expect(get()).rejects.toThrow('429');
    state.reply = { body: 'fine' };
    state.now += ms - 1;
    await expect(get()).rejects.toThrow('429');
    state.now += 1;
    expect(await get()).toBe('fine');
  });

  it('pauses for longer each time, until a request succeeds', async () => {
    const { get, state, requests } = await openTestVendor();
    async function minutesAsked(minutes) {
      const asked = [];
      for (let minute = 0; minute < minutes; minute++, state.now += MINUTE_MS) {
        const before = requests.length;
        await get().catch(() => undefined);
        if (requests.length > before) asked.push(minute);
      }
      return asked;
    }
    expect(await minutesAsked(111)).toEqual([0, 1, 11, 61]);
    state.reply = { body: 'fine' };
    await get();
    state.reply = TOO_MANY;
    expect(await minutesAsked(3)).toEqual([0, 1]);
  });

  it('fails at once the requests that were waiting for their turn', async () => {
    const { get, requests } = await openTestVendor({ rate: { requests: 1, perMs: 2e9 } });
    const outcomes = await Promise.allSettled([get('/a/1'), get('/a/2'), get('/a/3', BACKGROUND)]);
    expect(outcomes).toMatchObject(Array(3).fill({ reason: { code: 'unavailable' } }));
    expect(requests).toHaveLength(1);
  });

  it('that came while the clock was 30 days ahead pauses nothing once the clock is right', async () => {
    const { get, replica, state } = await openTestVendor();
    state.now += 30 * DAY_MS;
    await expect(get()).rejects.toThrow('429');
    state.now -= 30 * DAY_MS;
    state.reply = { body: 'fine' };
    expect([await replica()(), await get()]).toEqual(['fine', 'fine']);
  });
});

async function openMarket() {
  const folder = syntheticMarket({ stocks: { GOOD: {} }, funds: { FUND: {} }, coins: { BTC: { name: 'Bitcoin' } } });
  const market = await fakeMarket(folder, { vendors: 'all' });
  onTestFinished(() => market.close());
  return { market, ...(await openVendors(market.env, market.now)) };
}

describe('Yahoo', () => {
  it('is sent three requests when it answers 429 to everything', async () => {
    const { market, vendors, policy } = await openMarket();
    market.spoil = () => TOO_MANY;
    for (const symbol of ['A', 'B', 'C', 'D']) {
      await expect(vendors.yahoo.lookUp(symbol, policy())).rejects.toThrow('429');
      await expect(vendors.yahoo.statements(symbol, policy())).rejects.toThrow('429');
    }
    // They are the two cookie pages and one chart.
    expect(market.counts().yahoo).toBe(3);
  });

  it.each(['getcrumb', '/v7/', 'quoteSummary'])('still gives prices when only %s answers 429', async (path) => {
    const { market, vendors, policy } = await openMarket();
    market.spoil = (_, { pathname }) => (pathname.includes(path) ? TOO_MANY : undefined);
    for (const symbol of ['GOOD', 'B', 'C'])
      await Promise.allSettled([
        vendors.yahoo.quotes([symbol], policy()),
        vendors.yahoo.profile(symbol, 'stock', policy()),
      ]);
    expect(market.servers.yahoo.requests.filter(({ url }) => url.pathname.includes(path))).toHaveLength(1);
    expect((await vendors.yahoo.history('GOOD', 'recent', policy())).closes.values.length).toBeGreaterThan(200);
  });
});

describe.each([
  { status: 404, body: '<html><body><h1>404 Not Found</h1></body></html>' },
  { status: 404, body: '' },
  { status: 404, body: { error: 'Not Found', message: 'no route' } },
  { status: 404, body: { finance: { result: null, error: { code: 'Not Found', description: 'HTTP 404' } } } },
  { status: 400, body: "<p>Data doesn't exist. Invalid symbol.</p>" },
  { body: {} },
  { body: '' },
])('%j from something that stands before a vendor', (reply) => {
  it('is an outage at every endpoint, and is not cached', async () => {
    const { market, vendors, policy } = await openMarket();
    const { yahoo, sec, coingecko, alpaca, nasdaq, treasury, nyfed, cboe, bls, fred } = vendors;
    const reads = [
      ['/chart/', () => yahoo.history('GOOD', 'recent', policy())],
      ['/v7/', async () => (await yahoo.quotes(['GOOD'], policy())).get('GOOD')],
      ['/quoteSummary/', () => yahoo.profile('GOOD', 'stock', policy())],
      ['/timeseries/', () => yahoo.statements('GOOD', policy())],
      ['/search', async () => (await yahoo.search('GOOD', policy()))[0]],
      ['/companyfacts/', () => sec.statements('GOOD', policy())],
      ['/coins/', () => coingecko.coin('bitcoin', policy())],
      ['/market_chart', () => coingecko.coinHistory('bitcoin', policy())],
      ['/bars', () => alpaca.history('GOOD', 'recent', policy())],
      ['/', () => nasdaq.funds(policy())],
      ['/', () => nasdaq.stocks(policy())],
      ['/', () => treasury.series('yield_10y', policy(), 'recent')],
      ['/', () => nyfed.series('policy_rate', policy(), 'recent')],
      ['/', () => cboe.series('vix', policy())],
      ['/', () => bls.series('cpi', policy(), 'recent')],
      ['/', () => fred.series('cpi', policy())],
    ] as const;
    for (const [path, read] of reads) {
      market.spoil = (_, { pathname }) => (pathname.includes(path) ? reply : undefined);
      await expect.soft(read(), String(read)).rejects.toMatchObject({ code: 'unavailable' });
      market.spoil = undefined;
      expect.soft(await read(), String(read)).toBeDefined();
    }
  });
});

it("follows Cboe's redirect to another host", async () => {
  const { market } = await openMarket();
  const old = await loopback(({ pathname }) => ({
    status: 301,
    body: '',
    headers: { location: market.servers.cboe.url + pathname },
  }));
  onTestFinished(old.close);
  const { vendors, policy } = await openVendors({ DISCOVERY_CBOE_URL: old.url }, market.now);
  expect((await vendors.cboe.series('vix', policy())).values.length).toBeGreaterThan(200);
});
