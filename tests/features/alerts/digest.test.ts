import { describe, expect, it } from 'vitest';
import { checkTriggers } from '../../../src/features/alerts/check.ts';
import { checkWatches } from '../../../src/features/alerts/monitor.ts';
import { noticeCard } from '../../../src/features/alerts/notice-card.ts';
import { nextTime } from '../../../src/features/alerts/timing.ts';
import { plainText } from '../../support/chat.ts';
import { AFTER, watching } from './watching.ts';

async function digesting(start) {
  const app = await watching();
  await app.say('/watch add GOOD SINK');
  app.clock.now = Date.parse(start);
  await app.say('/alerts set digest=daily time=8am timezone=Europe/Zurich');
  async function at(time) {
    app.clock.now = Date.parse(time);
    await Promise.all([1, 2].map(() => checkTriggers(app.services, 'digests')));
    return app.notices();
  }
  return { ...app, at };
}

describe('a digest', () => {
  it.each([
    ['daily', '08:00', 'Europe/Zurich', '2024-03-30T07:00Z', '2024-03-31T06:00Z'],
    ['daily', '08:00', 'Europe/Zurich', '2024-10-26T06:00Z', '2024-10-27T07:00Z'],
    ['daily', '02:30', 'Europe/Zurich', '2024-03-30T01:30Z', '2024-03-31T01:00Z'],
    ['daily', '02:30', 'America/New_York', '2024-03-09T07:30Z', '2024-03-10T07:00Z'],
    ['daily', '01:30', 'America/New_York', '2024-11-03T05:30Z', '2024-11-04T06:30Z'],
    ['trading_days', '08:30', 'America/New_York', '2024-03-08T14:00Z', '2024-03-11T12:30Z'],
    ['trading_days', '08:30', 'America/New_York', '2024-03-28T14:00Z', '2024-04-01T12:30Z'],
    ['trading_days', '07:00', 'Asia/Tokyo', '2024-06-21T00:00Z', '2024-06-23T22:00Z'],
    ['weekly', '08:00', 'Asia/Tokyo', '2024-06-26T00:00Z', '2024-06-30T23:00Z'],
  ])('that is %s at %s in %s follows %s at %s', (every, time, timezone, after, next) => {
    expect(nextTime({ every, time, timezone, weekday: 1 }, Date.parse(after))).toBe(Date.parse(next));
  });

  it('comes once after downtime, with the changes since the last, and then keeps its time', async () => {
    const { at, check, notices } = await digesting('2024-04-01T12:00Z');
    await check(AFTER);
    await notices();
    const digests = await at('2024-04-10T12:00Z');
    expect(digests).toHaveLength(1);
    expect(plainText(noticeCard(digests[0]))).toMatch(/1 of 2 watched[\s\S]*SINK lost A\+[\s\S]*A\+ status: GOOD/);
    expect(await at('2024-04-11T05:59Z')).toEqual([]);
    expect(await at('2024-04-11T06:00Z')).toMatchObject([{ alerts: [] }]);
  });

  it('does not repeat a change that a late digest has told, even after the cache is emptied', async () => {
    const { at, clock, services, notices } = await digesting('2024-04-09T12:00Z');
    clock.now = Date.parse('2024-04-10T11:00Z');
    await checkWatches(services, { asOf: AFTER });
    await notices();
    expect(await at('2024-04-10T12:00Z')).toMatchObject([{ alerts: [{ kind: 'a_plus_lost' }] }]);
    await services.store.db.deleteFrom('cache').execute();
    expect(await at('2024-04-11T06:00Z')).toMatchObject([{ alerts: [] }]);
  });

  it('misses no change on a day of 25 hours', async () => {
    const { at, clock, services, notices } = await digesting('2024-10-25T12:00Z');
    await at('2024-10-26T06:00Z');
    clock.now = Date.parse('2024-10-26T06:30Z');
    await checkWatches(services, { asOf: AFTER });
    await notices();
    expect(await at('2024-10-27T07:00Z')).toMatchObject([{ alerts: [{ kind: 'a_plus_lost' }] }]);
  });

  it.each([
    ['daily', /day's moves\n.*CRASH -25(\.0+)?% to \$/],
    ['weekly day=friday', /week's moves\n.*CRASH -40(\.0+)?% to \$/],
  ])('that is %s leads with the largest move, and names a change of letter', async (period, move) => {
    const price = (date) => (date < '2024-03-05' ? 100 : date < '2024-03-08' ? 80 : 60);
    const { say, check, services, notices } = await watching({
      stocks: { GOOD: {}, CRASH: { price, statement: { debt: 9e10 } } },
    });
    await say('/watch add GOOD CRASH');
    await say(`/alerts set digest=${period} time=22:30`);
    await check('2024-03-08');
    await checkTriggers(services, 'digests', { asOf: '2024-03-08' });
    const text = plainText(noticeCard((await notices()).at(-1)));
    expect(text).toMatch(move);
    expect(text).toMatch(/Friday 2024-03-08: S&P 500 [+-]\d/);
    expect(text).toMatch(/CRASH: \S+ → \S+/);
  });

  it('keeps its time while it is off', async () => {
    const { say } = await digesting('2024-04-01T12:00Z');
    await say('/alerts remove digest');
    expect((await say('/alerts list')).json.alerts.map(({ id }) => id)).toEqual(['grades']);
    expect((await say('/alerts set digest=weekly')).json).toMatchObject({ time: '08:00', timezone: 'Europe/Zurich' });
  });

  it.each(['pause', 'set digest=off'])('stops after /alerts %s', async (action) => {
    const { at, say } = await digesting('2024-04-01T12:00Z');
    await say(`/alerts ${action}`);
    expect(await at('2024-04-03T12:00Z')).toEqual([]);
  });

  it.each([
    ['time=24:00', 'not a time of day'],
    ['time=13pm', 'not a time of day'],
    ['timezone=Mars/Base', 'not a time zone'],
  ])('refuses %s', async (setting, message) => {
    expect((await (await watching({})).say(`/alerts set ${setting}`)).error).toContain(message);
  });
});
