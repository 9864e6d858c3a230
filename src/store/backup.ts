import {
  chmodSync,
  closeSync,
  existsSync,
  fsyncSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { UserError } from '../lib/errors.ts';
import { isDiskFull } from '../runtime/database-failure.ts';
import { type CopyOptions, copyDatabase, type RowCounts } from './copy.ts';
import { openDatabase } from './database.ts';
import { causeOf, isPostgres, showLocation } from './engine.ts';
import { requireUnused } from './in-use.ts';
import { nativeModuleError } from './native-module.ts';
import { damageInFile, FILE_ENDINGS, snapshotFile } from './sqlite-file.ts';

/** Gives `work` the name of a file in a new folder, which is then removed. `failure` starts the message of any error. */
async function withDraft<T>(parent: string, failure: string, work: (draft: string) => Promise<T>): Promise<T> {
  let folder: string | undefined;
  const remove = (): void => void (folder && rmSync(folder, { recursive: true, force: true }));
  process.once('exit', remove);
  try {
    folder = mkdtempSync(join(parent, '.aplus-'));
    return await work(join(folder, 'draft.db'));
  } catch (error) {
    // A draft's name means nothing to the user, so an error that holds it is worded again.
    const ofDraft = folder !== undefined && causeOf(error).includes(folder);
    if (error instanceof UserError && !ofDraft) throw error;
    const driverFault = nativeModuleError(error);
    if (driverFault) throw driverFault;
    const cause = isDiskFull(error)
      ? `the disk of ${parent} is full or cannot be written`
      : causeOf(error).replace(/^Cannot open the database at .*?draft\.db: |, (mkdtemp|copyfile|rename) .*|\.$/g, '');
    throw new UserError(`${failure}: ${cause}.`, 'unavailable');
  } finally {
    process.off('exit', remove);
    remove();
  }
}

/** Reads a finished draft back, page by page. It also rejects if a signal came while SQLite held the thread. */
async function checkDraft(draft: string, signal?: AbortSignal): Promise<void> {
  const damage = damageInFile(draft);
  if (damage) throw new Error(`the copy is damaged (${damage})`);
  // Signals are read between two turns of the event loop.
  await yieldToEventLoop();
  await yieldToEventLoop();
  signal?.throwIfAborted();
}

function flush(path: string, flags: string): void {
  const descriptor = openSync(path, flags);
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Gives a draft its real name once it is on the disk, so that a power cut cannot leave a part of it under that name. */
function publish(draft: string, path: string, makeWay: () => void): void {
  flush(draft, 'r+');
  makeWay();
  renameSync(draft, path);
  try {
    flush(dirname(path), 'r');
  } catch {
    // Windows and some network disks cannot flush a folder. The file is whole all the same.
  }
}

export interface Restored {
  rows: RowCounts;
  /** Where a damaged database was moved to. */
  damagedFile?: string;
}

function snapshot(path: string, draft: string): void {
  if (!existsSync(path)) throw new UserError(`There is no database at ${path}.`, 'not_found');
  if (!snapshotFile(path, draft)) throw new UserError(`${path} is not a database of Aplus.`);
}

/** A backup is one SQLite file, whichever database it is of. It appears whole or not at all. */
export async function backUp(location: string, file: string, signal?: AbortSignal): Promise<void> {
  const requireNew = (): void => {
    if (existsSync(file)) throw new UserError(`${file} already exists. Name a new file.`);
  };
  requireNew();
  await withDraft(dirname(file), `Cannot back up to ${file}`, async (draft) => {
    if (isPostgres(location)) await copyDatabase(location, draft, { signal });
    else snapshot(location, draft);
    await checkDraft(draft, signal);
    chmodSync(draft, 0o600);
    publish(draft, file, requireNew);
  });
}

/** Makes the database's file, where there is none or a damaged one. That is kept, as it may hold newer data. */
function copyToNewFile(source: string, path: string, signal?: AbortSignal): Promise<Restored> {
  const damaged = statSync(path, { throwIfNoEntry: false });
  const aside = `${path}.damaged-${new Date().toISOString().replace(/\D/g, '')}`;
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  return withDraft(dirname(path), `Cannot write ${path}, so nothing was changed`, async (draft) => {
    const rows = await copyDatabase(source, draft, { signal });
    await checkDraft(draft, signal);
    if (damaged) chmodSync(draft, damaged.mode);
    publish(draft, path, () => {
      if (!damaged && existsSync(path)) throw new Error('another process has made it meanwhile');
      // SQLite would apply a log that was left behind to the new file.
      for (const ending of FILE_ENDINGS) if (existsSync(path + ending)) renameSync(path + ending, aside + ending);
    });
    return { rows, damagedFile: damaged && aside };
  });
}

async function copyInto(location: string, source: string, options: CopyOptions): Promise<Restored> {
  await requireUnused(location);
  const isFile = !isPostgres(location) && location !== ':memory:';
  if (isFile && !lstatSync(location, { throwIfNoEntry: false })) return copyToNewFile(source, location, options.signal);
  const damage = isFile && existsSync(location) && damageInFile(location);
  if (!damage) return { rows: await copyDatabase(source, location, options) };
  if (options.replace) return copyToNewFile(source, realpathSync(location), options.signal);
  throw new UserError(
    `The backup is sound, but the database at ${location} is damaged (${damage}), so nothing was changed. Add --replace to set it aside and restore in its place.`,
  );
}

/** It reads a copy of `file`, since opening one from an older version would migrate it. */
export function restore(file: string, location: string, replace: boolean, signal?: AbortSignal): Promise<Restored> {
  return withDraft(tmpdir(), `Cannot copy ${file}, so nothing was changed`, async (draft) => {
    snapshot(file, draft);
    // Any fault of the backup shows here, so that a later one is the target's.
    await checkDraft(draft, signal);
    await (await openDatabase(draft)).destroy();
    return copyInto(location, draft, { replace, signal }).catch((error: unknown) => {
      if (error instanceof UserError) throw error;
      throw new UserError(
        `Cannot write to the database at ${showLocation(location)}: ${causeOf(error)}. ${file} is sound.`,
        'unavailable',
      );
    });
  });
}
