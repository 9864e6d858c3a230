import { DAY_MS } from '../lib/dates.ts';
import { LIMITS } from '../lib/limits.ts';
import { BUDGETS, trim } from './cache-budgets.ts';
import type { Database } from './database.ts';
import { Watches } from './watches.ts';

/** Deletes what has outlived its stated time, so that the database stays bounded. */
export async function prune(db: Database, now: number): Promise<void> {
  const daysAgo = (days: number): number => now - days * DAY_MS;
  await db.deleteFrom('cache').where('keep_until', '<=', now).execute();
  for (const budget of BUDGETS) await trim(db, budget);
  await db.deleteFrom('counters').where('keep_until', '<=', now).execute();
  await db.deleteFrom('asset_metrics').where('stored_at', '<', daysAgo(LIMITS.cachedMetricsDays)).execute();
  await db.deleteFrom('grades').where('stored_at', '<', daysAgo(LIMITS.historyDays)).execute();
  await db.deleteFrom('changes').where('stored_at', '<', daysAgo(LIMITS.historyDays)).execute();
  await db.deleteFrom('outbox').where('created_at', '<', daysAgo(LIMITS.undeliveredDays)).execute();
  await db.transaction().execute(async (trx) => {
    const gone = trx
      .selectFrom('removed_spaces')
      .select('space')
      .where('removed_at', '<', daysAgo(LIMITS.removedSpaceDays));
    // A channel takes its watches, changes and messages with it.
    await trx.deleteFrom('channels').where('space', 'in', gone).execute();
    await trx.deleteFrom('criteria').where('owner', 'in', gone).execute();
    await trx.deleteFrom('removed_spaces').where('space', 'in', gone).execute();
    await new Watches(trx).dropUnwatchedTracks();
  });
}
