import type { Selectable } from 'kysely';
import { Repository } from './database.ts';
import type { Schema } from './schema.ts';

export type Channel = Selectable<Schema['channels']>;
export type ChannelChange = Partial<Omit<Channel, 'channel' | 'space'>>;

const DEFAULTS: Omit<Channel, 'channel' | 'space'> = {
  paused: 0,
  closed_reason: null,
  mention: null,
  managers_edit: 0,
  paused_at: null,
};

interface Place {
  channel: string;
  space: string;
}

/** Each channel's alert settings, and the spaces that the bot has been removed from. */
export class Channels extends Repository {
  async get({ channel, space }: Place): Promise<Channel> {
    return (
      (await this.db.selectFrom('channels').selectAll().where('channel', '=', channel).executeTakeFirst()) ?? {
        channel,
        space,
        ...DEFAULTS,
      }
    );
  }

  /** What waited in a paused or closed channel is not overdue as that reopens, so its wait starts again. */
  async #requeue(column: keyof Place, value: string): Promise<void> {
    const reopening = this.db
      .selectFrom('channels')
      .select('channel')
      .where(column, '=', value)
      .where((eb) => eb.or([eb('paused', '=', 1), eb('closed_reason', 'is not', null)]));
    await this.db.updateTable('outbox').set({ created_at: this.now() }).where('channel', 'in', reopening).execute();
  }

  /** Also makes the row, where the channel has none yet. */
  async update({ channel, space }: Place, change: ChannelChange): Promise<void> {
    if (change.paused === 0 || change.closed_reason === null) await this.#requeue('channel', channel);
    await this.db
      .insertInto('channels')
      .values({ channel, space, ...DEFAULTS, ...change })
      .onConflict((conflict) => conflict.column('channel').doUpdateSet({ channel, ...change }))
      .execute();
  }

  async close(channel: string, reason: string): Promise<void> {
    await this.db.updateTable('channels').set({ closed_reason: reason }).where('channel', '=', channel).execute();
  }

  /** Every space on a platform that has a channel or criteria stored. */
  async spacesOn(platform: string): Promise<string[]> {
    const pattern = `${platform}:%`;
    const rows = await this.db
      .selectFrom('channels')
      .select('space')
      .where('space', 'like', pattern)
      .union(this.db.selectFrom('criteria').select('owner as space').where('owner', 'like', pattern))
      .execute();
    return rows.map(({ space }) => space);
  }

  async spaceRemoved(space: string): Promise<void> {
    await this.db
      .insertInto('removed_spaces')
      .values({ space, removed_at: this.now() })
      .onConflict((conflict) => conflict.column('space').doNothing())
      .execute();
  }

  async spaceJoined(space: string): Promise<void> {
    const { numDeletedRows } = await this.db.deleteFrom('removed_spaces').where('space', '=', space).executeTakeFirst();
    if (numDeletedRows === 0n) return;
    await this.#requeue('space', space);
    await this.db.updateTable('channels').set({ closed_reason: null }).where('space', '=', space).execute();
  }
}
