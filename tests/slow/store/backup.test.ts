import { once } from 'node:events';
import { copyFileSync, existsSync, readdirSync, readFileSync, statSync, watch, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, it } from 'vitest';
import { backUp, restore } from '../../../src/store/backup.ts';
import { openDatabase } from '../../../src/store/database.ts';
import { openStore } from '../../../src/store/store.ts';
import { everyRow, usedInstall } from '../../store/used-install.ts';
import { testApp } from '../../support/chat.ts';
import { aplus, startAplus } from '../../support/cli.ts';
import { scratchDatabase, scratchFile } from '../../support/database.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { freePort, runningServer, SECRET } from '../../support/server.ts';

async function backupFile() {
  const file = scratchFile();
  await backUp((await usedInstall(await scratchDatabase())).env.DISCOVERY_DATABASE_URL, file);
  return file;
}

async function column(database, table, name) {
  const db = await openDatabase(database);
  const rows = await db
    .selectFrom(table)
    .select(name)
    .execute()
    .finally(() => db.destroy());
  return rows.map((row) => row[name]).sort();
}

it('restores every row of a backup that was taken while the bot wrote', async () => {
  const { env, services } = await usedInstall(await scratchDatabase());
  const file = scratchFile();
  const before = await everyRow(services.store.db);
  let writing = true;
  const writer = (async () => {
    while (writing) {
      await services.store.counters.take('busy', 1e9, 1000);
      await new Promise(setImmediate);
    }
  })();
  const backup = await aplus(['backup', file], { env });
  writing = false;
  await writer;
  expect(backup).toMatchObject({ code: 0, stdout: expect.stringContaining('PORTFOLIO_ENCRYPTION_KEY') });
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(readdirSync(dirname(file))).toEqual(['aplus.db']);

  const bytes = readFileSync(file);
  const fresh = { ...env, DISCOVERY_DATABASE_URL: await scratchDatabase() };
  expect((await aplus(['restore', file], { env: fresh })).stdout).toContain('2 watched assets, 1 portfolio');
  expect(readFileSync(file).equals(bytes)).toBe(true);
  const restored = await testApp(fresh);
  expect({ ...(await everyRow(restored.services.store.db)), counters: [] }).toEqual({ ...before, counters: [] });
  expect((await restored.say('/portfolio show')).json.holdings).toMatchObject([{ symbol: 'GOOD', quantity: 12.5 }]);
  expect((await restored.say('/portfolio undo')).json).toMatchObject({ action: 'undo', holdings: [] });
});

it("overwrites users' data only when told to", async () => {
  const { env, say, close } = await usedInstall(await scratchDatabase());
  const [file, database] = [scratchFile(), env.DISCOVERY_DATABASE_URL];
  await backUp(database, file);
  await say('/watch remove GOOD');
  await close();
  await expect(backUp(database, file)).rejects.toThrow('already exists');
  await expect(restore(file, database, false)).rejects.toThrow('--replace');
  expect(await column(database, 'watches', 'asset_id')).toEqual(['stock:SINK']);
  await restore(file, database, true);
  expect(await column(database, 'watches', 'asset_id')).toEqual(['stock:GOOD', 'stock:SINK']);
});

it('keeps the record of calls, and every other row, without --replace', async () => {
  const [file, target] = [await backupFile(), await scratchDatabase()];
  const store = await openStore(target, Date.now);
  const call = { asset_id: 'stock:GOOD', date: '', asset: '{}', regime: 'bull', method: 2, score: 1 };
  await store.calls.add(['2023-01', '2024-04'].map((month) => ({ ...call, month, price: 7 })));
  await store.states.set('its own', 'kept');
  await store.states.set('key', 'outdated');
  await store.db.destroy();

  await restore(file, target, false);
  expect((await column(target, 'calls', 'price')).filter((price) => price === 7)).toHaveLength(2);
  const states = await column(target, 'states', 'value');
  expect(states.filter((value) => /^(kept|outdated|value)$/.test(value))).toEqual(['kept', 'value']);
  expect(await column(target, 'watches', 'asset_id')).toHaveLength(2);
  await restore(file, target, true);
  expect(await column(target, 'calls', 'price')).not.toContain(7);
});

it('is refused while a bot runs, and not after that bot was killed', async () => {
  const [file, env] = [await backupFile(), { DISCOVERY_DATABASE_URL: await scratchDatabase() }];
  const bot = await runningServer({ ...env, DISCOVERY_API_PORT: await freePort(), DISCOVERY_JWT_SECRET: SECRET });
  await expect(restore(file, env.DISCOVERY_DATABASE_URL, true)).rejects.toThrow('Stop the bot');
  expect(await column(env.DISCOVERY_DATABASE_URL, 'watches', 'asset_id')).toEqual([]);
  bot.child.kill('SIGKILL');
  await bot.ended;
  expect((await restore(file, env.DISCOVERY_DATABASE_URL, true)).rows.watches).toBe(2);
});

