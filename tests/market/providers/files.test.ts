import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, it, vi } from 'vitest';
import { typeNamed } from '../../../src/scoring/registry.ts';
import { assess } from '../../../src/screening/assess.ts';
import { filesEnv, scratchFolder, testServices } from '../../support/context.ts';
import { END, slide, steady, syntheticMarket, writeMarket } from '../../support/synthetic-market.ts';

async function open(folder, env) {
  const { market, config } = await testServices({ ...filesEnv(folder), ...env });
  return { market, score: (symbol, asOf) => assess(market, symbol, undefined, config.settings, { asOf }) };
}

it('grades a flawless stock, fund and coin a firm A+, by default on the last date of the prices', async () => {
  const { score } = await open(syntheticMarket({ stocks: { GOOD: {} }, funds: { FUND: {} }, coins: { BTC: {} } }));
  for (const symbol of ['GOOD', 'FUND', 'BTC']) {
    expect(await score(symbol)).toMatchObject({ graded: { aPlus: true }, snapshot: { asOf: END } });
    expect((await score(symbol, '2022-01-10')).graded.aPlus).toBe(true);
  }
});

it('uses only the prices, filings, figures and market that were public on the date', async () => {
  const stocks = {
    SINK: { price: slide('2024-03-01', '2024-04-01', -0.4) },
    LATE: { statement: (year) => (year === 2023 ? { net_income: -1e9 } : {}), as_of: '2024-05-01' },
  };
  const { score } = await open(syntheticMarket({ stocks, macro: { vix: (date) => (date < '2024-06-01' ? 18 : 35) } }));
  expect((await score('SINK', '2024-02-29')).graded).toMatchObject({
    aPlus: true,
    rubric: { conditions: { regime: 'bull' } },
  });
  expect((await score('SINK')).graded).toMatchObject({ aPlus: false, rubric: { conditions: { regime: 'high_vol' } } });
  const before = (await score('LATE', '2024-02-01')).graded.figures;
  expect([before.roe, before.market_cap]).toEqual([0.25, undefined]);
  expect((await score('LATE', '2024-02-15')).graded.figures.roe).toBeLessThan(0);
  expect((await score('LATE', '2024-05-01')).graded.figures.market_cap).toBe(5e10);
  await expect(score('LATE', '2001-01-01')).rejects.toThrow(/nothing on LATE from 2001-01-01/);
});

it.each([
  ['a price 7 days old', (date) => (date <= '2024-06-21' ? steady()(date) : undefined), []],
  [
    'a price 8 days old',
    (date) => (date <= '2024-06-20' ? steady()(date) : undefined),
    ['the last price is from 2024-06-20'],
  ],
  ['a halved price', (date) => (date < '2024-06-03' ? 100 : 50), [expect.stringMatching(/2024-06-03.*split/)]],
])('judges whether %s makes a grade provisional', async (_, price, doubts) => {
  const { score } = await open(syntheticMarket({ stocks: { GOOD: {}, ODD: { price } } }));
  expect((await score('ODD')).graded).toMatchObject({ doubts, provisional: doubts.length > 0 });
});

it('converts sizes to USD and percent columns to fractions', async () => {
  const { score } = await open(syntheticMarket({ funds: { EURO: { aum: 8e9, aum_currency: 'EUR' } } }));
  expect((await score('EURO')).graded.figures).toMatchObject({ aum: 1e10, expense_ratio: 0.0003, top10_weight: 0.25 });
});

it('measures tracking only against a known benchmark of the same session', async () => {
  const price = steady();
  const funds = {
    BIG: { price },
    SAME: { price, benchmark: 'BIG' },
    AWAY: { price, benchmark: 'BIG', region: 'EU' },
    LOST: { price, benchmark: 'constructor' },
  };
  const { score } = await open(syntheticMarket({ funds }));
  expect((await score('SAME')).graded.figures).toMatchObject({ tracking_error: 0, benchmark: 'BIG' });
  for (const symbol of ['AWAY', 'LOST']) expect((await score(symbol)).graded.figures.tracking_error).toBeUndefined();
});

it('names the file, line and cause of a bad row, and doubts only that asset', async () => {
  const folder = syntheticMarket({ stocks: { GOOD: {}, HURT: {}, GONE: { market_cap: 'big' } } });
  const prices = join(folder, 'stock/prices.csv');
  const line = readFileSync(prices, 'utf8').split('\n').length;
  appendFileSync(prices, 'HURT,2024-06-29,-1,,\n');
  const { score, market } = await open(folder);
  const warning = `Skipped stock/prices.csv line ${line}: close: -1 is not above zero.`;
  expect(await score('HURT')).toMatchObject({ graded: { provisional: true }, origin: { warnings: [warning] } });
  expect(await score('GOOD')).toMatchObject({ graded: { provisional: false }, origin: { warnings: [] } });
  expect((await market.universe(typeNamed('stock'), {})).origin.warnings).toContain(warning);
  await expect(score('GONE')).rejects.toThrow('stock/assets.csv line 4: market_cap: "big" is not a number.');
});

it('skips a price index of zero, and keeps a rate below zero', async () => {
  const macro = { cpi: (date) => (date === '2023-05-01' ? 0 : 100), policy_rate: -0.5 };
  const found = await (await open(syntheticMarket({ macro }))).market.macro({});
  expect(found.macro.indicators).toMatchObject({ inflation: 0, policyRate: -0.005 });
  expect(found.origin.warnings).toEqual([expect.stringMatching(/macro.csv line \d+: value: 0 is not above zero/)]);
});

it('reads a gzipped table, and names one that is cut short', async () => {
  const folder = syntheticMarket({ stocks: { GOOD: {} } });
  const prices = join(folder, 'stock/prices.csv');
  const packed = gzipSync(readFileSync(prices));
  rmSync(prices);
  writeFileSync(`${prices}.gz`, packed);
  const { score } = await open(folder);
  expect((await score('GOOD')).graded.aPlus).toBe(true);
  writeFileSync(`${prices}.gz`, packed.subarray(0, 200));
  await expect(score('GOOD')).rejects.toThrow('stock/prices.csv.gz is a damaged or incomplete gzip file.');
});

it('reads a changed file again', async () => {
  const folder = syntheticMarket({ funds: { FUND: {} } });
  const { score } = await open(folder);
  expect((await score('FUND')).graded.aPlus).toBe(true);
  writeMarket(folder, { funds: { FUND: { expense_ratio_pct: 0.9 }, NEW: {} } });
  expect([(await score('FUND')).graded.aPlus, (await score('NEW')).graded.aPlus]).toEqual([false, true]);
});

it('takes metrics from the store after a restart, and opens no table', async () => {
  const folder = syntheticMarket({ stocks: { A: {}, B: {} } });
  const env = { DISCOVERY_DATABASE_URL: join(scratchFolder(), 'aplus.db') };
  const first = await open(folder, env);
  const { snapshot } = await first.score('A');
  const { snapshots } = await first.market.universe(typeNamed('stock'), {});
  const second = await open(folder, env);
  const read = vi.spyOn(second.market.providers[0].data.folder, 'read');
  expect((await second.score('A')).snapshot).toEqual(snapshot);
  expect((await second.market.universe(typeNamed('stock'), {})).snapshots).toEqual(snapshots);
  expect(read).not.toHaveBeenCalled();
});

it('names the setting when the folder is missing', async () => {
  await expect(open(join(scratchFolder(), 'absent'))).rejects.toThrow(/DISCOVERY_DATA_DIR .* not a folder/);
});
