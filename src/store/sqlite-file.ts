import { chmodSync, copyFileSync, existsSync } from 'node:fs';
import { isDamaged, isLocked, isReadOnly } from '../runtime/database-failure.ts';
import { causeOf } from './engine.ts';
import { Sqlite } from './sqlite-driver.ts';
import { LOCK_WAIT_MS } from './sqlite-lock.ts';

/** The endings of a database's files. The logs come first, so that moving them never leaves a log without its file. */
export const FILE_ENDINGS: readonly string[] = ['-journal', '-wal', '-shm', ''];

function withFile<T>(path: string, options: Sqlite.Options, work: (file: Sqlite.Database) => T): T {
  const file = new Sqlite(path, { timeout: LOCK_WAIT_MS, fileMustExist: true, ...options });
  try {
    return work(file);
  } finally {
    file.close();
  }
}

const isOurs = (file: Sqlite.Database): boolean =>
  file.prepare("select name from sqlite_master where name in ('kysely_migration', 'watches')").all().length === 2;

/** Writes the file as it is at one moment to a new file, while others go on writing. False if it is not one of ours. */
export function snapshotFile(path: string, target: string): boolean {
  const snapshot = (from: string): boolean =>
    withFile(from, {}, (file) => isOurs(file) && Boolean(file.prepare('vacuum into ?').run(target)));
  try {
    return snapshot(path);
  } catch (error) {
    if (!isReadOnly(error) && (error as NodeJS.ErrnoException).code !== 'SQLITE_CANTOPEN') throw error;
    // A file in WAL mode opens only where its log's index can be made. No bot has it open then, so its bytes are copied.
    const copy = `${target}.source`;
    for (const ending of FILE_ENDINGS.filter((each) => each !== '-shm' && existsSync(path + each))) {
      copyFileSync(path + ending, copy + ending);
      chmodSync(copy + ending, 0o600);
    }
    return snapshot(copy);
  }
}

/** What is wrong with a database file, if it is damaged. The file is only read. */
export function damageInFile(path: string): string | undefined {
  try {
    const verdict = withFile(path, { readonly: true }, (file) => file.pragma('integrity_check(1)', { simple: true }));
    return verdict === 'ok' ? undefined : String(verdict).split('\n').at(-1);
  } catch (error) {
    if (isDamaged(error)) return causeOf(error);
    throw error;
  }
}

/** Every connection in WAL mode holds a shared lock on the file, which the system releases when its process ends. */
export function isOpenElsewhere(path: string): boolean {
  try {
    withFile(path, { timeout: 0 }, (file) => file.exec('pragma locking_mode = exclusive; begin exclusive; rollback'));
    return false;
  } catch (error) {
    // Any other fault shows, with its own advice, when the file is read or written.
    return isLocked(error);
  }
}
