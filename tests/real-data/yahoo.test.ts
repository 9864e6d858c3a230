import { expect, it, onTestFinished } from 'vitest';
import { fromDay } from '../../src/lib/dates.ts';
import { fetchPolicyOf } from '../../src/market/http/fetch-policy.ts';
import { yahooVendor } from '../../src/market/vendors/yahoo/yahoo.ts';
import { loopback } from '../fakes/loopback.ts';
import { patientFetch } from '../fakes/market/market.ts';
import { testServices } from '../support/context.ts';
import { recording, recordingNames } from './recordings.ts';
import { describeWithRealData } from './shared.ts';
import { symbolIn, withCrumb, yahooRecordings } from './yahoo-recordings.ts';

async function open(handle = yahooRecordings) {
  const server = await loopback(handle);
  onTestFinished(server.close);
  const now = () => Date.parse('2026-07-21');
  const env = { DISCOVERY_DATA_PROVIDERS: 'starter', DISCOVERY_YAHOO_URL: server.url };
  const { config, deps } = await testServices(env, { fetch: patientFetch, pace: 0.001, now });
  deps.offline.online = true;
  return { source: yahooVendor(config, deps), policy: fetchPolicyOf(config, now(), {}, 'stock') };
}

/** Serves an endpoint's recordings one at a time, past the cache. */
async function eachRecording(pattern, test) {
  let reply = {};
  const { source, policy } = await open(withCrumb(() => reply));
  const names = recordingNames('yahoo', pattern);
  expect(names.length).toBeGreaterThan(20);
  for (const name of names) {
    reply = recording('yahoo', name);
    const raw = JSON.parse(reply.body);
    await test({ source, policy: { ...policy, freshAfter: () => Infinity }, name, raw, ...reply });
  }
}

const bare = (value) => (typeof value === 'object' ? value?.raw : value);

