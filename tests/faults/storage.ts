// The trial's database, on SQLite or PostgreSQL, with what the trial must do differently for each.
import { setTimeout as sleep } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import pg from 'pg';
import { onTestFinished } from 'vitest';
import { postgresRelay } from '../postgres/relay.ts';
import { ON_POSTGRES, scratchDatabase } from '../support/database.ts';

/** By the bot's fast clock this is 50 seconds, so a message that was being sent falls due again meanwhile. */
const RESTART_MS = 2500;

export const STORAGE_FAULTS = ON_POSTGRES
  ? ['restart during commands', 'restart during delivery']
  : ['write refused by a full disk'];

function sqliteStorage(url) {
  async function query(text) {
    const file = new Sqlite(url, { readonly: true });
    try {
      return file.prepare(text).all();
    } finally {
      file.close();
    }
  }
  return {
    url,
    query,
    endLeases: async () => undefined,
    damage: async () => [
      ...(await query('pragma integrity_check')).filter((row) => row.integrity_check !== 'ok'),
      ...(await query('pragma foreign_key_check')),
    ],
  };
}

async function postgresStorage(database) {
  const relay = await postgresRelay(database);
  const pool = new pg.Pool({ connectionString: database, max: 1 });
  onTestFinished(() => pool.end());
  const query = async (text) => (await pool.query(text)).rows;
  /** A job's lease runs by the server's clock, which the trial cannot speed up. */
  const endLeases = () =>
    query(`do $$ begin
      if to_regclass('pgboss.job') is not null then delete from pgboss.job where state = 'active'; end if;
    end $$`);
  let restarting: Promise<void> | undefined;
  async function restart() {
    relay.stop();
    await sleep(RESTART_MS);
    await endLeases();
    await relay.start();
    restarting = undefined;
  }
  return {
    url: relay.url,
    query,
    endLeases,
    restart: () => (restarting ??= restart()),
    /** Resolves once the database is up. */
    up: () => restarting,
    // PostgreSQL enforces its constraints itself.
    damage: async () => [],
  };
}

export const trialStorage = async () => (ON_POSTGRES ? postgresStorage : sqliteStorage)(await scratchDatabase());
