import { describe, expect, it } from 'vitest';
import { checkTriggers } from '../../../src/features/alerts/check.ts';
import { checkWatches } from '../../../src/features/alerts/monitor.ts';
import { readinessOf } from '../../../src/features/alerts/readiness.ts';
import { DAY_MS, HOUR_MS } from '../../../src/lib/dates.ts';
import { prune } from '../../../src/store/prune.ts';
import { fakeMarket, patientFetch } from '../../fakes/market/market.ts';
import { testApp } from '../../support/chat.ts';
import { steady, syntheticMarket } from '../../support/synthetic-market.ts';
import { AFTER, BEFORE, member, watching } from './watching.ts';

const MONTH_MS = 30 * DAY_MS;

describe('after the clock was a month ahead', () => {
  it('the next check asks for prices, and tells of a crash and of nothing else', async ({ onTestFinished }) => {
    const crash = { price: (date) => steady(0.15, 'SINK')(date) * (date <= BEFORE ? 1 : 0.55) };
    const market = await fakeMarket(syntheticMarket({ stocks: { SINK: crash } }), { today: BEFORE });
    onTestFinished(() => market.close());
    let ahead = 0;
    const now = () => market.now() + ahead;
    const { say, services } = await testApp(market.env, { now, pace: 0.005, fetch: patientFetch });
    await say('/watch add SINK');
    await checkWatches(services);
    ahead = MONTH_MS;
    await checkWatches(services);
    await say('/score SINK');
    ahead = 0;
    expect((await readinessOf(services)).text).toContain('since the clock was set back');
    market.today = '2024-03-01';
    await checkWatches(services);
    const alerts = (await services.store.outbox.all('terminal')).flatMap(({ notice }) => JSON.parse(notice).alerts);
    expect(alerts.map(({ kind }) => kind)).toEqual(['a_plus_lost']);
    expect((await readinessOf(services)).canFire).toBe('yes');
  });

  it('a watch and the regime feed that counted a later close go on', async () => {
    const { say, check, heard, services } = await watching();
    await say('/watch add SINK');
    await say('/alerts set regimes=true');
    await check(BEFORE);
    const { watches, subscriptions } = services.store;
    const ahead = (json) => JSON.stringify({ ...JSON.parse(json), counted: '2024-06-03', firmOn: '2024-06-03' });
    const [group] = await watches.groups();
    await watches.compareAndSetState(group, ahead(group.state));
    const [feed] = await subscriptions.due('regimes');
    await subscriptions.compareAndSet(feed, { spec: feed.spec, state: ahead(feed.state), due_at: null });
    await check(AFTER);
    expect(await heard()).toEqual(['SINK a_plus_lost']);
    expect(JSON.parse((await subscriptions.due('regimes'))[0].state).counted).toBe(AFTER);
  });

  it('messages are due, in the order in which they were queued', async () => {
    const { clock, services } = await watching();
    const { outbox, channels } = services.store;
    const [a, b] = ['a', 'b'].map((channel) => member({ channel }));
    for (const scope of [a, b]) await channels.update(scope, {});
    await outbox.add([{ channel: a.channel, notice: { text: 'retried' } }]);
    clock.now += MONTH_MS;
    await outbox.begin((await outbox.all(a.channel))[0], clock.now + 30_000);
    await outbox.add([{ channel: b.channel, notice: { text: 'first' } }]);
    clock.now -= MONTH_MS;
    await outbox.add([{ channel: b.channel, notice: { text: 'second' } }]);
    await checkWatches(services);
    const due = (await outbox.heads(['discord'], 9)).filter(({ due_at }) => due_at <= clock.now);
    expect(due.map(({ notice }) => JSON.parse(notice).text).sort()).toEqual(['first', 'retried']);
  });

  it.each([
    ['daily', 1],
    ['weekly', 7],
  ])('the %s digest comes on time, with the changes since', async (period, days) => {
    const { say, check, clock, notices, services } = await watching();
    await say('/watch add SINK');
    await say(`/alerts set digest=${period}`);
    clock.now += 3 * MONTH_MS;
    await checkTriggers(services, 'digests');
    await check(AFTER);
    await notices();
    clock.now += days * DAY_MS;
    await checkTriggers(services, 'digests');
    expect(await notices()).toMatchObject([{ kind: 'digest', alerts: [{ kind: 'a_plus_lost' }] }]);
  });

  it('what was cached or counted meanwhile is stale', async () => {
    const { clock, services } = await watching();
    const { cache, counters } = services.store;
    clock.now += MONTH_MS;
    await cache.set('key', 1, HOUR_MS);
    await counters.take('budget:later', 9, HOUR_MS);
    clock.now -= MONTH_MS;
    await counters.take('budget:now', 9, HOUR_MS);
    expect([await cache.get('key'), await counters.total('budget:', HOUR_MS)]).toEqual([undefined, 1]);
  });
});

it("prunes nothing of users' while the clock is years ahead, until it has kept to that for a week", async () => {
  const { say, check, clock, services } = await watching();
  const { db, cache, channels } = services.store;
  await say('/watch add SINK', member());
  await check(AFTER);
  await cache.set('button:1', '/score SINK', MONTH_MS);
  await channels.spaceRemoved(member().space);
  const held = async () => {
    const tables = ['watches', 'outbox', 'changes', 'grades'];
    const rows = await Promise.all(tables.map((table) => db.selectFrom(table).selectAll().execute()));
    return [...rows.map(({ length }) => length > 0), Boolean(await cache.get('button:1'))];
  };
  await prune(db, clock.now);
  for (const hours of [0, 1, 48]) await prune(db, clock.now + 1000 * DAY_MS + hours * HOUR_MS);
  expect(await held()).toEqual([true, true, true, true, true]);
  await prune(db, clock.now + 1007 * DAY_MS);
  expect(await held()).toEqual([false, false, false, false, false]);
});
