import type { Selectable } from 'kysely';
import { batches, Repository } from './database.ts';
import type { Schema } from './schema.ts';

export type Call = Selectable<Schema['calls']>;

/** The bot's own A+ calls: an asset is recorded the first time in each month that it has the status. */
export class Calls extends Repository {
  async add(calls: readonly Call[]): Promise<void> {
    for (const batch of batches(calls)) {
      await this.db
        .insertInto('calls')
        .values(batch)
        .onConflict((conflict) => conflict.columns(['asset_id', 'month']).doNothing())
        .execute();
    }
  }

  all(): Promise<Call[]> {
    return this.db.selectFrom('calls').selectAll().orderBy('date').orderBy('asset_id').execute();
  }
}
