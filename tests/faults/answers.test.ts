import { describe, expect, it, onTestFinished } from 'vitest';
import { checkWatches } from '../../src/features/alerts/monitor.ts';
import { fakeMarket, patientFetch } from '../fakes/market/market.ts';
import { fakeOpenAi } from '../fakes/openai.ts';
import { fakeSlack } from '../fakes/slack/driver.ts';
import { answer, connectedApp, PLATFORMS, platformFake } from '../support/platforms.ts';
import { END, syntheticMarket } from '../support/synthetic-market.ts';
import { setDisk } from './disk.js';

const CAUSE = 'disk is full';

async function liveBot(make, { env = {}, stocks = {} } = {}) {
  const fake = await platformFake(make);
  const market = await fakeMarket(syntheticMarket({ stocks: { GOOD: {}, FINE: {}, ...stocks } }), {
    today: '2024-06-27',
  });
  onTestFinished(() => market.close());
  const outside = { now: market.now, pace: 0.01, fetch: patientFetch };
  const { services } = await connectedApp(fake, { ...market.env, DISCOVERY_TIMEOUT_SECONDS: '3600', ...env }, outside);
  return { fake, market, services, disk: (state) => setDisk(services.store.db, state) };
}

describe.each(PLATFORMS)('on %s with a full disk', (_, make) => {
  it('answers what only reads, names the cause of a failed write, and recovers', async () => {
    const { fake, disk } = await liveBot(make);
    const buy = () => fake.command('portfolio add', { symbol: 'GOOD', quantity: '3' });
    await answer(fake.command('watch add', { symbols: 'GOOD' }), 'Now watching GOOD');
    await answer(buy(), 'Added');
    await disk('full');

    await answer(fake.command('score', { symbol: 'FINE' }), 'FINE: A+');
    await answer(fake.command('discover', { type: 'stock' }), '2 stocks have A+ status');
    await answer(fake.command('watch add', { symbols: 'FINE' }), CAUSE);
    await answer(fake.command('watch remove', { symbols: 'GOOD' }), CAUSE);
    await answer(buy(), CAUSE);
    await answer(fake.command('watch list'), '1 asset watched');
    await answer(fake.command('portfolio show', { details: true }), '3 × ');

    await disk('free');
    await answer(fake.command('watch add', { symbols: 'FINE' }), 'Now watching FINE');
  });

  it('shows the first page of a long card, and says why there is no more', async () => {
    const symbols = [...'ABCDEFGHIJKLMNOP'].map((letter) => `ZQ${letter}`);
    const stocks = Object.fromEntries(symbols.map((symbol) => [symbol, { name: `Synthetic ${symbol}` }]));
    const { fake, disk } = await liveBot(make, { stocks });
    await disk('full');
    const shown = await answer(
      fake.command('discover', { type: 'stock', details: true }),
      'Only this page can be shown',
    );
    expect(shown.text).toContain('18 stocks have A+ status');
    expect(shown.buttons).toEqual([]);
  });
});

it('spends no model request that a full disk would leave uncounted', async () => {
  const model = await fakeOpenAi();
  onTestFinished(() => model.close());
  const { fake, disk } = await liveBot(fakeSlack, { env: model.env });
  await disk('full');
  expect((await answer(fake.command('score', { symbol: 'GOOD' }), CAUSE)).text).toContain('GOOD: A+');
  expect(model.requests).toEqual([]);
});

it('fetches nothing for a check that a full disk could not store', async () => {
  const { fake, market, services, disk } = await liveBot(fakeSlack);
  await answer(fake.command('watch add', { symbols: 'GOOD' }), 'Now watching GOOD');
  market.today = END;
  await disk('full');
  const before = market.total();
  await expect(checkWatches(services)).rejects.toMatchObject({ code: 'SQLITE_FULL' });
  expect(market.total()).toBe(before);
});

it('does not invite a second purchase when only the answer to the first was lost', async () => {
  const { fake } = await liveBot(fakeSlack);
  await answer(fake.command('watch add', { symbols: 'GOOD' }), 'Now watching GOOD');
  fake.failNext('garbage');
  const told = await answer(fake.command('portfolio add', { symbol: 'GOOD', quantity: '3' }), 'is saved');
  expect(told.text).not.toMatch(/did not work|Try again/);
  await answer(fake.command('portfolio show', { details: true }), '3 × ');
});
