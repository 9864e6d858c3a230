import { sql } from 'kysely';
import { UserError } from '../lib/errors.ts';
import { type Database, openDatabase } from './database.ts';
import { isPostgres, showLocation } from './engine.ts';
import type { Schema } from './schema.ts';

type Table = keyof Schema;
type Row = Schema[Table];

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
  tracks: 'ours',
  watches: 'users',
  grades: 'ours',
  changes: 'users',
  outbox: 'users',
};
const NAMES = Object.keys(TABLES) as Table[];

/** Batches are small, since one cached reply can be large. */
const ROWS_AT_ONCE = 200;

export type RowCounts = Record<Table, number>;

async function* postgresRows(db: Database, table: Table): AsyncGenerator<Row[]> {
  await sql`declare copied cursor for select * from ${sql.table(table)}`.execute(db);
  for (;;) {
    const { rows } = await sql<Row>`fetch ${sql.lit(ROWS_AT_ONCE)} from copied`.execute(db);
    if (rows.length === 0) break;
    yield rows;
  }
  await sql`close copied`.execute(db);
}

async function* sqliteRows(db: Database, table: Table): AsyncGenerator<Row[]> {
  let rows: Row[] = [];
  for await (const row of db.selectFrom(table).selectAll().stream()) {
    if (rows.push(row as Row) < ROWS_AT_ONCE) continue;
    yield rows;
    rows = [];
  }
  if (rows.length > 0) yield rows;
}

async function isInUse(db: Database): Promise<boolean> {
  for (const table of NAMES.filter((name) => TABLES[name] === 'users')) {
    if (await db.selectFrom(table).selectAll().limit(1).executeTakeFirst()) return true;
  }
  return false;
}

/** Copies a consistent snapshot of `from` into `to`, whole or not at all. Either may be SQLite or PostgreSQL. */
export async function copyDatabase(from: string, to: string, replace: boolean): Promise<RowCounts> {
  const rowsOf = isPostgres(from) ? postgresRows : sqliteRows;
  const copy = async (source: Database, target: Database): Promise<RowCounts> => {
    if (!replace && (await isInUse(target))) {
      throw new UserError(
        `${showLocation(to)} already holds watchlists, criteria or portfolios, so nothing was changed. Add --replace to overwrite them.`,
      );
    }
    for (const table of NAMES.toReversed()) await target.deleteFrom(table).execute();
    const counts = Object.fromEntries(NAMES.map((table) => [table, 0])) as RowCounts;
    for (const table of NAMES) {
      for await (const rows of rowsOf(source, table)) {
        await target.insertInto(table).values(rows).execute();
        counts[table] += rows.length;
      }
    }
    return counts;
  };

  const opened: Database[] = [];
  try {
    for (const location of [from, to]) opened.push(await openDatabase(location));
    const [source, target] = opened as [Database, Database];
    const reading = source.transaction().setAccessMode('read only').setIsolationLevel('repeatable read');
    return await reading.execute((moment) => target.transaction().execute((inside) => copy(moment, inside)));
  } finally {
    await Promise.all(opened.map((db) => db.destroy()));
  }
}
