import { describe, expect, it, onTestFinished } from 'vitest';
import { loadConfig } from '../../../src/config.ts';
import { checkWatches } from '../../../src/features/alerts/monitor.ts';
import { toDay } from '../../../src/lib/dates.ts';
import { ALPACA_KEYS } from '../../fakes/market/alpaca.ts';
import { fakeMarket, patientFetch } from '../../fakes/market/market.ts';
import { testApp } from '../../support/chat.ts';
import { slide, syntheticMarket } from '../../support/synthetic-market.ts';
import { openVendor, openVendors, pointsOf } from '../../support/vendors.ts';

const MARKET = {
  stocks: { AAPL: { name: 'Apple Inc.' }, 'BRK.B': {}, SINK: { price: slide('2024-06-03', '2024-06-20', -0.4) } },
  funds: { FUND: { name: 'Synthetic Index Trust' } },
};

async function world(today = '2024-06-28') {
  const market = await fakeMarket(syntheticMarket(MARKET), { today, vendors: 'all' });
  onTestFinished(() => market.close());
  return market;
}

async function open(env = {}) {
  const market = await world();
  const { vendors, policy } = await openVendors({ ...market.env, ...env }, market.now);
  return { market, alpaca: vendors.alpaca, yahoo: vendors.yahoo, policy };
}

it('is on by default only with both keys, and then comes after Yahoo', () => {
  const half = { ALPACA_API_KEY: 'made-up' };
  expect(loadConfig(ALPACA_KEYS).providers.slice(0, 2)).toEqual(['yahoo', 'alpaca']);
  expect(loadConfig(ALPACA_KEYS).secrets).toEqual(Object.values(ALPACA_KEYS));
  expect(loadConfig(half).providers).not.toContain('alpaca');
  expect(loadConfig({ ...ALPACA_KEYS, DISCOVERY_DATA_PROVIDERS: 'yahoo' }).providers).toEqual(['yahoo']);
  expect(() => loadConfig({ ...half, DISCOVERY_DATA_PROVIDERS: 'alpaca' })).toThrow('needs ALPACA_API_SECRET');
});

it.each(['AAPL', 'BRK.B', 'FUND'])('gives the same closes for %s as Yahoo', async (symbol) => {
  const { alpaca, yahoo, policy } = await open();
  const closes = async (vendor) => pointsOf((await vendor.history(symbol, 'recent', policy())).closes).slice(-1000);
  expect(await closes(alpaca)).toEqual(await closes(yahoo));
});

it('follows the pages of a reply, and gives up on one that never ends', async () => {
  const bar = (day) => ({ t: `2024-06-${day}T04:00:00Z`, c: day, v: 100 });
  const { vendor, policy } = await openVendor('alpaca', '2024-06-28', ({ searchParams: query }) => ({
    body: {
      bars: { TEST: [bar(query.has('page_token') ? 28 : 27)] },
      next_page_token: query.has('page_token') && query.get('symbols') === 'TEST' ? null : 'more',
    },
  }));
  expect(pointsOf((await vendor.history('TEST', 'long', policy())).tradedValues)).toEqual([
    ['2024-06-27', 2700],
    ['2024-06-28', 2800],
  ]);
  await expect(vendor.history('LOOP', 'long', policy())).rejects.toThrow('did not end');
});

it('lists splits as new shares for each old one, and keeps the prices when that list fails', async () => {
  const { alpaca, policy, market } = await open();
  const corporate_actions = {
    forward_splits: [{ symbol: 'AAPL', ex_date: '2024-06-10', new_rate: 3, old_rate: 2 }],
    reverse_splits: [{ symbol: 'AAPL', ex_date: '2022-03-01', new_rate: 1, old_rate: 10 }],
  };
  market.spoil = (_, { pathname, searchParams }) => {
    if (pathname !== '/v1/corporate-actions') return undefined;
    return searchParams.get('symbols') === 'AAPL' ? { body: { corporate_actions } } : { status: 403, body: '' };
  };
  expect((await alpaca.history('AAPL', 'recent', policy())).splits).toEqual([
    { day: toDay('2022-03-01'), ratio: 0.1 },
    { day: toDay('2024-06-10'), ratio: 1.5 },
  ]);
  const { closes, splits } = await alpaca.history('SINK', 'recent', policy());
  expect([pointsOf(closes).at(-1)[0], splits]).toEqual(['2024-06-28', undefined]);
});

