import { Kysely, Migrator, sql } from 'kysely';
import { UserError } from '../lib/errors.ts';
import { isDamaged } from '../runtime/database-failure.ts';
import { DISK_FULL, isDiskFull } from '../runtime/disk-full.ts';
import { causeOf, type Engine, isPostgres, showLocation } from './engine.ts';
import { MIGRATIONS } from './migrations.ts';
import { nativeModuleError } from './native-module.ts';
import { openingAdvice } from './opening-advice.ts';
import type { Schema } from './schema.ts';

export type Database = Kysely<Schema>;

/** Milliseconds since 1970. */
export type Clock = () => number;

/** Rows per statement, well under either database's limit on parameters. */
const BATCH = 500;

export function batches<T>(rows: readonly T[], size: number = BATCH): T[][] {
  return Array.from({ length: Math.ceil(rows.length / size) }, (_, i) => rows.slice(i * size, (i + 1) * size));
}

async function appliedMigrations(db: Database, { findMigrations }: Engine): Promise<string[]> {
  if ((await sql.raw(findMigrations).execute(db)).rows.length === 0) return [];
  const { rows } = await sql<{ name: string }>`select name from kysely_migration`.execute(db);
  return rows.map((row) => row.name);
}

async function migrate(db: Database, engine: Engine): Promise<void> {
  const applied = await appliedMigrations(db, engine);
  if (applied.some((name) => !Object.hasOwn(MIGRATIONS, name))) {
    throw new UserError('The database was written by a newer version of Aplus. Upgrade Aplus; the data is untouched.');
  }
  const migrationTableSchema = await engine.prepare(db);
  if (applied.length === Object.keys(MIGRATIONS).length) return;
  const provider = { getMigrations: async () => MIGRATIONS };
  const { error } = await new Migrator({ db, provider, migrationTableSchema }).migrateToLatest();
  if (error) throw error;
}

/** `location` is a SQLite file or a `postgres://` address. Only the driver in use is loaded. */
export async function openDatabase(location: string): Promise<Database> {
  let db: Database | undefined;
  try {
    const engine = isPostgres(location)
      ? (await import('./postgres.ts')).postgresEngine(location)
      : (await import('./sqlite.ts')).sqliteEngine(location);
    db = new Kysely<Schema>({ dialect: engine.dialect });
    await migrate(db, engine);
    return db;
  } catch (error) {
    await db?.destroy();
    if (error instanceof UserError) throw error;
    const driverFault = nativeModuleError(error);
    if (driverFault) throw driverFault;
    if (isDamaged(error))
      throw new UserError(
        `Cannot open the database at ${location}: ${causeOf(error)}. Check DISCOVERY_DATABASE_URL. If it names the right file, run aplus restore BACKUP --replace.`,
        'unavailable',
      );
    const cause = isDiskFull(error) ? DISK_FULL : `${causeOf(error)}. ${openingAdvice(error, location)}`;
    throw new UserError(`Cannot open the database at ${showLocation(location)}: ${cause}.`, 'unavailable');
  }
}
