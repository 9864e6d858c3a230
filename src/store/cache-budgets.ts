import { sql } from 'kysely';
import { LIMITS } from '../lib/limits.ts';
import { pause } from '../runtime/event-loop.ts';
import { batches, type Database } from './database.ts';

/** The room that one kind of cached value may take. Each kind has its own, so a flood of one evicts no other. */
export interface Budget {
  /** The start of its keys. It is empty for the budget that holds all the rest. */
  prefix: string;
  bytes: number;
  /** What a smaller row counts as, which bounds the number of rows too. */
  leastBytes: number;
}

const KINDS: readonly Budget[] = [
  { prefix: 'card:', bytes: LIMITS.storedCardBytes, leastBytes: 2048 },
  { prefix: 'button:', bytes: LIMITS.storedButtonBytes, leastBytes: 512 },
  { prefix: 'universe:', bytes: LIMITS.storedSearchBytes, leastBytes: 2048 },
];
const THE_REST: Budget = { prefix: '', bytes: LIMITS.otherCacheBytes, leastBytes: 16_384 };
export const BUDGETS: readonly Budget[] = [...KINDS, THE_REST];

const LISTED_AT_ONCE = 500;
/** A value can be megabytes long, and SQLite walks all of it to delete the row or to read a later column. */
const READ_AT_ONCE = 20;

export const budgetOf = (key: string): Budget => KINDS.find(({ prefix }) => key.startsWith(prefix)) ?? THE_REST;

/** A card belongs to its channel or user, a search to its type of asset, and the rest to a vendor or a feature. */
const ownerOf = (key: string, { prefix }: Budget): string =>
  key.slice(0, prefix ? key.lastIndexOf(':') : key.indexOf(':'));

async function sizesIn(db: Database, budget: Budget): Promise<Map<string, number>> {
  const sizes = new Map<string, number>();
  for (let after: string | undefined = ''; after !== undefined; ) {
    await pause();
    const rows: { key: string; bytes: number }[] = await db
      .selectFrom('cache')
      .select(['key', sql<number>`octet_length(value)`.as('bytes')])
      .where('key', '>', after)
      .where('key', 'like', `${budget.prefix}%`)
      .orderBy('key')
      .limit(LISTED_AT_ONCE)
      .execute();
    for (const { key, bytes } of rows) if (budgetOf(key) === budget) sizes.set(key, Math.max(bytes, budget.leastBytes));
    after = rows.at(LISTED_AT_ONCE - 1)?.key;
  }
  return sizes;
}

async function newestFirst(db: Database, keys: readonly string[]): Promise<string[]> {
  const rows: { key: string; stored_at: number }[] = [];
  for (const batch of batches(keys, READ_AT_ONCE)) {
    await pause();
    rows.push(...(await db.selectFrom('cache').select(['key', 'stored_at']).where('key', 'in', batch).execute()));
  }
  return rows.sort((a, b) => b.stored_at - a.stored_at).map(({ key }) => key);
}

/** Deletes what is over the budget: the oldest rows of whoever holds the most, so that one user cannot evict the others. */
export async function trim(db: Database, budget: Budget): Promise<void> {
  const sizes = await sizesIn(db, budget);
  if ([...sizes.values()].reduce((sum, bytes) => sum + bytes, 0) <= budget.bytes) return;
  const held = new Map<string, number>();
  const ranked = (await newestFirst(db, [...sizes.keys()])).map((key) => {
    const [owner, bytes] = [ownerOf(key, budget), sizes.get(key) ?? 0];
    const withNewer = (held.get(owner) ?? 0) + bytes;
    held.set(owner, withNewer);
    return { key, bytes, withNewer };
  });
  let room = budget.bytes;
  const surplus: string[] = [];
  for (const { key, bytes } of ranked.sort((a, b) => a.withNewer - b.withNewer)) {
    room -= bytes;
    if (room < 0) surplus.push(key);
  }
  for (const batch of batches(surplus, READ_AT_ONCE)) {
    await pause();
    await db.deleteFrom('cache').where('key', 'in', batch).execute();
  }
}
