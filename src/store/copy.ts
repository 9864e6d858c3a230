import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { sql } from 'kysely';
import { UserError } from '../lib/errors.ts';
import { type Database, openDatabase } from './database.ts';
import { isPostgres, showLocation } from './engine.ts';
import type { Schema } from './schema.ts';

type Table = keyof Schema;
type StoredRecord = Schema[Table];

/** Every table, after those that it refers to. `users` marks what cannot be fetched or worked out again. */
const TABLES: Readonly<Record<Table, 'users' | 'ours'>> = {
  cache: 'ours',
  asset_metrics: 'ours',
  counters: 'ours',
  states: 'ours',
  calls: 'ours',
  removed_spaces: 'ours',
  portfolios: 'users',
  criteria: 'users',
  channels: 'users',
  subscriptions: 'users',
  tracks: 'ours',
  watches: 'users',
  grades: 'ours',
  changes: 'users',
  outbox: 'users',
};
const NAMES = Object.keys(TABLES) as Table[];

/**
 * Where a copy is added to a database, a row that is there already stays. In these tables, named with their keys, it
 * gives way: the copied watches and portfolios need their own state, and the proof of their own key.
 */
const COPY_WINS: Readonly<Partial<Record<Table, string>>> = { states: 'key', tracks: 'id' };

/** Batches are small, since one cached reply can be large. */
const ROWS_AT_ONCE = 200;

export type RowCounts = Record<Table, number>;

export interface CopyOptions {
  /** Empties the target first. Otherwise it keeps every row, and is refused if users have stored anything in it. */
  replace?: boolean;
  signal?: AbortSignal;
}

async function* postgresRows(db: Database, table: Table): AsyncGenerator<StoredRecord[]> {
  await sql`declare copied cursor for select * from ${sql.table(table)}`.execute(db);
  for (;;) {
    const { rows } = await sql<StoredRecord>`fetch ${sql.lit(ROWS_AT_ONCE)} from copied`.execute(db);
    if (rows.length === 0) break;
    yield rows;
  }
  await sql`close copied`.execute(db);
}

async function* sqliteRows(db: Database, table: Table): AsyncGenerator<StoredRecord[]> {
  let rows: StoredRecord[] = [];
  for await (const row of db.selectFrom(table).selectAll().stream()) {
    if (rows.push(row as StoredRecord) < ROWS_AT_ONCE) continue;
    yield rows;
    rows = [];
  }
  if (rows.length > 0) yield rows;
}

async function holdsUsersData(db: Database): Promise<boolean> {
  for (const table of NAMES.filter((name) => TABLES[name] === 'users')) {
    if (await db.selectFrom(table).selectAll().limit(1).executeTakeFirst()) return true;
  }
  return false;
}

async function insert(db: Database, table: Table, rows: readonly StoredRecord[]): Promise<void> {
  const key = COPY_WINS[table];
  if (key) {
    const keys = sql.join(rows.map((row) => (row as Record<string, unknown>)[key]));
    await sql`delete from ${sql.table(table)} where ${sql.ref(key)} in (${keys})`.execute(db);
  }
  await db
    .insertInto(table)
    .values(rows)
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

/** Copies a consistent snapshot of `from` into `to`, whole or not at all. Either may be SQLite or PostgreSQL. */
export async function copyDatabase(from: string, to: string, { replace, signal }: CopyOptions): Promise<RowCounts> {
  const rowsOf = isPostgres(from) ? postgresRows : sqliteRows;
  const copy = async (source: Database, target: Database): Promise<RowCounts> => {
    if (replace) for (const table of NAMES.toReversed()) await target.deleteFrom(table).execute();
    else if (await holdsUsersData(target)) {
      throw new UserError(
        `${showLocation(to)} already holds watchlists, criteria or portfolios, so nothing was changed. Add --replace to overwrite them.`,
      );
    }
    const counts = Object.fromEntries(NAMES.map((table) => [table, 0])) as RowCounts;
    for (const table of NAMES) {
      for await (const rows of rowsOf(source, table)) {
        await insert(target, table, rows);
        counts[table] += rows.length;
        // SQLite never waits, so a signal would otherwise be heard only after the copy.
        await yieldToEventLoop();
        signal?.throwIfAborted();
      }
      const { rows } = await sql<{ count: number }>`select count(*) as count from ${sql.table(table)}`.execute(target);
      if (Number(rows[0]?.count) < counts[table]) throw new Error(`rows of the table ${table} went missing`);
    }
    return counts;
  };

  const opened: Database[] = [];
  try {
    for (const location of [from, to]) opened.push(await openDatabase(location));
    const [source, target] = opened as [Database, Database];
    // A commit to the write-ahead log can succeed though the file has no room for it, and closing would not say so.
    // Without that log a commit is in the file itself. The lock keeps out a bot that starts meanwhile.
    if (!isPostgres(to))
      for (const pragma of ['locking_mode = exclusive', 'journal_mode = delete'])
        await sql.raw(`pragma ${pragma}`).execute(target);
    const reading = source.transaction().setAccessMode('read only').setIsolationLevel('repeatable read');
    return await reading.execute((moment) => target.transaction().execute((inside) => copy(moment, inside)));
  } finally {
    await Promise.all(opened.map((db) => db.destroy()));
  }
}
