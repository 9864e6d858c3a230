import { Repository } from './database.ts';

/** Small values that must outlive a restart: when a job last ran, which workspaces were welcomed. */
export class States extends Repository {
  async get(key: string): Promise<string | undefined> {
    return (await this.db.selectFrom('states').select('value').where('key', '=', key).executeTakeFirst())?.value;
  }

  async set(key: string, value: string): Promise<void> {
    await this.db
      .insertInto('states')
      .values({ key, value })
      .onConflict((conflict) => conflict.column('key').doUpdateSet({ value }))
      .execute();
  }

  /** The values of those keys that have one. */
  async getAll(keys: readonly string[]): Promise<Map<string, string>> {
    const rows = await this.db.selectFrom('states').selectAll().where('key', 'in', keys).execute();
    return new Map(rows.map(({ key, value }) => [key, value]));
  }

  /** Writes only if the value is still `from`, and says whether it did. */
  async compareAndSet(key: string, from: string | undefined, value: string): Promise<boolean> {
    const written = await this.db
      .insertInto('states')
      .values({ key, value })
      .onConflict((conflict) =>
        conflict
          .column('key')
          .doUpdateSet({ value })
          .where('states.value', '=', from ?? ''),
      )
      .returning('key')
      .executeTakeFirst();
    return written !== undefined;
  }
}
