import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { TERMINAL } from '../../../src/core/scope.ts';
import { changeContents } from '../../../src/features/portfolio/holdings.ts';
import { fakeMarket, patientFetch } from '../../fakes/market/market.ts';
import { testApp } from '../../support/chat.ts';
import { filesEnv } from '../../support/context.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';

const MARKET = {
  stocks: { GOOD: { name: 'Good Corp', price: 100, sector: 'Energy' }, CURE: { name: 'Cure', sector: 'Health Care' } },
  funds: { WIDE: { price: 10, expense_ratio_pct: 0.5 }, TOPS: { price: 10 }, BOND: { price: 10, holds: 'bonds' } },
};

async function holding(lots, folder = syntheticMarket(MARKET)) {
  const app = await testApp(filesEnv(folder));
  for (const lot of lots) expect((await app.say(`/portfolio add ${lot}`)).error).toBeUndefined();
  return app;
}

it('gives no overall grade or fee where mutual funds at cost are most of the money', async () => {
  const { say } = await holding(['3 GOOD', '10 VFIAX @ 400', '57 FCNTX @ 100']);
  const { json, text } = await say('/portfolio show');
  // $300 of $300 + $4,000 + $5,700.
  expect(json).toMatchObject({ total_value: 10_000, overall_grade: null, graded_share: 0.03, fee_known_share: 0.03 });
  expect(json.holdings[0]).toMatchObject({ symbol: 'FCNTX', weight: 0.57, value_basis: 'cost', gain: null });
  expect(text).toMatch(/no overall grade[\s\S]*Only 3% of the money is graded[\s\S]*fees: not known for 97%/);
});

it("prefers the file's price to the cost, and says how much a grade covers", async () => {
  const { say, services } = await holding(['30 GOOD']);
  const fund = { symbol: 'VFIAX', quantity: 2, price: { amount: 500 }, cost: { amount: 400 } };
  await changeContents(services, TERMINAL.user, ({ holdings }) => ({ holdings: [...holdings, fund] }));
  const { json, text } = await say('/portfolio show');
  expect(json.holdings[1]).toMatchObject({ value: 1000, value_basis: 'file', gain: 0.25, mutual_fund: true });
  expect([json.overall_grade, text]).toEqual([json.holdings[0].grade, expect.stringContaining('covers 75% of the')]);
});

it('gives no overall grade beside a mutual fund whose size cannot be known', async () => {
  const { json, text } = await (await holding(['3 GOOD', '3 CURE', '900 VTSAX'])).say('/portfolio show');
  expect([json.overall_grade, text]).toEqual([null, expect.stringContaining('1 holding has no usable price or cost')]);
});

it('shows exposure through the funds whose holdings are known, and leaves the rest unknown', async () => {
  const folder = syntheticMarket(MARKET);
  writeFileSync(join(folder, 'etf/sectors.csv'), 'fund,sector,weight_pct\nWIDE,Energy,25\nWIDE,Health Care,75\n');
  const tops = 'fund,symbol,name,weight_pct\nTOPS,CURE,Cure Inc,40\nTOPS,GOOD,Gutwerke AG,10\n';
  writeFileSync(join(folder, 'etf/holdings.csv'), tops);
  const { say } = await holding(['1 GOOD', '40 WIDE', '20 TOPS', '30 BOND'], folder);
  const { exposure } = (await say('/portfolio show')).json;
  const shares = (slices) => slices.map(({ name, weight }) => `${name} ${weight}`);
  // Of $1,000, Health Care is 75% of $400 and 40% of $200. Energy is $100 and 25% of $400.
  expect(shares(exposure.by_sector)).toEqual(['Health Care 0.38', 'Bonds 0.3', 'Energy 0.2', 'Unknown 0.12']);
  expect(shares(exposure.by_type)).toEqual(['ETFs 0.9', 'Stocks 0.1']);
});

it("prices a mutual fund and counts its fee from Yahoo's quote", async () => {
  const market = await fakeMarket(syntheticMarket(MARKET));
  onTestFinished(() => market.close());
  const quote = { symbol: 'MADEX', quoteType: 'MUTUALFUND', longName: 'Made-up Fund', currency: 'USD' };
  const result = [{ ...quote, regularMarketPrice: 20, netExpenseRatio: 0.75 }];
  market.spoil = (_, url) =>
    String(url).includes('symbols=MADEX') ? { body: { quoteResponse: { result, error: null } } } : undefined;
  const { say } = await testApp(market.env, { now: market.now, pace: 0.001, fetch: patientFetch });
  for (const lot of ['1 GOOD', '45 madex @ 10']) expect((await say(`/portfolio add ${lot}`)).error).toBeUndefined();
  const { json, text } = await say('/portfolio show');
  // 0.75% of $900.
  expect(json).toMatchObject({ total_value: 1000, yearly_fees: 6.75, fee_known_share: 1, overall_grade: null });
  expect(json.holdings[0]).toMatchObject({ name: 'Made-up Fund', value_basis: 'market', gain: 1, grade: null });
  expect(text).toContain('Yearly fund fees: $6.75');
});

it('values an imported mutual fund at the price in its file, and adds a later lot to it', async () => {
  const { say } = await holding([]);
  const inChat = { platform: 'slack', user: 'slack:ann' };
  const rows = 'symbol,isin,quantity,price,average cost,currency\nVFIAX,US9229087104,2,500,400,USD';
  expect((await say(`/portfolio import\n${rows}`, inChat)).error).toBeUndefined();
  await say('/portfolio add VFIAX 2 @ 450', inChat);
  expect((await say('/portfolio show', inChat)).json.holdings).toMatchObject([
    { quantity: 4, average_cost: 425, value: 2000, value_basis: 'file', mutual_fund: true },
  ]);
});
