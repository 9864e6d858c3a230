import { sql } from 'kysely';
import { expect, it } from 'vitest';
import { MIGRATIONS } from '../../src/store/migrations.ts';
import { aplus } from '../support/cli.ts';
import { scratchDatabase } from '../support/database.ts';
import { open } from './open.ts';

it('migrates once when several processes start together', async () => {
  const env = { DISCOVERY_DATABASE_URL: await scratchDatabase() };
  const runs = await Promise.all(
    ['AAPL', 'MSFT', 'NVDA', 'VOO', 'VTI'].map((symbol) => aplus(`watch add ${symbol}`, { env })),
  );
  expect(runs.map(({ code, stderr }) => [code, stderr])).toEqual(Array(5).fill([0, '']));
  const { db, watches } = await open(env.DISCOVERY_DATABASE_URL);
  expect((await sql`select name from kysely_migration`.execute(db)).rows).toHaveLength(Object.keys(MIGRATIONS).length);
  expect(await watches.list('terminal')).toHaveLength(5);
});

it('refuses a database from a newer version', async () => {
  const location = await scratchDatabase();
  await sql`insert into kysely_migration values ('999-later', '')`.execute((await open(location)).db);
  await expect(open(location)).rejects.toThrow(/newer version/);
});

it('stores all of a transaction or none', async () => {
  const store = await open(await scratchDatabase());
  const work = store.transaction(async ({ states }) => {
    await states.compareAndSet('key', undefined, 'value');
    throw new Error('broken');
  });
  await expect(work).rejects.toThrow('broken');
  expect(await store.states.get('key')).toBeUndefined();
});

it('keeps a cached value fresh, then stale, then not at all', async () => {
  let time = 0;
  const { cache } = await open(await scratchDatabase(), () => time);
  await cache.set('key', 'value', 10, 20);
  const states = [];
  for (time of [9, 10, 20]) states.push((await cache.get('key'))?.fresh);
  expect(states).toEqual([true, false, undefined]);
});

it('shares an allowance between connections, and keeps keys apart', async () => {
  const path = await scratchDatabase();
  const stores = [await open(path), await open(path)];
  const taken = await Promise.all([0, 1, 0, 1, 0].map((i) => stores[i].counters.take('a', 3, 10)));
  expect(taken.filter(Boolean)).toHaveLength(3);
  expect(await stores[0].counters.take('b', 3, 10)).toBe(true);
});

it('keeps more metrics than one statement takes, by data set', async () => {
  const { assetMetrics } = await open(await scratchDatabase());
  await assetMetrics.put(
    'one',
    Array.from({ length: 9001 }, (_, i) => ({ asset: { id: `etf:${i}` } })),
  );
  expect(await assetMetrics.all('one')).toHaveLength(9001);
  expect(await assetMetrics.get('two', 'etf:1')).toBeUndefined();
});
