import { expect, it, onTestFinished } from 'vitest';
import { lastClose, sampleOf } from '../../../src/features/backtest/sample.ts';
import { monthOf } from '../../../src/features/backtest/summary.ts';
import { toDay } from '../../../src/lib/dates.ts';
import { fakeMarket, patientFetch } from '../../fakes/market/market.ts';
import { testApp } from '../../support/chat.ts';
import { filesEnv, testServices } from '../../support/context.ts';
import { END, steady, syntheticMarket } from '../../support/synthetic-market.ts';

const CUT = '2023-01-31';

/** With `changed`, every price, filing, key figure and indicator that became public after CUT is different. */
function market(changed) {
  const after = (before, later) => (date) => {
    const value = changed && date > CUT ? later : before;
    return typeof value === 'function' ? value(date) : value;
  };
  const ruin = { revenue: 5e8, net_income: -1e9, operating_income: -1e9, operating_cash_flow: -1e9, debt: 9e11 };
  const stock = (yearly, seed) => ({
    price: after(steady(yearly, seed), (date) => 0.6 * steady(-0.3, 'other')(date)),
    // The year 2022 ends before CUT, but is filed after it.
    statement: (year) => (changed && year >= 2022 ? ruin : {}),
    as_of: '2023-02-01',
    ...(changed && { price_earnings: 300, market_cap: 1e7, dividend_yield_pct: 9 }),
  });
  const coin = (seed) => ({
    price: after(steady(0.15, seed), steady(-0.5, seed)),
    volume: after(4e9, 1e6),
    market_cap: after(2e11, 1e8),
    as_of: '2023-02-01',
    ...(changed && { circulating_supply: 1e8 }),
  });
  return syntheticMarket({
    stocks: { UP: stock(0.15, 'a'), FLAT: stock(0, 'b'), DOWN: stock(-0.1, 'c') },
    coins: { BTC: coin('d'), ETH: coin('e') },
    macro: {
      vix: after(18, 45),
      sp500: after(steady(0.15, 'index'), steady(-0.3, 'index')),
      yield_2y: after(3, 7),
      yield_10y: after(4, 1),
      policy_rate: after(3, 8),
      dollar_index: after(100, 140),
      // January's index is dated before CUT, but comes out after it.
      cpi: (date) => (changed && date >= '2023-01-01' ? 150 : 100),
    },
  });
}

async function onFiles(folder) {
  return testServices(filesEnv(folder));
}

async function onLive(folder) {
  const live = await fakeMarket(folder);
  onTestFinished(() => live.close());
  return testServices(live.env, { now: live.now, pace: 0.001, fetch: patientFetch });
}

async function gradesOf({ market, config }, symbols) {
  const grades = { upToCut: [], later: [] };
  for (const symbol of symbols) {
    const { asset } = await market.resolve(symbol);
    const member = { asset, ...(await market.timeline(asset, {})) };
    const plan = { type: asset.type, settings: config.settings, closedBy: END };
    // A past P/E takes the size of a share and the dividends from the last quote, which is changed beyond all sense here.
    const { grades: all } = sampleOf(member, plan, lastClose([member], END));
    for (const { held: _, sequel: __, priceEarnings: ___, ...mark } of all)
      grades[mark.month <= monthOf(toDay(CUT)) ? 'upToCut' : 'later'].push(mark);
  }
  return grades;
}

it.each([
  ['files', onFiles, ['UP', 'FLAT', 'DOWN', 'BTC', 'ETH']],
  ['live providers', onLive, ['UP', 'FLAT', 'DOWN']],
])('moves no grade up to a date when all data after it changes, on %s', async (_, open, symbols) => {
  const before = await gradesOf(await open(market(false)), symbols);
  const after = await gradesOf(await open(market(true)), symbols);

  expect(before.upToCut).toHaveLength(25 * symbols.length);
  expect(before.upToCut.map(({ band }) => band)).toContain('A+');
  expect(after.upToCut).toEqual(before.upToCut);
  expect(after.later).toHaveLength(16 * symbols.length);
  for (const [i, { score }] of after.later.entries()) expect(score).toBeLessThan(before.later[i].score);
});

it('reports the same grades and other returns for a whole folder whose later data changed', async () => {
  const run = async (changed) => (await (await testApp(filesEnv(market(changed)))).say(`/backtest to=${CUT}`)).json;
  const [before, after] = [await run(false), await run(true)];
  const grades = ({ bands, a_plus_spells }) => [bands.map(({ count }) => count), a_plus_spells];
  expect(before.bands[0].count).toBeGreaterThan(0);
  expect(grades(after)).toEqual(grades(before));
  expect(after.universe.forward_12m.mean_return).toBeLessThan(before.universe.forward_12m.mean_return - 0.2);
});