it('asks nothing about coins, indices or foreign listings, and has nothing for an unknown symbol', async () => {
  const { alpaca, policy, market } = await open();
  const both = (symbol) => Promise.all([alpaca.history(symbol, 'recent', policy()), alpaca.lookUp(symbol, policy())]);
  for (const symbol of ['BTC-USD', '^GSPC', 'NESN.SW', 'BARC.L', 'EUR=X', 'A,B', '..'])
    expect(await both(symbol)).toEqual([undefined, undefined]);
  expect(market.counts().alpaca).toBe(0);
  expect(await both('NOPE')).toEqual([undefined, undefined]);
});

it("tells a fund from a company by Nasdaq's directory, and does not guess without it", async () => {
  const { alpaca, policy } = await open();
  expect(await alpaca.lookUp('FUND', policy())).toMatchObject({ type: 'etf', region: 'US' });
  expect(await alpaca.lookUp('BRK.B', policy())).toMatchObject({ type: 'stock', symbol: 'BRK.B' });
  const alone = await open({ DISCOVERY_DATA_PROVIDERS: 'alpaca' });
  expect(await alone.alpaca.lookUp('FUND', policy())).toBeUndefined();
  expect(await alone.alpaca.lookUp('AAPL', policy())).toMatchObject({ type: 'stock', name: 'Apple Inc.' });
});

it.each([{ body: '<html>' }, { body: { message: 'busy' } }, { status: 404, body: '' }, { status: 302, body: '' }])(
  'takes %j as an outage, and does not keep it',
  async (reply) => {
    const { alpaca, policy, market } = await open();
    market.spoil = () => reply;
    await expect(alpaca.history('AAPL', 'recent', policy())).rejects.toThrow('Alpaca is down');
    await expect(alpaca.lookUp('AAPL', policy())).rejects.toThrow('Alpaca is down');
    market.spoil = undefined;
    expect((await alpaca.history('AAPL', 'recent', policy())).currency).toBe('USD');
  },
);

it('names the settings of refused keys, and puts no key in a message or an address', async () => {
  const { alpaca, policy, market } = await open({ ALPACA_API_SECRET: 'a-wrong-secret' });
  const { message } = await alpaca.history('AAPL', 'recent', policy()).catch((error) => error);
  expect(message).toContain('HTTP 403: check ALPACA_API_KEY and ALPACA_API_SECRET');
  expect(message + market.servers.alpaca.requests[0].url).not.toMatch(/a-wrong-secret|PKMADEUP/);
});

describe('while Yahoo answers 429 to everything', () => {
  const block = (vendor) => (vendor === 'yahoo' ? { status: 429, body: 'Too Many Requests' } : undefined);
  const start = (market) => testApp(market.env, { now: market.now, pace: 0.001, fetch: patientFetch });
  const pricesOf = ({ json }) => json.sources.find(({ what }) => what === 'prices');

  it('a stock still resolves and is graded, provisionally, since its profile is missing', async () => {
    const market = await world();
    market.spoil = block;
    const answer = await (await start(market)).say('/score AAPL details=true');
    expect(answer.json).toMatchObject({ symbol: 'AAPL', asset_type: 'stock', provisional: true });
    expect(answer.json.final_score).toBeGreaterThan(0.5);
    expect(pricesOf(answer)).toMatchObject({ name: 'Alpaca', date: '2024-06-28' });
    expect(answer.text).toMatch(/Yahoo Finance is down[\s\S]*Cboe/);
  });

  it('a stock can be watched, and its prices follow the market', async () => {
    const market = await world('2024-05-31');
    const { say, services } = await start(market);
    market.spoil = block;
    expect((await say('/watch add SINK')).error).toBeUndefined();
    market.today = '2024-06-21';
    const before = market.counts().alpaca;
    await checkWatches(services);
    expect(market.counts().alpaca).toBeGreaterThan(before);
    expect(pricesOf(await say('/score SINK'))).toMatchObject({ name: 'Alpaca', date: '2024-06-21' });
  });
});
