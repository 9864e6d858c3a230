import { randomBytes } from 'node:crypto';
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import type { Expression, ExpressionBuilder, Selectable, SelectQueryBuilder, SqlBool } from 'kysely';
import { batches, Repository } from './database.ts';
import type { Schema } from './schema.ts';

export type Queued = Selectable<Schema['outbox']> & { mention: string | null };

const TIME_DIGITS = 9;
let sequence = 0;

/** Sorts by time, and is short enough to be Discord's nonce (25 characters). */
function messageId(now: number): string {
  sequence = (sequence + 1) % 36 ** 5;
  return (
    now.toString(36).padStart(TIME_DIGITS, '0') +
    sequence.toString(36).padStart(5, '0') +
    randomBytes(5).toString('hex')
  );
}

const goesTo = (
  eb: ExpressionBuilder<Schema, 'outbox' | 'channels'>,
  platforms: readonly string[],
  channel?: string,
): Expression<SqlBool> =>
  channel
    ? eb('outbox.channel', '=', channel)
    : eb.or(platforms.map((platform) => eb('outbox.channel', 'like', `${platform}%`)));

/** Messages that are yet to be delivered. A row leaves only once its platform has accepted it. */
export class Outbox extends Repository {
  async add(messages: readonly { channel: string; notice: object }[]): Promise<void> {
    if (messages.length === 0) return;
    const now = this.now();
    const newest = await this.db.selectFrom('outbox').select('id').orderBy('id', 'desc').limit(1).executeTakeFirst();
    // A channel's messages leave in the order of their ids, which must hold after the clock is set back.
    const order = Math.max(now, Number.parseInt(newest?.id.slice(0, TIME_DIGITS) ?? '0', 36) + 1);
    for (const batch of batches(messages)) {
      const rows = batch.map(({ channel, notice }) => ({
        id: messageId(order),
        channel,
        notice: JSON.stringify(notice),
        created_at: now,
        due_at: now,
        attempts: 0,
      }));
      await this.db.insertInto('outbox').values(rows).execute();
      await yieldToEventLoop();
    }
  }

  #inOpenChannels(): SelectQueryBuilder<Schema, 'outbox' | 'channels', object> {
    return this.db
      .selectFrom('outbox')
      .innerJoin('channels', 'channels.channel', 'outbox.channel')
      .where('paused', '=', 0)
      .where('closed_reason', 'is', null);
  }

  /** The oldest message of each open channel on these platforms, soonest due first. Later ones wait behind it. */
  heads(platforms: readonly string[], limit: number, channel?: string): Promise<Queued[]> {
    return this.#inOpenChannels()
      .selectAll('outbox')
      .select('mention')
      .where((eb) => goesTo(eb, platforms, channel))
      .where((eb) =>
        eb.not(
          eb.exists(
            eb
              .selectFrom('outbox as earlier')
              .select('earlier.id')
              .whereRef('earlier.channel', '=', 'outbox.channel')
              .whereRef('earlier.id', '<', 'outbox.id'),
          ),
        ),
      )
      .orderBy('due_at')
      .limit(limit)
      .execute();
  }

  /** Oldest first. */
  all(channel: string): Promise<Selectable<Schema['outbox']>[]> {
    return this.db.selectFrom('outbox').selectAll().where('channel', '=', channel).orderBy('id').execute();
  }

  /** Counts an attempt and sets the next, in case this one never reports back. False if another sender came first. */
  async begin({ id, attempts }: Queued, retryAt: number): Promise<boolean> {
    const { numUpdatedRows } = await this.db
      .updateTable('outbox')
      .set({ attempts: attempts + 1, due_at: retryAt })
      .where('id', '=', id)
      .where('attempts', '=', attempts)
      .executeTakeFirst();
    return numUpdatedRows > 0n;
  }

  async postpone(id: string, dueAt: number): Promise<void> {
    await this.db.updateTable('outbox').set({ due_at: dueAt }).where('id', '=', id).execute();
  }

  async remove(id: string): Promise<void> {
    await this.db.deleteFrom('outbox').where('id', '=', id).execute();
  }

  async backlog(channel?: string): Promise<{ depth: number; oldest?: number }> {
    const query = this.db
      .selectFrom('outbox')
      .select((eb) => [eb.fn.countAll().as('depth'), eb.fn.min('created_at').as('oldest')]);
    const row = await (channel ? query.where('channel', '=', channel) : query).executeTakeFirstOrThrow();
    return { depth: Number(row.depth), oldest: row.oldest ?? undefined };
  }

  /** Leaves out the messages that wait on purpose: those of the terminal, and of paused or closed channels. */
  async oldestSendable(only?: { platforms: readonly string[]; channel?: string }): Promise<number | undefined> {
    const { oldest } = await this.#inOpenChannels()
      .select((eb) => eb.fn.min('outbox.created_at').as('oldest'))
      .where('outbox.channel', '!=', 'terminal')
      .where((eb) => (only ? goesTo(eb, only.platforms, only.channel) : eb.and([])))
      .executeTakeFirstOrThrow();
    return oldest ?? undefined;
  }
}
