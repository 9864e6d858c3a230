import { describe, expect, it } from 'vitest';
import { checkTriggers, expireSubscriptions } from '../../../src/features/alerts/check.ts';
import { noticeJson } from '../../../src/features/alerts/json.ts';
import { noticeCard, noticeChart } from '../../../src/features/alerts/notice-card.ts';
import { rewind } from '../../../src/features/alerts/rewind.ts';
import { openNotice } from '../../../src/features/alerts/sealed.ts';
import { subscribe } from '../../../src/features/alerts/subscription.ts';
import { DAY_MS } from '../../../src/lib/dates.ts';
import { LIMITS } from '../../../src/lib/limits.ts';
import { plainText } from '../../support/chat.ts';
import { BEFORE, member, watching } from './watching.ts';

const MANAGER = member({ user: 'boss', manager: true });
const DIRECT = { channel: 'discord:dm:a' };

async function scheduling() {
  const app = await watching({ stocks: { GOOD: {} } }, { PORTFOLIO_ENCRYPTION_KEY: 'a made-up key for tests' });
  async function at(time, scope = MANAGER) {
    app.clock.now = Date.parse(time);
    await Promise.all([1, 2].map(() => checkTriggers(app.services, 'digests', { asOf: BEFORE })));
    return app.notices(scope);
  }
  return { ...app, at };
}

describe('a schedule', () => {
  it('posts the card and its picture once, also after downtime, and keeps its local time', async () => {
    const { say, at, services } = await scheduling();
    const set = await say('/alerts schedule "/score GOOD" time=08:30 timezone=America/New_York', MANAGER);
    expect(set.json).toMatchObject({ every: 'daily', next_post: '2024-03-01T13:30:00.000Z' });
    expect(await at('2024-03-01T13:29Z')).toEqual([]);
    const [post, ...more] = await at('2024-03-09T20:00Z');
    expect(more).toEqual([]);
    expect(noticeJson(post)).toMatchObject([{ kind: 'scheduled', command: '/score GOOD', result: { symbol: 'GOOD' } }]);
    expect(plainText(noticeCard(post))).toContain(`/alerts remove ${set.json.id}`);
    expect((await noticeChart(post, services.market)).panels.length).toBeGreaterThan(0);
    expect([await at('2024-03-10T12:29Z'), (await at('2024-03-10T12:30Z')).length]).toEqual([[], 1]);
  });

  it('refuses what writes, asks, is private or cannot run, and stores nothing', async () => {
    const { say } = await scheduling();
    for (const [words, message] of [
      ['"/watch add GOOD"', 'Only a command that reads'],
      ['"/ask how is GOOD"', 'Only a command that reads'],
      ['"/alerts schedule /regime"', 'Only a command that reads'],
      ['"/portfolio show"', 'only in private'],
      ['"/portfolio show" private=true', 'only in private'],
      ['"/watch list" to=me', 'about a channel'],
      ['"/score NOSUCH"', 'NOSUCH'],
      ['"/regime" every=daily day=friday', 'every=weekly'],
      ['"/regime" time=25:00', 'not a time of day'],
    ])
      expect((await say(`/alerts schedule ${words}`, MANAGER)).error, words).toContain(message);
    expect((await say('/alerts schedule "/regime"', member())).error).toContain('Manage Channels');
    expect((await say('/alerts list private=true', MANAGER)).json.alerts).toEqual([]);
  });

  it('is stored once however often it is asked for, up to a limit', async () => {
    const { say } = await scheduling();
    for (let hour = 0; hour <= LIMITS.schedulesPerChannel; hour++)
      expect((await say(`/alerts schedule "/help" time=${Math.max(1, hour)}`)).error).toBeUndefined();
    expect((await say('/alerts schedule "/help" time=23')).error).toContain('at most');
  });

  it('sends a portfolio to its owner alone, encrypted while it waits, and is listed only in private', async () => {
    const { say, at, services } = await scheduling();
    await say('/portfolio add GOOD 12.5', member());
    const { id } = (await say('/alerts schedule "/portfolio show" to=me', member())).json;
    const [post] = await at('2024-03-01T08:00Z', DIRECT);
    expect(JSON.stringify(post)).not.toContain('GOOD');
    expect(plainText(noticeCard(await openNotice(post, services.vault)))).toContain('GOOD');
    expect((await say('/alerts list', member())).json.alerts).toEqual([]);
    expect((await say('/alerts list private=true', member())).json.alerts).toMatchObject([{ id, private: true }]);
    expect((await say(`/alerts remove ${id}`, MANAGER)).error).toContain('There is no alert');
    expect((await say(`/alerts remove ${id}`, member())).text).not.toContain('portfolio');
    expect(await at('2024-03-02T08:00Z', DIRECT)).toEqual([]);
  });

  it('skips a pause, returns from a clock that was ahead, and is for a manager to remove', async () => {
    const { say, at, clock, services } = await scheduling();
    const { id } = (await say('/alerts schedule "/regime" day=friday', MANAGER)).json;
    await say('/alerts pause', MANAGER);
    expect(await at('2024-06-01T00:00Z')).toEqual([]);
    await say('/alerts resume', MANAGER);
    clock.now = Date.parse('2024-03-02T00:00Z');
    await rewind(services.store, clock.now);
    expect([await at('2024-03-07T08:00Z'), (await at('2024-03-08T08:00Z')).length]).toEqual([[], 1]);
    expect((await say(`/alerts remove ${id}`, member())).error).toContain('Manage Channels');
    expect((await say(`/alerts remove ${id}`, MANAGER)).json.removed.kind).toBe('schedule');
  });
});

it('ends an expired subscription with one notice, but not under a clock that is years ahead', async () => {
  const { clock, services, heard } = await scheduling();
  const start = clock.now;
  await subscribe(services.store, MANAGER, { kind: 'regimes' }, { id: 'x', spec: {}, expiresAt: start + DAY_MS });
  const told = [];
  for (const days of [0, 1000, 2, 3]) {
    clock.now = start + days * DAY_MS;
    await expireSubscriptions(services);
    told.push(await heard(MANAGER));
  }
  expect(told).toEqual([[], [], ['market alert_expired'], []]);
});

describe("a channel's first watchlist", () => {
  it('brings big moves and events, once, and says how to turn them off', async () => {
    const { say } = await scheduling();
    expect((await say('/watch add GOOD', MANAGER)).text).toContain('/alerts set moves=false events=false');
    expect((await say('/alerts set moves=false', MANAGER)).json).toMatchObject({ moves: false, events: true });
    await say('/watch remove GOOD', MANAGER);
    expect((await say('/watch add GOOD', MANAGER)).text).toContain('/alerts set moves=true');
    expect((await say('/alerts', MANAGER)).json.moves).toBe(false);
  });

  it('only offers them in the terminal, and lists prices', async () => {
    const { say } = await scheduling();
    await say('/watch add GOOD');
    expect((await say('/alerts')).json).toMatchObject({ moves: false, events: false });
    const { text, json } = await say('/watch list');
    expect(text).toContain('/alerts set moves=true events=true');
    const [{ price, day_change, price_date }] = json.watches;
    expect([price > 0, typeof day_change, price_date]).toEqual([true, 'number', BEFORE]);
  });

  it('can be kept to managers', async () => {
    const { say } = await scheduling();
    await say('/watch add GOOD', member());
    await say('/alerts set editors=managers', MANAGER);
    for (const verb of ['add', 'remove'])
      expect((await say(`/watch ${verb} GOOD`, member())).error).toContain('Manage Channels');
    expect((await say('/watch remove GOOD', MANAGER)).json.removed).toHaveLength(1);
  });
});
