// Each limit on rate, waiting and keeping, at its edge, on a clock that moves only when told.
import { expect, it, onTestFinished, vi } from 'vitest';
import { TERMINAL } from '../../src/core/scope.ts';
import { prune } from '../../src/store/prune.ts';
import { download } from '../../src/surfaces/chat/download.ts';
import { Pager } from '../../src/surfaces/chat/pager.ts';
import { setUp } from '../agent/set-up.ts';
import { fakeDiscord } from '../fakes/discord/driver.ts';
import { loopback } from '../fakes/loopback.ts';
import { fakeOpenAi } from '../fakes/openai.ts';
import { AFTER, watching } from '../features/alerts/watching.ts';
import { testApp } from '../support/chat.ts';
import { startAplus } from '../support/cli.ts';
import { answer, connectedApp, eventually, platformFake } from '../support/platforms.ts';

const [MINUTE, DAY] = [60_000, 86_400_000];

it("answers 60 of a user's commands in a minute, and the next only in the minute after", async () => {
  const fake = await platformFake(fakeDiscord);
  let now = Date.now();
  await connectedApp(fake, {}, { now: () => now });
  const ask = (from) => fake.command('watch list', {}, from);
  for (let i = 0; i < 60; i++) await answer(ask(), '/watch add');
  await answer(ask(), 'over 60 commands');
  await answer(ask({ user: 'bob' }), '/watch add');
  now += MINUTE;
  await answer(ask(), '/watch add');
});

it('turns pages for 30 days', async () => {
  let now = Date.now();
  const { say, services } = await testApp({}, { now: () => now });
  const pager = new Pager(services, () => true);
  const page = await pager.firstPage((await say('/discover all limit=200')).card, TERMINAL.channel);
  const { id } = page.buttons.find((button) => button.id.startsWith('p:'));
  now += 30 * DAY - 1;
  expect(await pager.pageOf(id, TERMINAL)).not.toEqual(page);
  now += 1;
  await expect(pager.pageOf(id, TERMINAL)).rejects.toThrow('expired');
});

it.each([
  ['asset_metrics', 7],
  ['outbox', 30],
  ['grades', 730],
  ['changes', 730],
])('keeps the rows of %s for %i days', async (table, days) => {
  const { say, check, clock, services } = await watching();
  const { db } = services.store;
  await say('/watch add SINK');
  await check(AFTER);
  // Metrics are stored only for the latest date.
  await services.market.read({ id: 'stock:SINK', type: 'stock', symbol: 'SINK' }, {});
  // Pruning believes a leap of the clock only after a week.
  await prune(db, clock.now + (days - 7) * DAY);
  const leftAfter = async (ms) => {
    await prune(db, clock.now + ms);
    return (await db.selectFrom(table).selectAll().execute()).length;
  };
  expect(await leftAfter(days * DAY)).toBeGreaterThan(0);
  expect(await leftAfter(days * DAY + 1)).toBe(0);
});

it("keeps a removed space's watches for 30 days", async () => {
  const { say, listed, clock, services } = await watching();
  await say('/watch add GOOD');
  await services.store.channels.spaceRemoved(TERMINAL.space);
  await prune(services.store.db, clock.now + 23 * DAY);
  await prune(services.store.db, clock.now + 30 * DAY);
  expect(await listed()).toEqual(['GOOD']);
  await prune(services.store.db, clock.now + 30 * DAY + 1);
  expect(await listed()).toEqual([]);
});

it('forgets a question after 60 minutes', async () => {
  const { model, ask, clock } = await setUp('chat');
  model.always('Yes.');
  await ask('first');
  clock.now += 60 * MINUTE - 1;
  await ask('second');
  clock.now += 1;
  await ask('third');
  expect(model.requests.slice(1).map(({ said }) => said)).toEqual([
    ['first', 'second'],
    ['second', 'third'],
  ]);
});

async function upload(handle) {
  const server = await loopback(handle);
  onTestFinished(server.close);
  const source = { platform: 'Test', hosts: [], apiUrl: server.url };
  return { server, fetch: (path) => download({ name: 'a.csv', url: server.url + path }, source, 100) };
}

it('follows three redirects to an upload, and not four', async () => {
  const { fetch } = await upload(({ pathname }) => {
    const left = Number(pathname.slice(1));
    return left > 0 ? { status: 302, headers: { location: `/${left - 1}` }, body: '' } : { body: 'rows' };
  });
  expect(String(await fetch('/3'))).toBe('rows');
  await expect(fetch('/4')).rejects.toThrow('redirected too often');
});

it('waits 20 seconds for an upload', async () => {
  let release = () => {};
  const { server, fetch } = await upload(() => new Promise((resolve) => (release = () => resolve({ body: 'rows' }))));
  const after = async (ms) => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const asked = server.requests.length;
    const outcome = fetch('/').then(String, ({ message }) => message);
    vi.advanceTimersByTime(ms);
    vi.useRealTimers();
    if (ms < 20_000) await eventually(() => expect(server.requests).toHaveLength(asked + 1));
    release();
    return outcome;
  };
  expect([await after(19_999), await after(20_000)]).toEqual(['rows', expect.stringContaining('took too long')]);
});

it('stops 25 seconds after SIGTERM, though a model still hangs', async () => {
  // In the child, a wait of exactly that long is over at once, and no other is.
  const hurry = `import timers from 'node:timers/promises'; import { syncBuiltinESMExports } from 'node:module';
    const wait = timers.setTimeout;
    timers.setTimeout = (ms, ...rest) => wait(ms === 25000 ? (console.error('hurried'), 0) : ms, ...rest);
    syncBuiltinESMExports();`;
  const [discord, model] = [await platformFake(fakeDiscord), await fakeOpenAi()];
  onTestFinished(() => model.close());
  model.always({ hang: true });
  const NODE_OPTIONS = `--import=data:text/javascript,${encodeURIComponent(hurry)}`;
  const bot = startAplus([], { env: { ...discord.env, ...model.env, NODE_OPTIONS, DISCOVERY_LOG_LEVEL: 'warn' } });
  onTestFinished(() => void bot.child.kill('SIGKILL'));
  await discord.ready();
  await discord.command('score', { symbol: 'AAPL' });
  await eventually(() => expect(model.requests).toHaveLength(1));
  bot.child.kill('SIGTERM');
  expect(await bot.ended).toMatchObject({ code: 0, stderr: expect.stringMatching(/hurried[\s\S]*still in hand/) });
});
