import { SKEW_MS } from '../lib/dates.ts';
import { Repository } from './database.ts';

/** Quotas that hold across restarts and replicas. A key names its period: `model:user:42:2026-01-31`. */
export class Counters extends Repository {
  /**
   * The uses counted under all keys that start with `prefix` and have not expired. Where they are taken for `keepMs`,
   * one that would last longer was counted while the clock was ahead, and is left out.
   */
  async total(prefix: string, keepMs?: number): Promise<number> {
    const rows = await this.db
      .selectFrom('counters')
      .select('count')
      .where('key', 'like', `${prefix}%`)
      .where('keep_until', '>', this.now())
      .$if(keepMs !== undefined, (query) => query.where('keep_until', '<=', this.now() + (keepMs ?? 0) + SKEW_MS))
      .execute();
    return rows.reduce((sum, { count }) => sum + count, 0);
  }

  /** Counts one use, unless `limit` is reached. */
  async take(key: string, limit: number, keepMs: number): Promise<boolean> {
    const row = await this.db
      .insertInto('counters')
      .values({ key, count: 1, keep_until: this.now() + keepMs })
      .onConflict((conflict) =>
        conflict
          .column('key')
          .doUpdateSet((eb) => ({ count: eb('counters.count', '+', 1) }))
          .where('counters.count', '<', limit),
      )
      .returning('count')
      .executeTakeFirst();
    return row !== undefined;
  }
}
