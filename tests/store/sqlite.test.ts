import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, it } from 'vitest';
import { MIGRATIONS } from '../../src/store/migrations.ts';
import { scratchFolder } from '../support/context.ts';
import { scratchFile } from '../support/database.ts';
import { open } from './open.ts';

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
