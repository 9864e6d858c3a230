import { expect, it } from 'vitest';
import { SharedYear } from '../../src/portfolio/risk.ts';
import { seriesOf } from '../../src/scoring/series.ts';
import { testApp } from '../support/chat.ts';
import { filesEnv } from '../support/context.ts';
import { steady, syntheticMarket } from '../support/synthetic-market.ts';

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

it('replaces a stock from its own sector first, each replacement once, and never with one that is held', async () => {
  const stocks = {
    BIG: { ...INDEBTED, sector: 'Utilities', price: (date) => 3 * US(date) },
    CARE: { ...INDEBTED, sector: 'Health Care' },
    LAST: { ...INDEBTED, sector: 'Energy', price: (date) => US(date) / 3 },
    HELD: { sector: 'Utilities' },
    CURE: { sector: 'Health Care', market_cap: 9e12 },
    CHIP: { sector: 'Information Technology' },
  };
  const reply = await (await holding({ stocks, funds: { FUND: {} } }, ['BIG', 'CARE', 'LAST', 'HELD'])).say(
    '/portfolio improve',
  );
  expect(swapsOf(reply)).toEqual({ BIG: 'CHIP', CARE: 'CURE' });
  expect(reply.json.portfolio_improvements.map((each) => each.implementation_priority)).toEqual([1, 1]);
  expect(reply.text).toMatch(
    /With every swap[\s\S]*No A\+ is left in Utilities[\s\S]*LAST.*no A\+ stock is left[\s\S]*Tax and trading costs are left out/,
  );
  expect(reply.json.after.weighted_score).toBeGreaterThan(reply.json.before.weighted_score);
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
    FAIR: { statement: { debt: 9e11, operating_income: 1e8 }, sector: 'Energy', price: (date) => 1.1 * US(date) },
    POOR: { ...INDEBTED, sector: 'Energy', price: US },
    BEST: { sector: 'Energy' },
  };
  const reply = await (await holding({ stocks }, ['FAIR', 'POOR'])).say('/portfolio improve');
  expect(swapsOf(reply)).toEqual({ POOR: 'BEST' });
  expect(reply.json.no_replacement).toMatchObject([{ symbol: 'FAIR' }]);
});
