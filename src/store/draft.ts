import { closeSync, fsyncSync, mkdtempSync, openSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { UserError } from '../lib/errors.ts';
import { isDiskFull } from '../runtime/disk-full.ts';
import { causeOf } from './engine.ts';
import { nativeModuleError } from './native-module.ts';
import { damageInFile } from './sqlite-file.ts';

/** Gives `work` the name of a file in a new folder, which is then removed. `failure` starts the message of any error. */
export async function withDraft<T>(parent: string, failure: string, work: (draft: string) => Promise<T>): Promise<T> {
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
export async function checkDraft(draft: string, signal?: AbortSignal): Promise<void> {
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
export function publish(draft: string, path: string, makeWay: () => void): void {
  flush(draft, 'r+');
  makeWay();
  renameSync(draft, path);
  try {
    flush(dirname(path), 'r');
  } catch {
    // Windows and some network disks cannot flush a folder. The file is whole all the same.
  }
}
