import { addDays, DAY_MS, dateOf, HOUR_MS, type IsoDate, SKEW_MS } from '../../lib/dates.ts';
import type { Store } from '../../store/store.ts';
import { nextDigest } from './digest.ts';
import type { AlertState } from './rule.ts';

/** No message is put off for longer, unless its platform asks for that. */
const LONGEST_RETRY_MS = HOUR_MS;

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
export async function rewind({ db, channels }: Store, now: number): Promise<void> {
  const future = now + SKEW_MS;
  await db
    .updateTable('outbox')
    .set({ due_at: now })
    .where((eb) => eb.or([eb('created_at', '>', future), eb('due_at', '>', now + LONGEST_RETRY_MS)]))
    .execute();
  await db.updateTable('outbox').set({ created_at: now }).where('created_at', '>', future).execute();
  await db.updateTable('changes').set({ stored_at: now }).where('stored_at', '>', future).execute();
  // These are set just before the changes, so that the next digest or resumption leaves none out.
  for (const column of ['digest_made_at', 'paused_at'] as const)
    await db
      .updateTable('channels')
      .set({ [column]: now - 1 })
      .where(column, '>', future)
      .execute();

  // A day may have 25 hours.
  const beyond = (days: number): number => future + days * DAY_MS + HOUR_MS;
  const postponed = await db
    .selectFrom('channels')
    .selectAll()
    .where('digest_due', '>', beyond(1))
    .where((eb) => eb.or([eb('digest', '=', 'daily'), eb('digest_due', '>', beyond(7))]))
    .execute();
  for (const channel of postponed) await channels.compareAndSetDigestDue(channel, nextDigest(channel, now));
}
