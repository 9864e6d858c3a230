import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, it, onTestFinished } from 'vitest';
import { SCREENER, stocksOf } from '../../src/market/vendors/nasdaq-screener.ts';
import { sparkReply } from '../../src/market/vendors/yahoo/spark.ts';
import { typeNamed } from '../../src/scoring/registry.ts';
import { DEFAULT_SETTINGS as settings } from '../../src/scoring/settings.ts';
import { screen } from '../../src/screening/screen.ts';
import { fakeMarket, patientFetch } from '../fakes/market/market.ts';
import { filesEnv, testServices } from '../support/context.ts';
import { describeWithRealData, shared } from './shared.ts';

const reply = (name) => readFileSync(shared(`feeds/quotes/${name}`));
const screenerRows = (exchange) => JSON.parse(gunzipSync(reply(`nasdaq-screener-rows-${exchange}.json.gz`)).toString());
const EXCHANGES = ['nasdaq', 'nyse', 'amex'];

const asc = { order: 'asc' };
/** The searches marked `held` were written with the rest, and first run after the other twenty passed. */
const SEARCHES = {
  large: [
    { sort: 'change' },
    { sort: 'change', ...asc },
    { sort: 'return_1w' },
    { sort: 'return_1y', ...asc },
    { sort: 'return_ytd', where: 'size>100bn' },
    { sort: 'yield', where: 'pe<20' },
    { sort: 'size', sector: 'tech' },
    { sort: 'pe', ...asc, sector: 'energy' },
    { sort: 'margin' },
    { sort: 'growth', where: 'roe>20%' },
    { where: 'pe<15 yield>3%' },
    { sort: 'size', where: 'price<30' },
    { held: true, sort: 'return_3m', sector: 'financials' },
    { held: true, sort: 'operating_margin', where: 'sector!=tech' },
    { held: true, sort: 'from_high', ...asc },
    { held: true, sort: 'return_5y', where: 'yield>2%' },
    { held: true, sort: 'revenue', where: 'margin>15%' },
  ],
  small: [
    { sort: 'change', ...asc },
    { sort: 'return_1m' },
    { sort: 'return_1w', ...asc, where: 'price<10' },
    { sort: 'growth', where: 'margin>10%' },
    { sort: 'roe' },
    { sort: 'return_1y', sector: 'health' },
    { held: true, sort: 'return_ytd', ...asc },
    { held: true, sort: 'volatility', ...asc },
    { held: true, sort: 'price', where: 'growth>20%' },
  ],
  funds: [
    { sort: 'size', where: 'fee<0.05' },
    { sort: 'size', sector: 'bonds' },
    { held: true, sort: 'return_1y' },
    { held: true, sort: 'fee', ...asc, where: 'size>50bn' },
  ],
};

/** The fakes, with the sectors that Nasdaq really gives, and bulk closes that lack dividends. */
async function liveMarket(folder, today) {
  const market = await fakeMarket(shared(folder), { today });
  onTestFinished(market.close);
  const { world } = market;
  const real = new Map(EXCHANGES.flatMap(screenerRows).map((row) => [row.symbol.replace('/', '.'), row]));
  const isTraded = (stock) => Date.parse(today) / 86_400_000 - world.series(stock).days.at(-1) < 7;
  world.stocks = world.stocks.filter(isTraded);
  for (const stock of world.stocks) {
    const { sector, industry } = real.get(stock.symbol) ?? {};
    if (sector !== undefined) stock.nasdaq = { sector, industry };
  }
  world.sparkCloses = (listing) => {
    const { days, values } = world.series(listing);
    const paid = 1 + (listing.figures.dividend_yield ?? 0);
    return { days, values: values.map((value, i) => value * paid ** ((days.at(-1) - days[i]) / 365)) };
  };
  const env = { ...market.env, DISCOVERY_TIMEOUT_SECONDS: '3600' };
  return { market, open: () => testServices(env, { now: market.now, fetch: patientFetch, pace: 0.002 }) };
}

async function everyStock({ market, open }) {
  const services = await open();
  const snapshots = [];
  for (const { asset } of market.world.stocks)
    snapshots.push((await services.market.read(asset, { span: 'long' })).snapshot);
  return { ...(await services.market.macro({})), snapshots };
}

/** Only 156 of the funds have prices, so loading each of the 9,610 would add nothing to what the files give. */
const everyFund = async ({ market }) =>
  (await testServices(filesEnv(shared('market')))).market.universe(typeNamed('etf'), { asOf: market.today });

describeWithRealData('the market table on real data', () => {
  it("keeps the common shares of Nasdaq's screener, and nothing else", () => {
    const stocks = EXCHANGES.flatMap((each) =>
      stocksOf(SCREENER.parse({ data: { rows: screenerRows(each) } }).data.rows),
    );
    const symbols = new Set(stocks.map(({ symbol }) => symbol));
    expect(['BRK.B', 'GOOGL', 'ET', 'ITUB', 'CMCSA', 'AB'].filter((symbol) => !symbols.has(symbol))).toEqual([]);
    const others = ['GOOGM', 'TBB', 'STRC', 'RCKTW', 'PPLC', 'SOMN', 'BTSGU', 'HBANM', 'RAC.WS', 'AGNCN'];
    expect(others.filter((symbol) => symbols.has(symbol))).toEqual([]);
    const { rows } = SCREENER.parse(JSON.parse(reply('nasdaq-screener-envelope-2-rows.json').toString())).data;
    expect(stocksOf(rows)).toMatchObject([
      { symbol: 'BRK.B', price: 505.18, change: expect.closeTo(-0.00392, 6), sector: undefined },
      { symbol: 'BYD', name: 'Boyd Gaming Corporation', marketCap: 5219564942, sector: 'Consumer Discretionary' },
    ]);
  });

  it("reads Yahoo's closes in bulk past a null, and refuses the older shape", () => {
    const closes = sparkReply.parse(JSON.parse(reply('spark.json').toString()));
    expect([closes.get('AAPL').values.at(-1), closes.get('HSBA.L').values.at(-1)]).toEqual([324.99, 1545.2]);
    expect(sparkReply.safeParse(JSON.parse(reply('yahoo-spark-v7-AAPL-5d.json').toString())).success).toBe(false);
  });

  it.each([
    ['large', 'market', '2026-08-21', 'stock', everyStock],
    ['small', 'small-caps', '2024-06-28', 'stock', everyStock],
    ['funds', 'market', '2026-08-20', 'etf', everyFund],
  ])(
    'gives the same top ten as loading every asset: %s',
    async (name, folder, today, typeName, loadEvery) => {
      const type = typeNamed(typeName);
      const live = await liveMarket(folder, today);
      const everything = await loadEvery(live);
      const services = await live.open();
      const top = ({ matches }) => matches.slice(0, 10).map(({ snapshot }) => snapshot.asset.symbol);
      for (const { held: _, ...search } of SEARCHES[name]) {
        const request = { settings, regions: ['US'], ...search, shown: 10 };
        const expected = top(screen(type, everything, request));
        const found = await services.discovery.screen(type, request, {});
        expect.soft(expected, JSON.stringify(search)).toHaveLength(10);
        expect.soft(top(found), JSON.stringify(search)).toEqual(expected);
      }
    },
    900_000,
  );
});
