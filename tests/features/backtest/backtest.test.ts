import { expect, it, onTestFinished } from 'vitest';
import { LIMITS } from '../../../src/lib/limits.ts';
import { chartOf } from '../../../src/surfaces/chat/pictures.ts';
import { fakeMarket, patientFetch } from '../../fakes/market/market.ts';
import { testApp } from '../../support/chat.ts';
import { aplus } from '../../support/cli.ts';
import { filesEnv } from '../../support/context.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';
import { INDEBTED, NOISY, stepped, THREE } from './markets.ts';

const YEAR = 'from=2022-01-01 to=2022-12-31';
const near = (value) => expect.closeTo(value, 5);
const onFiles = (market, outside = {}) => testApp(filesEnv(syntheticMarket(market)), outside);
const band = (json, name) => json.bands.find((each) => each.band === name);

async function onLive(description) {
  const folder = syntheticMarket(description);
  const market = await fakeMarket(folder);
  onTestFinished(() => market.close());
  return { market, folder, ...(await testApp(market.env, { now: market.now, pace: 0.001, fetch: patientFetch })) };
}

it('reports the returns, drawdowns, precision and recall worked by hand', async () => {
  const { say, services } = await onFiles({ stocks: THREE });
  const { json, text, answers } = await say(`/backtest ${YEAR} details=true`);

  // The average is (21 + 44 - 19) / 3 = 15.33% in a year, and (10 + 20 - 10) / 3 = 6.67% in half of one.
  expect(json).toMatchObject({ verdict: 'too_few_months', from: '2022-01-31', to: '2022-12-31', months: 12 });
  expect(json.bands.map(({ count }) => count)).toEqual([12, 12, 0, 0, 0, 12]);
  expect(band(json, 'A+')).toMatchObject({
    forward_6m: { mean_return: near(0.1), benchmark_return: near(0.2 / 3), excess_return: near(0.1 / 3) },
    forward_12m: { mean_return: near(0.21), excess_return: near(0.17 / 3), mean_drawdown: 0, excess_interval_95: null },
  });
  expect(band(json, 'unrated').forward_12m).toMatchObject({
    excess_return: near(-1.03 / 3),
    mean_drawdown: near(0.19),
  });
  expect(json.a_plus_12m).toEqual({ precision: 1, recall: 0.5, base_rate: near(2 / 3) });
  expect(text).toMatch(/^Backtest: Too few months.*\+21%.*\+15\.3%: \+5\.7 points.*needs 36 months.*has 12/s);
  expect(text).toContain('Survivors only');
  expect((await chartOf(answers.at(-1), services)).alt).toContain('A+ +5.7; A +28.7; Unrated -34.3');
});

it.each([
  [0.44, 0.21, 'ahead', 'beat the average'],
  [0.21, 0.44, 'behind', 'trailed the average'],
  [0.21, 0.21, 'no_clear_edge', 'showed no clear edge'],
])('judges A+ at %f a year against %f as %s', async (own, other, verdict, words) => {
  const stocks = { TOP: { price: stepped(own) }, DEBT: { price: stepped(other), statement: INDEBTED } };
  const { json, card } = await (await onFiles({ stocks, end: '2026-03-31' })).say('/backtest');
  expect([json.verdict, card.title]).toEqual([verdict, `Backtest: A+ stocks ${words}`]);
});

it("splits A+ by each date's regime, and times its spells", async () => {
  // The figures for 2022 stand from 15 February 2023 to 15 February 2024. Prices end on 28 June 2024.
  const stocks = { ...THREE, LAPSE: { price: stepped(0.21), statement: (year) => (year === 2022 ? INDEBTED : {}) } };
  const vix = (date) => (date >= '2022-03-01' && date < '2022-06-01' ? 35 : 18);
  const { json } = await (await onFiles({ stocks, macro: { vix } })).say('/backtest from=2022-01-01');
  expect(json.a_plus_spells).toEqual({ count: 3, from: '2022-01-31', median_months: 13, longest_months: 29, open: 2 });
  expect(json.a_plus_by_regime).toMatchObject([
    { regime: 'high_vol', count: 6 },
    { regime: 'bull', count: 29 + 13 + 4 - 6 },
  ]);
  expect([json.universe.forward_6m.months, json.universe.forward_12m.months]).toEqual([23, 17]);
});

it.each(['', 'TOP DEBT GAP'])('keeps a stock out of grades and average until it joins: /backtest %s', async (list) => {
  const { say } = await onFiles({ stocks: { ...THREE, DEBT: { ...THREE.DEBT, in_universe_from: '2022-10-03' } } });
  const { json } = await say(`/backtest ${list} ${YEAR}`);
  expect(band(json, 'A').count).toBe(3);
  expect(band(json, 'A+').forward_12m.benchmark_return).toEqual(near((9 * 0.01 + 3 * (0.46 / 3)) / 12));
});

