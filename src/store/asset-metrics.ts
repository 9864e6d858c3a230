import { mapWithPauses } from '../runtime/event-loop.ts';
import { batches, Repository } from './database.ts';

/** Each asset's computed metrics. A data set is one version of one provider's data, as of one date. */
export class AssetMetrics extends Repository {
  async get<T>(dataSet: string, assetId: string): Promise<T | undefined> {
    const row = await this.db
      .selectFrom('asset_metrics')
      .select('snapshot')
      .where('data_set', '=', dataSet)
      .where('asset_id', '=', assetId)
      .executeTakeFirst();
    return row && (JSON.parse(row.snapshot) as T);
  }

  async all<T>(dataSet: string): Promise<T[]> {
    const rows = await this.db.selectFrom('asset_metrics').select('snapshot').where('data_set', '=', dataSet).execute();
    return mapWithPauses(rows, (row) => JSON.parse(row.snapshot) as T);
  }

  async put(dataSet: string, snapshots: readonly { asset: { id: string } }[]): Promise<void> {
    const stored_at = this.now();
    for (const batch of batches(snapshots)) {
      await this.db
        .insertInto('asset_metrics')
        .values(
          batch.map((each) => ({
            data_set: dataSet,
            asset_id: each.asset.id,
            snapshot: JSON.stringify(each),
            stored_at,
          })),
        )
        .onConflict((conflict) => conflict.columns(['data_set', 'asset_id']).doNothing())
        .execute();
    }
  }
}
