import { randomUUID } from 'node:crypto';
import { type Selectable, sql } from 'kysely';
import { pause } from '../runtime/event-loop.ts';
import { batches, Repository } from './database.ts';
import type { Schema } from './schema.ts';

/** One group can have thousands of watchers, and SQLite holds the event loop while it reads them. */
const GROUPS_AT_ONCE = 50;

/**
 * A group holds the alert state shared by all watches of one asset that have the same criteria and the same state. The
 * monitor does its work once for each group, not for each watch. The table of groups is called `tracks`.
 */
export type WatchGroup = Selectable<Schema['tracks']>;
export type Watch = Selectable<Schema['watches']>;

type ListedWatch = Pick<Watch, 'channel' | 'added_on'> & Pick<WatchGroup, 'asset'>;

export interface Watcher {
  track_id: string;
  channel: string;
  paused: number;
  /** Of the channel's subscription to changes of grade, if it has one. */
  spec: string | null;
}

export class Watches extends Repository {
  list(channel: string, assetId?: string): Promise<(Watch & Pick<WatchGroup, 'asset' | 'state'>)[]> {
    const query = this.db
      .selectFrom('watches')
      .innerJoin('tracks', 'tracks.id', 'watches.track_id')
      .selectAll('watches')
      .select(['tracks.asset', 'tracks.state'])
      .where('channel', '=', channel);
    return (assetId ? query.where('watches.asset_id', '=', assetId) : query).execute();
  }

  /** The watches of many channels, without their states. */
  async inChannels(channels: readonly string[]): Promise<ListedWatch[]> {
    const found: ListedWatch[][] = [];
    for (const some of batches(channels, GROUPS_AT_ONCE)) {
      found.push(
        await this.db
          .selectFrom('watches')
          .innerJoin('tracks', 'tracks.id', 'watches.track_id')
          .select(['channel', 'added_on', 'tracks.asset'])
          .where('channel', 'in', some)
          .orderBy('watches.asset_id')
          .execute(),
      );
      await pause();
    }
    return found.flat();
  }

  async assetIds(channel: string): Promise<Set<string>> {
    const rows = await this.db.selectFrom('watches').select('asset_id').where('channel', '=', channel).execute();
    return new Set(rows.map((row) => row.asset_id));
  }

  async #groupFor(group: Omit<WatchGroup, 'id'>): Promise<string> {
    const same = await this.db
      .selectFrom('tracks')
      .select('id')
      .where('asset_id', '=', group.asset_id)
      .where('profile', '=', group.profile)
      .where('state', '=', group.state)
      .executeTakeFirst();
    if (same) return same.id;
    const id = randomUUID();
    await this.db
      .insertInto('tracks')
      .values({ ...group, id })
      .execute();
    return id;
  }

  async add(watch: Omit<Watch, 'track_id'>, group: Omit<WatchGroup, 'id'>): Promise<void> {
    await this.db
      .insertInto('watches')
      .values({ ...watch, track_id: await this.#groupFor(group) })
      .execute();
  }

  async remove(channel: string, assetId: string): Promise<void> {
    await this.db.deleteFrom('watches').where('channel', '=', channel).where('asset_id', '=', assetId).execute();
  }

  /** Moves a space's watches to groups under its new criteria. Each keeps its state, and the monitor sees what changed. */
  async regrade(space: string, profile: string): Promise<void> {
    const channels = this.db.selectFrom('channels').select('channel').where('space', '=', space);
    const watched = this.db.selectFrom('watches').select('track_id').where('channel', 'in', channels);
    for (const { id, ...group } of await this.db
      .selectFrom('tracks')
      .selectAll()
      .where('id', 'in', watched)
      .execute()) {
      await pause();
      const track_id = await this.#groupFor({ ...group, profile });
      await this.db
        .updateTable('watches')
        .set({ track_id })
        .where('track_id', '=', id)
        .where('channel', 'in', channels)
        .execute();
    }
    // Each change of criteria leaves a group behind for every watch, which would add up faster than the hourly pruning.
    await this.dropEmptyGroups();
  }

  async dropEmptyGroups(): Promise<void> {
    await this.db
      .deleteFrom('tracks')
      .where((eb) =>
        eb.not(eb.exists(eb.selectFrom('watches').select('track_id').whereRef('track_id', '=', 'tracks.id'))),
      )
      .execute();
  }

  /** The groups that at least one channel watches. */
  groups(): Promise<WatchGroup[]> {
    return this.db
      .selectFrom('tracks')
      .selectAll()
      .where((eb) => eb.exists(eb.selectFrom('watches').select('track_id').whereRef('track_id', '=', 'tracks.id')))
      .orderBy('id')
      .execute();
  }

  /** Returns false if another check changed the group since it was read. That check has then queued the alerts. */
  async compareAndSetState(group: WatchGroup, state: string, asset: string = group.asset): Promise<boolean> {
    const { numUpdatedRows } = await this.db
      .updateTable('tracks')
      .set({ state, asset })
      .where('id', '=', group.id)
      .where('state', '=', group.state)
      .executeTakeFirst();
    return numUpdatedRows > 0n;
  }

  async mergeGroup(id: string, into: string): Promise<void> {
    await this.db.updateTable('watches').set({ track_id: into }).where('track_id', '=', id).execute();
  }

  /** With `only`, just the channels whose subscription of that kind has this spec. */
  async watchers(groupIds: readonly string[], kind: string, only?: string): Promise<Watcher[]> {
    // As a join, this would let SQLite start from the subscriptions, and read every watch of every channel.
    const spec = sql<
      string | null
    >`(select spec from subscriptions s where s.channel = watches.channel and kind = ${kind} and id = '')`;
    const found: Watcher[][] = [];
    for (const ids of batches(groupIds, GROUPS_AT_ONCE)) {
      found.push(
        await this.db
          .selectFrom('watches')
          .innerJoin('channels', 'channels.channel', 'watches.channel')
          .select(['track_id', 'watches.channel', 'paused', spec.as('spec')])
          .where('track_id', 'in', ids)
          .$if(only !== undefined, (query) => query.where(spec, '=', only ?? ''))
          .execute(),
      );
      await pause();
    }
    return found.flat();
  }
}
