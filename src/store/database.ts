import { Kysely, Migrator, sql } from 'kysely';
import { UserError } from '../lib/errors.ts';
import { DISK_FULL, isDamaged, isDiskFull, isReadOnly } from '../runtime/database-failure.ts';
import { causeOf, type Engine, isPostgres, showLocation } from './engine.ts';
import { MIGRATIONS } from './migrations.ts';
import { nativeModuleError } from './native-module.ts';
import type { Schema } from './schema.ts';

const CHECK = 'Check DISCOVERY_DATABASE_URL';

function codeOf(error: unknown): string {
  const { code, cause } = (error ?? {}) as { code?: string; cause?: unknown };
  return code ?? (cause ? codeOf(cause) : '');
}

/** The user in the address, as SQL names it. */
function roleIn(location: string): string {
  const name = /\/\/([\w.-]+)[:@]/.exec(location)?.[1] ?? 'USER';
  return /^([a-z_][a-z\d_]*|USER)$/.test(name) ? name : `"${name}"`;
}

/** What to do about a database that cannot be opened, as a sentence without its full stop. */
function openingAdvice(error: unknown, location: string): string {
  const code = codeOf(error);
  if (!isPostgres(location))
    return isReadOnly(error) || /^(EACCES|EROFS|SQLITE_CANTOPEN)/.test(code)
      ? `${CHECK}, and that this user may write to the file and its folder`
      : CHECK;
  // Since PostgreSQL 15, only a database's owner may create tables in it by default.
  if (code === '42501' && /schema public/.test(causeOf(error)))
    return `As an administrator of that database, run: GRANT CREATE ON SCHEMA public TO ${roleIn(location)}; Then try again`;
  if (/CERT|SIGNATURE/.test(code))
    return `${CHECK}: its sslrootcert must name the authority of the server's certificate`;
  return /^(ECONNREFUSED|ETIMEDOUT|57P03)$/.test(code) ? `${CHECK}, and that the server is running` : CHECK;
}

export type Database = Kysely<Schema>;

/** Milliseconds since 1970. */
export type Clock = () => number;

/** The queries of one kind of stored thing, on a database or inside one of its transactions. */
export abstract class Repository {
  constructor(
    protected readonly db: Database,
    protected readonly now: Clock,
  ) {}
}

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
