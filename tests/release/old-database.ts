import { copyFileSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { Kysely, Migrator } from 'kysely';
import { MIGRATIONS } from '../../src/store/migrations.ts';
import { postgresEngine } from '../../src/store/postgres.ts';
import { ON_POSTGRES, scratchDatabase, scratchFile } from '../support/database.ts';

/** The rows of a release's file by table, in an order that the foreign keys allow. */
function rowsIn(file) {
  const tables = file
    .prepare("select name from sqlite_master where type = 'table' and name not like 'kysely%' order by rowid")
    .pluck()
    .all();
  return Object.fromEntries(tables.map((table) => [table, file.prepare(`select * from ${table}`).all()]));
}

/** Builds the release's own tables on the server, so that the upgrade runs there and not in the file. */
async function onServer(file) {
  const location = await scratchDatabase();
  const engine = postgresEngine(location);
  const db = new Kysely({ dialect: engine.dialect });
  const provider = { getMigrations: async () => MIGRATIONS };
  const last = file.prepare('select max(name) from kysely_migration').pluck().get();
  const migrator = new Migrator({ db, provider, migrationTableSchema: await engine.prepare(db) });
  const { error } = await migrator.migrateTo(last);
  if (error) throw error;
  for (const [table, rows] of Object.entries(rowsIn(file)))
    if (rows.length > 0) await db.insertInto(table).values(rows).execute();
  await db.destroy();
  return location;
}

/** A copy of a release's database on the engine under test, not yet upgraded, and its rows. `prepare` may change it. */
export async function oldDatabase(fixture, prepare = (_file) => {}) {
  const path = scratchFile();
  copyFileSync(fixture, path);
  const file = new Sqlite(path);
  prepare(file);
  const rows = rowsIn(file);
  const database = ON_POSTGRES ? await onServer(file) : path;
  file.close();
  return { database, rows };
}
