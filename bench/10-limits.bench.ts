import { subscribe } from 'node:diagnostics_channel';
import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'kysely';
import { expect, it, onTestFinished, vi } from 'vitest';
import { COMMANDS } from '../dist/commands/index.js';
import { TERMINAL } from '../dist/src/core/scope.js';
import { checkWatches } from '../dist/src/features/alerts/monitor.js';
import { studyAssets } from '../dist/src/features/backtest/studies.js';
import { LIMITS } from '../dist/src/lib/limits.js';
import { Market } from '../dist/src/market/market.js';
import { prune } from '../dist/src/store/prune.js';
import { requestOf } from '../dist/src/surfaces/chat/chat.js';
import { CONFIRMED } from '../dist/src/surfaces/chat/confirmation.js';
import { Messenger } from '../dist/src/surfaces/chat/messenger.js';
import { choicesFor } from '../dist/src/surfaces/discord/autocomplete.js';
import { fits } from '../dist/src/surfaces/discord/render.js';
import { listen } from '../dist/src/surfaces/rest/listen.js';
import { freePort, SECRET } from '../tests/support/server.ts';
import { jwt } from '../tests/surfaces/rest/set-up.ts';
import { builtApp, stockIds } from './support/app.ts';
import { roundOf, times } from './support/at-the-limit.ts';
import { runningBot, someone } from './support/bots.ts';
import { longestTurn } from './support/holds.ts';
import { report, reportAcknowledgements, shown } from './support/measure.ts';

const TARGET_MS = 100;
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);
const MIB = 2 ** 20;
const MEMBER = {
  ...TERMINAL,
  platform: 'discord',
  space: 'discord:1',
  channel: 'discord:1:1',
  user: 'discord:7',
  private: false,
};

/** The bot, with Discord's pages and REST on loopback. `skipMinute` moves its clock past the limits on rate. */
async function openBot() {
  const routes = new Set();
  subscribe('fastify.initialization', ({ fastify }) => fastify.addHook('onRoute', ({ url }) => void routes.add(url)));
  const port = await freePort();
  let skipped = 0;
  const env = { DISCOVERY_API_PORT: port, DISCOVERY_JWT_SECRET: SECRET };
  const app = await builtApp(env, { now: () => Date.now() + skipped });
  const web = await listen(app.services, { adapters: [], stopping: new AbortController().signal });
  onTestFinished(() => web.close());
  const token = jwt({ exp: 4e9, permissions: ['discovery', 'portfolio', 'write'] });
  const messenger = new Messenger(app.chat, fits);
  let events = 0;

  /** Both senders resolve with the refusal, if there is one. */
  async function command(text) {
    const refusals = ['no answer'];
    const target = {
      progress: async () => {},
      show: async () => void refusals.push(undefined),
      fail: async (page) => void refusals.push(JSON.stringify(page)),
    };
    const [, file] = text.split('/portfolio import ');
    const upload = file && { name: 'positions.csv', read: async () => Buffer.from(file) };
    const request = requestOf(file ? '/portfolio import' : text, MEMBER, upload);
    await (request.invocation.action?.operation?.destructive
      ? messenger.press(String(++events), `c:${CONFIRMED}${text}`, MEMBER, target)
      : messenger.command(String(++events), request, target));
    return refusals.at(-1);
  }

  async function call([path, body]) {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, {
      method: body ? 'POST' : 'GET',
      headers: {
        authorization: `Bearer ${token}`,
        'content-type': 'application/json',
        accept: 'application/json, text/event-stream',
      },
      body: typeof body === 'object' ? JSON.stringify(body) : body,
    });
    return response.ok ? response.body.pipeTo(new WritableStream()) : response.text();
  }

  const skipMinute = () => (skipped += 60_000);
  return { ...app, routes, command, call, skipMinute };
}

/** The same folder under another name, so that a backtest takes the way of live data, on the main thread. */
function asIfLive(services) {
  const timeline = (asset, options) => services.market.timeline(asset, options);
  return { ...services, market: new Market([{ name: 'live', timeline, index: () => services.market.index() }]) };
}

