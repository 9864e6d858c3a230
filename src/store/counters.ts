import type { Clock, Database } from './database.ts';

/** Quotas that hold across restarts and replicas. A key names its period: `model:user:42:2026-01-31`. */
export class Counters {
  readonly #db: Database;
  readonly #now: Clock;

  constructor(db: Database, now: Clock) {
    this.#db = db;
    this.#now = now;
  }

  /** Counts one use, unless `limit` is reached. */
  async take(key: string, limit: number, keepMs: number): Promise<boolean> {
    const row = await this.#db
      .insertInto('counters')
      .values({ key, count: 1, keep_until: this.#now() + keepMs })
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
