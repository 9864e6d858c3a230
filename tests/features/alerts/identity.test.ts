import { expect, it } from 'vitest';
import { slide } from '../../support/synthetic-market.ts';
import { liveWatching } from './live-watching.ts';
import { AFTER } from './watching.ts';

const WEAK = { name: 'Other Industries', inception: '2021-06-01', statement: { debt: 9e10, net_income: -1e9 } };

function moveTicker({ world }, from, to) {
  const listing = world.byTicker.get(from);
  world.byTicker.delete(from);
  world.byTicker.set(to, Object.assign(listing, { ticker: to, symbol: to }));
}

it('follows a company to its new ticker, though another takes the old one', async () => {
  const price = slide('2024-03-05', '2024-04-01', -0.4);
  const bot = await liveWatching({ stocks: { OLD: { price }, WEAK } });
  await bot.say('/watch add OLD');
  moveTicker(bot.market, 'OLD', 'NEW');
  moveTicker(bot.market, 'WEAK', 'OLD');
  expect(await bot.heardOn('2024-03-04', AFTER)).toEqual(['2024-03-04 NEW symbol_changed', `${AFTER} NEW a_plus_lost`]);
  expect((await bot.say('/watch add NEW')).text).toMatch('Already watched');
  expect((await bot.say('/watch remove NEW')).error).toBeUndefined();
  expect((await bot.say('/watch list')).result.entries).toEqual([]);
});

it.each([
  ['with the SEC', {}],
  ['with Yahoo alone', { DISCOVERY_DATA_PROVIDERS: 'yahoo,fred' }],
])('tells once, and of no lost A+, when a ticker passes to another company, %s', async (_name, env) => {
  const bot = await liveWatching({ stocks: { OLD: {}, WEAK } });
  await bot.restart(env);
  await bot.say('/watch add OLD');
  bot.market.world.byTicker.get('OLD').ticker = '';
  moveTicker(bot.market, 'WEAK', 'OLD');
  const alerts = await bot.alertsOn('2024-03-04', '2024-03-05', AFTER);
  expect(alerts.map(({ line }) => line)).toEqual(['2024-03-04 OLD no_firm_grade']);
  expect(alerts[0].reasons[0]).toMatch('its ticker has passed from Synthetic OLD to Other Industries');
});

it('takes a new name for the same company in silence', async () => {
  const bot = await liveWatching({ stocks: { GOOD: {} } });
  await bot.say('/watch add GOOD');
  bot.market.world.byTicker.get('GOOD').name = 'Better Inc.';
  expect(await bot.heardOn('2024-03-04')).toEqual([]);
  expect((await bot.say('/watch list')).result.entries[0].asset.name).toBe('Better Inc.');
});
