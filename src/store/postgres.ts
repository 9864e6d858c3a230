import { CompiledQuery, type Driver, PostgresDialect, type PostgresPool, sql } from 'kysely';
import type { Engine } from './engine.ts';
import { openPool } from './postgres-pool.ts';

const CONNECTIONS = 10;
/** The advisory lock's id. Any number will do, if every replica uses the same. This one is "aplus" in ASCII. */
const WRITER_LOCK = 0x61706c7573;

/** Transactions run one at a time, as they do on SQLite, so that what one has read still holds when it writes. */
class OneWriterDialect extends PostgresDialect {
  override createDriver(): Driver {
    const driver = super.createDriver();
    const begin = driver.beginTransaction.bind(driver);
    driver.beginTransaction = async (connection, settings): Promise<void> => {
      if (settings.accessMode === 'read only') return begin(connection, settings);
      // The time-out releases the lock of a replica whose machine has vanished without closing its connection.
      const start = `begin; set local idle_in_transaction_session_timeout = '60s'; select pg_advisory_xact_lock(${WRITER_LOCK})`;
      await connection.executeQuery(CompiledQuery.raw(start)).catch(async (error: unknown) => {
        await driver.rollbackTransaction(connection).catch(() => undefined);
        throw error;
      });
    };
    return driver;
  }
}

export function postgresEngine(connectionString: string): Engine {
  // Kysely's type also asks for cursors, which Aplus does not use.
  const pool = openPool(connectionString, 'aplus', CONNECTIONS) as unknown as PostgresPool;
  return {
    dialect: new OneWriterDialect({ pool }),
    findMigrations: "select 1 from pg_tables where tablename = 'kysely_migration' and schemaname = current_schema()",
    prepare: async (db) => (await sql<{ name: string }>`select current_schema() as name`.execute(db)).rows[0]?.name,
  };
}
