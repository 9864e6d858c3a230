import type { Selectable, SelectQueryBuilder } from 'kysely';
import { pause } from '../runtime/event-loop.ts';
import { Repository } from './database.ts';
import type { Schema } from './schema.ts';

type Stored = Selectable<Schema['subscriptions']>;
export type SubscriptionKey = Pick<Stored, 'channel' | 'kind' | 'id'>;

/** A stored subscription, with what its checks need to know of its channel. `profile` is the space's criteria. */
export type SubscriptionRow = Stored & {
  space: string;
  paused: number;
  closed_reason: string | null;
  profile: string | null;
};

/** The due time of a subscription that is off, and is kept only for its settings. */
export const NEVER = 8.64e15;

/** SQLite holds the event loop while it reads. */
const ROWS_AT_ONCE = 2000;

/** What each channel, or member in private, has asked to be told of. The channel's own row must exist first. */
export class Subscriptions extends Repository {
  #rows(): SelectQueryBuilder<Schema, 'subscriptions', SubscriptionRow> {
    return this.db
      .selectFrom('subscriptions')
      .innerJoin('channels', 'channels.channel', 'subscriptions.channel')
      .leftJoin('criteria', 'criteria.owner', 'channels.space')
      .selectAll('subscriptions')
      .select(['space', 'paused', 'closed_reason', 'profile']);
  }

  /** Oldest first. */
  inChannel(channel: string): Promise<SubscriptionRow[]> {
    return this.#rows().where('subscriptions.channel', '=', channel).orderBy('created_at').orderBy('id').execute();
  }

  get({ channel, kind, id }: SubscriptionKey): Promise<SubscriptionRow | undefined> {
    return this.#rows()
      .where((eb) => eb.and({ 'subscriptions.channel': channel, kind, id }))
      .executeTakeFirst();
  }

  /** Those that are not due until after `time`, but for any that are off. */
  dueAfter(time: number): Promise<SubscriptionRow[]> {
    return this.#rows().where('due_at', '>', time).where('due_at', '<', NEVER).execute();
  }

  expiredBy(time: number): Promise<SubscriptionRow[]> {
    return this.#rows().where('expires_at', '<=', time).execute();
  }

  /** Those of a kind, but for any that wait for a later time. */
  async due(kind: string): Promise<SubscriptionRow[]> {
    const all = this.#rows()
      .where('kind', '=', kind)
      .where((eb) => eb.or([eb('due_at', 'is', null), eb('due_at', '<=', this.now())]))
      .orderBy('subscriptions.channel')
      .orderBy('id')
      .limit(ROWS_AT_ONCE);
    const pages = [await all.execute()];
    for (let last = pages[0]?.[ROWS_AT_ONCE - 1]; last; last = pages.at(-1)?.[ROWS_AT_ONCE - 1]) {
      const { channel, id } = last;
      await pause();
      pages.push(
        await all.where((eb) => eb(eb.refTuple('subscriptions.channel', 'id'), '>', eb.tuple(channel, id))).execute(),
      );
    }
    return pages.flat();
  }

  /** One with the same key is replaced. */
  async put(row: Omit<Stored, 'created_at'>): Promise<void> {
    await this.db
      .insertInto('subscriptions')
      .values({ ...row, created_at: this.now() })
      .onConflict((conflict) => conflict.columns(['channel', 'kind', 'id']).doUpdateSet(row))
      .execute();
  }

  async remove({ channel, kind, id }: SubscriptionKey): Promise<boolean> {
    const { numDeletedRows } = await this.db
      .deleteFrom('subscriptions')
      .where((eb) => eb.and({ channel, kind, id }))
      .executeTakeFirst();
    return numDeletedRows > 0n;
  }

  /** Changes it, or with no `next` ends it. Returns false if it has changed since it was read. */
  async compareAndSet(read: Stored, next?: Pick<Stored, 'spec' | 'state' | 'due_at'>): Promise<boolean> {
    const { channel, kind, id, spec, state, due_at } = read;
    const unchanged = { channel, kind, id, spec, state, due_at };
    const changed = next
      ? this.db
          .updateTable('subscriptions')
          .set(next)
          .where((eb) => eb.and(unchanged))
          .returning('id')
      : this.db
          .deleteFrom('subscriptions')
          .where((eb) => eb.and(unchanged))
          .returning('id');
    return (await changed.executeTakeFirst()) !== undefined;
  }
}
