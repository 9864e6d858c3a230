import { DAY_MS, dateOf, HOUR_MS } from '../lib/dates.ts';
import { LIMITS } from '../lib/limits.ts';
import { BUDGETS, trim } from './cache-budgets.ts';
import type { Database } from './database.ts';
import { States } from './states.ts';
import { Watches } from './watches.ts';

const CLOCK = 'prune:clock';
/** A longer step since the last pruning is downtime or a wrong clock. It leaves room for a daily `monitor --once`. */
const LONGEST_STEP_MS = DAY_MS + 2 * HOUR_MS;
const DOUBT_MS = 7 * DAY_MS;

interface KnownClock {
  trusted: number;
  /** What the clock showed just after it leapt ahead. */
  leaptTo?: number;
}

/** The time by which users' data expires. After a leap it stands still, until the clock has kept to that for a week. */
async function trustedTime(states: States, now: number): Promise<number> {
  const { trusted, leaptTo = now } = JSON.parse((await states.get(CLOCK)) ?? '{"trusted":0}') as KnownClock;
  const hasKeptToIt = now - leaptTo >= DOUBT_MS;
  const known = hasKeptToIt ? leaptTo + DOUBT_MS : trusted;
  const next: KnownClock =
    now - known <= LONGEST_STEP_MS
      ? { trusted: now }
      : { trusted: known, leaptTo: hasKeptToIt ? now : Math.min(leaptTo, now) };
  await states.set(CLOCK, JSON.stringify(next));
  return next.trusted;
}

/** The time by which users' data expired at the last pruning. */
export const lastTrustedTime = async (states: States): Promise<number> =>
  (JSON.parse((await states.get(CLOCK)) ?? '{"trusted":0}') as KnownClock).trusted;

/** Deletes what has outlived its stated time, so that the database stays bounded. */
export async function prune(db: Database, now: number): Promise<void> {
  const trusted = await trustedTime(new States(db, () => now), now);
  const daysAgo = (days: number): number => trusted - days * DAY_MS;
  await db
    .deleteFrom('cache')
    .where('keep_until', '<=', now)
    // Nothing can make again what a button stands for.
    .where((eb) =>
      eb.or([eb('keep_until', '<=', trusted), eb('key', 'not like', 'card:%').and('key', 'not like', 'button:%')]),
    )
    .execute();
  for (const budget of BUDGETS) await trim(db, budget);
  await db.deleteFrom('counters').where('keep_until', '<=', now).execute();
  await db
    .deleteFrom('asset_metrics')
    .where('stored_at', '<', now - LIMITS.cachedMetricsDays * DAY_MS)
    .execute();
  // A row that was stamped while the clock was behind is still as new as its date.
  const oldest = daysAgo(LIMITS.historyDays);
  for (const table of ['grades', 'changes'] as const)
    await db.deleteFrom(table).where('stored_at', '<', oldest).where('date', '<=', dateOf(oldest)).execute();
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
    await new Watches(trx, () => now).dropEmptyGroups();
  });
}
