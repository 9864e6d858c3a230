import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { splitAssets } from '../../src/market/asset-list.ts';
import { Directory } from '../../src/market/directory.ts';
import { Market } from '../../src/market/market.ts';
import { mentionsIn } from '../../src/market/mentions.ts';
import { fakeMarket } from '../fakes/market/market.ts';
import { testServices } from '../support/context.ts';
import { syntheticMarket } from '../support/synthetic-market.ts';

const NAMES = {
  stock:
    'AAPL Apple Inc.|MSFT Microsoft|V Visa Inc.|MA Mastercard|T AT&T|TMUS T-Mobile US|HD Home Depot (The)|BAC Bank of America|DIS Walt Disney Company (The)|F Ford Motor Company|MMM 3M|XOM ExxonMobil|JNJ Johnson & Johnson|NWS News Corp|INTC Intel|TGT Target Corporation|GPN Global Payments|MS Morgan Stanley|CI Cigna|MSCI MSCI|COIN Coinbase|LAB Standard BioTools|GOLD Gold.com|NKE Nike, Inc.|BRK.B Berkshire Hathaway|KO Coca-Cola Company|COKE Coca-Cola Consolidated|TSN Tyson Foods',
  etf: 'VOO Vanguard S&P 500 ETF|SPY SPDR S&P 500 ETF|CASH A Cash Fund|VWCE.DE Vanguard FTSE All-World|RIVX A 2X Long Rivian ETF',
  crypto: 'BTC Bitcoin|BCH Bitcoin Cash|ETH Ethereum|XRP XRP|CRV Curve',
};
const directory = new Directory(
  Object.entries(NAMES).flatMap(([type, rows]) =>
    rows.split('|').map((row) => {
      const [symbol, ...name] = row.split(' ');
      return { id: `${type}:${symbol}`, type, symbol, name: name.join(' ') };
    }),
  ),
);
const market = new Market([
  {
    name: 'listing',
    find: async (query) => directory.find(query),
    suggest: async (query) => directory.suggest(query),
    directory: async () => directory,
  },
]);

it.each([
  ['DIS', ['disney', 'Walt Disney']],
  ['F', ['ford', 'ford motor']],
  ['MMM', ['3M']],
  ['XOM', ['exxon', 'Exxon Mobil']],
  ['TSN', ['tyson']],
  ['KO', ['coke', 'cocacola']],
  ['COKE', ['COKE', '$coke']],
  ['ETH', ['ether', 'ETHUSD', 'eth/eur']],
  ['XRP', ['ripple']],
  ['BTC', ['BTCUSDT', 'BINANCE:BTCUSDT', 'btc coin']],
  ['VWCE.DE', ['VWCE', 'vwra']],
  ['AAPL', ['AAPL · Apple Inc. (stock)', 'AAPL · Apple I', 'apple stock']],
])('finds %s from %j', async (symbol, texts) => {
  for (const text of texts) expect((await market.resolve(text)).asset.symbol, text).toBe(symbol);
});

it.each([
  ['sp500', /is an index.*VOO, IVV/],
  ['^GSPC', /is an index.*VOO, IVV/],
  ['nasdaq', /is an index.*NDAQ/],
  ['VFIAX', /a mutual fund, and no data provider in use has it/],
  ['PRGFX', /a mutual fund/],
  ['global', /Did you mean GPN/],
  ['CRVUSD', /No asset found/],
  ['rivian', /Check the spelling/],
])('picks no asset for %s, and says why', async (text, message) => {
  await expect(market.resolve(text)).rejects.toThrow(message);
});

it.each([
  ['bitcoin cash', 'BCH'],
  ['BITCOIN CASH', 'BCH'],
  ['T mobile', 'TMUS'],
  ['bank of america home depot nike', 'BAC HD NKE'],
  ['johnson and johnson and apple', 'JNJ AAPL'],
  ['AAPL v MSFT', 'AAPL MSFT'],
  ['aapl v msft', 'AAPL MSFT'],
  ['AAPL V MSFT', 'AAPL V MSFT'],
  ['v ma', 'V MA'],
  ['VOO or SPY', 'VOO SPY'],
  ['MS CI', 'MS CI'],
  ['AAPL COIN GOLD', 'AAPL COIN GOLD'],
  ['BRK B, Nike, Inc., and "home depot"', 'BRK.B NKE HD'],
  ['AAPL · Apple Inc. (stock), NKE · Nike, Inc. (stock)', 'AAPL NKE'],
  ['AAPL ZZZZ', 'AAPL ?'],
  ['bitcoin gold', '?'],
  ['apple bank', '?'],
  ['T bills', '?'],
  ['pocket lab', '?'],
])('reads the list "%s" as %s', async (text, expected) => {
  const names = await splitAssets(text, market, { most: 5, comparing: true });
  const assets = await Promise.all(names.map((name) => market.lookUp(name)));
  expect(assets.map((asset) => asset?.symbol ?? '?').join(' ')).toBe(expected);
});

it.each([
  ['news on Intel', 'INTC'],
  ["I think $msft beats Apple's phone, but IT IS ALL hype", 'MSFT AAPL'],
  ['Is Target a buy? My target is $200', 'TGT'],
  ['my target is bitcoin cash or Bank of America', 'BCH BAC'],
  ['Morgan likes https://example.com/AAPL and the S&P 500', ''],
])('finds in "%s" the assets %j', async (text, expected) => {
  expect((await mentionsIn(text, market)).map(({ asset }) => asset.symbol).join(' ')).toBe(expected);
});

it('reads any text as a list, and as prose, without failing', async () => {
  const piece = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('"', ',', 'v', 'and', 'apple', '·', '$', 'T'));
  await fc.assert(
    fc.asyncProperty(fc.array(piece), async (pieces) => {
      expect(await splitAssets(pieces.join(' '), market, { most: 5 })).not.toContain('');
      const ids = (await mentionsIn(pieces.join(' '), market)).map(({ asset }) => asset.id);
      expect(new Set(ids).size).toBe(ids.length);
    }),
  );
});

it('finds a UCITS fund without its suffix, and keeps a name whole, through the live vendors', async () => {
  const vendors = await fakeMarket(
    syntheticMarket({
      stocks: { PLNT: { name: 'Planet Fitness, Inc.' }, F: { name: 'Ford Motor Company' }, FORD: {} },
      funds: { 'VWCE.DE': { region: 'EU' } },
      coins: { BTC: { name: 'Bitcoin' }, BCH: { name: 'Bitcoin Cash' } },
    }),
  );
  onTestFinished(() => vendors.close());
  const { market: live } = await testServices(vendors.env, { now: vendors.now, pace: 0.001 });
  const names = await splitAssets('VWCE, planet fitness, ford bitcoin cash', live, { most: 5 });
  const assets = await Promise.all(names.map((name) => live.lookUp(name)));
  expect(assets.map((asset) => asset?.symbol)).toEqual(['VWCE.DE', 'PLNT', 'F', 'BCH']);
});
