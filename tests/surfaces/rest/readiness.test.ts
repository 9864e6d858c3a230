import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { sql } from 'kysely';
import { expect, it, onTestFinished } from 'vitest';
import { recordProgress } from '../../../src/features/alerts/job-status.ts';
import { runIfDue, runSchedule } from '../../../src/jobs/schedule.ts';
import { checkJobs } from '../../../src/surfaces/cli/doctor-storage.ts';
import { loopback } from '../../fakes/loopback.ts';
import { setDisk } from '../../faults/disk.js';
import { ROOT } from '../../support/cli.ts';
import { scratchFile } from '../../support/database.ts';
import { eventually } from '../../support/platforms.ts';
import { servedApi } from './set-up.ts';

const MINUTE = 60_000;
const START = Date.UTC(2026, 8, 1);

/** A server whose checks are hourly, and are run by the test. */
async function server(env = {}) {
  let time = START;
  const { call, say, services } = await servedApi(env, { now: () => time, pace: 0.01 });
  const monitor = (run) => ({ name: 'monitor', everyMinutes: 60, run });
  return {
    call,
    say,
    services,
    monitor,
    check: () =>
      runIfDue(
        services,
        monitor(async () => {}),
        new AbortController().signal,
      ),
    statusAfter(minutes) {
      time += minutes * MINUTE;
      return call('/readyz').then(({ status }) => status);
    },
    metrics: async () => (await call('/metrics')).text,
  };
}

it('is not ready once checks have stopped, stays alive, and is ready after the next check', async () => {
  const { call, check, statusAfter, metrics, services } = await server();
  await check();
  expect(await metrics()).toContain(`aplus_job_last_finished_timestamp_seconds{name="monitor"} ${START / 1000}`);
  expect([await statusAfter(74), await statusAfter(2)]).toEqual([200, 503]);
  expect((await call('/readyz')).json.problem).toBe('Checks have stopped: none has finished for 76 minutes.');
  expect((await call('/healthz')).status).toBe(200);
  expect(await metrics()).toContain('aplus_job_late{name="monitor"} 1');
  expect(await checkJobs(services)).toMatchObject([
    { status: 'warn', text: expect.stringContaining('monitor 76 minutes ago, prices never, feeds never') },
  ]);
  await check();
  expect(await statusAfter(0)).toBe(200);
});

it('is ready as it starts after a week of downtime, and not if no check then begins', async () => {
  const { services, statusAfter } = await server();
  await services.store.states.set('job:monitor', String(START - 7 * 24 * 60 * MINUTE));
  expect([await statusAfter(14), await statusAfter(2)]).toEqual([200, 503]);
});

it('stays ready through a first check of five hours, but not once it hangs', async () => {
  const { services, statusAfter } = await server();
  const progress = await recordProgress(services, 'monitor');
  for (let step = 0; step < 6; step++) {
    expect(await statusAfter(50)).toBe(200);
    progress();
  }
  expect(await statusAfter(61)).toBe(503);
});

it('does not take a check that keeps failing for one that is under way, and doctor names its cause', async () => {
  const { services, monitor, statusAfter, metrics } = await server();
  const stopping = new AbortController();
  onTestFinished(() => stopping.abort());
  void runSchedule(services, [monitor(() => Promise.reject(new Error('no room')))], stopping.signal);
  await eventually(async () => expect(await metrics()).toContain('aplus_job_failing{name="monitor"} 1'));
  await statusAfter(20);
  await recordProgress(services, 'monitor');
  expect(await statusAfter(0)).toBe(503);
  expect(await checkJobs(services)).toContainEqual(
    expect.objectContaining({ status: 'fail', text: 'Job monitor: it failed 20 minutes ago: no room' }),
  );
});

