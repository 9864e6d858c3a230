import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, onTestFinished } from 'vitest';
import { checkTriggers } from '../dist/src/features/alerts/check.js';
import { OutboxSender } from '../dist/src/features/alerts/outbox-sender.js';
import { priceTrigger } from '../dist/src/features/alerts/triggers/price.js';
import { batches } from '../dist/src/store/database.js';
import { sendersFor } from '../dist/src/surfaces/chat/senders.js';
import { fakeDiscord } from '../tests/fakes/discord/driver.ts';
import { fakeMarket, patientFetch } from '../tests/fakes/market/market.ts';
import { syntheticMarket } from '../tests/support/synthetic-market.ts';
import { builtApp } from './support/app.ts';
import { longestTurn, processorTime } from './support/holds.ts';
import { median, report, shown, spread, timed } from './support/measure.ts';

const [ASSETS, CONDITIONS, MEMBERS, POLLS] = [2000, 100_000, 4000, 2];
const POLL_MS = 300_000;

/** Each condition has a level of its own, and none is near its price. */
async function seed({ store }, quotes, crossing) {
  const rowOf = (i, channel, { symbol, name, date, price }, limit) => {
    const asset = { id: `stock:${symbol}`, type: 'stock', symbol, name };
    const tests = [{ name: 'price', operator: '<', value: String(limit), limit }];
    const anchor = { date, price, currency: 'USD', close: { day: 19_901, value: price } };
    const state = { [asset.id]: { before: { date, low: price, high: price } } };
    const stored = { spec: JSON.stringify({ asset, tests, anchor }), state: JSON.stringify(state) };
    return { channel, kind: 'price', id: String(i), added_by: 'discord:1', created_at: 0, ...stored };
  };
  const rows = Array.from({ length: CONDITIONS }, (_, i) => {
    const quote = quotes[i % ASSETS];
    const channel = crossing.get(i) ?? `discord:dm:${Math.floor(i / (CONDITIONS / MEMBERS))}`;
    return rowOf(i, channel, quote, quote.price * (crossing.has(i) ? 0.97 : 0.5 + i / CONDITIONS / 4));
  });
  await store.transaction(async ({ db, channels }) => {
    for (const channel of new Set(rows.map((row) => row.channel)))
      await channels.update({ channel, space: channel }, {});
    for (const part of batches(rows)) await db.insertInto('subscriptions').values(part).execute();
  });
}

it('polls 100,000 conditions on 2,000 assets', async () => {
  const market = await fakeMarket(syntheticMarket({ stocks: { ONE: {} } }), { pad: ASSETS });
  const discord = await fakeDiscord();
  onTestFinished(() => Promise.all([market.close(), discord.close()]));
  market.world.marketState = 'REGULAR';
  const symbols = market.world.padding.map(({ symbol }) => symbol).sort();
  let now = market.now();
  let requests = 0;
  const others = [];
  const fallen = new Map();
  const replies = new Map();
  // Replies are replayed, so that the fake's own work is not timed. The vendor's rate limit is the real one.
  async function fetch(url, init) {
    if (!String(url).includes('/finance/quote')) {
      others.push(new URL(url).pathname);
      return patientFetch(url, init);
    }
    requests++;
    if (!replies.has(String(url))) replies.set(String(url), await (await patientFetch(url, init)).json());
    const body = replies.get(String(url));
    for (const quote of body.quoteResponse.result.filter(({ symbol }) => fallen.get(symbol) === 0)) {
      quote.regularMarketPrice *= 0.96;
      fallen.set(quote.symbol, performance.now());
    }
    return Response.json(body);
  }
  const { services, adapters } = await builtApp({ ...market.env, ...discord.env }, { now: () => now, fetch });
  const { quotes } = await services.market.quotes(symbols, {});
  expect(quotes.size).toBe(ASSETS);
  // Each asset that will cross is the first of a part of the poll, and so waits longest.
  const crossing = new Map(Array.from({ length: POLLS }, (_, i) => [i * 1600, discord.channelId('general')]));
  await seed(
    services,
    symbols.map((symbol) => quotes.get(symbol)),
    crossing,
  );
  const poll = () => {
    now += POLL_MS;
    return checkTriggers(services, 'prices');
  };
  await poll();
  others.length = 0;

  // As in a running bot, the outbox is read every second.
  const sender = new OutboxSender(services, sendersFor(await adapters(), services));
  const timer = setInterval(() => sender.pump(), 1000);
  const [waits, counts] = [[], []];
  for (const i of crossing.keys()) {
    fallen.set(symbols[i], 0);
    requests = 0;
    const polling = poll();
    while (discord.posts().length === waits.length) await sleep(20);
    waits.push((performance.now() - fallen.get(symbols[i])) / 1000);
    await polling;
    counts.push(requests);
  }
  clearInterval(timer);
  await sender.stop();
  expect(discord.posts().map(({ text }) => /(\S+) met price/.exec(text)?.[1])).toEqual([...fallen.keys()]);

  // With the quotes in the cache, a poll is all of its work but the wait for the vendor.
  const [seconds, turns, worked, held] = [[], [], [], []];
  const evaluated = [];
  const timedTrigger = {
    ...priceTrigger,
    async check(...given) {
      const before = processorTime();
      const steps = await priceTrigger.check(...given);
      evaluated.push((processorTime() - before) / 1000);
      return steps;
    },
  };
  for (let i = 0; i < 3; i++) {
    const before = processorTime();
    const { result, clock, processor } = await longestTurn(() =>
      timed(() => checkTriggers(services, 'prices', {}, [timedTrigger])),
    );
    seconds.push(result / 1000);
    turns.push(clock);
    worked.push((processorTime() - before) / 1000);
    held.push(processor);
  }
  const [most, stall, slowest] = [counts, turns, waits].map((values) => Math.max(...values));
  report(
    'A poll of 100,000 conditions on 2,000 assets, from the database',
    `${spread(seconds, 's')}; of processor time ${spread(worked, 's')}`,
    '1 s',
    median(seconds) <= 1,
  );
  report(
    'Its longest stall',
    `${shown(stall)} ms; of processor time ${shown(Math.max(...held))} ms`,
    '100 ms',
    stall <= 100,
  );
  report('Its evaluation alone, in processor time', spread(evaluated, 's'), '1 s', median(evaluated) <= 1);
  report(
    'Its requests',
    `${most} for quotes; besides, in all: ${others.join(', ') || 'none'}`,
    String(ASSETS / 50),
    most <= ASSETS / 50,
  );
  report('From the quote that shows a crossing to the post on Discord', spread(waits, 's'), '5 s', slowest <= 5);
});
