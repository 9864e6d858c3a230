import { expect, it } from 'vitest';
import { checkTriggers } from '../../../src/features/alerts/check.ts';
import { subscribe } from '../../../src/features/alerts/subscription.ts';
import { testServices } from '../../support/context.ts';

const target = (name) => ({ channel: `discord:${name}`, space: 'discord:s', user: 'discord:u' });

/** Counts to its spec, tells each number, and then ends. */
const counting = {
  kind: 'counting',
  job: 'prices',
  check: async (subscriptions) =>
    subscriptions.map((subscription) => {
      const state = (subscription.state ?? 0) + 1;
      return {
        subscription,
        state,
        ended: state === subscription.spec,
        alerts: [{ reasons: [`${subscription.row.id}${state}`] }],
      };
    }),
};

async function setUp() {
  const services = await testServices();
  const { store } = services;
  const told = async (name) =>
    (await store.outbox.all(target(name).channel)).map(({ notice }) =>
      JSON.parse(notice).alerts.flatMap(({ reasons }) => reasons),
    );
  return { services, store, told, check: (...triggers) => checkTriggers(services, 'prices', {}, triggers) };
}

it("puts a check's alerts for a channel in one message, and ends what is done", async () => {
  const { store, told, check } = await setUp();
  await subscribe(store, target(1), counting, { id: 'a', spec: 1 });
  await subscribe(store, target(1), counting, { id: 'b', spec: 2 });
  for (let i = 0; i < 3; i++) await check(counting);
  expect(await told(1)).toEqual([['a1', 'b1'], ['b2']]);
  expect(await store.subscriptions.inChannel('discord:1')).toEqual([]);
});

it('tells once when two checks read the same state', async () => {
  const { store, told, check } = await setUp();
  await subscribe(store, target(1), counting, { spec: 9 });
  const overtaken = { ...counting, check: async (due) => (await check(counting)) && counting.check(due) };
  await check(overtaken);
  expect(await told(1)).toEqual([['1']]);
});

it('moves a paused channel on in silence, and leaves one that is not yet due', async () => {
  const { services, store, told, check } = await setUp();
  await subscribe(store, target(1), counting, { spec: 9 });
  await store.channels.update(target(1), { paused: 1 });
  await subscribe(store, target(2), counting, { spec: 9, dueAt: services.now() + 60_000 });
  expect(await check(counting)).toEqual([]);
  await store.channels.update(target(1), { paused: 0 });
  await check(counting);
  expect([await told(1), await told(2)]).toEqual([[['2']], []]);
});

it('checks the other triggers when one fails, and then reports the failure', async () => {
  const { store, told, check } = await setUp();
  const broken = { kind: 'broken', job: 'prices', check: () => Promise.reject(new Error('no data')) };
  for (const trigger of [broken, counting]) await subscribe(store, target(1), trigger, { spec: 9 });
  await expect(check(broken, counting)).rejects.toThrow('no data');
  expect(await told(1)).toEqual([['1']]);
});

it('reads every subscription of a kind, however many there are', async () => {
  const { store } = await setUp();
  await store.transaction(async (inside) => {
    for (let i = 0; i < 2001; i++) await subscribe(inside, target(i % 3), counting, { id: String(i), spec: 1 });
  });
  expect(new Set((await store.subscriptions.due('counting')).map(({ id }) => id)).size).toBe(2001);
});