it('is not ready on a read-only database, which still grades and says why it cannot save', async () => {
  const { call, say, services } = await server();
  await sql`pragma query_only = on`.execute(services.store.db);
  expect(await call('/readyz')).toMatchObject({ status: 503, json: { problem: expect.stringContaining('read-only') } });
  expect((await call('regime')).status).toBe(200);
  expect((await say('/watch add AAPL')).error).toContain('read-only');
});

it('is not ready on a full disk, and is again once there is room', async () => {
  const { call, services, statusAfter, metrics } = await server({ DISCOVERY_DATABASE_URL: scratchFile() });
  await setDisk(services.store.db, 'full');
  expect(await call('/readyz')).toMatchObject({ status: 503, json: { problem: expect.stringContaining('disk') } });
  expect(await metrics()).toMatch(/^aplus_working 0$.*^aplus_outcome_ok\{outcome="write"\} 0$/ms);
  await setDisk(services.store.db, 'free');
  expect(await statusAfter(0)).toBe(200);
});

it('is not ready while another process holds the lock, answers reads, and saves a write once it is free', async () => {
  const path = scratchFile();
  const { call, say, statusAfter } = await server({ DISCOVERY_DATABASE_URL: path });
  const other = new Sqlite(path).exec('begin immediate');
  onTestFinished(() => void other.close());
  const adding = say('/watch add AAPL');
  expect(await call('/readyz')).toMatchObject({ status: 503, json: { problem: expect.stringContaining('lock') } });
  expect((await call('regime')).status).toBe(200);
  expect((await say('/score AAPL')).text).toContain('Apple');
  other.exec('rollback');
  expect((await adding).text).toContain('Now watching');
  expect(await statusAfter(0)).toBe(200);
});

it('is not ready while a message is overdue, but still takes traffic', async () => {
  const { call, services, statusAfter } = await server({ DISCORD_TOKEN: 'a.made-up.token' });
  await services.store.channels.update({ channel: 'discord:1:1', space: 'discord:1' }, {});
  await services.store.outbox.add([{ channel: 'discord:1:1', notice: {} }]);
  expect([await statusAfter(10), await statusAfter(1)]).toEqual([200, 503]);
  expect((await call('/readyz?for=traffic')).status).toBe(200);
});

it.each([500, 403])('shows a vendor that answers %i as down, and stays ready', async (status) => {
  const fred = await loopback(() => ({ status, body: 'no' }));
  onTestFinished(fred.close);
  const { call, metrics, statusAfter } = await server({
    DISCOVERY_DATA_PROVIDERS: 'fred',
    DISCOVERY_FRED_URL: fred.url,
  });
  await call('regime');
  await eventually(async () => expect(await metrics()).toContain('aplus_provider_up{provider="fred"} 0'));
  expect(await statusAfter(0)).toBe(200);
});

it('has alert rules that name only metrics that are served', async () => {
  const page = await (await server()).metrics();
  const rules = readFileSync(join(ROOT, 'deploy/prometheus/rules.yaml'), 'utf8');
  const named = new Set(rules.match(/\baplus_\w+/g).map((name) => name.replace(/(?<=seconds)_count$/, '')));
  expect(named.size).toBeGreaterThan(5);
  expect([...named].filter((name) => !page.includes(`# TYPE ${name} `))).toEqual([]);
});

it('counts a message as delayed only if a bot should be sending it', async () => {
  const { services, statusAfter, metrics } = await server();
  const { channels, outbox } = services.store;
  const queue = async (channel, settings = {}) => {
    await channels.update({ channel, space: channel }, settings);
    await outbox.add([{ channel, notice: {} }]);
    await statusAfter(1);
  };
  await queue('terminal');
  await queue('slack:paused', { paused: 1 });
  expect(await metrics()).toMatch(/^aplus_delivery_delay_seconds 0$/m);
  await queue('slack:open');
  expect(await metrics()).toMatch(/^aplus_delivery_delay_seconds 60$/m);
  expect(await metrics()).toMatch(/^aplus_outbox_oldest_age_seconds 180$/m);
});
