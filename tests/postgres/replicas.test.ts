import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, onTestFinished, vi } from 'vitest';
import { openJobQueue } from '../../src/jobs/job-queue.ts';
import { fakeDiscord } from '../fakes/discord/driver.ts';
import { fakeSlack } from '../fakes/slack/driver.ts';
import { AFTER_FALL, watchingBot } from '../features/alerts/watching-bot.ts';
import { startAplus } from '../support/cli.ts';
import { testServices } from '../support/context.ts';
import { askPostgres, scratchDatabase } from '../support/database.ts';
import { answer, eventually, platformFake } from '../support/platforms.ts';
import { runningServer } from '../support/server.ts';

const CHANNELS = Array.from({ length: 12 }, (_, i) => `room${i}`);
const TAKEOVER = { timeout: 90_000, interval: 200 };

// The second replica starts while the first holds the job, and has to wait for its lease to run out.
it.each([
  ['in the middle of a check', 'after Watches.compareAndSetState'],
  ['as Discord accepts a message', 'before Outbox.remove'],
])('delivers every alert once when a replica is killed %s', { timeout: 150_000 }, async (_, point) => {
  const bot = await watchingBot(fakeDiscord, CHANNELS);
  await bot.stop();
  const env = { ...bot.fake.env, ...bot.env };
  const script = resolve(import.meta.dirname, '../slow/alerts/die-at.js');
  const doomed = startAplus([...point.split(' '), '--as-of', AFTER_FALL], {
    script,
    env: { ...env, DIE_BY: 'SIGSTOP' },
  });
  onTestFinished(() => void doomed.child.kill('SIGKILL'));
  await eventually(() => expect(doomed.output.stderr).toContain('SIGSTOP'));
  const survivor = await runningServer(env, ['--as-of', AFTER_FALL]);
  doomed.child.kill('SIGKILL');

  const count = async (table) =>
    Number((await askPostgres(`select count(*) from ${table}`, env.DISCOVERY_DATABASE_URL))[0].count);
  await vi.waitFor(
    async () => expect([await count('changes'), await count('outbox')]).toEqual([CHANNELS.length, 0]),
    TAKEOVER,
  );
  expect(CHANNELS.map((channel) => bot.alerts(channel).length)).toEqual(CHANNELS.map(() => 1));
  expect(await count('watches')).toBe(CHANNELS.length);
  survivor.child.kill('SIGTERM');
  expect((await survivor.ended).code).toBe(0);
});

it('starts together on an empty database, and answers each event once', async () => {
  const [discord, slack] = [await platformFake(fakeDiscord), await platformFake(fakeSlack)];
  const env = {
    ...discord.env,
    ...slack.env,
    DISCOVERY_DATABASE_URL: await scratchDatabase(),
    DISCOVERY_LOG_LEVEL: 'info',
  };
  const replicas = await Promise.all([runningServer(env), runningServer(env)]);
  for (const { get } of replicas)
    await eventually(async () =>
      expect(await (await get('/readyz')).json()).toMatchObject({ discord: true, slack: true }),
    );
  const exchanges = await Promise.all(
    [discord, slack].flatMap((fake) => [
      fake.command('regime', {}, { times: 3 }),
      fake.mention('/regime', { times: 3 }),
    ]),
  );
  for (const exchange of exchanges) await answer(exchange, 'bull market');
  for (const { child } of replicas) child.kill('SIGTERM');
  const log = (await Promise.all(replicas.map(({ ended }) => ended))).map(({ stderr }) => stderr).join('');
  expect(log.match(/"command":"regime"/g)).toHaveLength(4);
  expect(log).not.toContain('"level":50');
});

it('splits the shards between replicas', async () => {
  const discord = await platformFake(fakeDiscord);
  const env = { ...discord.env, DISCOVERY_DATABASE_URL: await scratchDatabase() };
  const spaces = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h'];
  for (const space of spaces) discord.channelId('general', space);
  const replicas = await Promise.all(['0/2', '1/2'].map((DISCORD_SHARDS) => runningServer({ ...env, DISCORD_SHARDS })));
  for (const space of spaces) await answer(discord.command('help', {}, { space }), '/score');
  const onOdd = [...discord.world.guilds.values()].filter(
    ({ id, name }) => spaces.includes(name) && (BigInt(id) >> 22n) % 2n,
  ).length;
  const answered = async ({ get }) =>
    Number(/duration_seconds_count\{command="help".* (\d+)/.exec(await (await get('/metrics')).text())?.[1]);
  await eventually(async () =>
    expect(await Promise.all(replicas.map(answered))).toEqual([spaces.length - onOdd, onOdd]),
  );
});

it('runs a job on one replica only, though it outlasts its lease', { timeout: 90_000 }, async () => {
  const env = { DISCOVERY_DATABASE_URL: await scratchDatabase() };
  const queues = [openJobQueue(await testServices(env)), openJobQueue(await testServices(env))];
  onTestFinished(() => Promise.all(queues.map((queue) => queue.close())));
  const job = { name: 'slow', everyMinutes: 60, run: vi.fn(() => sleep(27_000)) };
  const { signal } = new AbortController();
  let done = false;
  const first = queues[0].tryRun(job, signal).then(() => {
    done = true;
  });
  await eventually(() => expect(job.run).toHaveBeenCalled());
  while (!done) await queues[1].tryRun(job, signal).then(() => sleep(500));
  await first;
  await queues[1].tryRun(job, signal);
  expect(job.run).toHaveBeenCalledOnce();
});

it('is not ready while its database is away, and serves again when it is back', async () => {
  const url = await scratchDatabase();
  const name = new URL(url).pathname.slice(1);
  const { get } = await runningServer({ DISCOVERY_DATABASE_URL: url });
  await askPostgres(`alter database ${name} allow_connections false`);
  await askPostgres(`select pg_terminate_backend(pid) from pg_stat_activity where datname = '${name}'`);
  await eventually(async () =>
    expect(await (await get('/readyz')).json()).toEqual({ status: 'not_ready', database: false }),
  );
  expect((await get('/healthz')).status).toBe(200);
  expect(await (await get('/metrics')).text()).toMatch(/^aplus_outbox_depth nan$/im);
  await askPostgres(`alter database ${name} allow_connections true`);
  await eventually(async () => expect((await get('/readyz')).status).toBe(200));
});
