import { sql } from 'kysely';
import type { Channel, ChannelChange } from './channels.ts';
import type { Database } from './database.ts';
import type { Schema } from './schema.ts';
import type { Store } from './store.ts';
import { NEVER } from './subscriptions.ts';

type OfChannel = { [T in Exclude<keyof Schema, 'channels'>]: Schema[T] extends { channel: string } ? T : never };

/** Each table that names a channel, with the columns that make two of its rows the same. The type allows no omission. */
const SAME_BY: Readonly<Record<OfChannel[keyof OfChannel], readonly string[]>> = {
  subscriptions: ['kind', 'id'],
  watches: ['asset_id'],
  changes: ['asset_id', 'date', 'alert'],
  outbox: ['notice'],
};

/** A setting chosen under the new id stands, and the others are the old id's. */
function merged(old: Channel, current: Channel, defaults: Channel): ChannelChange {
  const chosen = Object.entries(current).filter(([name, value]) => value !== defaults[name as keyof Channel]);
  // A post to the old id fails once it has changed, which says nothing of the new one.
  const { channel: _, space: __, ...settings } = { ...old, closed_reason: null, ...Object.fromEntries(chosen) };
  return settings;
}

/** Drops the old id's subscription where another was chosen under the new id. A watch alone chooses nothing. */
async function dropReplaced({ subscriptions }: Store, from: string, to: string): Promise<void> {
  for (const { kind, id, spec, due_at } of await subscriptions.inChannel(to)) {
    const old = await subscriptions.get({ channel: from, kind, id });
    const isChosen = due_at !== NEVER && spec !== JSON.stringify({ changes: 'a_plus' });
    if (old && old.spec !== spec && isChosen) await subscriptions.remove(old);
  }
}

async function moveRows(db: Database, from: string, to: string): Promise<void> {
  for (const [name, columns] of Object.entries(SAME_BY)) {
    const [table, same] = [sql.table(name), sql.join(columns.map((column) => sql.ref(column)))];
    await sql`delete from ${table} where channel = ${to}
      and (${same}) in (select ${same} from ${table} where channel = ${from})`.execute(db);
    await sql`update ${table} set channel = ${to} where channel = ${from}`.execute(db);
  }
}

/** Gives all that is stored under one channel id to another, which may have rows already. Repeating it changes nothing. */
export async function moveChannel(store: Store, from: string, to: string): Promise<void> {
  if (from === to) return;
  await store.transaction(async (inside) => {
    const { db, channels } = inside;
    // The cache holds the later pages of the channel's cards.
    await sql`update cache set key = replace(key, ${from}, ${to}) where key like ${`card:${from}:%`}`.execute(db);
    const old = await db.selectFrom('channels').selectAll().where('channel', '=', from).executeTakeFirst();
    if (!old) return;
    const place = { channel: to, space: old.space };
    await channels.update(place, merged(old, await channels.get(place), await channels.get({ ...place, channel: '' })));
    await dropReplaced(inside, from, to);
    await moveRows(db, from, to);
    await db.deleteFrom('channels').where('channel', '=', from).execute();
  });
}