it('keeps the loss of a stock whose prices stop, and names it and a likely split', async () => {
  const GONE = { price: (date) => (date > '2022-08-15' ? undefined : date > '2022-08-01' ? 10 : 100) };
  const { say } = await onFiles({ stocks: { TOP: THREE.TOP, GONE } });
  const { json, text } = await say('/backtest from=2022-07-01 to=2022-07-31 details=true');
  expect(json.universe.forward_12m.mean_return).toEqual(near((0.21 - 0.9) / 2));
  expect(text).toMatch(/Prices stop early for GONE[\s\S]*unadjusted split: the move of GONE on 2022-08-02/);
});

it('says first when one asset swamps the average', async () => {
  const { say } = await onFiles({ stocks: { ...NOISY, MOON: { price: stepped(120) } } });
  expect((await say('/backtest')).card.banner).toMatch(/^MOON alone outweighs all the others \(\+1000%/);
});

it("grades by the space's criteria, and says so", async () => {
  const { say } = await onFiles({ stocks: THREE });
  await say('/criteria set min_roe=90%', { private: false });
  const { json, text } = await say('/backtest', { private: false });
  expect(json.verdict).toBe('no_a_plus');
  expect(text).toContain('Not the default criteria');
});

it('uses no close after --as-of, from the built command', async () => {
  const env = filesEnv(syntheticMarket({ stocks: THREE }));
  const { stdout } = await aplus('backtest from=2022-01-01 --as-of 2022-09-30 --json', { env });
  expect(JSON.parse(stdout)).toMatchObject({
    prices_to: '2022-09-30',
    verdict_horizon_months: 6,
    universe: { forward_6m: { count: 9 }, forward_12m: null },
  });
});

it('tests coins that have past market caps, without stablecoins', async () => {
  const { say } = await onFiles({ coins: { BTC: {}, ETH: {}, USDT: { kind: 'stablecoin', price: 1 } } });
  expect((await say(`/backtest ${YEAR}`)).json).toMatchObject({ asset_type: 'crypto', universe: { count: 24 } });
});

it('gives on live history what it gives on files, for symbols and for a watchlist', async () => {
  const { say, folder } = await onLive({ stocks: THREE, funds: { FUND: {} } });
  const expected = (await (await testApp(filesEnv(folder))).say(`/backtest ${YEAR}`)).json;
  await say('/watch add TOP DEBT FUND');
  const [given, watched] = [
    await say(`/backtest symbols=TOP DEBT GAP top ${YEAR}`),
    await say(`/backtest watchlist=true ${YEAR}`),
  ];
  expect(band(given.json, 'A+')).toEqual(band(expected, 'A+'));
  expect(given.text).toMatch(/picked with hindsight[\s\S]*Yahoo Finance/);
  expect(band(watched.json, 'A+').forward_12m.excess_return).toEqual(near(-0.115));
  expect(watched.json.warnings).toEqual(['Left out, as not stocks: FUND.']);
  expect((await say('/backtest watchlist=true', { channel: 'other' })).error).toContain('Nothing is watched');
});

it('refuses what live providers have no history for', async () => {
  const { say } = await onLive({ stocks: THREE, coins: { BTC: { name: 'Bitcoin' }, ETH: { name: 'Ethereum' } } });
  expect((await say('/backtest')).error).toMatch(/no history of a whole market.*symbols=/);
  expect((await say('/backtest crypto BTC ETH')).error).toMatch(/Too little history.*market caps/);
});

it.each(['', 'AAPL MSFT', 'watchlist=true'])('refuses the starter table: /backtest %s', async (options) => {
  expect((await (await testApp()).say(`/backtest ${options}`)).error).toContain('built-in table has no history');
});

it('refuses with the cause where history is lacking or the request makes no sense', async () => {
  const coin = { market_cap: () => undefined };
  const { say } = await onFiles({ stocks: THREE, funds: { ONE: {}, TWO: {} }, coins: { BTC: coin, ETH: coin } });
  const tooMany = Array.from({ length: LIMITS.backtestSymbols + 1 }, (_, i) => `S${i}`).join();
  for (const [options, cause] of [
    ['etf', /fee and size, which have no history/],
    ['ONE TWO', /fee and size, which have no history/],
    ['crypto', /Too little history.*market caps/],
    ['to=2021-06-30', /Too little history.*no month end has a firm grade/],
    ['from=2024-02-01', /Too little history.*under 6 months/],
    ['from=2030-01-01', /Too little history to backtest stocks from 2030-01-01/],
    ['from=2023-01-01 to=2022-01-01', /is after/],
    ['TOP', /at least two/],
    ['TOP NOPE', /No asset found for "NOPE"/],
    ['TOP DEBT record=true', /symbols or record, not both/],
    [`symbols=${tooMany}`, /at most 50 assets, and this has 51/],
  ])
    expect((await say(`/backtest ${options}`)).error, options).toMatch(cause);
});
