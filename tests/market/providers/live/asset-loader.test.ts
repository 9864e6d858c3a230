import { expect, it, onTestFinished } from 'vitest';
import { fakeMarket, patientFetch } from '../../../fakes/market/market.ts';
import { testApp } from '../../../support/chat.ts';
import { syntheticMarket } from '../../../support/synthetic-market.ts';

async function live(assets) {
  const market = await fakeMarket(syntheticMarket(assets));
  onTestFinished(() => market.close());
  return { market, ...(await testApp(market.env, { now: market.now, pace: 0.001, fetch: patientFetch })) };
}

it.each([
  ['stock', { stocks: { GOOD: {}, BARE: {} } }],
  ['fund', { funds: { GOOD: {}, BARE: {} } }],
])('makes the grade of a %s provisional, and says why, when its profile cannot be fetched', async (_, assets) => {
  const { say, market } = await live(assets);
  market.spoil = (_vendor, { pathname }) =>
    pathname.endsWith('/quoteSummary/BARE') ? { status: 503, body: '' } : undefined;
  expect((await say('/score GOOD')).json).toMatchObject({ provisional: false, is_a_plus_candidate: true });
  const { json, text } = await say('/score BARE');
  expect(json).toMatchObject({ provisional: true, is_a_plus_candidate: false });
  expect(text).toContain('profile could not be fetched');
});

it.each([
  [0.7, 'Powered by CoinGecko'],
  [0.9, 'Yahoo Finance'],
  [1.1, 'Yahoo Finance'],
  [1.4, 'Powered by CoinGecko'],
])("where Yahoo's coin of the same name costs %s times as much, credits prices to %s", async (factor, source) => {
  const { say, market } = await live({ coins: { BTC: { name: 'Bitcoin', price: 100 } } });
  const coin = market.world.byTicker.get('BTC-USD');
  const closes = coin.series('closes');
  const scaled = { ...closes, values: closes.values.map((close) => close * factor) };
  market.world.byTicker.set('BTC-USD', { ...coin, series: (name) => (name === 'closes' ? scaled : coin.series(name)) });

  const { json } = await say('/score crypto:BTC');
  expect(json.sources.find(({ what }) => what === 'prices').name).toBe(source);
  expect(json.price.value).toBeCloseTo(source === 'Yahoo Finance' ? 100 * factor : 100);
});
