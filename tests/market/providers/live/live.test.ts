import { expect, it, onTestFinished } from 'vitest';
import { checkWatches } from '../../../../src/features/alerts/monitor.ts';
import { fakeMarket } from '../../../fakes/market/market.ts';
import { testApp } from '../../../support/chat.ts';
import { aplus } from '../../../support/cli.ts';
import { filesEnv } from '../../../support/context.ts';
import { slide, syntheticMarket } from '../../../support/synthetic-market.ts';

const DOWN = { status: 503, body: '' };
const MARKET = {
  stocks: { GOOD: {}, AAPL: {}, SINK: { price: slide('2024-06-03', '2024-06-20', -0.4) }, STX: { market_cap: 9e12 } },
  funds: { BTC: { name: 'Synthetic Coin Trust', aum: 2e9 }, FUND: {} },
  coins: { BTC: { name: 'Bitcoin' }, STX: { name: 'Stacks' } },
};

async function live({ env = {}, today = undefined, folder = syntheticMarket(MARKET), starter = false } = {}) {
  const market = await fakeMarket(folder, { today });
  onTestFinished(() => market.close());
  const providers = `${market.env.DISCOVERY_DATA_PROVIDERS}${starter ? ',starter' : ''}`;
  const settings = { ...market.env, DISCOVERY_DATA_PROVIDERS: providers, ...env };
  return { market, folder, settings, ...(await testApp(settings, { now: market.now, pace: 0.001 })) };
}

it.each(['GOOD', 'SINK', 'FUND'])('grades %s as the files provider does, and credits its sources', async (symbol) => {
  const { say, folder } = await live();
  const [{ json, text }, expected] = [
    await say(`/score ${symbol} details=true`),
    (await (await testApp(filesEnv(folder))).say(`/score ${symbol}`)).json,
  ];
  expect([json.grade, json.provisional]).toEqual([expected.grade, false]);
  expect(json.final_score).toBeCloseTo(expected.final_score, 2);
  expect(text).toMatch(/Sources:.*Yahoo Finance \(prices 2024-06-28/);
});

it('picks the larger of two assets that share a symbol, and offers the other', async () => {
  const { say } = await live();
  const [coin, stock] = [await say('/score BTC'), await say('/score STX')];
  expect([coin.json.asset_type, stock.json.asset_type, (await say('/score bitcoin')).json.symbol]).toEqual([
    'crypto',
    'stock',
    'BTC',
  ]);
  expect(coin.text).toMatch(/\/score etf:BTC[\s\S]*Powered by CoinGecko/);
  expect(stock.text).toContain('/score crypto:STX');
});

it("takes a coin's prices from Yahoo, unless Yahoo's is another coin", async () => {
  const { say, market } = await live();
  market.world.byTicker.set('STX-USD', { ...market.world.byTicker.get('STX-USD'), name: 'Some Other Coin' });
  const pricesFrom = async (symbol) =>
    (await say(`/score crypto:${symbol}`)).json.sources.find(({ what }) => what === 'prices').name;
  expect([await pricesFrom('BTC'), await pricesFrom('STX')]).toEqual(['Yahoo Finance', 'Powered by CoinGecko']);
});

it('does not take a namesake for the asset while one provider is down', async () => {
  for (const [down, symbol] of [
    ['coingecko', 'BTC'],
    ['yahoo', 'STX'],
  ]) {
    const { say, market } = await live();
    market.spoil = (provider) => (provider === down ? DOWN : undefined);
    expect((await say(`/score ${symbol}`)).error).toContain('is down');
  }
});

it('says that a provider is down, never that the symbol is unknown, and caches no error', async () => {
  const { say, market } = await live({ starter: true });
  market.spoil = (provider) => (provider === 'yahoo' ? { body: '<html>' } : undefined);
  expect((await say('/score GOOD')).error).toMatch(/^Yahoo Finance is down/);
  expect((await say('/score AAPL')).text).toMatch(/^Built-in figures[\s\S]*Yahoo Finance is down/);
  market.spoil = undefined;
  expect((await say('/score GOOD')).json.grade).toBe('A+');
  expect((await say('/score NOPE')).error).toContain('No asset found');
});

it('falls back to the next source for statements, and says so', async () => {
  const { say, market } = await live();
  market.spoil = (provider) => (provider === 'sec' ? DOWN : undefined);
  const { json } = await say('/score GOOD');
  expect(json.sources).toContainEqual(expect.objectContaining({ name: 'Yahoo Finance', what: 'statements' }));
  expect(json.warnings).toEqual([expect.stringContaining('SEC EDGAR is down')]);
});

it('serves cached data with its age in an outage, and alerts no one until it is over', async () => {
  const { say, market, services } = await live({ today: '2024-05-31' });
  await say('/watch add SINK');
  market.today = '2024-06-05';
  market.spoil = () => DOWN;
  expect((await say('/score SINK')).text).toMatch(/SINK: A\+[\s\S]*Its data here is 5 days old/);
  expect((await checkWatches(services)).messages).toBe(0);
  market.today = '2024-06-28';
  market.spoil = undefined;
  await expect.poll(async () => (await checkWatches(services)).unread).toBe(0);
  expect((await say('/history SINK')).json.changes.map(({ kind }) => kind)).toEqual(['a_plus_lost']);
});

it('sees no crash when a split comes after prices were cached', async () => {
  const folder = syntheticMarket({ stocks: { GOOD: {} } });
  const { say, market } = await live({ folder, today: '2024-06-20' });
  const before = (await say('/score GOOD')).json;
  const [listing] = market.world.stocks;
  const closes = listing.series('closes');
  const adjusted = { ...closes, values: closes.values.map((close) => close / 10) };
  listing.series = (name) => (name === 'closes' ? adjusted : undefined);
  market.today = '2024-06-28';
  const after = (await say('/score GOOD')).json;
  expect(after.price.value / before.price.value).toBeCloseTo(0.1, 1);
  expect([after.grade, after.provisional, after.metrics.max_drawdown < 0.05]).toEqual(['A+', false, true]);
});

it("grades a past date from what was public then, without today's figures", async () => {
  const { json } = await (await live()).say('/score GOOD as_of=2023-02-01');
  expect(json.sources.slice(0, 2).map(({ date }) => date)).toEqual(['2023-02-01', '2021-12-31']);
  expect([json.metrics.market_cap, json.metrics.price_earnings]).toEqual([null, null]);
});

it('answers from the starter table when no provider ever answers', async () => {
  const { market, settings } = await live({ starter: true });
  market.spoil = () => 'hang';
  const { stdout, code } = await aplus('score AAPL', { env: settings });
  expect([code, stdout]).toEqual([0, expect.stringMatching(/^Built-in figures[\s\S]*no connection/)]);
});
