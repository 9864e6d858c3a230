import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { divide } from '../../../src/features/portfolio/plan.ts';
import { testApp } from '../../support/chat.ts';
import { filesEnv } from '../../support/context.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';

const from = (before, now) => (date) =>
  before + (now - before) * Math.min(1, Math.max(0, (Date.parse(date) - Date.parse('2023-07-01')) / 2e10));
const MARKET = {
  stocks: { ACME: { price: from(80, 100), dividend_yield_pct: 2 } },
  funds: {
    WIDE: { price: 10, index: 'Wide 500', dividend_yield_pct: 1 },
    SAME: { price: 10, index: 'Wide 500' },
    TRIP: { price: 10, structure: 'leveraged' },
    BOND: { price: 10, holds: 'bonds' },
    NITE: { price: 10, holds: 'bonds', name: 'Overnight Rate Swap' },
    LIFE: { price: 10, holds: 'other', name: 'Target Retirement 2030' },
  },
  mutualFunds: { CASXX: { price: 1, holds: 'cash' } },
  macro: { sp500: from(100, 110) },
};

async function after(...commands) {
  const app = await testApp(filesEnv(syntheticMarket(MARKET)));
  for (const command of commands) expect((await app.say(`/portfolio ${command}`)).error, command).toBeUndefined();
  return app;
}

const weights = (mix) => mix.map(({ weight }) => weight);

describe('show', () => {
  it('counts cash, money-market funds and Treasuries in the mix, and not among the holdings', async () => {
    const { say } = await after('add 78 ACME account=IRA', 'add 400 CASXX', 'cash 640EUR');
    const rows =
      'symbol,description,quantity,price,value\nBOND,Bond fund,40,10,400\n912797GK7,US Treasury Bill,600,100,600';
    await say(`/portfolio import account=Broker\n${rows}`, { platform: 'slack' });
    const { json, text } = await say('/portfolio show');
    // The euros are worth $800.
    expect(json).toMatchObject({ total_value: 8200, cash: 1200, total_with_cash: 10_000 });
    expect(json.holdings).toMatchObject([{ symbol: 'ACME', weight_with_cash: 0.78 }, { symbol: 'BOND' }]);
    expect(weights(json.allocation)).toEqual([0.78, 0.1, 0.12, 0]);
    expect(json.accounts.map(({ name, value }) => `${name} ${value}`)).toEqual([
      'IRA 7800',
      'Main 1200',
      'Broker 1000',
    ]);
    expect(text).toMatch(/ACME.* 78% /);
  });

  it('gives no mix where most of the money is in no class, and takes overnight deposits for cash', async () => {
    const { json, text } = await (await after('add 90 LIFE', 'add 5 WIDE', 'add 5 NITE')).say('/portfolio show');
    expect([weights(json.allocation), json.unclassified_value]).toEqual([[0.5, 0, 0.5, 0], 900]);
    expect(text).not.toContain('Stocks 50%');
  });

  it('gives the gain, the income and the past year, each with what it covers', async () => {
    const { json } = await (await after('add 10 ACME @ 50', 'add 100 WIDE')).say('/portfolio show');
    expect(json).toMatchObject({
      total_gain: { amount: 500, rate: 1, covered_share: 0.5 },
      yearly_income: { amount: 30, rate: 0.015, covered_share: 1 },
      // $800 and $1,000 a year ago are $2,000 now.
      past_year: { holdings: expect.closeTo(2000 / 1800 - 1, 3), sp500: 0.1 },
    });
  });

  it('says on the short card that one stock is large, that funds overlap and that one is leveraged', async () => {
    const { say } = await after('add 4 ACME', 'add 25 WIDE', 'add 15 SAME', 'add 10 TRIP', 'add 10 BOND');
    const { text } = await say('/portfolio show', { platform: 'discord' });
    for (const said of [
      '40% of your money is in one stock, ACME',
      'WIDE and SAME overlap, so this 40%',
      'TRIP is leveraged',
    ])
      expect(text).toContain(said);
  });
});

describe('target and plan', () => {
  it('keeps a target through an import and an undo, and refuses shares that are not whole', async () => {
    const { say } = await after('target stocks=0.8 bonds=0.2', 'add 1 ACME', 'undo');
    await say('/portfolio import\nsymbol,quantity\nWIDE,1', { platform: 'slack' });
    expect((await say('/portfolio target stocks=80 bonds=30')).error).toContain('add up to 110%');
    expect((await say('/portfolio target')).json.target).toEqual({ stocks: 0.8, bonds: 0.2, cash: 0, other: 0 });
    await say('/portfolio target clear=true');
    expect((await say('/portfolio plan 5000')).error).toContain('needs your own target');
  });

  it('buys only plain funds that are held, and leaves out a fund whose mix is not known', async () => {
    const held = ['add 20 ACME', 'add 300 WIDE', 'add 100 SAME', 'add 100 TRIP', 'add 100 BOND', 'add 900 LIFE'];
    const { json, text } = await (await after(...held, 'target stocks=80% bonds=20%')).say('/portfolio plan $2,000');
    // $7,000 and $1,000 become $8,000 and $2,000.
    expect(json.buys).toMatchObject([
      {
        asset_class: 'stocks',
        amount: 1000,
        funds: [
          { symbol: 'WIDE', amount: 750 },
          { symbol: 'SAME', amount: 250 },
        ],
      },
      { asset_class: 'bonds', amount: 1000, funds: [{ symbol: 'BOND', amount: 1000 }] },
    ]);
    expect(text).toMatch(/not known for 52.9% of your money .LIFE/);
  });

  it('names no fund where none is held, and says what the target would take', async () => {
    const { json } = await (await after('add 900 WIDE', 'target stocks=60 bonds=40')).say('/portfolio plan 1000');
    expect(json).toMatchObject({ buys: [{ asset_class: 'bonds', amount: 1000, funds: [] }], needed_for_target: 6000 });
  });

  it('spends the sum to the cent, and no transfer between classes comes nearer', () => {
    const four = (most) => fc.array(fc.nat(most), { minLength: 4, maxLength: 4 });
    const total = (numbers) => numbers.reduce((a, b) => a + b, 0);
    const parts = four(10).filter((each) => total(each) > 0);
    const property = fc.property(fc.integer({ min: 1, max: 1e8 }), four(1e6), parts, (cents, values, shares) => {
      const targets = shares.map((share) => share / total(shares));
      const buys = divide(cents / 100, values, targets);
      expect([Math.round(total(buys) * 100), Math.min(...buys) >= 0]).toEqual([cents, true]);
      const excess = values.map((value, at) => value + buys[at] - targets[at] * (total(values) + cents / 100));
      for (const [at, buy] of buys.entries()) if (buy > 0) expect(excess[at] - Math.min(...excess)).toBeLessThan(0.03);
    });
    fc.assert(property, { seed: 28 });
  });
});
