import { setTimeout as sleep } from 'node:timers/promises';
import type { CompiledQuery, DatabaseConnection, Driver, QueryResult } from 'kysely';
import { isLocked } from '../runtime/database-failure.ts';

/** How long a statement waits for a lock that another process holds. */
export const LOCK_WAIT_MS = 10_000;
/** An answer can do without these writes, and may make dozens. Together they wait this long for one holder of the lock. */
const DISPENSABLE_WAIT_MS = 1000;
const DISPENSABLE = /^insert into "(cache|counters|asset_metrics)"/;
const LONGEST_PAUSE_MS = 50;

/**
 * SQLite's own wait for a lock would stop the event loop. This one sleeps between tries, and meanwhile lends the only
 * connection to others, since reads need no lock.
 */
export function waitingForLocks(driver: Driver, inTransaction: () => boolean): Driver {
  const acquire = driver.acquireConnection.bind(driver);
  /** The first and the latest of the refusals since a write last went through, by `performance.now()`. */
  let refusals: { first: number; latest: number } | undefined;

  function givesUp({ sql }: CompiledQuery, began: number): boolean {
    const latest = performance.now();
    refusals = { first: refusals && latest - refusals.latest < LOCK_WAIT_MS ? refusals.first : latest, latest };
    return DISPENSABLE.test(sql) ? latest - refusals.first >= DISPENSABLE_WAIT_MS : latest - began >= LOCK_WAIT_MS;
  }

  async function execute<R>(connection: DatabaseConnection, query: CompiledQuery): Promise<QueryResult<R>> {
    const began = performance.now();
    for (let pauseMs = 1; ; pauseMs = Math.min(2 * pauseMs, LONGEST_PAUSE_MS)) {
      try {
        const result = await connection.executeQuery<R>(query);
        if (refusals && /^(insert|update|delete|begin immediate)/.test(query.sql)) refusals = undefined;
        return result;
      } catch (error) {
        if (!isLocked(error) || givesUp(query, began)) throw error;
      }
      const lends = !inTransaction();
      if (lends) await driver.releaseConnection(connection);
      await sleep(pauseMs);
      if (lends) await acquire();
    }
  }

  let waiting: DatabaseConnection | undefined;
  driver.acquireConnection = async (): Promise<DatabaseConnection> => {
    const connection = await acquire();
    waiting ??= {
      executeQuery: (query) => execute(connection, query),
      streamQuery: connection.streamQuery.bind(connection),
    };
    return waiting;
  };
  return driver;
}
