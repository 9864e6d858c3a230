import { sql } from 'kysely';
import { MINUTE_MS } from '../lib/dates.ts';
import type { Diagnostic } from '../lib/diagnostic.ts';
import { isDiskFull, isLocked, isReadOnly } from '../runtime/database-failure.ts';
import type { Database } from './database.ts';
import { isPostgres } from './engine.ts';
import type { Store } from './store.ts';

const MOST_COUNTED = 2 ** 31 - 1;

/** Something that keeps the bot from working although its database answers. Its text names no user or address. */
export type Obstacle = Required<Pick<Diagnostic, 'text' | 'fix'>>;

interface Rights {
  role: string;
  database: string;
  tables: boolean;
  queue: boolean;
}

/** A list of privileges would be satisfied by any one of them, so each is asked for by itself. */
const mayUseTablesOf = (schema: ReturnType<typeof sql>): ReturnType<typeof sql> => sql`(
  select bool_and(has_table_privilege(c.oid, privilege))
  from pg_class c join pg_namespace n on n.oid = c.relnamespace, unnest('{select,insert,update,delete}'::text[]) privilege
  where n.nspname = ${schema} and c.relname in ('states', 'cache', 'counters', 'portfolios', 'channels', 'tracks',
    'watches', 'grades', 'changes', 'outbox', 'job', 'queue', 'version'))`;

async function missingRight(db: Database): Promise<Obstacle | undefined> {
  const { rows } = await sql<Rights>`
    select quote_ident(current_user) as role, quote_ident(current_database()) as database,
      ${mayUseTablesOf(sql`current_schema()`)} as tables,
      case when to_regnamespace('pgboss') is null then has_database_privilege(current_database(), 'create')
        else has_schema_privilege('pgboss', 'usage')
          and coalesce(${mayUseTablesOf(sql`'pgboss'`)}, has_schema_privilege('pgboss', 'create'))
      end as queue`.execute(db);
  const { role, database, tables, queue } = rows[0] as Rights;
  if (!tables)
    return {
      text: 'The database user may not write to the tables, so nothing can be saved.',
      fix: `As their owner, run: GRANT ALL ON ALL TABLES IN SCHEMA public TO ${role};`,
    };
  if (queue) return undefined;
  return {
    text: 'The database user may not create or use the schema pgboss, so no check runs and no alert is sent.',
    fix: `As an administrator of ${database}, run: DROP SCHEMA IF EXISTS pgboss CASCADE; CREATE SCHEMA pgboss AUTHORIZATION ${role}; That schema holds nothing that must be kept.`,
  };
}

function obstacleOf(error: unknown, location: string): Obstacle {
  if (isDiskFull(error))
    return { text: 'The disk is full or cannot be written, so nothing can be saved.', fix: 'Free some space.' };
  if (isLocked(error))
    return {
      text: 'Another process holds the lock of the database, so nothing can be saved.',
      fix: 'End its transaction, or stop that process.',
    };
  if (!isReadOnly(error)) throw error;
  return {
    text: 'The database is read-only, so nothing can be saved and no check runs.',
    fix: isPostgres(location)
      ? 'Point DISCOVERY_DATABASE_URL at the primary, and turn default_transaction_read_only off.'
      : 'Let this user write to the file, its -wal and -shm files, and their folder. Then restart the bot.',
  };
}

/** Makes a real write, since only one that changes something finds a full disk. It rejects if the database does not answer. */
export async function obstacleIn({ db, counters }: Store, location: string): Promise<Obstacle | undefined> {
  const missing = isPostgres(location) ? await missingRight(db) : undefined;
  if (missing) return missing;
  return counters.take('trial-write', MOST_COUNTED, MINUTE_MS).then(
    () => undefined,
    (error: unknown) => obstacleOf(error, location),
  );
}
