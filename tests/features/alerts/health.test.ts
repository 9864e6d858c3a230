import { describe, expect, it } from 'vitest';
import { healthOf } from '../../../src/features/alerts/health.ts';
import { readinessOf } from '../../../src/features/alerts/readiness.ts';
import { jobsOf } from '../../../src/jobs/background.ts';
import { isDue } from '../../../src/jobs/schedule.ts';
import { MINUTE_MS } from '../../../src/lib/dates.ts';
import { liveWatching, refusing } from './live-watching.ts';
import { member, watching } from './watching.ts';

const MARKET = { stocks: { GOOD: {}, FINE: {} }, coins: { BTC: {} } };
const FRIDAY = '2024-03-01';

const unmet = async (services) => (await healthOf(services)).problems.map(({ outcome }) => outcome);

describe('fresh prices', () => {
  it('are missed where one type has none, and the check is repeated within minutes', async () => {
    const bot = await liveWatching(MARKET);
    await bot.say('/watch add GOOD FINE BTC');
    await bot.say('/watch add BTC', member());
    bot.market.spoil = refusing(503, (vendor, { pathname }) => vendor === 'yahoo' && !pathname.includes('BTC'));
    await bot.alertsOn(FRIDAY);
    const services = bot.services();
    expect((await readinessOf(services)).text).toMatch(/^Only some alerts .* no fresh prices for stocks.*Yahoo/);
    expect((await bot.say('/alerts', member())).json.can_fire).toBe('yes');
    await services.store.states.set('job:monitor', String(services.now() - 5 * MINUTE_MS));
    expect(await isDue(services, jobsOf(services)[0])).toBe(true);

    bot.market.spoil = undefined;
    await bot.restart();
    await bot.alertsOn(FRIDAY);
    expect(await unmet(services)).toEqual([]);
    expect(await isDue(services, jobsOf(services)[0])).toBe(false);
  });

  it.each([
    ['one asset', ['GOOD'], []],
    ['every asset', ['GOOD', 'FINE'], ['prices']],
  ])('are judged by how many vanish with no error: %s', async (_name, symbols, expected) => {
    const bot = await liveWatching(MARKET);
    await bot.say(`/watch add ${symbols.join(' ')}`);
    const body = { chart: { result: null, error: { code: 'Not Found', description: 'No data found' } } };
    bot.market.spoil = (_vendor, { pathname }) =>
      /chart\/(GOOD|FINE)/.test(pathname)
        ? { status: 404, headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) }
        : undefined;
    await bot.alertsOn(FRIDAY);
    expect(await unmet(bot.services())).toEqual(expected);
  });

  it('are not asked of a weekend', async () => {
    const bot = await liveWatching(MARKET);
    await bot.say('/watch add GOOD FINE');
    await bot.alertsOn(FRIDAY, '2024-03-03');
    expect(await unmet(bot.services())).toEqual([]);
  });
});

it('finds a message overdue after ten minutes, but none that waits on purpose or has just been resumed', async () => {
  const { say, clock, services } = await watching(undefined, { DISCORD_TOKEN: 'a.made-up.token' });
  const [paused, open] = ['paused', 'open'].map((channel) => member({ channel, manager: true }));
  for (const scope of [{}, paused, member({ platform: 'slack', manager: true })]) await say('/alerts test', scope);
  await say('/alerts pause', paused);
  clock.now += 11 * MINUTE_MS;
  expect((await readinessOf(services)).canFire).toBe('yes');
  expect((await say('/alerts resume', paused)).json.can_fire).toBe('yes');
  clock.now += 11 * MINUTE_MS;
  expect((await readinessOf(services)).text).toMatch(/^Alerts cannot fire: a message has waited 11 minutes/);
  expect((await say('/alerts', paused)).json.can_fire).toBe('no');
  expect((await say('/alerts', open)).json.can_fire).toBe('yes');
});
