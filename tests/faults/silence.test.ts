// One bot, never restarted, meets a different fault on each day that a watched stock crashes.
import Sqlite from 'better-sqlite3';
import { expect, it, onTestFinished } from 'vitest';
import { fakeDiscord } from '../fakes/discord/driver.ts';
import { fakeMarket } from '../fakes/market/market.ts';
import { ROOT } from '../support/cli.ts';
import { replies } from '../support/platforms.ts';
import { freePort } from '../support/server.ts';
import { steady, syntheticMarket } from '../support/synthetic-market.ts';
import { superviseBot } from './bot.ts';
import { trialStorage } from './storage.ts';
import { DAY_MS, dateOf } from './story.ts';

const MINUTE_MS = 60_000;
const dawnOf = (day) => Date.parse(dateOf(day)) + DAY_MS + 10 * MINUTE_MS;

const vendorAnswers = (vendor, reply) => ({
  begin({ market, fired }) {
    market.spoil = (name) => (name === vendor ? fired() && reply : undefined);
  },
  end({ market }) {
    market.spoil = undefined;
  },
});

const discordAnswers = (status) => ({
  silences: /message has waited/,
  begin: ({ discord, fired }) => fired() && discord.failNextWith(status, 1000),
  end: ({ discord }) => discord.recover(),
});

const TOO_MANY = { status: 429, body: 'Too Many Requests' };
const NO_PRICES = /no fresh prices for stocks/;

/** `silences` is what `/readyz` must say while the fault keeps the alert back. Without it, the alert must arrive. */
const FAULTS = {
  'the clock is a month ahead for one check': {
    async begin({ bot, checkAt, fired }) {
      await checkAt(bot.now() + 30 * DAY_MS);
      fired();
    },
  },
  'Discord answers 401': discordAnswers(401),
  'Discord answers 400 with no code': discordAnswers(400),
  'CoinGecko answers 429': vendorAnswers('coingecko', TOO_MANY),
  'Yahoo answers 429': { ...vendorAnswers('yahoo', TOO_MANY), silences: NO_PRICES },
  "a proxy's 404 stands in for Yahoo": {
    ...vendorAnswers('yahoo', { status: 404, headers: { 'content-type': 'text/html' }, body: '<html>404</html>' }),
    silences: NO_PRICES,
  },
  'the disk is full': {
    silences: /disk is full/,
    stopsChecks: true,
    begin: ({ bot, fired }) => bot.order({ disk: 'full' }).then(fired),
    end: ({ bot }) => bot.order({ disk: 'free' }),
  },
  "another process holds SQLite's lock": {
    silences: /holds the lock/,
    stopsChecks: true,
    async begin({ other, ask, fired }) {
      other.exec('begin immediate');
      const [read, write] = await Promise.all([ask('score', { symbol: 'BTC' }), ask('alerts pause')]);
      expect(read).toContain('Synthetic BTC');
      expect(write).toContain('another process has locked');
      fired();
    },
    end: ({ other }) => other.exec('rollback'),
  },
  "the log's reader has gone": {
    begin({ bot, discord, fired }) {
      bot.life.child.stderr.destroy();
      // A delivery that fails is logged.
      discord.failNextWith(401);
      fired();
    },
  },
};

const WEEKDAYS = Array.from({ length: 20 }, (_, i) => i + 1).filter((day) => day % 7 < 5);
const EPISODES = Object.entries(FAULTS).map(([name, fault], i) => ({
  name,
  day: WEEKDAYS[i],
  symbol: `FAL${String.fromCharCode(65 + i)}`,
  ...fault,
}));

const crash = ({ symbol, day }) => [
  symbol,
  { price: (date) => steady(0.15, symbol)(date) * (date < dateOf(day) ? 1 : 0.55) },
];

it('is never ready while a fault keeps an alert back, and sends each alert once it passes', {
  timeout: 900_000,
}, async () => {
  const stocks = Object.fromEntries(EPISODES.map(crash));
  const market = await fakeMarket(syntheticMarket({ stocks, coins: { BTC: {} } }), { today: dateOf(0) });
  const [discord, storage, port] = [await fakeDiscord(), await trialStorage(), await freePort()];
  const bot = superviseBot({
    root: process.env.FAULT_ROOT ?? ROOT,
    time: dawnOf(0),
    env: {
      ...market.env,
      ...discord.env,
      DISCOVERY_DATABASE_URL: storage.url,
      DISCOVERY_HEALTH_PORT: port,
      DISCOVERY_TIMEOUT_SECONDS: '3600',
      DISCOVERY_LOG_LEVEL: 'warn',
    },
  });
  const other = new Sqlite(storage.url);
  onTestFinished(async () => {
    other.close();
    await bot.stop();
    await Promise.all([market.close(), discord.close()]);
  });

  async function ask(name, options = {}) {
    const exchange = await discord.command(name, options, { manager: true });
    await bot.until(`an answer to /${name}`, () => replies(exchange).length > 0 && bot.life.working === 0);
    return replies(exchange)
      .map(({ text }) => text)
      .join('\n');
  }
  async function checkAt(time) {
    await bot.order({ time });
    await bot.until('a check', async () => {
      const [last] = await storage.query("select value from states where key = 'job:monitor'");
      return Number(last?.value) >= time && Number(last.value) < time + DAY_MS;
    });
  }
  const readiness = async () => (await fetch(`http://127.0.0.1:${port}/readyz`)).json();
  const told = () => discord.posts().flatMap(({ text }) => [...new Set(text.match(/\w+ (lost|gained|cannot be)/g))]);

  await bot.until('starting', () => bot.life.obeyed >= 0);
  await discord.ready();
  expect(await ask('watch add', { symbols: `${Object.keys(stocks).join(' ')} BTC` })).toContain('Now watching');
  await checkAt(bot.now() + 61 * MINUTE_MS);

  for (const { name, day, symbol, begin, end, silences, stopsChecks } of EPISODES) {
    let firings = 0;
    const world = { bot, market, discord, other, ask, checkAt, fired: () => ++firings };
    const isTold = () => told().includes(`${symbol} lost`);
    await begin(world);
    market.today = dateOf(day);
    await (stopsChecks ? bot.order({ time: dawnOf(day) }) : checkAt(dawnOf(day)));
    if (silences) {
      // A channel's messages go in order, so the day's big move and its alert wait behind whichever is first.
      const untried = () =>
        storage.query('select id from outbox where attempts = 0 and id = (select min(id) from outbox)');
      await bot.until('an attempt', async () => (await untried()).length === 0);
      await bot.order({ time: bot.now() + 11 * MINUTE_MS });
      expect(await readiness(), name).toMatchObject({ status: 'not_ready', problem: expect.stringMatching(silences) });
      expect(isTold(), name).toBe(false);
      await end(world);
      // That is past the longest wait between two attempts, and well short of the next hourly check.
      await bot.order({ time: bot.now() + 16 * MINUTE_MS });
    }
    await bot.until(`the alert after ${name}`, isTold);
    await bot.until(`readiness after ${name}`, async () => (await readiness()).status === 'ready');
    if (!silences) await end?.(world);
    expect(firings, name).toBeGreaterThan(0);
  }
  expect(told()).toEqual(EPISODES.map(({ symbol }) => `${symbol} lost`));
});
