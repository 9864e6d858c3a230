import { type Kysely, sql } from 'kysely';
import { hashOf } from '../lib/hash.ts';

/** A channel as releases 0.1.0 and 0.2.0 stored it, with its space's criteria. */
interface OldChannel {
  channel: string;
  any_letter: number;
  discoveries: number;
  regimes: number;
  digest: string;
  digest_time: string;
  digest_weekday: number;
  timezone: string;
  digest_due: number | null;
  digest_made_at: number | null;
  profile: string | null;
}

const MOVED = [
  'any_letter',
  'discoveries',
  'regimes',
  'digest',
  'digest_time',
  'digest_weekday',
  'timezone',
  'digest_due',
  'digest_made_at',
];

/** The shapes are spelt out here, since a migration must not change with the code that reads them. */
function subscriptionsOf(
  old: OldChannel,
  feeds: ReadonlyMap<string, unknown>,
): [kind: string, spec: object, state: unknown, dueAt?: number][] {
  const rows: ReturnType<typeof subscriptionsOf> = [
    ['grades', { changes: old.any_letter ? 'any' : 'a_plus' }, { settled: true }],
  ];
  const profile = old.profile ?? '{}';
  if (old.regimes) rows.push(['regimes', {}, feeds.get('feed:regime')]);
  if (old.discoveries) {
    const types = ['stock', 'etf', 'crypto'].map((type) => [type, feeds.get(`feed:${type}:${hashOf(profile)}`)]);
    rows.push(['discoveries', {}, { profile, types: Object.fromEntries(types) }]);
  }
  const timing = { every: old.digest, time: old.digest_time, weekday: old.digest_weekday, timezone: old.timezone };
  const state = old.digest_made_at === null ? null : { madeAt: old.digest_made_at };
  if (Object.values(timing).join() !== 'off,08:00,1,UTC')
    rows.push(['digest', timing, state, old.digest_due ?? 8.64e15]);
  return rows;
}

/**
 * Turns each channel's settings into subscriptions, each with what its feed or digest has already told. The old columns
 * go, so that a replica of an older release cannot tell the same news from them.
 */
export async function channelSubscriptions(db: Kysely<unknown>): Promise<void> {
  const states = await sql<{
    key: string;
    value: string;
  }>`select key, value from states where key like 'feed:%'`.execute(db);
  const feeds = new Map(states.rows.map(({ key, value }) => [key, JSON.parse(value) as unknown]));
  const channels =
    await sql<OldChannel>`select channels.*, profile from channels left join criteria on owner = space`.execute(db);
  const now = Date.now();
  for (const old of channels.rows) {
    const values = subscriptionsOf(old, feeds).map(
      ([kind, spec, state = null, dueAt = null]) =>
        sql`(${old.channel}, ${kind}, '', '', ${JSON.stringify(spec)}, ${JSON.stringify(state)}, ${now}, ${dueAt})`,
    );
    await sql`insert into subscriptions (channel, kind, id, added_by, spec, state, created_at, due_at)
      values ${sql.join(values)}`.execute(db);
  }
  for (const column of MOVED) await db.schema.alterTable('channels').dropColumn(column).execute();
  await db.schema
    .alterTable('channels')
    .addColumn('managers_edit', 'integer', (column) => column.notNull().defaultTo(0))
    .execute();
}
