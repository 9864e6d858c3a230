// Fills the disk as one SQLite connection sees it. The errors are SQLite's own SQLITE_FULL, and no real disk fills.
import { sql } from 'kysely';

const NO_LIMIT = 4_294_967_294;

/**
 * `tight`: the file cannot grow, so a write fails if it needs a new page. `full`: every write fails, as it does when
 * the write-ahead log cannot grow; a trigger adds a megabyte to a table that has no room for it. `free` undoes both.
 */
export function setDisk(db, state) {
  return db.connection().execute(async (connection) => {
    const run = async (text) => (await sql.raw(text).execute(connection)).rows;
    for (const { name } of await run("select name from temp.sqlite_master where type = 'trigger'"))
      await run(`drop trigger temp.${name}`);
    await run(`pragma max_page_count = ${state === 'free' ? NO_LIMIT : 1}`);
    if (state !== 'full') return;
    await run('create temp table if not exists ballast (bytes)');
    await run('pragma temp.max_page_count = 100');
    for (const { name } of await run("select name from sqlite_master where type = 'table' and name not like 'sqlite%'"))
      for (const verb of ['insert', 'update', 'delete'])
        await run(
          `create temp trigger ${verb}_${name} after ${verb} on main.${name} begin insert into ballast values (randomblob(1000000)); end`,
        );
  });
}
