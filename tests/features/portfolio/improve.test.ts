import { expect, it, onTestFinished } from 'vitest';
import { isWeak } from '../../../src/features/portfolio/matching.ts';
import { SharedYear } from '../../../src/features/portfolio/risk.ts';
import { seriesOf } from '../../../src/scoring/series.ts';
import { fakeMarket } from '../../fakes/market/market.ts';
import { testApp } from '../../support/chat.ts';
import { filesEnv } from '../../support/context.ts';
import { steady, syntheticMarket } from '../../support/synthetic-market.ts';

const INDEBTED = { statement: { debt: 9e11, net_income: 1e8 } };
const [US, BONDS, EMERGING] = ['us', 'bonds', 'emerging'].map((seed) => steady(0.15, seed));

async function holding(market, symbols, env = {}) {
  const app = await testApp({ ...filesEnv(syntheticMarket(market)), ...env });
  for (const symbol of symbols) expect((await app.say(`/portfolio add ${symbol} 100`)).error).toBeUndefined();
  return app;
}

const swapsOf = ({ json }) =>
  Object.fromEntries(
    json.portfolio_improvements.map((each) => [each.current_holding, each.recommended_replacement.symbol]),
  );

const FAIR = { statement: { debt: 9e11, operating_income: 1e8 }, price_earnings: 90 };
const wild = (date) => US(date) * (1 + 0.02 * (new Date(date).getUTCDate() % 2));

it('replaces a stock only with one of its industry, yield and risk that is not held, worst holding first', async () => {
  const stocks = {
    BIG: { ...INDEBTED, industry: 'Health Care', dividend_yield_pct: 3, price: (date) => 9 * US(date) },
    POOR: { ...INDEBTED, industry: 'Energy', price_earnings: 90, price: US },
    UTIL: { ...INDEBTED, industry: 'Utilities', dividend_yield_pct: 4, price: US },
    HELD: { industry: 'Utilities', dividend_yield_pct: 4, price: US },
    STINGY: { industry: 'Utilities', dividend_yield_pct: 0.5, price: US },
    WILD: { industry: 'Utilities', dividend_yield_pct: 4, price: wild },
    CHIP: { industry: 'Information Technology', dividend_yield_pct: 4, price: US },
    CURE: { industry: 'Health Care', dividend_yield_pct: 2.5, price: US },
    OIL: { industry: 'Energy', price: US },
  };
  const reply = await (await holding({ stocks }, ['BIG', 'POOR', 'UTIL', 'HELD'])).say('/portfolio improve');
  expect(Object.entries(swapsOf(reply))).toEqual([
    ['POOR', 'OIL'],
    ['BIG', 'CURE'],
  ]);
  expect(reply.json.no_replacement).toEqual([
    { symbol: 'UTIL', reason: 'no A+ is left in Utilities with a like yield and risk' },
  ]);
  expect(reply.text).toMatch(/With every swap[\s\S]*Yield 3% → 2.5%[\s\S]*Tax and trading costs are left out/);
  expect(reply.json.after.weighted_score).toBeGreaterThan(reply.json.before.weighted_score);
});

it('names a clearly better peer apart from the A+ swaps, and leaves it out of the totals', async () => {
  const stocks = {
    POOR: { ...INDEBTED, industry: 'Energy', price: US },
    PEER: { statement: { debt: 9e11 }, industry: 'Energy', price: US },
    CHIP: { industry: 'Information Technology', price: US },
  };
  const { json, text } = await (await holding({ stocks }, ['POOR'])).say('/portfolio improve');
  expect(json).toMatchObject({
    portfolio_improvements: [],
    better_peers: [{ current_holding: 'POOR', peer: { symbol: 'PEER' } }],
    after: { weighted_score: json.before.weighted_score },
  });
  expect(text).toMatch(/No A\+ fits, but a peer is better\nPOOR .*→ PEER/);
});

it('swaps no coin, and does not call a provisional grade weak', async () => {
  const halved = (date) => (date < '2024-06-03' ? 100 : 50);
  const market = {
    stocks: { ODD: { ...INDEBTED, price: halved }, GOOD: {} },
    coins: { BTC: {}, TINY: { market_cap: 2e8 } },
  };
  const { json } = await (await holding(market, ['ODD', 'TINY'])).say('/portfolio improve');
  expect(json).toMatchObject({
    portfolio_improvements: [],
    better_peers: [],
    no_replacement: [{ symbol: 'TINY', reason: expect.stringContaining('no coin') }],
    provisional_holdings: ['ODD'],
  });
});

it('does not call an A- weak', () => {
  const graded = (grade) => isWeak({ scored: { graded: { grade, provisional: false } } });
  expect(['A-', 'B+'].map(graded)).toEqual([false, true]);
});

