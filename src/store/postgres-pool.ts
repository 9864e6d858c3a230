import pg from 'pg';
import { LIMITS } from '../lib/limits.ts';
import { DatabaseDown, isReadOnly } from '../runtime/database-failure.ts';
import { causeOf } from './engine.ts';

const CONNECT_MS = 10_000;
/** The codes with which the server ends a session: a broken connection, a shutdown, a crash, or a session left idle. */
const SESSION_ENDED = /^(08|57P|25P03)/;

interface Connection {
  query(text: string, values?: unknown[]): Promise<pg.QueryResult>;
  /** With `discard`, the connection is closed instead of being used again. */
  release(discard?: boolean): void;
}

export interface Pool {
  connect(): Promise<Connection>;
  end(): Promise<void>;
}

const down = (cause: unknown): DatabaseDown => new DatabaseDown(causeOf(cause), { cause });

/** The driver reports a time-out or a closed socket as a plain error, and a value that it cannot send as a `TypeError`. */
const isLost = (error: unknown): boolean =>
  error instanceof pg.DatabaseError ? SESSION_ENDED.test(error.code ?? '') : !(error instanceof TypeError);

function connectionOf(client: pg.PoolClient): Connection {
  let lost: DatabaseDown | undefined;
  let readOnly = false;
  return {
    async query(text, values) {
      // A rollback on a connection that has gone silent would wait out a second time-out.
      if (lost) throw lost;
      try {
        return await client.query(text, values);
      } catch (error) {
        // After a failover the old primary may live on as a standby, and only a new connection finds the new one.
        readOnly ||= isReadOnly(error);
        if (!isLost(error)) throw error;
        lost = down(error);
        throw lost;
      }
    },
    release: (discard = false) => client.release(discard || readOnly || lost !== undefined),
  };
}

/** Every connection to PostgreSQL comes from such a pool, so that nothing waits for ever on a server that has gone. */
export function openPool(connectionString: string, name: string, connections: number): Pool {
  const pool = new pg.Pool({
    connectionString,
    application_name: name,
    max: connections,
    connectionTimeoutMillis: CONNECT_MS,
    query_timeout: LIMITS.postgresQuerySeconds * 1000,
    keepAlive: true,
  });
  // A lost connection fails its query and is replaced. With no listener, it would also end the process.
  pool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));
  return {
    connect: () => pool.connect().then(connectionOf, (error: unknown) => Promise.reject(down(error))),
    end: () => pool.end(),
  };
}
