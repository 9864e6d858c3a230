import { sql } from 'kysely';
import { expect, it, vi } from 'vitest';
import { testServices } from '../support/context.ts';
import { scratchDatabase } from '../support/database.ts';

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