const FUNDS = {
  DEAR: { expense_ratio_pct: 0.93, price: US },
  BOND: { expense_ratio_pct: 0.93, holds: 'bonds', price: BONDS },
  FAR: { expense_ratio_pct: 0.93, price: EMERGING },
  TILT: { name: 'Synthetic Growth Fund', expense_ratio_pct: 0.93, price: US },
  CHEAP: { expense_ratio_pct: 0.03, price: US, aum: 9e11 },
};

it('replaces a fund only with one that moves like it, and gives the fee saved', async () => {
  const { say } = await holding({ funds: FUNDS }, ['DEAR', 'BOND', 'FAR', 'TILT']);
  const reply = await say('/portfolio improve');
  expect(swapsOf(reply)).toEqual({ DEAR: 'CHEAP' });
  const [{ cost_analysis, risk_impact }] = reply.json.portfolio_improvements;
  expect(cost_analysis.yearly_fee_change).toBeCloseTo(-0.009 * 100 * US('2024-06-28'), 1);
  expect(risk_impact).toEqual({ volatility_change: 0, drawdown_change: 0, concentration_change: 0 });
  expect(reply.json.no_replacement.map(({ symbol }) => symbol).sort()).toEqual(['BOND', 'FAR', 'TILT']);
});

it('offers a European investor a UCITS fund', async () => {
  const funds = { ...FUNDS, 'UCI.L': { expense_ratio_pct: 0.05, price: US, ucits: true, region: 'EU' } };
  expect(
    swapsOf(await (await holding({ funds }, ['DEAR'], { DISCOVERY_HOME_REGION: 'EU' })).say('/portfolio improve')),
  ).toEqual({ DEAR: 'UCI.L' });
});

it('adds improvements to a discovery only where the reply is private', async () => {
  const { say } = await holding({ funds: FUNDS }, ['DEAR']);
  expect(swapsOf(await say('/discover etf private=true', { private: false }))).toEqual({ DEAR: 'CHEAP' });
  const open = await say('/discover etf', { private: false });
  expect([open.json.portfolio_improvements, open.text.includes('portfolio')]).toEqual([[], false]);
});

it('measures the risk of a mix from its prices', () => {
  const path = (move) =>
    seriesOf(Array.from({ length: 366 }, (_, day) => [20_000 + day, day % 2 ? 100 * (1 + move) : 100]));
  const year = new SharedYear(
    new Map([
      ['swings', path(0.1)],
      ['flat', path(0)],
      ['young', seriesOf([[20_365, 1]])],
    ]),
  );
  const alone = year.riskOf([['swings', 1]]);
  expect(alone.volatility).toBeCloseTo(Math.log(1.1) * Math.sqrt(365.25), 2);
  expect(alone.drawdown).toBeCloseTo(1 - 1 / 1.1, 6);
  expect(
    year.riskOf([
      ['swings', 5],
      ['flat', 5],
    ]).drawdown,
  ).toBeCloseTo((1 - 1 / 1.1) / 2, 6);
  expect(year.has('young')).toBe(false);
});

it('gives the only A+ stock to the holding that drags the grade down most, not to the largest', async () => {
  const stocks = {
    FAIR: { ...FAIR, industry: 'Energy', price: (date) => 1.1 * US(date) },
    POOR: { ...INDEBTED, industry: 'Energy', price: US },
    BEST: { industry: 'Energy', price: US },
  };
  const reply = await (await holding({ stocks }, ['FAIR', 'POOR'])).say('/portfolio improve');
  expect(swapsOf(reply)).toEqual({ POOR: 'BEST' });
  expect(reply.json.no_replacement).toMatchObject([{ symbol: 'FAIR' }]);
});

it('sets a stock beside its own industry or nothing, and gives the gain that a sale would realise', async () => {
  const sector = 'Consumer Discretionary';
  const stocks = {
    CARS: { ...INDEBTED, sector, industry: 'Automobiles', price: US },
    INN: { ...INDEBTED, sector, industry: 'Hotels', price: US },
    FOOD: { sector, industry: 'Restaurants', price: US },
    BEDS: { sector, industry: 'Hotels', price: US },
  };
  const { say } = await holding({ stocks }, ['CARS']);
  await say('/portfolio add INN 100 cost=20');
  const reply = await say('/portfolio improve', { platform: 'discord' });
  const gain = 100 * (US('2024-06-28') - 20);
  expect([swapsOf(reply), reply.json.better_peers]).toEqual([{ INN: 'BEDS' }, []]);
  expect(reply.json.portfolio_improvements[0].cost_analysis.gain_on_sale).toBeCloseTo(gain, 0);
  expect(reply.text).toContain('50% of your money is in one stock');
  expect(reply.text).toContain(`A sale would realise a gain of $${Math.round(gain).toLocaleString('en')}`);
});

const cheaperOf = ({ json }) =>
  Object.fromEntries(json.cheaper_funds.map((each) => [each.current_holding, each.symbol]));

