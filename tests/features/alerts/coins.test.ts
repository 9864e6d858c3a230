import { expect, it } from 'vitest';
import { coinFacts, factsOfCoin, shippedCoins } from '../../../src/market/facts.ts';
import { slide } from '../../support/synthetic-market.ts';
import { liveWatching, refusing } from './live-watching.ts';

const BITCOIN = { name: 'Bitcoin' };
const FALLING = { ...BITCOIN, price: slide('2024-03-05', '2024-03-12', -0.45) };

const paths = ({ servers }) => servers.coingecko.requests.map(({ url }) => url.pathname.replace('/api/v3/coins/', ''));
const pricesFrom = ({ sources }) => sources.find(({ what }) => what === 'prices').name;

it('ships at least 100 coins, whose kinds agree with the table of adoption', () => {
  const coins = [...shippedCoins()];
  expect(coins.length).toBeGreaterThanOrEqual(100);
  expect(new Set(coins.map(([, { kind }]) => kind))).toEqual(
    new Set(['coin', 'meme', 'stablecoin', 'wrapped', 'tracker']),
  );
  const described = coins.flatMap(([ref, coin]) => {
    const facts = factsOfCoin({ ...coin, ref, id: '', type: 'crypto' });
    return facts ? [[facts.kind ?? 'coin', coin.kind]] : [];
  });
  expect(described).toHaveLength(coinFacts().size);
  expect(described.filter(([a, b]) => a !== b)).toEqual([]);
});

it('asks for the details of no shipped coin, and grades it alike in /discover and /score', async () => {
  const bot = await liveWatching({ coins: { BTC: BITCOIN, ETH: { name: 'Ethereum' }, NEWCOIN: { name: 'Novel' } } });
  const found = (await bot.say('/discover crypto')).json;
  const listed = [...found.a_plus_candidates, ...found.near_misses];
  expect(listed).toHaveLength(3);
  for (const { candidate, final_score } of listed)
    expect((await bot.say(`/score crypto:${candidate.symbol}`)).json.final_score).toBe(final_score);
  expect(paths(bot.market)).toEqual(['markets', 'novel']);
});

it('gives a namesake none of the facts, though it is the largest coin with that symbol', async () => {
  const bot = await liveWatching({ coins: { BTC: { ...BITCOIN, inception: '2021-01-04' }, USDT: {} } });
  for (const coin of bot.market.world.coins) coin.geckoId = `other-${coin.symbol.toLowerCase()}`;
  const { figures } = (await bot.services().market.read((await bot.services().market.resolve('crypto:BTC')).asset, {}))
    .snapshot;
  expect(figures.institutional_adoption).toBe(false);
  expect(figures.age_months).toBeLessThan(40);
  expect((await bot.say('/score crypto:USDT')).error).toBeUndefined();
});

it.each([
  ['a shipped coin, at CoinGecko alone', 'BTC', { name: 'Newcoin', symbol: 'NEWC' }, false],
  ['a shipped coin, at both vendors', 'BTC', { name: 'Newcoin', symbol: 'NEWC' }, true],
  ['a coin that is not shipped, at CoinGecko alone', 'OLDC', { name: 'Newcoin', symbol: 'NEWC' }, false],
  ['a name alone', 'BTC', { name: 'Newcoin' }, false],
])('keeps the grade and the prices through a renaming of %s, in silence', async (_name, symbol, renamed, atYahoo) => {
  const bot = await liveWatching({ coins: { [symbol]: BITCOIN } });
  await bot.say(`/watch add crypto:${symbol}`);
  await bot.say('/alerts set discoveries=true');
  expect(await bot.heardOn('2024-03-04')).toEqual([]);
  const before = (await bot.say(`/score crypto:${symbol}`)).json;

  const { world } = bot.market;
  const [coin] = world.coins;
  world.byTicker.set(coin.ticker, { ...coin });
  Object.assign(coin, renamed);
  if (atYahoo) {
    world.byTicker.delete(coin.ticker);
    coin.ticker = `${coin.symbol}-USD`;
    world.byTicker.set(coin.ticker, coin);
  }
  expect(await bot.heardOn('2024-03-05', '2024-03-06', '2024-03-07')).toEqual([]);
  expect((await bot.say('/watch list')).result.entries.map(({ asset }) => asset)).toMatchObject([renamed]);
  const after = (await bot.say(`/score crypto:${coin.symbol}`)).json;
  expect([after.grade, pricesFrom(after)]).toEqual([before.grade, 'Yahoo Finance']);
  expect(before.grade).toMatch(/^[AB]/);
});

it("alerts from Yahoo's prices while CoinGecko is down, however far they fall from its last price", async () => {
  const bot = await liveWatching({ coins: { BTC: FALLING } });
  await bot.say('/watch add crypto:BTC');
  bot.market.spoil = refusing(503, (vendor) => vendor === 'coingecko');
  expect(await bot.heardOn('2024-03-04', '2024-03-14')).toEqual(['2024-03-14 BTC a_plus_lost']);
});

it('discovers, grades and alerts on CoinGecko alone', async () => {
  const bot = await liveWatching({ coins: { BTC: FALLING } });
  await bot.restart({ DISCOVERY_DATA_PROVIDERS: 'coingecko' });
  expect((await bot.say('/discover crypto')).json.total_a_plus).toBe(1);
  await bot.say('/watch add BTC');
  expect(await bot.heardOn('2024-03-04', '2024-03-14')).toEqual(['2024-03-14 BTC a_plus_lost']);
  expect(paths(bot.market)).not.toContain('bitcoin');
});
