import { SKEW_MS } from '../lib/dates.ts';
import { type Cipher, currentCipher } from '../runtime/privacy.ts';
import { type Budget, budgetOf, trim } from './cache-budgets.ts';
import { Repository } from './database.ts';

const SHARE_BETWEEN_TRIMS = 1 / 8;

export interface Cached<T> {
  value: T;
  storedAt: number;
  /** False once its lifetime is over. It may then still stand in during an outage. */
  fresh: boolean;
}

/** The start of the keys of a user's private cards, which may show their holdings. */
export const privateCards = (user: string): string => `card:${user}:`;

const privateKey = async (cipher: Cipher, key: string): Promise<string> => `private:${await cipher.fingerprint(key)}`;

/** JSON values that can be made again, so losing one costs time and nothing else. */
export class Cache extends Repository {
  /** The bytes written under each budget since it was last enforced. */
  readonly #written: Map<Budget, number> = new Map();

  /** Private work reads everyone's copy too, and takes the newer. */
  async get<T>(key: string): Promise<Cached<T> | undefined> {
    const cipher = currentCipher();
    const open = await this.#read<T>(key);
    const own = cipher && (await this.#read<string>(await privateKey(cipher, key)));
    const text = own && own.storedAt >= (open?.storedAt ?? 0) && (await cipher.tryOpen(own.value, key));
    return text ? { ...own, value: JSON.parse(text) as T } : open;
  }

  /** What was stored while the clock was ahead counts as missing, since its age is unknown. */
  async #read<T>(key: string): Promise<Cached<T> | undefined> {
    const now = this.now();
    const row = await this.db
      .selectFrom('cache')
      .selectAll()
      .where('key', '=', key)
      .where('keep_until', '>', now)
      .where('stored_at', '<=', now + SKEW_MS)
      .executeTakeFirst();
    return row && { value: JSON.parse(row.value) as T, storedAt: row.stored_at, fresh: row.fresh_until > now };
  }

  async forget(prefix: string): Promise<void> {
    await this.db.deleteFrom('cache').where('key', 'like', `${prefix}%`).execute();
  }

  async set(key: string, value: unknown, freshMs: number, keepMs: number = freshMs): Promise<void> {
    const cipher = currentCipher();
    if (!cipher) return this.#write(key, value, freshMs, keepMs);
    const sealed = await cipher.sealForNow(JSON.stringify(value), key);
    return this.#write(await privateKey(cipher, key), sealed, freshMs, keepMs);
  }

  async #write(key: string, value: unknown, freshMs: number, keepMs: number): Promise<void> {
    const now = this.now();
    const row = { value: JSON.stringify(value), stored_at: now, fresh_until: now + freshMs, keep_until: now + keepMs };
    await this.db
      .insertInto('cache')
      .values({ key, ...row })
      .onConflict((conflict) => conflict.column('key').doUpdateSet(row))
      .execute();
    await this.#charge(budgetOf(key), Buffer.byteLength(row.value));
  }

  /** A user can write far more than a budget between two runs of the hourly pruning. */
  async #charge(budget: Budget, bytes: number): Promise<void> {
    const written = (this.#written.get(budget) ?? 0) + Math.max(bytes, budget.leastBytes);
    const isDue = written >= budget.bytes * SHARE_BETWEEN_TRIMS;
    this.#written.set(budget, isDue ? 0 : written);
    if (isDue) await trim(this.db, budget);
  }
}
