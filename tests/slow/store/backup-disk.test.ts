import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { describe, expect, it, onTestFinished } from 'vitest';
import { backUp } from '../../../src/store/backup.ts';
import { openStore } from '../../../src/store/store.ts';
import { ensureBuild } from '../../support/build.ts';
import { ROOT } from '../../support/cli.ts';
import { TEST_ENV } from '../../support/context.ts';
import { scratchDatabase, scratchFile } from '../../support/database.ts';
import { scratchFolder } from '../../support/scratch.ts';

const ROWS = 900;
const AS_ROOT = process.getuid?.() === 0;
const UNSHARE = AS_ROOT ? ['-m'] : ['-rm'];
const MAY_MOUNT = spawnSync('unshare', [...UNSHARE, 'mount', '-t', 'tmpfs', 'tmpfs', '/tmp']).status === 0;

/** A real file system of a few megabytes, in a mount namespace that ends with the test. */
async function smallDisk(kilobytes) {
  const path = scratchFolder();
  const script = `mount -t tmpfs -o size=${kilobytes}k tmpfs "$0" && echo && exec cat`;
  const holder = spawn('unshare', [...UNSHARE, 'sh', '-c', script, path]);
  onTestFinished(() => void holder.stdin.end());
  await once(holder.stdout, 'data');
  const enter = ['-t', String(holder.pid), '-m', ...(AS_ROOT ? [] : ['-U', '--preserve-credentials'])];
  const outside = `/proc/${holder.pid}/root${path}`;
  return {
    /** The folder as the command sees it, and as the test does. */
    path,
    outside,
    makeReadOnly: () => execFileSync('nsenter', [...enter, 'mount', '-o', 'remount,ro', path]),
    aplus(args, env) {
      ensureBuild();
      const command = [process.execPath, join(ROOT, 'dist/bin/aplus.js'), ...args];
      const options = { env: { PATH: process.env.PATH, ...TEST_ENV, ...env }, encoding: 'utf8' };
      return spawnSync('nsenter', [...enter, ...command], options);
    },
  };
}

/** About 3.6 MB. */
async function filled(database) {
  const { db } = await openStore(database, Date.now);
  const rows = Array.from({ length: ROWS }, (_, i) => ({ owner: `user ${i}`, sealed: 'x'.repeat(3900) }));
  await db.insertInto('portfolios').values(rows).execute();
  await db.destroy();
  return database;
}

async function backupFile() {
  const file = scratchFile();
  await backUp(await filled(scratchFile()), file);
  return file;
}

/** Reads the file alone, without any log that lies beside it. */
function portfoliosIn(file) {
  const copy = scratchFile();
  copyFileSync(file, copy);
  const db = new Sqlite(copy);
  onTestFinished(() => void db.close());
  expect(db.pragma('integrity_check', { simple: true })).toBe('ok');
  return db.prepare('select count(*) from portfolios').pluck().get();
}

const FULL = { status: 1, stderr: expect.stringMatching(/^Cannot (?!.*draft).* is full/) };

describe.skipIf(!MAY_MOUNT)('on a real disk', () => {
  it.each([8, 2000, 5000])('backs up whole, or leaves no file, with %i kB free', async (free) => {
    const [disk, database] = [await smallDisk(free), await filled(await scratchDatabase())];
    const result = disk.aplus(['backup', join(disk.path, 'b.db')], { DISCOVERY_DATABASE_URL: database });
    const fits = free === 5000;
    expect(result).toMatchObject(fits ? { status: 0 } : FULL);
    expect(readdirSync(disk.outside)).toEqual(fits ? ['b.db'] : []);
    if (fits) expect(portfoliosIn(join(disk.outside, 'b.db'))).toBe(ROWS);
  });

  describe.each([
    ['no database', async () => {}],
    ['a damaged one', async (file) => writeFileSync(file, 'damaged '.repeat(99))],
    [
      'a sound one',
      async (file) => {
        const empty = scratchFile();
        await (await openStore(empty, Date.now)).db.destroy();
        copyFileSync(empty, file);
      },
    ],
  ])('over %s', (what, make) => {
    it.each([2000, 5000])('restores whole, or changes nothing, with %i kB free', async (free) => {
      const disk = await smallDisk(free);
      const target = join(disk.outside, 'a.db');
      await make(target);
      const before = readdirSync(disk.outside);
      const env = { DISCOVERY_DATABASE_URL: join(disk.path, 'a.db') };
      const result = disk.aplus(['restore', await backupFile(), '--replace'], env);
      expect(result).toMatchObject(free === 5000 ? { status: 0 } : FULL);
      if (free === 5000) return expect(portfoliosIn(target)).toBe(ROWS);
      expect(readdirSync(disk.outside)).toEqual(before);
      if (what === 'a sound one') expect(portfoliosIn(target)).toBe(0);
      if (what === 'a damaged one') expect(readFileSync(target, 'utf8')).toBe('damaged '.repeat(99));
    });
  });

  it('names the temporary folder when that is what is full', async () => {
    const disk = await smallDisk(2000);
    const env = { DISCOVERY_DATABASE_URL: await scratchDatabase(), TMPDIR: disk.path };
    expect(disk.aplus(['restore', await backupFile()], env).stderr).toContain(`the disk of ${disk.path} is full`);
    expect(readdirSync(disk.outside)).toEqual([]);
  });

  it('restores from a read-only disk, also a file in WAL mode', async () => {
    const disk = await smallDisk(9000);
    copyFileSync(await backupFile(), join(disk.outside, 'backup.db'));
    copyFileSync(await filled(scratchFile()), join(disk.outside, 'wal.db'));
    disk.makeReadOnly();
    for (const name of ['backup.db', 'wal.db']) {
      const result = disk.aplus(['restore', join(disk.path, name)], {
        DISCOVERY_DATABASE_URL: await scratchDatabase(),
      });
      expect(result).toMatchObject({ stderr: '', stdout: expect.stringContaining(`${ROWS} portfolios`) });
    }
  });
});
