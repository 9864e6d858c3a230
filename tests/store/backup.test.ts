import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, it } from 'vitest';
import { backUp, restore } from '../../src/store/backup.ts';
import { testApp } from '../support/chat.ts';
import { aplus } from '../support/cli.ts';
import { scratchDatabase, scratchFile } from '../support/database.ts';
import { everyRow, usedInstall } from './used-install.ts';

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
  const { env, say, listed } = await usedInstall(await scratchDatabase());
  const file = scratchFile();
  await backUp(env.DISCOVERY_DATABASE_URL, file);
  await say('/watch remove GOOD');
  await expect(backUp(env.DISCOVERY_DATABASE_URL, file)).rejects.toThrow('already exists');
  await expect(restore(file, env.DISCOVERY_DATABASE_URL, false)).rejects.toThrow('--replace');
  expect(await listed()).toEqual(['SINK']);
  await restore(file, env.DISCOVERY_DATABASE_URL, true);
  expect(await listed()).toEqual(['GOOD', 'SINK']);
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
