import { expect, it } from 'vitest';
import { recordCalls } from '../../../src/features/backtest/record.ts';
import { ASSET_TYPES } from '../../../src/scoring/registry.ts';
import { testApp } from '../../support/chat.ts';
import { filesEnv, scratchFolder } from '../../support/context.ts';
import { writeMarket } from '../../support/synthetic-market.ts';
import { stepped, THREE } from './markets.ts';

const near = (value) => expect.closeTo(value, 5);
const screensOf = async ({ discovery, config }) =>
  (await discovery.discover(ASSET_TYPES, { settings: config.settings }, {})).screens;

/** A bot that refreshed on three days, two of them in one month. The index gains 5% in any six months. */
async function botWithCalls() {
  const folder = scratchFolder();
  const passTo = (end, stocks = THREE) => writeMarket(folder, { stocks, macro: { sp500: stepped(0.1025) }, end });
  const app = await testApp(filesEnv(folder));
  for (const end of ['2022-03-15', '2022-03-22', '2022-09-15']) {
    passTo(end);
    await recordCalls(app.services, await screensOf(app.services));
  }
  return { ...app, passTo };
}

it('records each A+ asset once a month, and reports how the calls did against the index', async () => {
  const { say, services, passTo } = await botWithCalls();
  expect(await services.store.calls.all()).toMatchObject([
    { asset_id: 'stock:TOP', date: '2022-03-15' },
    { asset_id: 'stock:TOP', date: '2022-09-15' },
  ]);
  expect((await say('/backtest record=true from=2022-09-01')).text).toContain('nothing to measure yet');

  // A split of four to one restates every earlier close, and must change no return.
  passTo('2023-03-15', { TOP: { price: (date) => stepped(0.21)(date) / 4 } });
  const { json, text } = await say('/backtest record=true');
  expect(json.records).toMatchObject([
    {
      asset_type: 'stock',
      count: 2,
      so_far: { count: 2, mean_return: near(0.155), benchmark_return: near(0.07625) },
      forward_6m: { count: 2, excess_return: near(0.05), excess_interval_95: null },
      forward_12m: { count: 1, excess_return: near(0.1075) },
    },
  ]);
  expect(text).toMatch(/stocks \+7\.9 points[\s\S]*too few months[\s\S]*leaves out dividends/);
  expect((await say('/backtest crypto record=true')).json.records).toEqual([]);
});

it('names a called asset that no longer has prices', async () => {
  const { say, passTo } = await botWithCalls();
  passTo('2023-03-15', { DEBT: THREE.DEBT });
  const { json } = await say('/backtest record=true');
  expect(json).toMatchObject({ records: [{ count: 2, so_far: null }], warnings: [expect.stringContaining('TOP')] });
});

it("records neither built-in figures nor a fallback's", async () => {
  const { say, services } = await testApp();
  const screens = await screensOf(services);
  const from = (origin) => screens.map((screen) => ({ ...screen, origin }));
  await recordCalls(services, [...screens, ...from({ fallback: true })]);
  expect((await say('/backtest record=true')).card.title).toBe('No A+ calls on record');
  await recordCalls(services, from({}));
  expect(await services.store.calls.all()).not.toEqual([]);
});