it.each(['SIGTERM', 'SIGINT'])('leaves no draft and changes nothing when %s stops it', async (signal) => {
  const [file, target, TMPDIR] = [await backupFile(), await scratchDatabase(), scratchFolder()];
  await (await openDatabase(target)).destroy();
  // So many rows are still being copied when the signal arrives.
  new Sqlite(file)
    .exec(`with recursive n(i) as (select 1 union all select i + 1 from n limit 300000)
      insert into counters select i, 1, 0 from n`)
    .close();
  const watcher = watch(TMPDIR);
  const { child, ended } = startAplus(['restore', file], { env: { DISCOVERY_DATABASE_URL: target, TMPDIR } });
  await once(watcher, 'change').finally(() => watcher.close());
  child.kill(signal);
  expect(await ended).toMatchObject({ code: 1, stderr: `Stopped by ${signal}. Nothing was changed.\n` });
  expect(readdirSync(TMPDIR)).toEqual([]);
  expect(await column(target, 'counters', 'key')).toEqual([]);
});

it('neither backs up nor restores a file whose index disagrees with its table', async () => {
  const [file, other] = [await backupFile(), scratchFile()];
  const bytes = readFileSync(file);
  const opened = new Sqlite(file);
  const page = opened.prepare("select rootpage from sqlite_master where name = 'tracks_by_asset'").pluck().get();
  opened.close();
  bytes.write('stock:FOOD', bytes.indexOf('stock:GOOD', (page - 1) * 4096));
  writeFileSync(file, bytes);
  await expect(backUp(file, other)).rejects.toThrow('damaged');
  await expect(restore(file, other, true)).rejects.toThrow('damaged');
  expect(readdirSync(dirname(other))).toEqual([]);
});

it('does not let the log of a database that was moved away spoil a restore', async () => {
  const [file, target] = [await backupFile(), scratchFile()];
  const old = scratchFile();
  await usedInstall(old);
  copyFileSync(`${old}-wal`, `${target}-wal`);
  await restore(file, target, false);
  expect(existsSync(`${target}-wal`)).toBe(false);
  expect(await column(target, 'watches', 'asset_id')).toHaveLength(2);
});

it.each([
  ['is missing', () => {}, 'There is no database'],
  ['is text', (file) => writeFileSync(file, 'notes '.repeat(99)), 'not a database'],
  [
    "is another program's",
    (file) => new Sqlite(file).exec('create table notes (text)').close(),
    'not a database of Aplus',
  ],
])('changes nothing when the backup %s', async (_, make, message) => {
  const { env, listed } = await usedInstall(await scratchDatabase());
  const file = scratchFile();
  make(file);
  await expect(restore(file, env.DISCOVERY_DATABASE_URL, true)).rejects.toThrow(message);
  expect(await listed()).toEqual(['GOOD', 'SINK']);
});

it('names a folder that is not there, and backs up no database that was never made', async () => {
  const file = scratchFile();
  await expect(backUp(scratchFile(), file)).rejects.toThrow('There is no database');
  expect(existsSync(file)).toBe(false);
  await expect(backUp(await scratchDatabase(), join(file, 'x.db'))).rejects.toThrow(/Cannot back up to .*no such file/);
});

it.each([
  ['its header is gone', (bytes) => bytes.fill(7, 0, 100)],
  ['its pages are overwritten', (bytes) => bytes.fill(7, 4096 * 4)],
  ['it is cut short', (bytes) => bytes.subarray(0, 4096 * 3)],
])('restores over a damaged database and keeps it, when %s', async (_, spoil) => {
  const { env } = await usedInstall(await scratchDatabase());
  const [file, target] = [scratchFile(), scratchFile()];
  await backUp(env.DISCOVERY_DATABASE_URL, file);
  const damaged = spoil(readFileSync(file));
  writeFileSync(target, damaged);

  await expect(restore(file, target, false)).rejects.toThrow(
    `The backup is sound, but the database at ${target} is damaged`,
  );
  const { damagedFile } = await restore(file, target, true);
  expect(readFileSync(damagedFile).equals(damaged)).toBe(true);
  const restored = await testApp({ ...env, DISCOVERY_DATABASE_URL: target });
  expect((await restored.say('/portfolio show')).json.holdings).toMatchObject([{ symbol: 'GOOD' }]);
  await expect(restore(damagedFile, target, true)).rejects.toThrow(`Cannot copy ${damagedFile}`);
});

it('names a database that cannot be written in doctor and in restore, and does not blame the backup', async () => {
  const [file, target] = [scratchFile(), scratchFile()];
  await backUp((await usedInstall(await scratchDatabase())).env.DISCOVERY_DATABASE_URL, file);
  // SQLite opens a file of a later write version read-only. Unlike a file's mode, that also holds for root.
  writeFileSync(target, readFileSync(file).fill(3, 18, 19).fill(2, 19, 20));
  await expect(restore(file, target, true)).rejects.toThrow(`Cannot write to the database at ${target}`);
  const { code, stdout } = await aplus('doctor', { env: { DISCOVERY_DATABASE_URL: target } });
  expect([code, stdout]).toEqual([1, expect.stringContaining('The database is read-only')]);
});
