// Nothing that a user can repeat may grow the database without bound.
import { expect, it } from 'vitest';
import { dropRetiredGrades } from '../../src/features/alerts/grade-history.ts';
import { Cache } from '../../src/store/cache.ts';
import { prune } from '../../src/store/prune.ts';
import { member, watching } from '../features/alerts/watching.ts';
import { testApp } from '../support/chat.ts';
import { filesEnv, testServices } from '../support/context.ts';
import { syntheticMarket } from '../support/synthetic-market.ts';

const MIB = 2 ** 20;
const rowsOf = ({ store }, table) => store.db.selectFrom(table).selectAll().execute();
const cachedBytes = async (services) =>
  (await rowsOf(services, 'cache')).reduce((sum, row) => sum + row.value.length, 0);

it('stores nothing for a past date', async () => {
  const { say, services } = await testApp(filesEnv(syntheticMarket({ stocks: { GOOD: {} }, funds: { FUND: {} } })));
  const stored = async () => [(await rowsOf(services, 'asset_metrics')).length, await cachedBytes(services)];
  await say('/discover all');
  await say('/score GOOD');
  const before = await stored();
  expect(before[0]).toBe(2);
  for (const date of ['2023-03-01', '2023-06-01', '2024-01-02']) {
    expect((await say(`/discover all as_of=${date}`)).result.screens[0].asOf).toBe(date);
    expect((await say(`/score GOOD as_of=${date}`)).text).toContain(date);
  }
  expect(await stored()).toEqual(before);
});

it.each([
  ['cards', 'card:discord:1:flood:', 'card:discord:1:quiet:a', 16],
  ['searches', 'universe:etf:', 'universe:stock:a', 64],
])("keeps %s within their budget, at the cost of the flood's oldest alone", async (_, flood, other, budget) => {
  let now = 1e12;
  const services = await testServices({}, { now: () => now++ });
  const { cache } = services.store;
  await cache.set('yahoo:chart:AAPL', 'prices', 1e6);
  await cache.set(other, 'older than the flood', 1e6);
  for (let i = 0; i < 50; i++) await cache.set(flood + i, 'x'.repeat((budget * MIB) / 32), 1e6);
  expect(await cachedBytes(services)).toBeLessThan(budget * MIB * 1.125);
  const keys = (await rowsOf(services, 'cache')).map(({ key }) => key);
  expect(keys).toEqual(expect.arrayContaining(['yahoo:chart:AAPL', other, `${flood}49`]));
  expect(keys).not.toContain(`${flood}0`);
});

it('prunes to the budget what many short processes wrote, however small the rows', async () => {
  const services = await testServices();
  const { db } = services.store;
  for (let i = 0; i < 17; i++) {
    const row = { value: '1', stored_at: i, fresh_until: 4e12, keep_until: 4e12 };
    const rows = Array.from({ length: 500 }, (_, n) => ({ ...row, key: `card:a:${i}-${n}` }));
    await db.insertInto('cache').values(rows).execute();
  }
  await prune(db, services.now());
  // A card counts as at least 2 KiB of the 16 MiB.
  expect(await rowsOf(services, 'cache')).toHaveLength(8192);
  expect(await new Cache(db, services.now).get('card:a:16-0')).toBeDefined();
});

it('keeps no track, and ten records, for criteria that were given up, and all under those in force', async () => {
  const { say, services, clock } = await watching({ stocks: { GOOD: {} } });
  const elsewhere = member({ manager: true });
  await say('/criteria set min_roe=5%', elsewhere);
  await say('/watch add GOOD', elsewhere);
  const [oldest] = await rowsOf(services, 'grades');
  for (let i = 0; i < 15; i++) {
    clock.now++;
    await say(`/criteria set min_roe=${6 + i}.5%`);
    await say('/watch add GOOD');
    await say('/watch remove GOOD');
  }
  expect(await rowsOf(services, 'tracks')).toHaveLength(2);
  expect(await rowsOf(services, 'grades')).toHaveLength(16);
  await dropRetiredGrades(services);
  expect(await rowsOf(services, 'grades')).toHaveLength(2 + 10);
  expect(await rowsOf(services, 'grades')).toContainEqual(oldest);
});
