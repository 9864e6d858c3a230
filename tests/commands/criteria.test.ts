import { expect, it } from 'vitest';
import { checkWatches } from '../../src/features/alerts/monitor.ts';
import { testApp } from '../support/chat.ts';
import { filesEnv } from '../support/context.ts';
import { syntheticMarket } from '../support/synthetic-market.ts';

const MEMBER = {
  platform: 'discord',
  space: 'discord:1',
  channel: 'discord:10',
  user: 'discord:ann',
  private: false,
  isManager: async () => false,
};
const MANAGER = { ...MEMBER, user: 'discord:max', isManager: async () => true };
const ELSEWHERE = { ...MANAGER, space: 'discord:2', channel: 'discord:20' };

it("applies a space's criteria there alone, says so on cards, and resets them", async () => {
  const { say } = await testApp();
  expect((await say('/criteria set min_roe=90%', MEMBER)).error).toMatch(/Manage Channels.*for=me/);
  await say('/criteria set min_roe=90% strict_curve=true regions=us', MANAGER);
  expect((await say('/score NVDA', MEMBER)).text).toMatch(
    /NVDA: A ·[\s\S]*Not the default criteria: min_roe=90%, strict_curve=true, regions=US/,
  );
  expect((await say('/score NVDA', ELSEWHERE)).json.grade).toBe('A+');
  expect((await say('/criteria reset min_roe regions', MANAGER)).json).toMatchObject({
    chosen: ['strict_curve'],
    regions: ['US', 'EU', 'CH'],
  });
  await say('/criteria reset', MANAGER);
  expect((await say('/score NVDA', MEMBER)).text).not.toContain('Not the default');
});

it("applies a user's own criteria to their private replies alone, over the space's", async () => {
  const { say } = await testApp();
  await say('/criteria set min_roe=30% min_profit_margin=20%', MANAGER);
  expect((await say('/criteria set min_roe=40% currency=eur for=me', MEMBER)).private).toBe(true);
  const used = async (command, who) => (await say(command, who)).json.criteria_used;
  expect(await used('/score NVDA private=true', MEMBER)).toMatchObject({ min_roe: 0.4, min_profit_margin: 0.2 });
  expect([
    (await used('/score NVDA', MEMBER)).min_roe,
    (await used('/score NVDA private=true', MANAGER)).min_roe,
  ]).toEqual([0.3, 0.3]);
});

it.each([
  ['set min_profit_margin=5% min_roe=25', 'Did you mean 25%?'],
  ['set max_expense_ratio=0', 'above 0%, up to 2%'],
  ['set home_region=JP', 'not US, EU or CH'],
  ['set', 'Name what to set'],
  ['reset min_reo', 'Did you mean min_roe?'],
])('refuses "%s" and stores nothing', async (words, message) => {
  const { say } = await testApp();
  expect((await say(`/criteria ${words}`)).error).toContain(message);
  expect((await say('/criteria show')).json.chosen).toEqual([]);
});

it('regrades existing watches under new criteria, in that space alone, and tells it once', async () => {
  const { say, services } = await testApp(filesEnv(syntheticMarket({ stocks: { GOOD: {} } })));
  for (const who of [MANAGER, ELSEWHERE]) await say('/watch add GOOD', who);
  await say('/criteria set min_roe=100%', MANAGER);
  expect((await checkWatches(services)).messages).toBe(1);
  expect((await checkWatches(services)).messages).toBe(0);
  const statuses = await Promise.all(
    [MANAGER, ELSEWHERE].map(async (who) => (await say('/watch list', who)).json.watches[0].a_plus_status),
  );
  expect(statuses).toEqual([false, true]);
});
