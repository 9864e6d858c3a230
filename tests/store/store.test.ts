import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, it, onTestFinished } from 'vitest';
import { MIGRATIONS } from '../../src/store/migrations.ts';
import { openStore } from '../../src/store/store.ts';
import { scratchFolder } from '../support/context.ts';

const scratchFile = () => join(scratchFolder(), 'aplus.db');

async function open(path, now = () => 0) {
  const store = await openStore(path, now);
  onTestFinished(() => store.db.destroy());
  return store;
}

it('makes its folder, uses WAL, and runs each migration once', async () => {
  const path = join(scratchFolder(), 'new', 'aplus.db');
  await (await open(path)).cache.set('key', 1, 10);
  expect((await (await open(path)).cache.get('key')).value).toBe(1);
  const file = new Sqlite(path);
  expect(file.pragma('journal_mode', { simple: true })).toBe('wal');
  expect(file.prepare('select name from kysely_migration order by name').pluck().all()).toEqual(
    Object.keys(MIGRATIONS),
  );
  file.close();
});

it('refuses a newer database and leaves its bytes alone', async () => {
  const path = scratchFile();
  new Sqlite(path)
    .exec("create table kysely_migration (name); insert into kysely_migration values ('999-later')")
    .close();
  const before = readFileSync(path);
  await expect(open(path)).rejects.toThrow(/newer version/);
  expect(readFileSync(path).equals(before)).toBe(true);
});

it('names the setting when the file is not a database', async () => {
  const path = scratchFile();
  writeFileSync(path, 'some notes '.repeat(50));
  await expect(open(path)).rejects.toThrow(/not a database.*DISCOVERY_DATABASE_URL/);
});

it('keeps a cached value fresh, then stale, then not at all', async () => {
  let time = 0;
  const { cache } = await open(':memory:', () => time);
  await cache.set('key', 'value', 10, 20);
  const states = [];
  for (time of [9, 10, 20]) states.push((await cache.get('key'))?.fresh);
  expect(states).toEqual([true, false, undefined]);
});

it('shares an allowance between connections, and keeps keys apart', async () => {
  const path = scratchFile();
  const stores = [await open(path), await open(path)];
  const taken = await Promise.all([0, 1, 0, 1, 0].map((i) => stores[i].counters.take('a', 3, 10)));
  expect(taken.filter(Boolean)).toHaveLength(3);
  expect(await stores[0].counters.take('b', 3, 10)).toBe(true);
});

it('keeps more metrics than one statement takes, by data set', async () => {
  const { assetMetrics } = await open(':memory:');
  await assetMetrics.put(
    'one',
    Array.from({ length: 9001 }, (_, i) => ({ asset: { id: `etf:${i}` } })),
  );
  expect(await assetMetrics.all('one')).toHaveLength(9001);
  expect(await assetMetrics.get('two', 'etf:1')).toBeUndefined();
});
