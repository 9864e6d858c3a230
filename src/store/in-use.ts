import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'kysely';
import { UserError } from '../lib/errors.ts';
import { openDatabase } from './database.ts';
import { isPostgres, showLocation } from './engine.ts';
import { isOpenElsewhere } from './sqlite-file.ts';

/** A one-off command, or a bot that is stopping, gets this long to close the database. */
const PATIENCE_MS = 2000;
const PAUSE_MS = 200;

/** A running bot reads its outbox every second, so it always has a session. An address may give them another name. */
async function hasOtherSessions(location: string): Promise<boolean> {
  const db = await openDatabase(location);
  const { rows } = await sql`select 1 from pg_stat_activity
    where datname = current_database() and pid <> pg_backend_pid()
      and application_name in ('aplus', 'aplus jobs', current_setting('application_name'))`
    .execute(db)
    .finally(() => db.destroy());
  return rows.length > 0;
}

/** The database itself tells who has it open, so a crash leaves no lock behind, and a bot of an older release counts. */
export async function requireUnused(location: string): Promise<void> {
  const giveUp = performance.now() + PATIENCE_MS;
  while (isPostgres(location) ? await hasOtherSessions(location) : isOpenElsewhere(location)) {
    if (performance.now() > giveUp)
      throw new UserError(
        `The database at ${showLocation(location)} is in use, so nothing was changed. Stop the bot, and whatever else has it open, and try again.`,
        'unavailable',
      );
    await sleep(PAUSE_MS);
  }
}
