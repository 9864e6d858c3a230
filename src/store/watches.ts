import { randomUUID } from 'node:crypto';
import type { Selectable } from 'kysely';
import { pause } from '../runtime/event-loop.ts';
import { batches, type Database } from './database.ts';
import type { Schema } from './schema.ts';

/** One track can have thousands of watchers, and SQLite holds the event loop while it reads them. */
const TRACKS_AT_ONCE = 50;

/**
 * A track is the alert state shared by all watches of one asset that have the same criteria and the same state. The
 * monitor does its work once for each track, not for each watch.
 */
export type Track = Selectable<Schema['tracks']>;
export type Watch = Selectable<Schema['watches']>;

export interface Watcher {
  track_id: string;
  channel: string;
  paused: number;
  any_letter: number;
}

export class Watches {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  list(channel: string, assetId?: string): Promise<(Watch & Pick<Track, 'asset' | 'state'>)[]> {
    const query = this.#db
      .selectFrom('watches')
      .innerJoin('tracks', 'tracks.id', 'watches.track_id')
      .selectAll('watches')
      .select(['tracks.asset', 'tracks.state'])
      .where('channel', '=', channel);
    return (assetId ? query.where('watches.asset_id', '=', assetId) : query).execute();
  }

  async assetIds(channel: string): Promise<Set<string>> {
    const rows = await this.#db.selectFrom('watches').select('asset_id').where('channel', '=', channel).execute();
    return new Set(rows.map((row) => row.asset_id));
  }

  async #trackFor(track: Omit<Track, 'id'>): Promise<string> {
    const same = await this.#db
      .selectFrom('tracks')
      .select('id')
      .where('asset_id', '=', track.asset_id)
      .where('profile', '=', track.profile)
      .where('state', '=', track.state)
      .executeTakeFirst();
    if (same) return same.id;
    const id = randomUUID();
    await this.#db
      .insertInto('tracks')
      .values({ ...track, id })
      .execute();
    return id;
  }

  async add(watch: Omit<Watch, 'track_id'>, track: Omit<Track, 'id'>): Promise<void> {
    await this.#db
      .insertInto('watches')
      .values({ ...watch, track_id: await this.#trackFor(track) })
      .execute();
  }

  async remove(channel: string, assetId: string): Promise<void> {
    await this.#db.deleteFrom('watches').where('channel', '=', channel).where('asset_id', '=', assetId).execute();
  }

  /** Moves a space's watches to tracks under its new criteria. Each keeps its state, and the monitor sees what changed. */
  async regrade(space: string, profile: string): Promise<void> {
    const channels = this.#db.selectFrom('channels').select('channel').where('space', '=', space);
    const watched = this.#db.selectFrom('watches').select('track_id').where('channel', 'in', channels);
    for (const { id, ...track } of await this.#db
      .selectFrom('tracks')
      .selectAll()
      .where('id', 'in', watched)
      .execute()) {
      await pause();
      const track_id = await this.#trackFor({ ...track, profile });
      await this.#db
        .updateTable('watches')
        .set({ track_id })
        .where('track_id', '=', id)
        .where('channel', 'in', channels)
        .execute();
    }
    // Each change of criteria leaves a track behind for every watch, which would add up faster than the hourly pruning.
    await this.dropUnwatchedTracks();
  }

  async dropUnwatchedTracks(): Promise<void> {
    await this.#db
      .deleteFrom('tracks')
      .where((eb) =>
        eb.not(eb.exists(eb.selectFrom('watches').select('track_id').whereRef('track_id', '=', 'tracks.id'))),
      )
      .execute();
  }

  /** The tracks that at least one channel watches. */
  tracks(): Promise<Track[]> {
    return this.#db
      .selectFrom('tracks')
      .selectAll()
      .where((eb) => eb.exists(eb.selectFrom('watches').select('track_id').whereRef('track_id', '=', 'tracks.id')))
      .orderBy('id')
      .execute();
  }

  /** Returns false if another check changed the track since it was read. That check has then queued the alerts. */
  async compareAndSetTrack(track: Track, state: string, asset: string = track.asset): Promise<boolean> {
    const { numUpdatedRows } = await this.#db
      .updateTable('tracks')
      .set({ state, asset })
      .where('id', '=', track.id)
      .where('state', '=', track.state)
      .executeTakeFirst();
    return numUpdatedRows > 0n;
  }

  async mergeTrack(id: string, into: string): Promise<void> {
    await this.#db.updateTable('watches').set({ track_id: into }).where('track_id', '=', id).execute();
  }

  /** With `anyLetter`, only the channels that want to hear of every change of grade. */
  async watchers(trackIds: readonly string[], { anyLetter }: { anyLetter?: boolean } = {}): Promise<Watcher[]> {
    const found: Watcher[][] = [];
    for (const ids of batches(trackIds, TRACKS_AT_ONCE)) {
      found.push(
        await this.#db
          .selectFrom('watches')
          .innerJoin('channels', 'channels.channel', 'watches.channel')
          .select(['track_id', 'watches.channel', 'paused', 'any_letter'])
          .where('track_id', 'in', ids)
          .$if(anyLetter === true, (query) => query.where('any_letter', '=', 1))
          .execute(),
      );
      await pause();
    }
    return found.flat();
  }
}
