import { expect, it, onTestFinished } from 'vitest';
import { toDay } from '../../src/lib/dates.ts';
import { fetchPolicyOf } from '../../src/market/http/fetch-policy.ts';
import { coinGeckoVendor } from '../../src/market/vendors/coingecko/coingecko.ts';
import { valueAt } from '../../src/scoring/series.ts';
import { loopback } from '../fakes/loopback.ts';
import { patientFetch } from '../fakes/market/market.ts';
import { testServices } from '../support/context.ts';
import { recording, recordingNames } from './recordings.ts';
import { describeWithRealData } from './shared.ts';

const raw = (name) => {
  const { body } = recording('coingecko', name);
  return typeof body === 'string' ? JSON.parse(body) : body;
};

async function replaying(name, markets = name) {
  const server = await loopback((url) => recording('coingecko', url.pathname.endsWith('/markets') ? markets : name));
  onTestFinished(server.close);
  const env = { DISCOVERY_DATA_PROVIDERS: 'starter', DISCOVERY_COINGECKO_URL: server.url };
  const { config, deps } = await testServices(env, { fetch: patientFetch, pace: 0.001 });
  return { source: coinGeckoVendor(config, deps), policy: fetchPolicyOf(config, deps.now(), {}, 'crypto') };
}

describeWithRealData('CoinGecko recordings', () => {
  it('reads every list of markets, and reports a refused one as an outage', async () => {
    const names = recordingNames('coingecko', /^markets-/);
    expect(names.length).toBeGreaterThan(5);
    for (const name of names) {
      const { source, policy } = await replaying(name);
      if (name.endsWith('422')) await expect(source.coins(policy)).rejects.toThrow(/CoinGecko is down.*HTTP 422/);
      else
        expect((await source.coins(policy)).map((coin) => [coin.ref, coin.price, coin.marketCap]).sort(), name).toEqual(
          raw(name)
            .map((coin) => [coin.id, coin.current_price, coin.market_cap])
            .sort(),
        );
    }
  });

  it('tells stablecoins, copies and memes from coins, and takes zero commits as unknown', async () => {
    const kinds = { USDT: 'stablecoin', USDC: 'stablecoin', WBTC: 'wrapped', DOGE: 'meme', SHIB: 'meme' };
    const names = recordingNames('coingecko', /^coin-/);
    expect(names.length).toBeGreaterThan(20);
    for (const name of names) {
      const { source, policy } = await replaying(name);
      const { id, genesis_date, developer_data, market_data } = raw(name);
      const coin = await source.coin(id, policy);
      expect([coin.kind, coin.genesis, coin.commits, coin.marketCap], name).toEqual([
        kinds[coin.symbol] ?? 'coin',
        genesis_date ?? undefined,
        developer_data?.commit_count_4_weeks || undefined,
        market_data?.market_cap.usd || undefined,
      ]);
    }
  });

  it.each([
    ['ripple', 0.461],
    ['usd-coin', 1],
    ['ethereum', undefined],
  ])('gives the share of %s that circulates as %s', async (ref, share) => {
    const { source, policy } = await replaying(`coin-${ref}-2021-05`);
    expect((await source.coin(ref, policy)).circulatingShare?.toFixed(3)).toBe(share?.toFixed(3));
  });

  it('turns every chart into one close a day, ending with the latest price', async () => {
    const names = recordingNames('coingecko', /^market_chart-/);
    expect(names.length).toBeGreaterThan(15);
    for (const name of names) {
      const { source, policy } = await replaying(name);
      if (name.endsWith('422')) {
        await expect(source.coinHistory('bitcoin', policy)).rejects.toThrow(/HTTP 422/);
        continue;
      }
      const { closes } = await source.coinHistory('bitcoin', policy);
      expect(closes.values.at(-1) / raw(name).prices.at(-1)[1], name).toBeCloseTo(1, 6);
      expect(new Set(closes.days).size, name).toBe(closes.days.length);
    }
  });

  it('dates the crash of 19 May 2021 on that day', async () => {
    const { source, policy } = await replaying('market_chart-cardano-max-2021-05');
    const { closes } = await source.coinHistory('cardano', policy);
    expect(valueAt(closes, toDay('2021-05-19')) / valueAt(closes, toDay('2021-05-18'))).toBeLessThan(0.8);
  });

  it('leaves out the 580 market caps of zero', async () => {
    const { source, policy } = await replaying('market_chart-wrapped-bitcoin-max-2021-05');
    const { closes, marketCaps } = await source.coinHistory('wrapped-bitcoin', policy);
    expect([closes.days.length, marketCaps.days.length]).toEqual([842, 842 - 580]);
  });

  it('puts Bitcoin before its namesakes, and keeps coins that share a symbol apart', async () => {
    const { source, policy } = await replaying('search-bitcoin-2024-01', 'markets-top100-usd-2024-01');
    const coins = await source.searchCoins('Bitcoin', policy);
    expect(coins[0]).toMatchObject({ ref: 'bitcoin', marketCap: raw('markets-top100-usd-2024-01')[0].market_cap });
    expect(coins.filter(({ symbol }) => symbol === 'BTCS')).toHaveLength(2);
  });
});
