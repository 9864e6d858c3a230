import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { expect, it, onTestFinished } from 'vitest';
import { companyReply } from '../../src/market/vendors/yahoo/profile.ts';
import { loopback } from '../fakes/loopback.ts';
import { patientFetch } from '../fakes/market/market.ts';
import { testApp } from '../support/chat.ts';
import { filesEnv, scratchFolder } from '../support/context.ts';
import { recording } from './recordings.ts';
import { describeWithRealData, shared } from './shared.ts';
import { yahooRecordings } from './yahoo-recordings.ts';

const textOf = (path) =>
  (path.endsWith('.gz') ? gunzipSync(readFileSync(shared(path))) : readFileSync(shared(path))).toString();
const rowsOf = (path) => parse(textOf(path), { columns: true, bom: true });
const valueIn = (text, name, date) => Number(new RegExp(`^${name},${date},([\\d.]+)`, 'm').exec(text)[1]);

async function onRecordings(today) {
  const filings = ['company_tickers', 'companyfacts-AAPL', 'companyfacts-NVDA'].map((name) => recording('sec', name));
  const yahoo = await loopback(yahooRecordings);
  const sec = await loopback(({ pathname }) => filings.find(({ url }) => url.pathname === pathname));
  onTestFinished(() => [yahoo, sec].forEach((server) => void server.close()));
  const env = {
    DISCOVERY_DATA_PROVIDERS: 'sec,yahoo',
    DISCOVERY_CONTACT_EMAIL: 'operator@example.com',
    DISCOVERY_YAHOO_URL: yahoo.url,
    DISCOVERY_SEC_URL: sec.url,
  };
  return testApp(env, { now: () => Date.parse(`${today}T23:00:00Z`), pace: 0.01, fetch: patientFetch });
}

function recordedClose(name, date) {
  const [{ timestamp, indicators }] = JSON.parse(recording('yahoo', name).body).chart.result;
  return indicators.adjclose[0].adjclose[
    timestamp.findIndex((time) => new Date(time * 1000).toISOString().startsWith(date))
  ];
}

describeWithRealData('views of real files', () => {
  it("gives AAPL's returns, statements and place in its sector", async () => {
    const { say } = await testApp(filesEnv(shared('market')));
    const [prices, macro] = [textOf('market/stock/prices.csv.gz'), textOf('market/macro.csv')];
    const change = (text, name, from) => valueIn(text, name, '2026-08-21') / valueIn(text, name, from) - 1;
    const { performance } = (await say('/score AAPL view=performance')).json;
    expect(performance.returns.ytd).toBeCloseTo(change(prices, 'AAPL', '2025-12-31'), 5);
    expect(performance.returns['5y']).toBeCloseTo(change(prices, 'AAPL', '2021-08-20'), 5);
    expect(performance.benchmark.returns['1y']).toBeCloseTo(change(macro, 'sp500_total_return', '2025-08-21'), 5);

    const filed = rowsOf('market/stock/statements.csv').findLast(({ symbol }) => symbol === 'AAPL');
    expect((await say('/score AAPL view=financials')).json.financials.at(-1)).toMatchObject({
      period_end: filed.period_end,
      revenue: Number(filed.revenue),
      free_cash_flow: filed.operating_cash_flow - filed.capex,
    });

    const ratios = rowsOf('market/stock/assets.csv')
      .filter(({ sector, price_earnings }) => sector === 'Information Technology' && price_earnings > 0)
      .map(({ price_earnings }) => Number(price_earnings))
      .sort((a, b) => a - b);
    const middle = (ratios[Math.floor((ratios.length - 1) / 2)] + ratios[Math.floor(ratios.length / 2)]) / 2;
    expect((await say('/score AAPL view=peers')).json.peers.metrics.price_earnings.median).toBeCloseTo(middle, 4);
  });

  it('measures the overlap of top holdings and of whole lists', async () => {
    const folder = scratchFolder();
    mkdirSync(join(folder, 'etf'));
    cpSync(shared('market/etf/assets.csv'), join(folder, 'etf/assets.csv'));
    const top = rowsOf('holdings/top-holdings.csv.gz').filter(({ fund }) => ['VOO', 'QQQ'].includes(fund));
    const whole = (fund) =>
      rowsOf(`holdings/${fund}.csv`).map((row) => ({
        fund,
        symbol: row.Ticker,
        name: row.Name,
        weight: row['Weight (%)'],
      }));
    const rows = [...top, ...whole('IVV'), ...whole('DGRO')];
    const lines = rows.map(({ fund, symbol, name, weight }) => `${fund},"${symbol}","${name}",${weight}`);
    writeFileSync(join(folder, 'etf/holdings.csv'), ['fund,symbol,name,weight', ...lines].join('\n'));
    const weightIn = (fund, symbol) => rows.find((row) => row.fund === fund && row.symbol === symbol)?.weight ?? 0;
    const { say } = await testApp(filesEnv(folder));
    for (const [first, second, partial] of [
      ['VOO', 'QQQ', true],
      ['IVV', 'DGRO', false],
    ]) {
      const percent = rows
        .filter(({ fund }) => fund === first)
        .reduce((total, row) => total + Math.min(row.weight, weightIn(second, row.symbol)), 0);
      const [overlap] = (await say(`/compare ${first} ${second}`)).json.overlap;
      expect(overlap).toMatchObject({ weight: expect.closeTo(percent / 100, 4), lower_bound: partial });
    }
  });
});

