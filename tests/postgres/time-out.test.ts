import { sql } from 'kysely';
import { expect, it, onTestFinished, vi } from 'vitest';
import { openJobQueue } from '../../src/jobs/job-queue.ts';
import { testServices } from '../support/context.ts';
import { scratchDatabase } from '../support/database.ts';
import { postgresRelay } from './relay.ts';

const limits = vi.hoisted(() => ({}));
vi.mock('../../src/lib/limits.ts', async (original) => ({ LIMITS: Object.assign(limits, (await original()).LIMITS) }));

it('gives up on a query that outlasts its limit, and answers the next', async () => {
  const env = { DISCOVERY_DATABASE_URL: await scratchDatabase() };
  // The migrations run under the real limit.
  await testServices(env);
  limits.postgresQuerySeconds = 3;
  const { db } = (await testServices(env)).store;
  await expect(sql`select pg_sleep(600)`.execute(db)).rejects.toThrow(/time ?out/);
  expect((await sql`select 1 as one`.execute(db)).rows).toEqual([{ one: 1 }]);
});

it('runs jobs again after a failover that left every connection silent', async () => {
  const relay = await postgresRelay(await scratchDatabase());
  const env = { DISCOVERY_DATABASE_URL: relay.url };
  limits.postgresQuerySeconds = 120;
  await testServices(env);
  limits.postgresQuerySeconds = 3;
  const queue = openJobQueue(await testServices(env));
  onTestFinished(() => queue.close());
  const job = { name: 'often', everyMinutes: 0, run: vi.fn(async () => {}) };
  const runsAgain = (times) =>
    vi.waitFor(
      async () => {
        await queue.tryRun(job, new AbortController().signal);
        expect(job.run.mock.calls.length).toBeGreaterThanOrEqual(times);
      },
      { timeout: 40_000 },
    );
  await runsAgain(1);
  relay.failOverSilently();
  await runsAgain(2);
});
