import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { toDay } from '../../src/lib/dates.ts';
import { typeNamed } from '../../src/scoring/registry.ts';
import { fakeMarket, patientFetch } from '../fakes/market/market.ts';
import { testApp } from '../support/chat.ts';
import { scratchFolder } from '../support/context.ts';
import { END, steady, syntheticMarket } from '../support/synthetic-market.ts';

const stock = typeNamed('stock');
const NAMES = Array.from({ length: 60 }, (_, i) => `Q${String.fromCharCode(65 + Math.floor(i / 26), 65 + (i % 26))}`);
/** Each is smaller than the one before, and gains more on the last day. */
const STOCKS = Object.fromEntries(
  NAMES.map((symbol, i) => [
    symbol,
    {
      market_cap: (200 - 3 * i) * 1e9,
      price_earnings: 10 + i,
      price: (date) => steady()(date) * (date === END ? 0.9 + 0.005 * i + (i > 56 ? 0.03 * (i - 56) : 0) : 1),
    },
  ]),
);

async function open(env = {}) {
  const market = await fakeMarket(syntheticMarket({ stocks: STOCKS }));
  onTestFinished(market.close);
  const all = { ...market.env, DISCOVERY_DATABASE_URL: join(scratchFolder(), 'aplus.db'), ...env };
  const start = () => testApp(all, { now: market.now, fetch: patientFetch, pace: 0.002 });
  const app = await start();
  const search = async (text) => (await app.say(`/discover stock ${text}`)).json;
  const asked = (part) => market.servers.yahoo.requests.filter(({ url }) => url.pathname.includes(part));
  return { ...app, market, start, search, asked };
}

const symbols = ({ matches }) => matches.map(({ symbol }) => symbol);
const refuse = (part) => (_, url) => (url.pathname.includes(part) ? { status: 503, body: '' } : undefined);

describe('the market table', () => {
  it('finds the gainers among the smallest companies, and loads few others', async () => {
    const { search, asked } = await open();
    for (const sort of ['change', 'return_1w'])
      expect(symbols(await search(`sort=${sort} limit=3`))).toEqual(NAMES.slice(-3).reverse());
    expect(asked('chart/Q').length).toBeLessThan(10);
  });

  it('takes no split for a loss, and still finds the gain behind one', async () => {
    const { market, search, services } = await open();
    const split = NAMES.at(-1);
    market.world.byTicker.get(split).nasdaq = { pctchange: '-50.000%' };
    market.world.sparkCloses = (listing) => {
      const { days, values } = market.world.series(listing);
      const unsplit = (value, i) => (listing.symbol === split && days[i] < toDay(END) - 2 ? 4 * value : value);
      return { days, values: values.map(unsplit) };
    };
    const { rows } = await services.market.table(stock, {});
    expect(Math.min(...rows.flatMap(({ dayChange }) => dayChange ?? []))).toBeGreaterThan(-0.2);
    expect(symbols(await search('sort=return_1w order=asc limit=3'))).toEqual(NAMES.slice(0, 3));
    expect(symbols(await search('sort=return_1m limit=1'))).toEqual([split]);
  });

  it('is shared by a second process, which sends no request for it', async () => {
    const { market, services, start } = await open();
    const columns = ['statements', 'quotes', 'closes'];
    const figures = async ({ market: live }) =>
      (await live.table(stock, { columns })).rows.map((row) => [row.asset.symbol, row.figures, row.returns]);
    const first = await figures(services);
    const before = market.total();
    expect(await figures((await start()).services)).toEqual(first);
    expect(market.total()).toBe(before);
    expect(first.find(([symbol]) => symbol === 'QAB')[1]).toMatchObject({
      price_earnings: 11,
      profit_margin: expect.any(Number),
    });
  });

  it("lists the SEC's companies while Nasdaq is down, and says so", async () => {
    const { market, search } = await open();
    market.spoil = refuse('screener');
    const found = await search('sort=change limit=1');
    expect([symbols(found), found.coverage]).toEqual([NAMES.slice(-1), expect.stringContaining("the SEC's US stocks")]);
  });

  it('reads the largest, and says so, while closes in bulk are down', async () => {
    const { market, search } = await open();
    market.spoil = refuse('spark');
    const found = await search('sort=return_1w limit=1');
    expect(symbols(found)).toEqual([NAMES[39]]);
    expect(found.coverage).toContain('It has no 1-week return for 60, and only the 40 largest of those were read.');
  });

  it('says how old its quotes are while they are down', async () => {
    const { market, services } = await open();
    await services.market.table(stock, { columns: ['quotes'] });
    market.today = '2024-07-01';
    market.spoil = refuse('finance/quote');
    const { rows, coverage, origin } = await services.market.table(stock, { columns: ['quotes'] });
    expect(rows.find(({ asset }) => asset.symbol === 'QAB').figures.price_earnings).toBe(11);
    expect([coverage, origin.warnings.join()]).toEqual([
      expect.stringContaining('3 days ago'),
      expect.stringMatching(/Yahoo.*3 days old/),
    ]);
  });

  it('keeps a row whose figure for a criterion is yet to be fetched', async () => {
    const { search } = await open();
    expect(symbols(await search('max_debt_to_equity=2 sort=size limit=2'))).toEqual(NAMES.slice(0, 2));
  });

  it("finds a company that Nasdaq has in another sector, and takes over its profile's", async () => {
    const { market, search, services } = await open();
    const first = market.world.byTicker.get(NAMES[0]);
    first.nasdaq = { sector: 'Real Estate', industry: 'Business Services' };
    first.traits.sector = 'Financials';
    expect(symbols(await search('sector=financials sort=size limit=1'))).toEqual([NAMES[0]]);
    const { rows } = await services.market.table(stock, {});
    expect(rows.find(({ asset }) => asset.symbol === NAMES[0]).figures.sector).toBe('Financials');
  });

  it("gives a stock's peers, with the median of its whole sector", async () => {
    const { say } = await open();
    const { peers } = (await say('/score QAA view=peers')).json;
    expect([peers.count, peers.metrics.price_earnings]).toEqual([
      10,
      { value: 10, median: 39.5, known: 59, higher: 59 },
    ]);
  });
});