describeWithRealData('Yahoo, on its recordings', () => {
  it('prices every live quote in its major unit and leaves out the dead ones', () =>
    eachRecording(/^quote-/, async ({ source, policy, name, raw, url }) => {
      const quotes = await source.quotes(url.searchParams.get('symbols').split(','), policy);
      const live = raw.quoteResponse.result.filter(({ symbol }) => !['SI', 'SIMP', 'BRKS', 'ADH'].includes(symbol));
      expect([...quotes.keys()].sort(), name).toEqual(live.map(({ symbol }) => symbol).sort());
      for (const { symbol, currency, regularMarketPrice } of live)
        expect(quotes.get(symbol).price, name).toBe(currency === 'GBp' ? 3.088 : regularMarketPrice);
    }));

  it('gives every daily chart one adjusted close a day, and refuses other bars', () =>
    eachRecording(/^chart-/, async ({ source, policy, name, raw, url }) => {
      // A symbol of its own for each, or an earlier chart would stand in for a refused one.
      const history = source.history(`${symbolIn(url)}-${recordingNames('yahoo').indexOf(name)}`, 'long', policy);
      const chart = raw.chart.result?.[0];
      if (!chart?.timestamp) return expect(await history, name).toBeUndefined();
      if (/-[13]mo-/.test(name)) return expect(history, name).rejects.toThrow('not daily');
      const { days, values } = (await history).closes;
      const unit = chart.meta.currency === 'GBp' ? 100 : 1;
      const local = new Intl.DateTimeFormat('sv-SE', { timeZone: chart.meta.exchangeTimezoneName });
      const { adjclose } = chart.indicators.adjclose[0];
      const expected = new Map(
        chart.timestamp.flatMap((time, i) => (adjclose[i] ? [[local.format(time * 1000), adjclose[i] / unit]] : [])),
      );
      expect([...days].map(fromDay), name).toEqual([...expected.keys()]);
      const errors = [...expected.values()].map((value, i) => Math.abs(values[i] / value - 1));
      expect(Math.max(...errors), name).toBeLessThan(1e-7);
    }));

  it('reads annual statements, and finds none in quarterly or empty replies', () =>
    eachRecording(/^timeseries-/, async ({ source, policy, name, raw, url }) => {
      const statements = await source.statements(symbolIn(url), policy);
      if (name.includes('quarterly')) return expect(statements, name).toBeUndefined();
      const lines = { annualTotalRevenue: 'revenue', annualNetIncome: 'netIncome', annualStockholdersEquity: 'equity' };
      for (const [type, field] of Object.entries(lines)) {
        for (const point of raw.timeseries.result.flatMap((each) => each[type] ?? []).filter(Boolean)) {
          const year = statements.years.find(({ periodEnd }) => periodEnd === point.asOfDate);
          expect([year[field], statements.currency], name).toEqual([point.reportedValue.raw, point.currencyCode]);
        }
      }
    }));

  it('reads every summary, whichever modules it has', { timeout: 60_000 }, () =>
    eachRecording(/^quoteSummary-/, async ({ source, policy, name, raw, url, status }) => {
      const modules = raw.quoteSummary?.result?.[0];
      const profile = await source.profile(symbolIn(url), modules?.fundProfile ? 'etf' : 'stock', policy);
      if (status === 404) return expect(profile, name).toBeUndefined();
      const { fundProfile, assetProfile, summaryDetail, price } = modules;
      if (fundProfile) {
        const fee = bare(fundProfile.feesExpensesInvestment?.annualReportExpenseRatio);
        return expect(profile.figures.expense_ratio, name).toBe(fee || undefined);
      }
      expect(profile.figures.industry, name).toBe(assetProfile?.industry);
      expect(profile.size?.amount, name).toBe(bare(summaryDetail?.marketCap) || bare(price?.marketCap) || undefined);
    }),
  );

  it('keeps the order of every search, and reports a refused one', () =>
    eachRecording(/^search-/, async ({ source, policy, name, raw, status }) => {
      const found = source.search(name, policy);
      if (status === 400) return expect(found).rejects.toThrow('HTTP 400');
      const listed = raw.quotes.filter(({ symbol, exchange }) => symbol && exchange !== 'YHD');
      const undashed = ({ symbol }) => symbol.replaceAll('-', '.');
      expect((await found).map(undashed), name).toEqual(listed.map(undashed));
    }));

  it('fixes the unit of each field of a quote', async () => {
    const { source, policy } = await open();
    const quotes = Object.fromEntries(
      await source.quotes(['QQQ', 'OCDO.L', 'VWRL.L', 'BABA', 'ZGLD.SW', 'SWVXX'], policy),
    );
    expect(quotes).toMatchObject({
      QQQ: { type: 'etf', fee: 0.002, dividendYield: 0.0054, size: 328_302_690_000, firstTrade: '1999-03-10' },
      'OCDO.L': { currency: 'GBP', price: 3.088, statedAverage: 3.439, size: 2_554_603_520, region: 'EU' },
      'VWRL.L': { currency: 'GBP', price: 106.62, fee: undefined },
      BABA: { currency: 'USD', dividendYield: 0.016, yearReturn: 0.7053596, date: '2025-02-14' },
      'ZGLD.SW': { region: 'CH' },
      SWVXX: { type: 'mutual_fund', kind: 'money market funds' },
    });
  });

  it("gives Apple's borrowings as in its 10-K, without leases, and its capex as a positive amount", async () => {
    const { source, policy } = await open();
    const { years } = await source.statements('AAPL', policy);
    expect(years.slice(-2)).toMatchObject([
      { periodEnd: '2023-09-30', debt: 111_088e6, capex: 10_959e6 },
      { periodEnd: '2024-09-30', debt: 106_629e6, capex: 9447e6, revenue: 391_035e6, operatingCashFlow: 118_254e6 },
    ]);
  });

  it('profiles a company and a fund', async () => {
    const { source, policy } = await open();
    expect((await source.profile('AAPL', 'stock', policy)).figures).toMatchObject({
      sector: 'Information Technology',
      dividend_yield: expect.closeTo(0.0041, 6),
    });
    expect((await source.profile('OCDO.L', 'stock', policy)).size.currency).toBe('GBP');
    expect(await source.profile('QQQ', 'etf', policy)).toMatchObject({
      figures: { expense_ratio: 0.002, top10_weight: expect.closeTo(0.5, 1), holds: 'equity', structure: 'plain' },
      size: { amount: 328_302_690_304, currency: 'USD' },
      inception: '1999-03-10',
    });
  });

  it('resolves a symbol from its chart, and supplies rates and series', async () => {
    const { source, policy } = await open();
    expect(await source.lookUp('SPY', policy)).toMatchObject({ type: 'etf', region: 'US', firstTrade: '1993-01-29' });
    expect(await source.lookUp('NOSUCH', policy)).toBeUndefined();
    const [euro] = JSON.parse(recording('yahoo', 'quote-EURUSD=X').body).quoteResponse.result;
    expect(await source.exchangeRate('EUR', policy)).toBeCloseTo(1 / euro.regularMarketPrice, 8);
    expect(fromDay((await source.series('sp500', policy)).days.at(-1))).toBe('2026-04-17');
    expect(await source.series('cpi', policy)).toBeUndefined();
  });
});
