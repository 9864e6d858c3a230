import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, onTestFinished, vi } from 'vitest';
import { fakeMarket } from '../tests/fakes/market/market.ts';
import { MARKET } from './support/app.ts';
import { runningBot, someone } from './support/bots.ts';
import { report, shown } from './support/measure.ts';

const LATENCY_MS = 150;
/** Days on which the real data has all its coins, and all its stocks and funds. */
const COINS = { today: '2024-03-26' };
const LISTINGS = { today: '2026-08-21', pad: 6000 - 503 };
const CLOCK = new URL('support/clock.js', import.meta.url).href;

/** A new bot with an empty cache, no key and the default providers, which has just begun its first refresh. */
async function coldBot(options) {
  const market = await fakeMarket(MARKET, { ...options, vendors: 'all' });
  onTestFinished(market.close);
  // The fake makes up a stock's prices when they are first read, and that must not count as the bot's time.
  for (const stock of market.world.stocks) market.world.series(stock);
  market.spoil = () => sleep(LATENCY_MS);
  const addresses = Object.entries(market.env).filter(([name]) => /_URL$|_EMAIL$/.test(name));
  const bot = await runningBot({
    ...Object.fromEntries(addresses),
    DISCOVERY_DATA_PROVIDERS: undefined,
    DISCOVERY_DATA_DIR: undefined,
    BENCH_NOW: String(market.now()),
    NODE_OPTIONS: `--import ${CLOCK}`,
  });
  await vi.waitFor(() => expect(market.total()).toBeGreaterThan(0), { timeout: 60_000, interval: 10 });
  return { ...bot, market };
}

/** Sends a command. The function that it returns waits for a card that `fits`, and gives the seconds since sending. */
async function send(platform, name, options) {
  const started = performance.now();
  const exchange = await platform.command(name, options, someone());
  return (fits) =>
    vi.waitFor(
      () => {
        const cards = exchange.messages().filter(({ text }) => !text.startsWith('⏳'));
        expect(cards.map(({ text }) => fits(text))).toEqual([true]);
        return { text: cards[0].text, seconds: (performance.now() - started) / 1000 };
      },
      { timeout: 300_000, interval: 20 },
    );
}

/** A fast card counts only if it is live and whole. A market indicator that came too late would leave a warning. */
const expectLive = ({ text }) =>
  expect(text).not.toMatch(/Built-in figures|About the data|is down|unavailable|ran out/);

/** A search's card also credits the publisher of each indicator that it had. */
function expectIndicators({ text }) {
  for (const publisher of ['Treasury', 'New York Fed', 'Labor Statistics']) expect(text).toContain(publisher);
}

const isDraft = (text) => text.includes('Unfinished');

it('discovers coins cold', async () => {
  const bot = await coldBot(COINS);
  const card = await (await send(bot.discord, 'discover', { type: 'crypto' }))((text) => !isDraft(text));
  expectLive(card);
  expectIndicators(card);
  expect(card.text).toContain('BTC');
  const measured = `${shown(card.seconds)} s; requests to CoinGecko: ${bot.market.counts().coingecko}`;
  report('Cold `/discover crypto`, complete', measured, '10 s', card.seconds <= 10);
});

it.each([
  ['stock', 'Discord'],
  ['etf', 'Slack'],
])('shows the best %s so far on %s', async (type, platform) => {
  const bot = await coldBot(LISTINGS);
  const cardThat = await send(bot[platform.toLowerCase()], 'discover', { type });
  const first = await cardThat(isDraft);
  expectLive(first);
  expectIndicators(first);
  const next = await cardThat((text) => text !== first.text);
  const measured = `${shown(first.seconds)} s, updated in place at ${shown(next.seconds)} s`;
  report(
    `Cold \`/discover ${type}\` on ${platform}, to a card of the best so far`,
    measured,
    '10 s',
    first.seconds <= 10,
  );
});

it('shows the market cold', async () => {
  const bot = await coldBot({ ...LISTINGS, pad: 7000 - 503 });
  const card = await (await send(bot.discord, 'market', {}))(() => true);
  expectLive(card);
  expect(card.text).toMatch(/VIX.+Up.+%.+Down.+%.+Regime\W+bull/s);
  const measured = `${shown(card.seconds)} s; requests to Yahoo: ${bot.market.counts().yahoo}`;
  report('Cold `/market`, on 7,000 stocks', measured, '5 s', card.seconds <= 5);
});

it.each([
  ['a stock', LISTINGS, process.env.BENCH_SYNTHETIC ? 'S00A' : 'KO', 1.5],
  ['a large coin', COINS, 'ETH', 3],
])('scores %s during the first refresh', async (what, market, symbol, target) => {
  const bot = await coldBot(market);
  await sleep(3000);
  const card = await (await send(bot.discord, 'score', { symbol }))(() => true);
  expectLive(card);
  expect(bot.hasRefreshed()).toBe(false);
  report(
    `Cold \`/score\` of ${what} during the first refresh`,
    `${shown(card.seconds)} s`,
    `${target} s`,
    card.seconds <= target,
  );
});
