import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import type { Selectable } from 'kysely';
import { batches, Repository } from './database.ts';
import type { Schema } from './schema.ts';

export type GradePoint = Omit<Selectable<Schema['grades']>, 'stored_at'>;

/** The firm grades of watched assets, and the changes that each channel was told of. */
export class History extends Repository {
  async addGrades(points: readonly GradePoint[]): Promise<void> {
    const distinct = new Map(
      points.map((point) => [`${point.asset_id} ${point.criteria} ${point.date}`, { ...point, stored_at: this.now() }]),
    );
    for (const batch of batches([...distinct.values()])) {
      await this.db
        .insertInto('grades')
        .values(batch)
        .onConflict((conflict) =>
          conflict.columns(['asset_id', 'criteria', 'date']).doUpdateSet((eb) => ({
            score: eb.ref('excluded.score'),
            grade: eb.ref('excluded.grade'),
            method: eb.ref('excluded.method'),
          })),
        )
        .execute();
    }
  }

  /** One for each date, oldest first. Where several `criteria` have one, the latest stored stands. */
  async grades(assetId: string, criteria: readonly string[], from: string): Promise<GradePoint[]> {
    const rows = await this.db
      .selectFrom('grades')
      .selectAll()
      .where('asset_id', '=', assetId)
      .where('criteria', 'in', criteria)
      .where('date', '>=', from)
      .orderBy('date')
      .orderBy('stored_at')
      .execute();
    return [...new Map(rows.map((row) => [row.date, row])).values()];
  }

  /** The next asset that has grades, in the order of the ids. */
  async assetAfter(assetId: string): Promise<string | undefined> {
    const later = this.db.selectFrom('grades').select('asset_id').where('asset_id', '>', assetId);
    return (await later.orderBy('asset_id').limit(1).executeTakeFirst())?.asset_id;
  }

  /** The criteria under which an asset has grades, the most recently used first. */
  async criteriaOf(assetId: string): Promise<string[]> {
    const rows = await this.db
      .selectFrom('grades')
      .select('criteria')
      .where('asset_id', '=', assetId)
      .groupBy('criteria')
      .orderBy((eb) => eb.fn.max('stored_at'), 'desc')
      .execute();
    return rows.map((row) => row.criteria);
  }

  async dropGrades(assetId: string, criteria: readonly string[]): Promise<void> {
    for (const batch of batches(criteria))
      await this.db.deleteFrom('grades').where('asset_id', '=', assetId).where('criteria', 'in', batch).execute();
  }

  async addChanges(changes: readonly Omit<Selectable<Schema['changes']>, 'stored_at'>[]): Promise<void> {
    const stored_at = this.now();
    for (const batch of batches(changes)) {
      await this.db
        .insertInto('changes')
        .values(batch.map((change) => ({ ...change, stored_at })))
        .execute();
      // SQLite calls block the event loop, so this yields to let events be acknowledged during a large write.
      await yieldToEventLoop();
    }
  }

  /** Oldest first. */
  async changes<T>(channel: string, { assetId, since = 0 }: { assetId?: string; since?: number }): Promise<T[]> {
    const query = this.db
      .selectFrom('changes')
      .select('alert')
      .where('channel', '=', channel)
      .where('stored_at', '>', since)
      .orderBy('date')
      .orderBy('stored_at');
    const rows = await (assetId ? query.where('asset_id', '=', assetId) : query).execute();
    return rows.map((row) => JSON.parse(row.alert) as T);
  }
}
