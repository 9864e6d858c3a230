import { chmodSync, existsSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { UserError } from '../lib/errors.ts';
import { copyDatabase, type RowCounts } from './copy.ts';
import { causeOf } from './database.ts';
import { isPostgres } from './engine.ts';
import { nativeModuleError } from './native-module.ts';
import { snapshotFile } from './sqlite.ts';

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

/** It reads a copy of `file`, since opening one from an older version would migrate it. */
export function restore(file: string, location: string, replace: boolean): Promise<RowCounts> {
  return withDraft(tmpdir(), `Cannot copy ${file}, so nothing was changed`, (draft) => {
    snapshot(file, draft);
    return copyDatabase(draft, location, replace);
  });
}
