import { Repository } from './database.ts';

const ROWS_AT_ONCE = 100;

/** Each user's holdings, as the vault encrypted them. */
export class Portfolios extends Repository {
  async get(owner: string): Promise<string | undefined> {
    return (await this.db.selectFrom('portfolios').select('sealed').where('owner', '=', owner).executeTakeFirst())
      ?.sealed;
  }

  any(): Promise<{ owner: string; sealed: string } | undefined> {
    return this.db.selectFrom('portfolios').selectAll().limit(1).executeTakeFirst();
  }

  /** Every row, read a few at a time, since one portfolio can be large. */
  async *each(): AsyncGenerator<{ owner: string; sealed: string }> {
    for (let after: string | undefined = ''; after !== undefined; ) {
      const rows: { owner: string; sealed: string }[] = await this.db
        .selectFrom('portfolios')
        .selectAll()
        .where('owner', '>', after)
        .orderBy('owner')
        .limit(ROWS_AT_ONCE)
        .execute();
      yield* rows;
      after = rows.at(-1)?.owner;
    }
  }

  /** Writes only if the row is still `from`, and says whether it did. */
  async compareAndSet(owner: string, from: string | undefined, sealed: string): Promise<boolean> {
    // An edit that began before the row was deleted must not bring it back, so only a first write inserts.
    const write =
      from === undefined
        ? this.db
            .insertInto('portfolios')
            .values({ owner, sealed })
            .onConflict((conflict) => conflict.column('owner').doNothing())
            .returning('owner')
        : this.db
            .updateTable('portfolios')
            .set({ sealed })
            .where('owner', '=', owner)
            .where('sealed', '=', from)
            .returning('owner');
    return (await write.executeTakeFirst()) !== undefined;
  }

  async delete(owner: string): Promise<boolean> {
    return (await this.db.deleteFrom('portfolios').where('owner', '=', owner).executeTakeFirst()).numDeletedRows > 0n;
  }
}
