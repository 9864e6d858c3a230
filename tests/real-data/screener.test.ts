import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, it, onTestFinished } from 'vitest';
import { fakeMarket, patientFetch } from '../fakes/market/market.ts';
import { testApp } from '../support/chat.ts';
import { filesEnv } from '../support/context.ts';
import { describeWithRealData, shared } from './shared.ts';

/** The table's rows, read without the product's parser. */
function rowsOf(path) {
  const cells = (line) => line.split(/,(?=(?:[^"]*"[^"]*")*[^"]*$)/);
  const [header, ...rows] = readFileSync(shared(path), 'utf8').trim().split(/\r?\n/).map(cells);
  return rows.map((row) => Object.fromEntries(header.map((name, at) => [name, row[at]])));
}

const cheapPayers = () =>
  rowsOf('market/stock/assets.csv')
    .filter((row) => row.price_earnings > 0 && row.price_earnings < 20 && row.dividend_yield_pct > 3)
    .sort((a, b) => b.dividend_yield_pct - a.dividend_yield_pct);

const symbols = (rows) => rows.map(({ symbol }) => symbol);
const firstCells = ({ table }) => table.rows.map(([{ text }]) => text);

async function liveApp(today) {
  const market = await fakeMarket(shared('market'), { today });
  onTestFinished(market.close);
  const env = { ...market.env, DISCOVERY_TIMEOUT_SECONDS: '3600' };
  return { market, ...(await testApp(env, { now: market.now, fetch: patientFetch, pace: 0.02 })) };
}

describeWithRealData('searches with conditions on real data', () => {
  it('finds the stocks that the table says, in its order, with the grades of /score', async () => {
    const { say } = await testApp(filesEnv(shared('market')));
    const { json } = await say('/discover stock price_earnings<20 dividend_yield>3% sort=dividend_yield');
    const expected = cheapPayers();
    expect(symbols(json.matches).sort()).toEqual(symbols(expected).sort());
    expect(json.matches.map(({ values }) => values.dividend_yield)).toEqual(
      expected.map((row) => expect.closeTo(row.dividend_yield_pct / 100, 6)),
    );
    expect(json).toMatchObject({ total_matches: expected.length, rescaled: false });
    expect(json.matches[0].final_score).toBe((await say(`/score ${expected[0].symbol}`)).json.final_score);

    const byCriteria = await say('/discover stock min_roe=5% sort=roe order=asc');
    expect(byCriteria.text).toContain('rescaled the grades');
    expect((await say('/discover stock max_debt_to_equity=0.5 name=progressive')).text).toContain(
      'PGR passed with debt to equity not measured',
    );
  }, 120_000);

  it("ranks the week's gainers as the closes do, and takes no split for a loss", async () => {
    const { say } = await testApp(filesEnv(shared('market')));
    const text = gunzipSync(readFileSync(shared('market/stock/prices.csv.gz'))).toString();
    const closesOn = (date) =>
      new Map(
        [...text.matchAll(new RegExp(`^([^,]+),${date},([\\d.]+)`, 'gm'))].map(([, name, close]) => [name, close]),
      );
    const before = closesOn('2026-08-14');
    const expected = [...closesOn('2026-08-21')]
      .map(([symbol, close]) => [symbol, close / before.get(symbol) - 1])
      .filter(([, gain]) => gain > 0)
      .sort((a, b) => b[1] - a[1]);
    const { json } = await say('/discover stock gainers limit=5');
    expect(json.matches.map(({ symbol, values }) => [symbol, values.return_1w])).toEqual(
      expected.slice(0, 5).map(([symbol, gain]) => [symbol, expect.closeTo(gain, 5)]),
    );
    expect(symbols((await say('/discover stock return_1m<-40%')).json.matches)).not.toContain('MNST');
  }, 120_000);

  it('gives a company and an index one line, and keeps every symbol in the JSON', async () => {
    const { say } = await testApp(filesEnv(shared('market')));
    const stocks = await say('/discover stock');
    expect(firstCells(stocks.card).filter((symbol) => symbol.startsWith('GOOG'))).toHaveLength(1);
    expect(symbols(stocks.json.matches)).toEqual(expect.arrayContaining(['GOOG', 'GOOGL']));
    const funds = await say('/discover etf "S&P 500"');
    const trackers = ['SPYM', 'VOO', 'IVV', 'SPY'];
    // At 0.02%, SPYM has the lowest fee of them.
    expect(firstCells(funds.card).filter((symbol) => trackers.includes(symbol))).toEqual(['SPYM']);
    expect(symbols(funds.json.matches)).toEqual(expect.arrayContaining(trackers));
  }, 120_000);

  it('answers from the market table on live data, with the figures of /score', async () => {
    const { say, market } = await liveApp('2026-08-21');
    const { json } = await say('/discover stock pe<20 yield>3% sort=yield limit=4');
    expect(symbols(json.matches)).toEqual(symbols(cheapPayers()).slice(0, 4));
    expect(json.coverage).toMatch(/The market table lists Nasdaq's US stocks/);
    expect(json.total_matches).toBeGreaterThanOrEqual(cheapPayers().length);
    // Reading every match in full would take several requests for each, on top of the listing.
    expect(market.total()).toBeLessThan(200);

    const gainers = await say('/discover stock gainers');
    expect(gainers.text).not.toContain('covers only');
    expect(gainers.json.matches[0].symbol).toBe('MRNA');
    const { matches } = (await say('/discover stock roe>30% limit=3')).json;
    expect(matches).toHaveLength(3);
    for (const { symbol, values } of matches) {
      expect(values.roe).toBeGreaterThan(0.3);
      expect(values.roe).toBe((await say(`/score ${symbol}`)).json.metrics.roe);
    }
  }, 180_000);

  it('finds the largest cheap US funds on live data', async () => {
    const { say } = await liveApp('2026-08-20');
    const expected = rowsOf('market/etf/assets.csv')
      .filter((row) => row.region === 'US' && row.expense_ratio_pct !== '' && row.expense_ratio_pct < 0.05)
      .sort((a, b) => b.aum - a.aum);
    const { json } = await say('/discover etf fee<0.05 region=US sort=size limit=3');
    expect(symbols(json.matches)).toEqual(symbols(expected).slice(0, 3));
  }, 180_000);
});
