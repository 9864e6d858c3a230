import { expect, it, vi } from 'vitest';
import { checkTriggers } from '../../../src/features/alerts/check.ts';
import { checkWatches } from '../../../src/features/alerts/monitor.ts';
import { noticeCard } from '../../../src/features/alerts/notice-card.ts';
import { runBackground } from '../../../src/jobs/background.ts';
import { typeNamed } from '../../../src/scoring/registry.ts';
import { plainText } from '../../support/chat.ts';
import { liveWatching } from './live-watching.ts';
import { AFTER, BEFORE, member, SINKING, watching } from './watching.ts';

/** Runs the bot's own jobs until `test` ends. Nothing is delivered, so messages stay in the outbox. */
async function whileRunning(services, test, asOf) {
  const stop = new AbortController();
  const running = runBackground(services, {}, stop.signal, asOf);
  try {
    await test();
  } finally {
    stop.abort();
    await running;
  }
}

const queued = async ({ store }) => (await store.outbox.all('terminal')).map(({ notice }) => JSON.parse(notice));
const PATIENT = { timeout: 20_000 };

it("queues a watch's alert while the searches of three feeds hang", async () => {
  const bot = await liveWatching({ stocks: { SINK: SINKING }, funds: { FUND: {} } });
  await bot.say('/watch add SINK');
  for (const space of ['1', '2', '3']) {
    await bot.say(`/criteria set min_roe=1${space}%`, member({ space, manager: true }));
    await bot.say('/alerts set discoveries=true', member({ space, manager: true }));
  }
  let release = () => {};
  const held = new Promise((resolve) => {
    release = resolve;
  });
  bot.market.spoil = (vendor, { pathname }) =>
    vendor === 'nasdaq' || pathname.includes('/frames/') ? held : undefined;
  bot.market.today = AFTER;
  await whileRunning(bot.services(), () =>
    vi
      .waitFor(
        async () => expect(await queued(bot.services())).toMatchObject([{ alerts: [{ kind: 'a_plus_lost' }] }]),
        PATIENT,
      )
      .finally(release),
  );
});

it('gives a slow /watch add the criteria that were set meanwhile', async () => {
  const bot = await liveWatching({ stocks: { GOOD: {} } });
  const errors = [];
  bot.market.spoil = async (_vendor, { pathname }) => {
    if (pathname.includes('companyfacts')) errors.push((await bot.say('/criteria set min_roe=90%')).error);
  };
  await bot.say('/watch add GOOD');
  expect(errors).toEqual([undefined]);
  // Its 25% return on equity is A+ only under the default criteria.
  expect((await bot.say('/watch list')).result.entries[0].state.latest.grade).toBe('A-');
  expect(await bot.heardOn('2024-03-01')).toEqual([]);
});

it('tells once, after a week, of a data folder that is no longer updated', async () => {
  const { say, clock, services, notices } = await watching(
    { stocks: { GOOD: {} }, end: BEFORE },
    {},
    { asOf: undefined },
  );
  await say('/watch add GOOD');
  const told = [];
  for (const day of ['01', '06', '07', '08', '20']) {
    clock.now = Date.parse(`2024-03-${day}T23:00Z`);
    await checkWatches(services);
    told.push(...(await notices()).map(({ alerts }) => `${day} ${alerts[0].reasons}`));
  }
  expect(told).toEqual([expect.stringMatching(/^07 .*no new price since 2024-02-29/)]);
});

it('still shows 24 months of history for an asset that was watched for two days', async () => {
  const { say, clock, services } = await watching({ stocks: { GOOD: {} }, end: BEFORE }, {}, { asOf: undefined });
  await say('/watch add GOOD');
  clock.now += 2 * 86_400_000;
  await checkWatches(services);
  const { history } = (await say('/history GOOD')).json;
  expect([history[0].date.slice(0, 4), history.at(-1).date]).toEqual(['2022', BEFORE]);
});

it('posts no change that fell in a pause, and lists it on resuming', async () => {
  const { say, check, clock, services, notices } = await watching();
  await say('/watch add GOOD SINK');
  await say('/alerts set digest=daily');
  await say('/alerts pause');
  await check(AFTER);
  expect((await say('/alerts resume')).text).toMatch(/SINK lost A\+/);
  clock.now += 86_400_000;
  await checkTriggers(services, 'digests');
  const [digest, ...more] = await notices();
  expect([digest.alerts, digest.aPlus, more]).toEqual([[], ['GOOD'], []]);
  expect(plainText(noticeCard(digest))).toMatch(/pause/);
});

it('holds a digest that is due after downtime until the first check, so that both agree', async () => {
  const { say, check, clock, services } = await watching();
  await say('/watch add GOOD SINK');
  await say('/alerts set digest=daily');
  await check(BEFORE);
  clock.now = Date.parse(`${AFTER}T23:00Z`);
  const runUntil = (check) =>
    whileRunning(services, () => vi.waitFor(async () => check(await queued(services)), PATIENT), AFTER);
  await runUntil(([first]) => expect(first?.kind).toBe('alerts'));
  clock.now += 120_000;
  await runUntil(([, second]) => expect(second).toMatchObject({ kind: 'digest', aPlus: ['GOOD'] }));
});

it('answers /discover from the built-in table while the first refresh waits on a silent network', async () => {
  const bot = await liveWatching({ stocks: { GOOD: {} } });
  bot.market.spoil = () => 'hang';
  await bot.restart({ DISCOVERY_DATA_PROVIDERS: 'yahoo,fred,starter' });
  const stop = new AbortController();
  const { discovery, config } = bot.services();
  const refresh = discovery.screen(
    typeNamed('stock'),
    { settings: config.settings },
    { background: true, signal: stop.signal },
  );
  let ended = false;
  refresh
    .finally(() => {
      ended = true;
    })
    .catch(() => undefined);
  await vi.waitFor(() => expect(bot.market.total()).toBeGreaterThan(0));
  expect((await bot.say('/discover stock')).text).toMatch(/built-in/i);
  expect(ended).toBe(false);
  stop.abort();
});
