import { expect, it, onTestFinished } from 'vitest';
import { fakeMarket, patientFetch } from '../fakes/market/market.ts';
import { testApp } from '../support/chat.ts';
import { filesEnv } from '../support/context.ts';
import { syntheticMarket } from '../support/synthetic-market.ts';

const MARKET = {
  funds: { WIDE: { price: 10, expense_ratio_pct: 0.1 } },
  mutualFunds: {
    TWINX: { price: 10, expense_ratio_pct: 0.1 },
    BESTX: {},
    LOADX: { expense_ratio_pct: 0.9, sales_load_pct: 5.75, minimum_investment: 2500 },
    CASHX: { name: 'Made-up Government Money Market Fund', price: 1 },
  },
};

const open = () => testApp(filesEnv(syntheticMarket(MARKET)));
const symbolsIn = (json) => JSON.stringify(json).match(/\b[A-Z]{4}X\b/g) ?? [];

it('grades a mutual fund by the tables of ETFs, without its trading', async () => {
  const { say } = await open();
  const [fund, twin] = [(await say('/score twinx')).json, (await say('/score WIDE')).json];
  expect(fund).toMatchObject({ asset_type: 'mutual_fund' });
  expect(fund.grade).toBe(twin.grade);
  expect((await say('/score mutual_fund:BESTX')).json.grade).toBe('A+');
  expect((await say('/help mutual_fund')).text).toContain('Daily traded value: not counted');
});

it('shows a load and a minimum, and grades no money-market fund', async () => {
  const { say } = await open();
  expect((await say('/score LOADX')).text).toMatch(/sales load of up to 5.75% and a minimum investment of \$2,500/);
  expect((await say('/score CASHX')).error).toContain('a money-market fund, which counts as cash');
});

it('searches mutual funds only where they are asked for', async () => {
  const { say } = await open();
  for (const words of ['mutual_fund', 'mutual funds', 'top 3 mutual funds fee<0.05%'])
    expect(symbolsIn((await say(`/discover ${words}`)).json), words).toContain('BESTX');
  for (const words of ['all', 'funds']) expect(symbolsIn((await say(`/discover ${words}`)).json)).toEqual([]);
});

it('compares, watches and holds them like any other asset', async () => {
  const { say } = await open();
  expect((await say('/compare BESTX WIDE')).text).toMatch(/BESTX.*0\.03%/);
  expect((await say('/watch add BESTX')).text).toContain('Now watching BESTX');
  await say('/portfolio add TWINX 100');
  expect((await say('/portfolio show')).json).toMatchObject({
    yearly_fees: 1,
    holdings: [{ symbol: 'TWINX', value: 1000, mutual_fund: true, grade: expect.any(String) }],
  });
});

it("knows a money-market fund by Yahoo's type, whatever its name", async () => {
  const market = await fakeMarket(syntheticMarket({}));
  onTestFinished(() => market.close());
  const quote = { symbol: 'MADXX', quoteType: 'MONEYMARKET', longName: 'Made-up Prime', currency: 'USD' };
  const body = { quoteResponse: { result: [{ ...quote, regularMarketPrice: 1 }], error: null } };
  market.spoil = (_, url) => (String(url).includes('symbols=MADXX') ? { body } : undefined);
  const { say } = await testApp(market.env, { now: market.now, pace: 0.001, fetch: patientFetch });
  expect((await say('/score MADXX')).error).toContain('counts as cash');
});