it('leads with a cheaper fund of either type, whatever the grade, and says what it cannot know', async () => {
  const hundred = (date) => (100 * US(date)) / US('2024-06-28');
  const mutualFunds = {
    PLANX: { expense_ratio_pct: 0.61, price: hundred },
    BONDX: { expense_ratio_pct: 0.5, holds: 'bonds', price: BONDS },
    IDXBX: { expense_ratio_pct: 0.05, holds: 'bonds', price: BONDS },
    BIGBX: { name: 'Synthetic Bond Fund Institutional', expense_ratio_pct: 0.01, holds: 'bonds', price: BONDS },
    FAREX: { expense_ratio_pct: 0.9, price: EMERGING },
    NOFEX: { expense_ratio_pct: undefined, price: US },
  };
  const funds = {
    CHEAP: FUNDS.CHEAP,
    TINY: { expense_ratio_pct: 0.01, price: US, aum: 5e6 },
    'UCI.L': { expense_ratio_pct: 0.01, price: US, ucits: true, region: 'EU' },
  };
  const { say } = await holding({ funds, mutualFunds }, ['BONDX', 'FAREX', 'NOFEX']);
  await say('/portfolio add PLANX 1000 cost=67');
  const reply = await say('/portfolio improve');
  expect(cheaperOf(reply)).toEqual({ PLANX: 'CHEAP', BONDX: 'IDXBX' });
  expect(reply.json.cheaper_funds[0]).toMatchObject({ yearly_cost: 610, yearly_saving: 580, gain_on_sale: 33_000 });
  expect(reply.json).toMatchObject({ costly_funds: [{ symbol: 'FAREX' }], unknown_fees: ['NOFEX'] });
  expect(reply.card.title).toMatch(/^2 cheaper funds would save \$\d+ a year$/);
  expect(reply.text).toMatch(/PLANX → CHEAP saves \$580 a year\nYou pay \$610[\s\S]*takes 6 years[\s\S]*401\(k\)/);
});

it('does not take all of Europe for the eurozone', async () => {
  const funds = {
    ZONE: { ...FUNDS.DEAR, name: 'Synthetic Eurozone Fund' },
    WIDE: { ...FUNDS.CHEAP, name: 'Synthetic Europe Fund' },
  };
  expect(cheaperOf(await (await holding({ funds }, ['ZONE'])).say('/portfolio improve'))).toEqual({});
});

it('keeps to UCITS, the index, the hedging and the payout of a European fund', async () => {
  const fund = (name, fee, more = {}) => ({
    name,
    expense_ratio_pct: fee,
    index: 'MSCI World',
    ucits: true,
    region: 'EU',
    price: US,
    ...more,
  });
  const funds = {
    'HELD.DE': fund('A MSCI World Acc', 0.2),
    'SAME.DE': fund('B MSCI World 1C', 0.12),
    'PAYS.DE': fund('C MSCI World Dist', 0.05),
    'HEDGE.DE': fund('D MSCI World EUR Hedged Acc', 0.05),
    USA: fund('E MSCI World', 0.03, { ucits: false, region: 'US' }),
    OLD: fund('F MSCI World Acc', 0.3, { ucits: false, region: 'US' }),
  };
  const { say } = await holding({ funds }, ['HELD.DE', 'OLD']);
  expect(cheaperOf(await say('/portfolio improve'))).toEqual({ 'HELD.DE': 'SAME.DE', OLD: 'USA' });
  await say('/criteria set home_region=EU');
  expect(cheaperOf(await say('/portfolio improve'))).toEqual({ 'HELD.DE': 'SAME.DE', OLD: 'SAME.DE' });
});

it('finds a cheaper fund on live data, and says so when a source is down', async () => {
  const name = (issuer) => `${issuer} Total Stock Market Fund`;
  const funds = { DEAR: { ...FUNDS.DEAR, name: name('Dear') }, CHEAP: { ...FUNDS.CHEAP, name: name('Cheap') } };
  const market = await fakeMarket(syntheticMarket({ funds }));
  onTestFinished(() => market.close());
  const { say } = await testApp(market.env, { now: market.now, pace: 0.001 });
  expect((await say('/portfolio add DEAR 100')).error).toBeUndefined();
  expect((await say('/portfolio show')).error).toBeUndefined();
  market.spoil = (_, { href }) => (href.includes('CHEAP') ? { status: 404, body: 'Gone' } : undefined);
  expect(await say('/portfolio improve')).toMatchObject({
    error: undefined,
    json: { cheaper_funds: [], warnings: expect.arrayContaining([expect.stringContaining('Yahoo')]) },
  });
  market.spoil = undefined;
  market.today = '2024-07-01';
  expect(cheaperOf(await say('/portfolio improve'))).toEqual({ DEAR: 'CHEAP' });
});
