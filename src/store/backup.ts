import { chmodSync, existsSync, mkdtempSync, realpathSync, renameSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { UserError } from '../lib/errors.ts';
import { copyDatabase, type RowCounts } from './copy.ts';
import { openDatabase } from './database.ts';
import { causeOf, isPostgres, showLocation } from './engine.ts';
import { nativeModuleError } from './native-module.ts';
import { damageInFile, snapshotFile } from './sqlite.ts';

export interface Restored {
  rows: RowCounts;
  /** Where a damaged database was moved to. */
  damagedFile?: string;
}

/** Gives `work` the name of a file in a new folder, which is then removed. `failure` starts the message of any error. */
async function withDraft<T>(parent: string, failure: string, work: (draft: string) => Promise<T>): Promise<T> {
  let folder: string | undefined;
  try {
    folder = mkdtempSync(join(parent, '.aplus-'));
    return await work(join(folder, 'draft.db'));
  } catch (error) {
    if (error instanceof UserError) throw error;
    const driverFault = nativeModuleError(error);
    if (driverFault) throw driverFault;
    throw new UserError(`${failure}: ${causeOf(error).replace(/, mkdtemp .*/, '')}.`, 'unavailable');
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}

function snapshot(path: string, draft: string): void {
  if (!existsSync(path)) throw new UserError(`There is no database at ${path}.`, 'not_found');
  if (!snapshotFile(path, draft)) throw new UserError(`${path} is not a database of Aplus.`);
}

/** A backup is one SQLite file, whichever database it is of. It appears whole or not at all. */
export async function backUp(location: string, file: string): Promise<void> {
  if (existsSync(file)) throw new UserError(`${file} already exists. Name a new file.`);
  await withDraft(dirname(file), `Cannot back up to ${file}`, async (draft) => {
    if (isPostgres(location)) await copyDatabase(location, draft, false);
    else snapshot(location, draft);
    chmodSync(draft, 0o600);
    renameSync(draft, file);
  });
}

/** A damaged file cannot be written to, so a new one takes its place. The old one is kept, as it may hold newer data. */
function replaceDamaged(source: string, path: string): Promise<Restored> {
  return withDraft(dirname(path), `Cannot replace ${path}`, async (draft) => {
    const rows = await copyDatabase(source, draft, false);
    const damagedFile = `${path}.damaged-${new Date().toISOString().replace(/\D/g, '')}`;
    chmodSync(draft, statSync(path).mode);
    // SQLite would apply a log that was left behind to the new file.
    for (const suffix of ['-wal', '-shm', ''])
      if (existsSync(path + suffix)) renameSync(path + suffix, damagedFile + suffix);
    renameSync(draft, path);
    return { rows, damagedFile };
  });
}

async function copyInto(location: string, source: string, replace: boolean): Promise<Restored> {
  const damage = !isPostgres(location) && existsSync(location) && damageInFile(location);
  if (!damage) return { rows: await copyDatabase(source, location, replace) };
  if (replace) return replaceDamaged(source, realpathSync(location));
  throw new UserError(
    `The backup is sound, but the database at ${location} is damaged (${damage}), so nothing was changed. Add --replace to set it aside and restore in its place.`,
  );
}

/** It reads a copy of `file`, since opening one from an older version would migrate it. */
export function restore(file: string, location: string, replace: boolean): Promise<Restored> {
  return withDraft(tmpdir(), `Cannot copy ${file}, so nothing was changed`, async (draft) => {
    snapshot(file, draft);
    // Any fault of the backup shows here, so that a later one is the target's.
    await (await openDatabase(draft)).destroy();
    return copyInto(location, draft, replace).catch((error: unknown) => {
      if (error instanceof UserError) throw error;
      throw new UserError(
        `Cannot write to the database at ${showLocation(location)}: ${causeOf(error)}. ${file} is sound.`,
        'unavailable',
      );
    });
  });
}