describeWithRealData('views of recorded replies', () => {
  it("gives SPY's returns beside the price index, which is the only one recorded", async () => {
    const { json, text } = await (await onRecordings('2026-03-24')).say('/score SPY view=performance as_of=2026-03-20');
    const change = (name) => recordedClose(name, '2026-03-20') / recordedClose(name, '2025-03-20') - 1;
    expect(json.performance.returns['1y']).toBeCloseTo(change('chart-SPY-1d-2021-03-24-to-2026-03-24'), 4);
    expect(json.performance.benchmark.returns['1y']).toBeCloseTo(
      change('chart-IDX_GSPC-1d-2023-04-21-to-2026-04-17'),
      4,
    );
    expect(text).toContain('without its dividends');
  });

  it("gives AAPL's trailing year and description, and no rank among the few recorded peers", async () => {
    const { say } = await onRecordings('2026-07-17');
    const { financials, company } = (await say('/score AAPL view=financials')).json;
    expect(financials.slice(-2)).toMatchObject([
      { period: 'fiscal_year', revenue: 416_161e6 },
      { period: 'trailing_year', net_income: (112_010 + 42_097 - 36_330) * 1e6 },
    ]);
    expect(company.description).toMatch(/^Apple Inc\. designs/);
    expect((await say('/score AAPL view=peers')).text).toContain('Too few Information Technology stocks');
  });

  it("reads the first day of BABA's earnings window as an estimate", () => {
    const { nextEarnings } = companyReply.parse(JSON.parse(recording('yahoo', 'quoteSummary-BABA-all').body));
    expect(nextEarnings).toEqual({ date: '2025-05-12', estimated: true });
  });

  it("gives QQQ's ten holdings and sectors, and none for a past date", async () => {
    const { say } = await onRecordings('2026-07-17');
    const { holdings } = (await say('/score QQQ view=holdings')).json;
    expect(holdings).toMatchObject({ known_count: 10, complete: false });
    expect(holdings.sectors[0]).toEqual({ sector: 'Information Technology', weight: 0.5083 });
    const { grade } = (await say('/score AAPL')).json;
    expect(holdings.top[0]).toMatchObject({ symbol: 'AAPL', weight: 0.090070695, grade });
    expect((await say('/compare QQQ SPY')).text).toContain('no holdings of SPY');
    expect((await say('/score SPY view=holdings as_of=2026-03-20')).text).toContain('from 2026-03-20 or earlier');
  });
});
