import { describe, expect, it, onTestFinished } from 'vitest';
import { listingSymbol } from '../../../../src/market/exchanges.ts';
import { fakeMarket, patientFetch } from '../../../fakes/market/market.ts';
import { testApp } from '../../../support/chat.ts';
import { syntheticMarket } from '../../../support/synthetic-market.ts';

const MARKET = {
  stocks: {
    GOOD: {},
    AAPL: {},
    GOOGL: {},
    STX: { market_cap: 5e10 },
    SOL: { market_cap: 1e8 },
    '1234.HK': { region: 'other' },
    '000001.SZ': { region: 'other' },
  },
  funds: { FUND: {}, BTC: { name: 'Synthetic Coin Trust', aum: 2e10 } },
  coins: { BTC: { name: 'Bitcoin' }, SOL: { name: 'Solana' }, STX: { name: 'Stacks' } },
};

/** The app's fetch has no time-out, so a command that waited for a vendor that hangs would never end. */
async function live(hanging?: string) {
  const market = await fakeMarket(syntheticMarket(MARKET), { vendors: 'all' });
  onTestFinished(() => market.close());
  market.spoil = (vendor) => (vendor === hanging ? 'hang' : undefined);
  return { market, ...(await testApp(market.env, { now: market.now, pace: 0.001, fetch: patientFetch })) };
}

describe('while CoinGecko hangs', () => {
  it("a stock's or fund's card asks it nothing, however it was named", async () => {
    const { say, market } = await live('coingecko');
    const named = { GOOD: 'GOOD', FUND: 'FUND', STX: 'STX', GOOGLE: 'GOOGL', 'AAPL stock': 'AAPL', 'good us': 'GOOD' };
    for (const [text, symbol] of Object.entries(named))
      expect((await say(`/score "${text}"`)).json?.symbol, text).toBe(symbol);
    expect(market.counts().coingecko).toBe(0);
  });

  it('a list of coins from days ago decides between namesakes', async () => {
    const { services, market } = await live();
    market.today = '2024-06-20';
    await services.market.resolve('bitcoin');
    market.today = '2024-06-28';
    market.spoil = (vendor) => (vendor === 'coingecko' ? 'hang' : undefined);
    expect((await services.market.resolve('SOL')).asset.id).toBe('crypto:SOL');
  });
});

it.each(['BTC', 'SOL'])('asks CoinGecko where the listing %s may be the smaller namesake', async (symbol) => {
  const { services } = await live();
  expect((await services.market.resolve(symbol)).asset.id).toBe(`crypto:${symbol}`);
});

it("gives a stock's card while the Treasury has not answered", async () => {
  expect((await (await live('treasury')).say('/score GOOD')).json.grade).toBe('A+');
});

it('finds a numeric code however many zeros it was written with', async () => {
  const { services } = await live('coingecko');
  for (const text of ['01234.HK', '1234 hk', 'HKG:01234', 'HK.01234'])
    expect((await services.market.resolve(text)).asset.id, text).toBe('stock:1234.HK');
  expect((await services.market.resolve('1.SZ')).asset.id).toBe('stock:000001.SZ');
});

it.each([
  ['0700.HK', ['700.HK', '00700.HK', '700 HK EQUITY', 'HK.00700', 'SEHK:700']],
  ['80737.HK', ['80737.HK']],
  ['000858.SZ', ['858.SZ', 'SZ000858', 'SHE:000858']],
  ['600519.SS', ['600519.SH', 'SH600519', 'SHA:600519']],
  ['005930.KS', ['5930.KS', 'A005930.KS', '005930 KS', 'KRX:005930']],
  ['0050.TW', ['50.TW', '0050 TT']],
  ['006208.TW', ['006208.TW']],
  ['7203.T', ['7203 JP', 'TYO:7203']],
  ['BT-A.L', ['BT.A.L', 'BT.A LN']],
  ['BP.L', ['BP..L', 'BP. LN']],
  ['NOVO-B.CO', ['NOVO B.CO', 'NOVO_B.CO']],
  ['REI-UN.TO', ['REI.UN.TO', 'TSX:REI.UN']],
  ['AAPL', ['AAPL.US', 'AAPL US EQUITY', 'AAPL.O']],
])('writes %s for %j', (ours, written) => {
  expect(written.map(listingSymbol)).toEqual(written.map(() => ours));
});

it.each(['BRK.B', 'SAP SE', 'SIEMENS AG', 'NESN.SW', '2222.SR', 'BAC PR L', 'M&M.NS'])('leaves %s alone', (symbol) => {
  expect(listingSymbol(symbol)).toBe(symbol);
});
