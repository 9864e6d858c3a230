import type { Database } from './database.ts';

/** Each user's holdings, as the vault encrypted them. */
export class Portfolios {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  async get(owner: string): Promise<string | undefined> {
    return (await this.#db.selectFrom('portfolios').select('sealed').where('owner', '=', owner).executeTakeFirst())
      ?.sealed;
  }

  any(): Promise<{ owner: string; sealed: string } | undefined> {
    return this.#db.selectFrom('portfolios').selectAll().limit(1).executeTakeFirst();
  }

  /** Writes only if the row is still `from`, and says whether it did. */
  async compareAndSet(owner: string, from: string | undefined, sealed: string): Promise<boolean> {
    // An edit that began before the row was deleted must not bring it back, so only a first write inserts.
    const write =
      from === undefined
        ? this.#db
            .insertInto('portfolios')
            .values({ owner, sealed })
            .onConflict((conflict) => conflict.column('owner').doNothing())
            .returning('owner')
        : this.#db
            .updateTable('portfolios')
            .set({ sealed })
            .where('owner', '=', owner)
            .where('sealed', '=', from)
            .returning('owner');
    return (await write.executeTakeFirst()) !== undefined;
  }

  async delete(owner: string): Promise<boolean> {
    return (await this.#db.deleteFrom('portfolios').where('owner', '=', owner).executeTakeFirst()).numDeletedRows > 0n;
  }
}
