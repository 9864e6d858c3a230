import { addDays, DAY_MS, dateOf, HOUR_MS, type IsoDate, SKEW_MS } from '../../lib/dates.ts';
import type { Store } from '../../store/store.ts';
import type { AlertState } from './rule.ts';
import { nextTime, type Timing } from './timing.ts';

/** No message is put off for longer, unless its platform asks for that. */
const LONGEST_RETRY_MS = HOUR_MS;
const LONGEST_WAIT_DAYS: Readonly<Record<Timing['every'], number>> = { off: 0, daily: 1, trading_days: 4, weekly: 7 };

/** Somewhere on earth it may be tomorrow already. */
export const isFutureDate = (date: IsoDate, now: number): boolean => date > dateOf(now + DAY_MS);

/** A watch's state without the dates that have yet to come, which would make it ignore every price until then. */
export function rewoundState(state: AlertState, now: number): AlertState {
  const { counted, firmOn } = state;
  const today = dateOf(now);
  return {
    ...state,
    // Any close of the last two weeks then counts as new.
    ...(counted && isFutureDate(counted, now) && { counted: addDays(today, -14) }),
    ...(isFutureDate(firmOn, now) && { firmOn: today, silenceTold: undefined }),
  };
}

/**
 * Brings back to the present the times that were stored while the clock was ahead, in the rows that cannot simply be
 * taken for stale and made again. Every check begins with this, and one is due as soon as the clock is set back.
 */
export async function rewind({ db, subscriptions }: Store, now: number): Promise<void> {
  const future = now + SKEW_MS;
  await db
    .updateTable('outbox')
    .set({ due_at: now })
    .where((eb) => eb.or([eb('created_at', '>', future), eb('due_at', '>', now + LONGEST_RETRY_MS)]))
    .execute();
  await db.updateTable('outbox').set({ created_at: now }).where('created_at', '>', future).execute();
  await db.updateTable('changes').set({ stored_at: now }).where('stored_at', '>', future).execute();
  await db.updateTable('subscriptions').set({ created_at: now }).where('created_at', '>', future).execute();
  // These are set just before the changes, so that the next resumption or digest leaves none out.
  await db
    .updateTable('channels')
    .set({ paused_at: now - 1 })
    .where('paused_at', '>', future)
    .execute();
  for (const row of await subscriptions.dueAfter(future)) {
    const made = row.kind === 'digest' ? (JSON.parse(row.state) as { madeAt?: number } | null) : null;
    const state = (made?.madeAt ?? 0) > future ? JSON.stringify({ ...made, madeAt: now - 1 }) : row.state;
    const timing = ['digest', 'schedule'].includes(row.kind) ? (JSON.parse(row.spec) as Timing) : undefined;
    // A day may have 25 hours.
    const isPostponed = (row.due_at ?? 0) > future + LONGEST_WAIT_DAYS[timing?.every ?? 'daily'] * DAY_MS + HOUR_MS;
    const due_at = isPostponed ? (timing ? nextTime(timing, now) : now) : row.due_at;
    if (state !== row.state || due_at !== row.due_at)
      await subscriptions.compareAndSet(row, { spec: row.spec, state, due_at });
  }
}
