import { expect, it, onTestFinished } from 'vitest';
import { fakeMarket, patientFetch } from '../fakes/market/market.ts';
import { filesEnv, testServices } from '../support/context.ts';
import { END, syntheticMarket } from '../support/synthetic-market.ts';

const lastDay = (before, last) => (date) => (date === END ? last : before);
const MARKET = {
  start: '2024-05-01',
  stocks: { UP: { price: lastDay(100, 104), next_earnings_date: '2024-07-25' }, HALF: { price: lastDay(100, 50) } },
  coins: { BTC: { price: lastDay(60_000, 57_000) } },
  macro: { vix: lastDay(20, 25) },
};

async function live(description = MARKET, options = {}) {
  const fake = await fakeMarket(syntheticMarket(description), options);
  onTestFinished(fake.close);
  const clock = { time: fake.now() };
  const services = await testServices(fake.env, { now: () => clock.time, pace: 0.001, fetch: patientFetch });
  services.deps.offline.online = true;
  const calls = () => fake.servers.yahoo.requests.filter(({ url }) => url.pathname === '/v7/finance/quote');
  return { fake, services, clock, calls, quotes: (symbols, options = {}) => services.market.quotes(symbols, options) };
}

const refuseCrumb = (_vendor, url) => (url.pathname.includes('getcrumb') ? { status: 429, body: '' } : undefined);

it('quotes a long list 50 at a time, and leaves out what is unknown', async () => {
  const { fake, calls, quotes } = await live(MARKET, { pad: 110 });
  const found = await quotes([...fake.world.stocks.map(({ symbol }) => symbol), 'NOSUCH']);
  expect(found.quotes.size).toBe(112);
  expect(found.quotes.get('UP')).toMatchObject({ price: 104, change: 0.04, previousClose: 100, marketState: 'closed' });
  expect(calls()).toHaveLength(3);
});

it.each([
  ['REGULAR', 2],
  ['PRE', 2],
  ['CLOSED', 1],
])('in the state %s, makes %i calls for quotes at 0, 30 and 90 seconds', async (state, expected) => {
  const { fake, clock, calls, quotes } = await live();
  Object.assign(fake.world, { marketState: state });
  for (const step of [0, 30_000, 60_000]) {
    clock.time += step;
    await quotes(['UP']);
  }
  expect(calls()).toHaveLength(expected);
});

it('reads each chart while the crumb is refused', async () => {
  const { fake, quotes } = await live();
  fake.spoil = refuseCrumb;
  const { quotes: found, origin } = await quotes(['UP', '^VIX', 'NOSUCH']);
  expect([...found.keys()]).toEqual(['UP', '^VIX']);
  expect(found.get('UP')).toMatchObject({ price: 104, change: expect.closeTo(0.04), marketState: 'closed' });
  expect(origin.warnings).toEqual([]);
});

it('gives an older copy in an outage, with its age and no claim that the market is open', async () => {
  const { fake, clock, quotes } = await live();
  Object.assign(fake.world, { marketState: 'REGULAR' });
  await quotes(['UP']);
  clock.time += 3 * 3_600_000;
  fake.spoil = (vendor) => (vendor === 'yahoo' ? { status: 503, body: '' } : undefined);
  const { quotes: found, origin } = await quotes(['UP']);
  expect(found.get('UP')).toMatchObject({ price: 104, marketState: undefined });
  expect(origin.warnings.join()).toContain('3 hours old');
});

it("takes an indicator from its publisher while Yahoo is down, but not the Fed's other dollar index", async () => {
  const { fake, quotes } = await live();
  fake.spoil = (vendor) => (vendor === 'yahoo' ? { status: 503, body: '' } : undefined);
  const { quotes: found, origin } = await quotes(['^VIX', 'DX-Y.NYB', 'UP']);
  expect([...found.keys()]).toEqual(['^VIX']);
  expect(found.get('^VIX')).toMatchObject({ price: 25, change: 0.25, date: END });
  expect(origin.warnings.join()).toContain('Yahoo Finance');
});

it("gives a folder's last closes, with no change where that may be a split", async () => {
  const { market } = await testServices(filesEnv(syntheticMarket(MARKET)));
  const { quotes } = await market.quotes(['UP', 'HALF', 'BTC-USD', '^VIX', 'EURUSD=X', 'EURGBP=X', 'GC=F'], {});
  expect(Object.fromEntries([...quotes].map(([symbol, { price, change }]) => [symbol, [price, change]]))).toEqual({
    UP: [104, expect.closeTo(0.04)],
    HALF: [50, undefined],
    'BTC-USD': [57_000, expect.closeTo(-0.05)],
    '^VIX': [25, 0.25],
    'EURUSD=X': [1.25, undefined],
    'EURGBP=X': [expect.closeTo(0.9375), undefined],
  });
  expect(quotes.get('HALF')?.doubt).toContain('split');
  expect((await market.quotes(['UP'], { asOf: '2024-06-27' })).quotes.get('UP')?.price).toBe(100);
});

it("gives a loaded stock its next report's date, from a quote and from a folder", async () => {
  for (const { market } of [(await live()).services, await testServices(filesEnv(syntheticMarket(MARKET)))]) {
    const { snapshot } = await market.read((await market.resolve('UP')).asset, {});
    expect(snapshot.nextEarnings?.date).toBe('2024-07-25');
  }
});
