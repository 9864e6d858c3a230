import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import Sqlite from 'better-sqlite3';
import { CompiledQuery, type DialectAdapter, Kysely, Migrator, SqliteAdapter, SqliteDialect, sql } from 'kysely';
import { UserError } from '../scoring/errors.ts';
import { MIGRATIONS } from './migrations.ts';
import type { Schema } from './schema.ts';

export type Database = Kysely<Schema>;

/** Milliseconds since 1970. */
export type Clock = () => number;

/** Rows per statement, well under either database's limit on parameters. */
const BATCH = 500;

export function batches<T>(rows: readonly T[]): T[][] {
  return Array.from({ length: Math.ceil(rows.length / BATCH) }, (_, i) => rows.slice(i * BATCH, (i + 1) * BATCH));
}

/**
 * Transactions take the write lock as they begin. SQLite cannot wait for it later, so one that read first would fail
 * whenever another process, such as a one-off command beside the bot, had written in between.
 */
class WriteFirstDialect extends SqliteDialect {
  override createDriver(): ReturnType<SqliteDialect['createDriver']> {
    const driver = super.createDriver();
    driver.beginTransaction = async (connection): Promise<void> => {
      await connection.executeQuery(CompiledQuery.raw('begin immediate'));
    };
    return driver;
  }

  /** SQLite can change its schema in a transaction, so a migration that is cut short leaves nothing behind. */
  override createAdapter(): DialectAdapter {
    return Object.defineProperty(new SqliteAdapter(), 'supportsTransactionalDdl', { value: true });
  }
}

async function appliedMigrations(db: Database): Promise<string[]> {
  const tables = await db.introspection.getTables({ withInternalKyselyTables: true });
  if (!tables.some((table) => table.name === 'kysely_migration')) return [];
  const { rows } = await sql<{ name: string }>`select name from kysely_migration`.execute(db);
  return rows.map((row) => row.name);
}

async function migrate(db: Database, prepare: () => void): Promise<void> {
  const applied = await appliedMigrations(db);
  if (applied.some((name) => !(name in MIGRATIONS))) {
    throw new UserError('The database was written by a newer version of Aplus. Upgrade Aplus; the data is untouched.');
  }
  prepare();
  if (applied.length === Object.keys(MIGRATIONS).length) return;
  const { error } = await new Migrator({ db, provider: { getMigrations: async () => MIGRATIONS } }).migrateToLatest();
  if (error) throw error;
}

export async function openDatabase(path: string): Promise<Database> {
  let file: Sqlite.Database | undefined;
  try {
    if (path !== ':memory:') mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    const opened = new Sqlite(path, { timeout: 10_000 });
    file = opened;
    const db = new Kysely<Schema>({ dialect: new WriteFirstDialect({ database: opened }) });
    await migrate(db, () =>
      opened.exec('pragma journal_mode = wal; pragma foreign_keys = on; pragma secure_delete = fast'),
    );
    return db;
  } catch (error) {
    file?.close();
    if (error instanceof UserError) throw error;
    const cause = error instanceof Error ? error.message : String(error);
    throw new UserError(`Cannot open the database at ${path}: ${cause}. Check DISCOVERY_DATABASE_URL.`, 'unavailable');
  }
}
