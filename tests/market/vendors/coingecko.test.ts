import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { loadConfig } from '../../../src/config.ts';
import { DAY_MS } from '../../../src/lib/dates.ts';
import { fetchPolicyOf } from '../../../src/market/http/fetch-policy.ts';
import { coinGeckoVendor } from '../../../src/market/vendors/coingecko/coingecko.ts';
import { CHART, DETAILS } from '../../../src/market/vendors/coingecko/replies.ts';
import { loopback } from '../../fakes/loopback.ts';
import { testServices } from '../../support/context.ts';

const now = () => Date.parse('2026-06-25');
const synthetic = (id, more = {}) => ({ id, symbol: 'syn', name: `Synthetic ${id}`, ...more });

async function coinGecko(handle, env = {}) {
  const server = await loopback(handle);
  onTestFinished(server.close);
  const { config, deps } = await testServices(
    { DISCOVERY_DATA_PROVIDERS: 'starter', DISCOVERY_COINGECKO_URL: server.url, ...env },
    { pace: 0.001, now },
  );
  const policy = fetchPolicyOf(config, now(), {}, 'crypto');
  return { source: coinGeckoVendor(config, deps), policy, requests: server.requests };
}

describe('CoinGecko', () => {
  it('lists the largest coins in one request, past a bad one, with the key in a header', async () => {
    const key = 'CG-synthetic-demo-key';
    const body = [
      synthetic('a', { market_cap: 1 }),
      { id: 7 },
      synthetic('bitcoin', { market_cap: 9, current_price: 2 }),
    ];
    const { source, policy, requests } = await coinGecko(() => ({ body }), { COINGECKO_API_KEY: key });
    await source.coins(policy);
    expect((await source.coins(policy)).map(({ ref }) => ref)).toEqual(['bitcoin', 'a']);
    expect(requests.map(({ url, headers }) => [url.search, headers['x-cg-demo-api-key']])).toEqual([
      [
        '?vs_currency=usd&order=market_cap_desc&per_page=250&page=1&precision=full&price_change_percentage=7d%2C30d%2C1y',
        key,
      ],
    ]);
  });

  it("names itself, and refreshes a coin's details after a day, with no commit count where none comes", async () => {
    const { source, policy, requests } = await coinGecko(() => ({ body: synthetic('a') }));
    const later = (hours) => fetchPolicyOf(loadConfig({}), now() + hours * 3_600_000, {}, 'crypto');
    const coin = await source.coin('a', policy);
    expect([coin.kind, coin.commits]).toEqual(['coin', undefined]);
    await source.coin('a', later(1));
    expect(requests).toHaveLength(1);
    await source.coin('a', later(25));
    expect(requests).toHaveLength(2);
    expect(requests[0].headers['user-agent']).toMatch(/^Aplus /);
  });

  it.each([
    { body: '<html>Blocked</html>' },
    { body: [] },
    { body: [{ renamed: true }] },
    { status: 429, body: { status: { error_code: 429 } }, headers: { 'retry-after': '60' } },
  ])('takes %j as an outage', async (reply) => {
    const { source, policy } = await coinGecko(() => reply);
    await expect(source.coins(policy)).rejects.toThrow(/CoinGecko is down/);
  });

  it('sends a search as text, and sizes its matches in one more request', async () => {
    const { source, policy, requests } = await coinGecko((url) => ({
      body: url.pathname.endsWith('/search')
        ? { coins: [synthetic('small'), synthetic('large')] }
        : [synthetic('large', { market_cap: 9 })],
    }));
    expect((await source.searchCoins('a&b=#c', policy)).map(({ ref }) => ref)).toEqual(['large', 'small']);
    expect(requests.map(({ url }) => url.searchParams.get('query') ?? url.searchParams.get('ids'))).toEqual([
      'a&b=#c',
      'small,large',
    ]);
  });

  it('has nothing for an unknown coin, and does not ask for what cannot be an id', async () => {
    const { source, policy, requests } = await coinGecko(() => ({ status: 404, body: { error: 'coin not found' } }));
    for (const ref of ['gone', '..', 'a/b']) {
      expect([await source.coin(ref, policy), await source.coinHistory(ref, policy)]).toEqual([undefined, undefined]);
    }
    expect(requests.map(({ url }) => url.pathname)).toEqual(['/api/v3/coins/gone', '/api/v3/coins/gone/market_chart']);
  });

  it.each([
    ['Stablecoin Issuer', 'coin'],
    ['Stablecoin Protocol', 'coin'],
    ['Liquid Staking Governance Tokens', 'coin'],
    ['Liquid Staking', 'coin'],
    ['Meme Launchpad', 'coin'],
    ['Bridge Governance Tokens', 'coin'],
    ['Fiat-backed Stablecoin', 'stablecoin'],
    ['Liquid Staked ETH', 'wrapped'],
    ['Liquid Restaking Tokens', 'wrapped'],
    ['Bridged-Tokens', 'wrapped'],
    ['Solana Meme', 'meme'],
  ])('takes the category %s as the kind %s', (category, kind) => {
    expect(DETAILS.parse(synthetic('a', { categories: [null, category] })).kind).toBe(kind);
  });

  it('closes each day with the next midnight, and today with the latest point', () => {
    const prices = fc.array(fc.integer({ min: 1, max: 1e6 }), { minLength: 2 });
    fc.assert(
      fc.property(prices, fc.integer({ min: 1, max: DAY_MS - 1 }), (values, sinceMidnight) => {
        const time = (i) => (i < values.length - 1 ? (20_000 + i) * DAY_MS : time(i - 1) + sinceMidnight);
        const chart = CHART.parse({ prices: [...values.map((value, i) => [time(i), value]), [1, null]] });
        expect(chart.prices).toEqual([values.map((_, i) => 19_999 + i), values]);
      }),
    );
  });
});