it('sends every command and route at its limit', async () => {
  const bot = await openBot();
  const { services } = bot;
  const { db } = services.store;
  const holds = new Map();
  async function hold(name, work) {
    bot.skipMinute();
    const started = performance.now();
    const { clock, processor, result } = await longestTurn(work);
    const before = holds.get(name) ?? { name, clock: 0, processor: 0 };
    holds.set(name, { name, clock: Math.max(before.clock, clock), processor: Math.max(before.processor, processor) });
    if (process.env.BENCH_VERBOSE)
      process.stderr.write(
        `${name}: ${shown(clock)} ms, processor ${shown(processor)}, of ${shown(performance.now() - started)}\n`,
      );
    return result;
  }
  async function send(name, inputs, one, outcome = 'answered') {
    const outcomes = await hold(name, () => Promise.all(inputs.map(one)));
    // That an asset has too little data for a grade is an answer.
    const refusals = outcomes.filter((refusal) => refusal && !refusal.includes('No grade for'));
    expect.soft(refusals.join(), name).not.toMatch(/no answer|internal|in a minute/i);
    if (outcome === 'either') return;
    expect.soft(refusals.length, `${name}: ${refusals[0]}`).toBe(outcome === 'refused' ? inputs.length : 0);
  }
  async function mebibytes() {
    const { rows } = await sql`
      select page_count * page_size as file, (page_count - freelist_count) * page_size as used,
        (select sum(octet_length(value)) from cache where key like 'card:%') as cards
      from pragma_page_count, pragma_page_size, pragma_freelist_count`.execute(db);
    const [{ file, used, cards }] = rows;
    return { file: file / MIB, cards: cards / MIB, rest: (used - cards) / MIB };
  }

  const priced = async (type) =>
    (await bot.universe(type)).snapshots.filter(({ price }) => price).map(({ asset }) => asset);
  const [stocks, funds] = await hold('the first reading of the market', () =>
    Promise.all([priced('stock'), priced('etf'), priced('crypto')]),
  );
  const symbols = { stocks: stocks.map(({ id }) => id), funds: funds.map(({ id }) => id) };
  const first = roundOf(0, symbols);
  const actions = COMMANDS.flatMap(({ name, actions }) => actions.map((action) => `${name} ${action.name}`.trim()));
  const namesOf = (lines) => new Set(lines.map(([name]) => name));
  expect(namesOf(first.commands), 'Every command needs a line in at-the-limit.ts').toEqual(new Set(actions));
  expect(namesOf(first.routes), 'Every route needs a line in at-the-limit.ts').toEqual(bot.routes);

  const sizes = [];
  for (let round = 0; round < ROUNDS; round++) {
    const { commands, routes, unknown } = roundOf(round, symbols);
    for (const [name, inputs, outcome] of commands) {
      await send(`/${name}`, inputs, bot.command, outcome);
      if (name !== 'criteria set') continue;
      const checked = await hold('a check of the watches', () => checkWatches(services));
      expect(checked.assets).toBeGreaterThan(0.9 * LIMITS.watchesPerChannel);
    }
    for (const [name, inputs, outcome] of routes) await send(name, inputs, bot.call, outcome);
    const complete = (symbol) =>
      choicesFor(services.market, { command: 'score', values: { symbol }, focused: 'symbol' });
    await hold('autocomplete', () => Promise.all(times(LIMITS.commandsPerUserMinute, (i) => complete(unknown[i]))));
    const tested = stocks.slice(0, LIMITS.backtestSymbols);
    await hold('a backtest on the main thread', () =>
      studyAssets(asIfLive(services), tested, { settings: services.config.settings }, {}),
    );
    sizes.push(await mebibytes());
  }
  await hold('pruning', () => prune(db, services.now()));

  const worst = [...holds.values()].sort((a, b) => b.clock - a.clock);
  const [busiest] = worst.toSorted((a, b) => b.processor - a.processor);
  const over = worst.filter(({ clock }) => clock > TARGET_MS).length;
  report(
    `Longest hold of the event loop, over ${actions.length} commands and ${bot.routes.size} routes at their limits`,
    `${shown(worst[0].clock)} ms (\`${worst[0].name}\`), with ${over} of ${worst.length} kinds of work over the target; in processor time ${shown(busiest.processor)} ms (\`${busiest.name}\`)`,
    `${TARGET_MS} ms`,
    over === 0,
  );
  const series = (name) => sizes.map((size) => shown(size[name])).join(', ');
  const mostCards = (1.125 * LIMITS.storedCardBytes) / MIB;
  report(
    'The database after each round of them',
    `${series('file')} MiB; cards ${series('cards')}; the rest ${series('rest')}`,
    `cards at most ${mostCards} MiB; the rest grows under 1 MiB a round`,
    sizes.every(({ cards, rest }, i) => cards <= mostCards && (i === 0 || rest - sizes[i - 1].rest < 1)),
  );
});

it('acknowledges Discord commands during sixty REST replays', async () => {
  const symbols = await stockIds();
  const port = await freePort();
  const bot = await runningBot({ DISCOVERY_API_PORT: port, DISCOVERY_JWT_SECRET: SECRET });
  await bot.refreshed();
  const headers = { authorization: `Bearer ${jwt()}` };
  const statuses = [];
  for (const symbol of symbols.slice(0, 60)) {
    fetch(`http://127.0.0.1:${port}/api/v1/discovery/monitor/${symbol}`, { headers }).then(
      ({ status }) => statuses.push(status),
      (error) => statuses.push(error),
    );
  }
  const waits = [];
  while (statuses.length < 60) {
    const started = performance.now();
    const exchange = await bot.discord.command('regime', {}, someone());
    await vi.waitFor(() => expect(exchange.acknowledged()).toBeTruthy(), { timeout: 60_000, interval: 2 });
    waits.push(performance.now() - started);
    await sleep(200);
  }
  expect(statuses).toEqual(times(60, () => 200));
  reportAcknowledgements('Acknowledging a Discord command during 60 REST `/monitor` calls', waits);
});
