import { expect, it } from 'vitest';
import { recordCalls } from '../../src/features/backtest/record.ts';
import { ASSET_TYPES } from '../../src/scoring/registry.ts';
import { AFTER, BEFORE, member, SINKING } from '../features/alerts/watching.ts';
import { testApp } from '../support/chat.ts';
import { aplus } from '../support/cli.ts';
import { filesEnv, scratchFolder } from '../support/context.ts';
import { scratchFile } from '../support/database.ts';
import { syntheticMarket, writeMarket } from '../support/synthetic-market.ts';
import { servedApi } from '../surfaces/rest/set-up.ts';
import * as PROMISED from './interfaces-json.ts';

const MARKET = { stocks: { GOOD: {}, SINK: SINKING, DEBT: { statement: { debt: 9e11, net_income: 1e8 } } } };

/** As a caller gets it, where `undefined` is gone. */
const breachesOf = (json, shape) => PROMISED.breaches(JSON.parse(JSON.stringify(json)), shape);

async function check(say, cases, scope = {}) {
  for (const [command, shape] of cases) {
    const { json, error } = await say(command, scope);
    expect(error, command).toBeUndefined();
    expect.soft(breachesOf(json, shape), command).toEqual([]);
  }
}

it('counts a renamed or retyped field as a breach, and a new one as none', () => {
  const shape = { a: 'number?', rows: [{ b: 'string' }] };
  expect(breachesOf({ a: null, rows: [{ b: '', more: 1 }], more: 1 }, shape)).toEqual([]);
  expect(breachesOf({ renamed: 1, rows: [{ b: 1 }] }, shape)).toEqual([
    '.a is undefined, not number?',
    '.rows[].b is number, not string',
  ]);
});

it('keeps the fields of scores, discoveries, regimes, criteria and backtests', async () => {
  const { say } = await testApp(filesEnv(syntheticMarket(MARKET)));
  await check(say, [
    ['/score GOOD', PROMISED.PRICED_SCORE],
    ['/compare GOOD DEBT ZZZZQ', PROMISED.COMPARISON],
    ['/discover stock', PROMISED.DISCOVERY],
    ['/regime', PROMISED.REGIME],
    ['/criteria show', PROMISED.CRITERIA],
    ['/backtest stock', PROMISED.BACKTEST],
  ]);
});

it("keeps the fields of the bot's own record", async () => {
  const folder = writeMarket(scratchFolder(), { ...MARKET, end: '2023-03-15' });
  const { say, services } = await testApp(filesEnv(folder));
  const { screens } = await services.discovery.discover(ASSET_TYPES, { settings: services.config.settings }, {});
  await recordCalls(services, screens);
  writeMarket(folder, MARKET);
  await check(say, [['/backtest record=true', PROMISED.RECORD]]);
});

it('keeps the fields of portfolios and improvements, and the columns of their export', async () => {
  const { say } = await testApp(filesEnv(syntheticMarket(MARKET)));
  const scope = { ...member(), private: true };
  await check(
    say,
    [
      ['/portfolio import symbol,quantity\nDEBT,10\nCash,5', PROMISED.IMPORT],
      ['/portfolio add SINK 2 cost=90', PROMISED.EDIT],
      ['/portfolio show', PROMISED.PORTFOLIO],
      ['/portfolio improve', PROMISED.IMPROVEMENTS],
      ['/discover stock', PROMISED.DISCOVERY_WITH_PORTFOLIO],
      ['/portfolio remove SINK', PROMISED.EDIT],
    ],
    scope,
  );
  const { result } = await say('/portfolio export', scope);
  expect(result.csv.split('\n')[0].split(',')).toEqual(
    expect.arrayContaining(['symbol', 'isin', 'name', 'asset_type', 'quantity', 'average_cost', 'currency']),
  );
});

it('keeps the fields of watches, alerts and history, and of every REST route', async () => {
  const env = { ...filesEnv(syntheticMarket(MARKET)), DISCOVERY_DATABASE_URL: scratchFile() };
  const run = async (args) => JSON.parse((await aplus(`${args} --json`, { env })).stdout);
  expect(breachesOf(await run(`watch add GOOD SINK ZZZZQ --as-of ${BEFORE}`), PROMISED.WATCH_ADD)).toEqual([]);
  const alerts = await run(`monitor --once --as-of ${AFTER}`);
  expect(breachesOf(alerts, [PROMISED.ALERT])).toEqual([]);
  expect(alerts).toMatchObject([{ symbol: 'SINK', kind: 'a_plus_lost', from_grade: 'A+' }]);

  const { say, call } = await servedApi(env);
  const figures = { roe: 0.3, revenue_growth: 0.2, debt_to_equity: 0.1, fcf_positive: true, profit_margin: 0.2 };
  for (const [path, shape, body] of [
    ['discover/stock?region=US&sector=tech&limit=5&strict=false&as_of=2024-06-03', PROMISED.DISCOVERY, {}],
    ['score/GOOD?type=stock&as_of=2024-06-03', PROMISED.PRICED_SCORE],
    ['monitor/SINK?type=stock&as_of=2024-06-03', PROMISED.MONITOR],
    ['regime?as_of=2024-06-03', PROMISED.REGIME],
    ['grade', PROMISED.SCORE, { symbol: 'FIRM', asset_type: 'stock', fundamental_data: figures }],
    ['score/ZZZZQ', PROMISED.API_ERROR],
  ]) {
    expect.soft(breachesOf((await call(`/api/v1/discovery/${path}`, { body })).json, shape), path).toEqual([]);
  }
  await check(say, [
    ['/watch list', PROMISED.WATCH_LIST],
    ['/history SINK', PROMISED.HISTORY],
    ['/alerts', PROMISED.ALERT_SETTINGS],
    ['/watch remove GOOD', PROMISED.WATCH_REMOVE],
  ]);
});
