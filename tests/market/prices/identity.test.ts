import { describe, expect, it } from 'vitest';
import { steady } from '../../support/synthetic-market.ts';
import { liveMarket } from './live-market.ts';

describe('a coin with no genesis date', () => {
  async function uniswap(pair) {
    const live = await liveMarket({ coins: { UNI: { name: 'Uniswap', inception: '' } } });
    const { byTicker } = live.market.world;
    const coin = byTicker.get('UNI-USD');
    // Under its real id, its launch date would come from the shipped table.
    coin.geckoId = 'unlisted-uniswap';
    byTicker.set('UNI-USD', { ...coin, name: 'UNICORN Token' });
    if (pair) byTicker.set(pair, { ...coin, ticker: pair });
    return live;
  }

  it.each(['crypto:UNI', 'UNI7083-USD', 'uniswap'])("is as old as Yahoo's numbered pair, asked as %s", async (text) => {
    const { json } = await (await uniswap('UNI7083-USD')).say(`/score ${text}`);
    expect(json).toMatchObject({ symbol: 'UNI', asset_type: 'crypto', provisional: false });
    // It first traded on 2021-01-04, and today is 2024-06-28.
    expect(json.metrics.age_months).toBeCloseTo(41.8, 0);
  });

  it("has an unknown age where only CoinGecko's one year of prices is known", async () => {
    const { json } = await (await uniswap(undefined)).say('/score crypto:UNI');
    expect([json.metrics.age_months, json.provisional]).toEqual([null, true]);
  });
});

describe("a listing that is served with its issuer's statements", () => {
  const ISSUER = { name: 'Acme Corporation' };

  it.each([
    ['ACM-PL', 'ACM-PL', ISSUER.name, 'preferred shares'],
    ['ACM.PRL', 'ACM-PL', ISSUER.name, 'preferred shares'],
    ['ACMEP', 'ACMEP', ISSUER.name, 'preferred shares'],
    ['ACM-WT', 'ACM-WT', ISSUER.name, 'warrants'],
    ['ACMEW', 'ACMEW', ISSUER.name, 'warrants'],
    ['ACMEU', 'ACMEU', ISSUER.name, 'units'],
    ['ACM.U', 'ACM-UN', ISSUER.name, 'units'],
    ['ACMER', 'ACMER', ISSUER.name, 'rights'],
    ['ACMB', 'ACMB', 'Acme Corporation 5.35% Global Notes due 2066', 'listed notes'],
  ])('is refused with the reason when asked as %s', async (asked, symbol, name, reason) => {
    const { say, market } = await liveMarket({ stocks: { ACME: ISSUER } });
    const { byTicker } = market.world;
    byTicker.set(symbol, { ...byTicker.get('ACME'), ticker: symbol, name });
    expect((await say(`/score ${asked}`)).error).toMatch(new RegExp(`${reason}.* are not graded`));
    expect((await say('/score ACME')).json.grade).toBe('A+');
  });

  it('is graded when it only looks like one of those', async () => {
    const names = {
      PFBC: 'Preferred Bank',
      UNTC: 'Unit Corporation',
      GOOG: 'Alphabet Inc.',
      GOOGL: 'Alphabet Inc.',
      SNOW: 'Snowflake Inc.',
      ARRO: 'Arrow Tools Inc.',
      ARROW: 'Quiver Holdings Inc.',
      'BRK.B': 'Berkshire Hathaway Inc.',
      EPD: 'Enterprise Products Partners L.P. Common Units',
    };
    const stocks = Object.fromEntries(Object.entries(names).map(([symbol, name]) => [symbol, { name }]));
    const { say } = await liveMarket({ stocks });
    for (const symbol of Object.keys(names)) expect((await say(`/score ${symbol}`)).json?.grade, symbol).toBe('A+');
  });
});

it.each([
  ['is flat at $1', { name: 'Harbor Dollar Yield', price: 1 }],
  ['only earns interest', { name: 'Harbor Short Term', price: (date) => 1 + Date.parse(date) / 6e11 }],
  ['is named for a fund', { name: 'Harbor USD Institutional Digital Liquidity Fund' }],
  ['is named for a share', { name: 'Acme xStock' }],
])('does not grade a token that %s, and says why', async (_, token) => {
  const { say } = await liveMarket({ coins: { TOKEN: token } });
  expect((await say('/score crypto:TOKEN')).error).toContain('tokens that only track a fund');
});

it('grades a coin whose tiny price is rounded so far that it stands still on most days', async () => {
  const price = (date) => Number((1e-5 + 3e-6 * Math.sin(Date.parse(date) / 2e9)).toFixed(6));
  const { say } = await liveMarket({ coins: { TINY: { price } } });
  expect((await say('/score crypto:TINY')).json).toMatchObject({ symbol: 'TINY', metrics: { kind: 'coin' } });
});

describe('a fund', () => {
  const asEquity = {
    chart: ({ meta }) => meta.instrumentType === 'ETF' && Object.assign(meta, { instrumentType: 'EQUITY' }),
    quote: (quote) => quote.quoteType === 'ETF' && Object.assign(quote, { quoteType: 'EQUITY' }),
  };

  it.each([
    ['CSPX.L', 'iShares Core S&P 500 UCITS ETF USD (Acc)'],
    ['ZZZZ.L', 'Harbor World UCITS ETF'],
    ['ZZZZ.DE', 'Harbor World Index'],
  ])('is graded as a fund when Yahoo types %s as an equity', async (symbol, name) => {
    const funds = { [symbol]: { name, region: 'EU', price: steady() } };
    const { json } = await (await liveMarket({ funds }, { edits: asEquity })).say(`/score ${symbol}`);
    expect(json).toMatchObject({ asset_type: 'etf', provisional: false, metrics: { aum: 2e10 } });
  });

  it('has a known fee when that is 0.00%', async () => {
    const { json } = await (await liveMarket({ funds: { FREE: { expense_ratio_pct: 0 } } })).say('/score FREE');
    expect(json).toMatchObject({ grade: 'A+', provisional: false, metrics: { expense_ratio: 0 } });
  });

  it.each([
    ['leaves it out', undefined],
    ['writes 0 in a profile that has no fee data', 0],
  ])('has an unknown fee when Yahoo %s', async (_, annualReportExpenseRatio) => {
    const summary = ({ fundProfile = {} }) =>
      Object.assign(fundProfile, { feesExpensesInvestment: { annualReportExpenseRatio } });
    const { say } = await liveMarket({ funds: { BARE: { expense_ratio_pct: '' } } }, { edits: { summary } });
    expect((await say('/score BARE')).json).toMatchObject({ provisional: true, metrics: { expense_ratio: null } });
  });
});
