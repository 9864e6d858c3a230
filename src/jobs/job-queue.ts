import { sql } from 'kysely';
import { LRUCache } from 'lru-cache';
import PgBoss from 'pg-boss';
import type { Services } from '../core/services.ts';
import { type ChannelClaim, type ClaimChannels, platformOf } from '../features/alerts/outbox-sender.ts';
import { once } from '../lib/once.ts';
import { openPool } from '../store/postgres-pool.ts';
import { isDue, type Job, runIfDue, type Scheduler } from './schedule.ts';

/** If a replica does not renew a job's lease for this long, another replica may take the job. */
const LEASE_SECONDS = 15;
const RENEW_MS = 3000;
const SWEEP_SECONDS = 5;
const LOOK_EVERY_MS = 2000;
const KEEP_SECONDS = 3600;
const QUEUES = 16;
const CONNECTIONS = 4;
/** PostgreSQL's codes for a table and for a schema that does not exist. */
const SCHEMA_GONE: readonly string[] = ['42P01', '3F000'];

export interface JobQueue extends Scheduler {
  claimChannels: ClaimChannels;
  close(): Promise<void>;
}

/**
 * Shares scheduled work and delivery between replicas, through pg-boss. What is due is always worked out from our own
 * tables, and any replica may queue it, so a job that is lost with its replica needs no retry: it is queued again.
 */
export function openJobQueue(services: Services): JobQueue {
  const { config, log, store } = services;
  const ready = new LRUCache<string, Promise<PgBoss>>({ max: QUEUES });
  const pool = openPool(config.database, 'aplus jobs', CONNECTIONS);
  let started: PgBoss | undefined;

  async function executeSql(text: string, values?: unknown[]): Promise<{ rows: unknown[] }> {
    const connection = await pool.connect();
    try {
      const result = await connection.query(text, values);
      connection.release();
      return result;
    } catch (error) {
      // pg-boss sends whole transactions as one text, and one that fails is left open.
      connection.release(true);
      // The schema was dropped, as doctor may advise. The next use makes it again.
      if (SCHEMA_GONE.includes((error as { code?: string }).code ?? '')) ready.clear();
      throw error;
    }
  }

  /** pg-boss always asks to create its schema, which PostgreSQL refuses a user without that right even if it exists. */
  async function fillEmptySchema(): Promise<void> {
    const { rows } = await executeSql(
      "select 1 where to_regnamespace('pgboss') is not null and to_regclass('pgboss.version') is null",
    );
    if (rows.length > 0) await executeSql(PgBoss.getConstructionPlans().replace(/CREATE SCHEMA [^;]*;/, ''));
  }

  /** Makes a new PgBoss for each attempt, since one whose start has failed cannot start again. */
  async function start(): Promise<PgBoss> {
    await started?.stop({ graceful: false });
    await store.transaction(fillEmptySchema);
    const boss = new PgBoss({
      db: { executeSql },
      schedule: false,
      maintenanceIntervalSeconds: SWEEP_SECONDS,
      archiveCompletedAfterSeconds: KEEP_SECONDS,
      deleteAfterSeconds: KEEP_SECONDS,
    });
    started = await boss.on('error', (err) => log.warn({ err }, 'the job queue failed')).start();
    return started;
  }

  /** Under pg-boss's `stately` policy, one job runs and one waits. Under `short`, one job waits for each key. */
  function queue(name: string, policy: 'stately' | 'short'): Promise<PgBoss> {
    return once(ready, name, async () => {
      const boss = await once(ready, '', start);
      // pg-boss deadlocks if two queues are created at once. Our transactions run one at a time across all replicas, so
      // one serves as a lock here.
      await store.transaction(() =>
        boss.createQueue(name, { name, policy, retryLimit: 0, expireInSeconds: LEASE_SECONDS }),
      );
      return boss;
    });
  }

  /** If another replica has made the schema again, a queue may be missing, and pg-boss drops its jobs without an error. */
  async function forgetIfGone(boss: PgBoss, name: string): Promise<void> {
    if (!(await boss.getQueue(name))) ready.delete(name);
  }

  /** pg-boss 10 has no call that extends a lease, and a first refresh can take many minutes. */
  const renew = (name: string, id: string): Promise<unknown> =>
    sql`update pgboss.job set started_on = now() where name = ${name} and id = ${id}::uuid and state = 'active'`
      .execute(store.db)
      .catch((err: unknown) => log.warn({ err, job: name }, "a job's lease could not be renewed"));

  async function tryRun(job: Job, signal: AbortSignal): Promise<void> {
    if (!(await isDue(services, job))) return;
    const { name } = job;
    const boss = await queue(name, 'stately');
    await boss.send(name, {});
    const [taken] = await boss.fetch(name);
    if (!taken) return forgetIfGone(boss, name);
    const lease = setInterval(() => renew(name, taken.id), RENEW_MS);
    try {
      await runIfDue(services, job, signal);
    } finally {
      clearInterval(lease);
      await boss.deleteJob(name, taken.id);
    }
  }

  async function claimOn(platform: string, due: readonly string[], batchSize: number): Promise<ChannelClaim[]> {
    const name = `deliver-${platform}`;
    const boss = await queue(name, 'short');
    const channels = due.filter((channel) => platformOf(channel) === platform);
    await boss.insert(channels.map((channel) => ({ name, singletonKey: channel, data: { channel } })));
    const jobs = await boss.fetch<{ channel: string }>(name, { batchSize });
    if (jobs.length === 0) await forgetIfGone(boss, name);
    return jobs.map(({ id, data }) => ({ channel: data.channel, done: () => boss.deleteJob(name, id) }));
  }

  return {
    lookEveryMs: LOOK_EVERY_MS,
    tryRun,
    async claimChannels(due, room) {
      const platforms = [...new Set(due.map(platformOf))];
      const share = Math.ceil(room / platforms.length);
      return (await Promise.all(platforms.map((platform) => claimOn(platform, due, share)))).flat();
    },
    async close() {
      await started?.stop({ graceful: false });
      await pool.end();
    },
  };
}
