import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import {
  CompiledQuery,
  type DialectAdapter,
  type Driver,
  SqliteAdapter,
  type SqliteDatabase,
  SqliteDialect,
} from 'kysely';
import { LRUCache } from 'lru-cache';
import { isLocked } from '../runtime/database-failure.ts';
import type { Engine } from './engine.ts';
import { Sqlite } from './sqlite-driver.ts';
import { LOCK_WAIT_MS, waitingForLocks } from './sqlite-lock.ts';

const PRAGMAS: readonly string[] = [
  'journal_mode = wal',
  // Without this, the log stays as large as the largest transaction ever was.
  'journal_size_limit = 33554432',
  // A negative size is in KiB. The driver's default of 16 MB would only duplicate the system's file cache.
  'cache_size = -4000',
  'foreign_keys = on',
  'secure_delete = fast',
];

const LOOK_UPS_KEPT = 64;
const LOOK_UP = /^select .{1,200} where .{1,200}$/;

/** Preparing a short look-up costs as much as running it, and a check of the watches makes thousands of the same few. */
function withKeptLookUps(file: Sqlite.Database): SqliteDatabase {
  const kept = new LRUCache<string, Sqlite.Statement>({ max: LOOK_UPS_KEPT, memoMethod: (text) => file.prepare(text) });
  return {
    prepare: (text) => (LOOK_UP.test(text) ? kept.memo(text) : file.prepare(text)),
    close: () => void file.close(),
  };
}

/**
 * Transactions take the write lock as they begin. SQLite cannot wait for it later, so one that read first would fail
 * whenever another process, such as a one-off command beside the bot, had written in between.
 */
class WriteFirstDialect extends SqliteDialect {
  readonly #file: Sqlite.Database;

  constructor(file: Sqlite.Database) {
    super({ database: withKeptLookUps(file) });
    this.#file = file;
  }

  override createDriver(): Driver {
    const driver = waitingForLocks(super.createDriver(), () => this.#file.inTransaction);
    driver.beginTransaction = async (connection, { accessMode }): Promise<void> => {
      await connection.executeQuery(CompiledQuery.raw(accessMode === 'read only' ? 'begin' : 'begin immediate'));
    };
    // On a full disk SQLite rolls back by itself, and a second rollback would fail and hide that cause.
    driver.rollbackTransaction = async (): Promise<void> => {
      if (this.#file.inTransaction) this.#file.exec('rollback');
    };
    return driver;
  }

  /** SQLite can change its schema in a transaction, so a migration that is cut short leaves nothing behind. */
  override createAdapter(): DialectAdapter {
    return Object.defineProperty(new SqliteAdapter(), 'supportsTransactionalDdl', { value: true });
  }
}

/** Switching to WAL needs the lock, and processes that start together each want it. */
async function setPragmas(file: Sqlite.Database): Promise<undefined> {
  for (const giveUp = performance.now() + LOCK_WAIT_MS; ; ) {
    try {
      for (const pragma of PRAGMAS) file.pragma(pragma);
      return;
    } catch (error) {
      if (!isLocked(error) || performance.now() > giveUp) throw error;
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
  }
}

export function sqliteEngine(path: string): Engine {
  if (path !== ':memory:') mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  const file = new Sqlite(path, { timeout: 0 });
  return {
    dialect: new WriteFirstDialect(file),
    findMigrations: "select name from sqlite_master where name = 'kysely_migration'",
    prepare: () => setPragmas(file),
  };
}
