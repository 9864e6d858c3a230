import { sql } from 'kysely';
import { AFTER, SINKING, watching } from '../features/alerts/watching.ts';

/** An install with watches, criteria, a portfolio, history and an unsent alert. */
export async function usedInstall(database) {
  const given = { DISCOVERY_DATABASE_URL: database, PORTFOLIO_ENCRYPTION_KEY: 'a made-up key for tests' };
  const app = await watching({ stocks: { GOOD: {}, SINK: SINKING } }, given);
  for (const line of [
    '/criteria set min_roe=21%',
    '/watch add GOOD SINK',
    '/portfolio add GOOD 12.5',
    '/discover stock',
  ])
    await app.say(line);
  await app.check(AFTER);
  const { store, config, market } = app.services;
  // Metrics are stored only for the latest date.
  await market.read({ id: 'stock:GOOD', type: 'stock', symbol: 'GOOD' }, {});
  await store.cache.set('text', 'Zürich \0 😀', 1e12);
  await store.channels.spaceRemoved('discord:1');
  await store.states.compareAndSet('key', undefined, 'value');
  const call = { asset_id: 'stock:GOOD', month: '2024-04', date: AFTER, asset: '{}', regime: 'bull', method: 2 };
  await store.calls.add([{ ...call, score: 0.1 + 0.2, price: 1.462e-5 }]);
  await store.counters.take('key', 1, 1e12);
  const subscription = {
    channel: 'terminal',
    kind: 'made-up',
    id: '',
    added_by: 'terminal',
    spec: '{}',
    state: 'null',
  };
  await store.subscriptions.put({ ...subscription, due_at: null, expires_at: null });
  return {
    ...app,
    env: { ...given, DISCOVERY_DATA_PROVIDERS: 'files', DISCOVERY_DATA_DIR: config.DISCOVERY_DATA_DIR },
  };
}

/** By table. The tables are found in the database itself, so one that a copy forgets is noticed. */
export async function everyRow(db) {
  const tables = (await db.introspection.getTables()).filter(({ schema }) => schema !== 'pgboss');
  const rowsOf = async (name) =>
    (await sql`select * from ${sql.table(name)}`.execute(db)).rows.map((row) => JSON.stringify(row)).sort();
  return Object.fromEntries(await Promise.all(tables.map(async ({ name }) => [name, await rowsOf(name)])));
}
