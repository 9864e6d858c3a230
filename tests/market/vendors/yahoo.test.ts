import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { fromDay } from '../../../src/lib/dates.ts';
import { fetchPolicyOf } from '../../../src/market/http/fetch-policy.ts';
import { chartReply } from '../../../src/market/vendors/yahoo/chart.ts';
import { fundKind } from '../../../src/market/vendors/yahoo/fund-kind.ts';
import { quotesReply } from '../../../src/market/vendors/yahoo/quotes.ts';
import { statementsReply } from '../../../src/market/vendors/yahoo/statements.ts';
import { yahooVendor } from '../../../src/market/vendors/yahoo/yahoo.ts';
import { loopback } from '../../fakes/loopback.ts';
import { patientFetch } from '../../fakes/market/market.ts';
import { withCrumb } from '../../real-data/yahoo-recordings.ts';
import { testServices } from '../../support/context.ts';

// Every reply here is synthetic.

async function open(handle) {
  const server = await loopback(handle);
  onTestFinished(server.close);
  const clock = { time: Date.parse('2026-01-15T15:00Z') };
  const env = { DISCOVERY_DATA_PROVIDERS: 'starter', DISCOVERY_YAHOO_URL: server.url };
  const { config, deps } = await testServices(env, { pace: 0.001, now: () => clock.time, fetch: patientFetch });
  deps.offline.online = true;
  return {
    source: yahooVendor(config, deps),
    policy: (options = {}) => fetchPolicyOf(config, clock.time, options, 'stock'),
    sent: (path) => server.requests.filter(({ url }) => url.pathname.includes(path)),
    clock,
  };
}

const quoteBody = (result) => ({ quoteResponse: { result } });
const quoteAll = (url) => ({
  body: quoteBody(
    (url.searchParams.get('symbols') ?? '')
      .split(',')
      .map((symbol) => ({ symbol, quoteType: 'EQUITY', currency: 'USD', regularMarketPrice: 10 })),
  ),
});

const OPENING = Date.parse('2026-01-05T14:30Z') / 1000;

function chartBody(closes, meta = {}, timestamp = closes.map((_, i) => OPENING + i * 86_400)) {
  const indicators = { quote: [{ close: closes, volume: closes.map(() => 1000) }], adjclose: [{ adjclose: closes }] };
  const usual = { symbol: 'TEST', instrumentType: 'EQUITY', currency: 'USD', dataGranularity: '1d' };
  return { chart: { result: [{ meta: { ...usual, ...meta }, timestamp, indicators }] } };
}

describe('quotes', () => {
  it('asks for 5,000 symbols in 100 requests, and for none the second time', async () => {
    const { source, policy, sent } = await open(withCrumb(quoteAll));
    const symbols = Array.from({ length: 5000 }, (_, i) => `T${i}`);
    expect((await source.quotes(symbols, policy())).size).toBe(5000);
    expect((await source.quotes(symbols.toReversed(), policy())).size).toBe(5000);
    expect([sent('/v7/').length, sent('getcrumb').length]).toEqual([100, 1]);
  });

  it('writes share classes with a dash, keeps exchange suffixes, and sends nothing that is not a symbol', async () => {
    const { source, policy, sent } = await open(withCrumb(quoteAll));
    const quotes = await source.quotes(['BRK.B', 'BARC.L', 'NOVO-B.CO', 'BT-A.L', 'A,B'], policy());
    expect(sent('/v7/')[0].url.searchParams.get('symbols')).toBe('BARC.L,BRK-B,BT-A.L,NOVO-B.CO');
    expect(quotes.get('BRK.B')).toMatchObject({ symbol: 'BRK.B', region: 'US' });
    expect(await source.history('..', 'recent', policy())).toBeUndefined();
    expect(sent('/v8/')).toEqual([]);
  });

  it('reads 4050 pence as £40.50 and a yield of 0.35 as 0.35%, whatever else is in the reply', () => {
    const good = {
      symbol: 'TEST.L',
      quoteType: 'EQUITY',
      currency: 'GBp',
      regularMarketPrice: 4050,
      dividendYield: 0.35,
    };
    const property = fc.property(fc.jsonValue(), (junk) => {
      const quotes = quotesReply.parse(quoteBody([junk, { ...good, regularMarketTime: junk, longName: junk }]));
      expect(quotes.at(-1)).toMatchObject({ currency: 'GBP', price: 40.5, dividendYield: 0.0035 });
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('the crumb', () => {
  it.each([
    [1, 'fulfilled'],
    [9, 'rejected'],
  ])('is fetched again once when %i requests are refused, and the call is %s', async (refusals, status) => {
    let left = refusals;
    const { source, policy, sent } = await open(
      withCrumb((url) => (left-- > 0 ? { status: 401, body: '' } : quoteAll(url))),
    );
    expect(await Promise.allSettled([source.quotes(['TEST'], policy())])).toMatchObject([{ status }]);
    expect([sent('/v7/').length, sent('getcrumb').length]).toEqual([2, 2]);
  });

  it.each([200, 429])('is never "Too Many Requests", sent with status %i', async (status) => {
    let blocked = true;
    const { source, policy, sent, clock } = await open((url, request) =>
      blocked && url.pathname.endsWith('getcrumb')
        ? { status, body: 'Too Many Requests' }
        : withCrumb(quoteAll)(url, request),
    );
    await expect(source.lookUp('TEST', policy())).rejects.toThrow('Yahoo Finance is down');
    expect(sent('/v7/')).toEqual([]);
    blocked = false;
    clock.time += 60_000;
    expect((await source.lookUp('TEST', policy())).price).toBe(10);
  });

  it('belongs to one source', async () => {
    const serving = (crumb) => (url, request) =>
      url.pathname.endsWith('getcrumb')
        ? { body: crumb }
        : url.search
          ? quoteAll(url)
          : withCrumb(quoteAll)(url, request);
    const both = [await open(serving('one')), await open(serving('two'))];
    await Promise.all(both.map(({ source, policy }) => source.quotes(['TEST'], policy())));
    expect(both.map(({ sent }) => sent('/v7/')[0].url.searchParams.get('crumb'))).toEqual(['one', 'two']);
  });

  it("is fetched through the EU's consent pages, all at the configured address", async () => {
    const to = (location, cookie) => ({
      status: 302,
      body: '',
      headers: { location, 'set-cookie': `${cookie}=1; Domain=.yahoo.com; Path=/` },
    });
    const { source, policy, sent } = await open((url, request) => {
      if (url.pathname === '/quote/AAPL' && !url.search) return to('https://guce.yahoo.com/consent', 'GUCS');
      if (url.pathname === '/consent') return to('https://consent.yahoo.com/v2/collectConsent', 'GUCS');
      if (request.method === 'POST') return to('https://guce.yahoo.com/copyConsent', 'CFC');
      if (url.pathname === '/v2/collectConsent') return { body: '<input type="hidden" name="csrfToken" value="x">' };
      if (url.pathname === '/copyConsent') return to('https://finance.yahoo.com/quote/AAPL?guccounter=1', 'A1');
      return withCrumb(quoteAll)(url, request);
    });
    expect((await source.lookUp('TEST', policy())).price).toBe(10);
    expect(sent('/')).toHaveLength(8);
  });

  it('follows no redirect to another server', async () => {
    const other = await loopback(quoteAll);
    onTestFinished(other.close);
    const { source, policy } = await open(() => ({
      status: 302,
      body: '',
      headers: { location: `${other.url}/guce.yahoo` },
    }));
    await expect(source.quotes(['TEST'], policy())).rejects.toThrow('redirected');
    await expect(source.history('TEST', 'recent', policy())).rejects.toThrow('HTTP 302');
    expect(other.requests).toEqual([]);
  });

  it("lets a user's quote pass those of the background", async () => {
    const { source, policy, sent } = await open(withCrumb(quoteAll));
    await source.quotes(['FIRST'], policy());
    const background = Array.from({ length: 60 }, (_, i) => source.quotes([`T${i}`], policy({ background: true })));
    await background[0];
    await Promise.all([source.quotes(['USER'], policy()), ...background]);
    const order = sent('/v7/').map(({ url }) => url.searchParams.get('symbols'));
    expect(order.indexOf('USER')).toBeLessThan(order.indexOf('T45'));
  });
});

describe('history', () => {
  it('is replaced whole after a split, and an HTML page is an outage that is not stored', async () => {
    const replies = ['<html>', chartBody([100, 102]), chartBody([50, 51, 52]), chartBody([50, 51, 52])];
    const { source, policy, clock } = await open(() => ({ body: replies.shift() }));
    const closes = async () => [...(await source.history('TEST', 'recent', policy())).closes.values];
    await expect(closes()).rejects.toThrow('was not JSON');
    expect(await closes()).toEqual([100, 102]);
    clock.time += 86_400_000;
    expect(await closes()).toEqual([50, 51, 52]);
  });

  it("values a share's volume at its price, and takes a coin's as it is", () => {
    const traded = (meta) => chartReply.parse(chartBody([250], meta)).history.tradedValues[1];
    expect(traded({ currency: 'GBp' })).toEqual([2500]);
    expect(traded({ instrumentType: 'CRYPTOCURRENCY' })).toEqual([1000]);
  });

  it('dates a summer bar at midnight rightly in winter', () => {
    const meta = { exchangeTimezoneName: 'America/New_York', gmtoffset: -18_000 };
    const { history } = chartReply.parse(chartBody([1], meta, [Date.parse('2025-07-01T04:00Z') / 1000]));
    expect(history.closes[0].map(fromDay)).toEqual(['2025-07-01']);
  });

  it('keeps each real close once, among nulls and with the last day doubled', () => {
    const prices = fc.array(fc.option(fc.integer({ min: 1, max: 1e6 })), { minLength: 1 });
    const property = fc.property(prices, fc.boolean(), (closes, nullAgain) => {
      const times = closes.map((_, i) => OPENING + i * 86_400);
      const body = chartBody([...closes, nullAgain ? null : closes.at(-1)], {}, [...times, times.at(-1) + 3600]);
      expect(chartReply.parse(body).history?.closes[1] ?? []).toEqual(closes.filter(Boolean));
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('debt', () => {
  const sheet = { TotalAssets: 100, TotalLiabilitiesNetMinorityInterest: 40 };
  it.each([
    ['is short and long borrowings', { LongTermDebt: 20, CurrentDebt: 5, TotalDebt: 32 }, 25],
    ['leaves out leases', { LongTermDebt: 20, TotalDebt: 27, CapitalLeaseObligations: 7 }, 20],
    ['is zero with leases alone', { TotalDebt: 7, CapitalLeaseObligations: 7 }, 0],
    ['is zero on a full balance sheet with none', sheet, 0],
    ['is unknown on part of a balance sheet', {}, undefined],
    ['is unknown from one part of it', { ...sheet, LongTermDebt: 20 }, undefined],
  ])('%s', (_, lines, debt) => {
    const result = Object.entries({ StockholdersEquity: 60, ...lines }).map(([line, raw]) => ({
      [`annual${line}`]: [null, { asOfDate: '2025-12-31', currencyCode: 'CNY', reportedValue: { raw } }],
    }));
    expect(statementsReply.parse({ timeseries: { result } })).toEqual({
      currency: 'CNY',
      years: [{ periodEnd: '2025-12-31', equity: 60, debt, lines: lines.TotalAssets && { total_assets: 100 } }],
    });
  });
});

describe('a fund', () => {
  it.each([
    ['Vanguard Total Stock Market ETF', 'Large Blend', 'equity', 'broad', 'plain'],
    ['Vanguard Short-Term Bond ETF', 'Short-Term Bond', 'bonds', 'broad', 'plain'],
    ['JPMorgan Ultra-Short Income ETF', 'Ultrashort Bond', 'bonds', 'broad', 'plain'],
    ['SPDR Gold Shares', 'Commodities Focused', 'commodities', 'specialized', 'plain'],
    ['VanEck Gold Miners ETF', 'Equity Precious Metals', 'equity', 'specialized', 'plain'],
    ['Vanguard Real Estate ETF', 'Real Estate', 'real_estate', 'specialized', 'plain'],
    ['VanEck Semiconductor ETF', 'Technology', 'equity', 'specialized', 'plain'],
    ['ProShares UltraPro QQQ', 'Trading--Leveraged Equity', 'equity', undefined, 'leveraged'],
    ['ProShares UltraShort S&P500', undefined, undefined, undefined, 'inverse'],
    ['Global X S&P 500 Covered Call ETF', 'Derivative Income', 'equity', 'broad', 'options'],
    ['YieldMax NVDA Option Income Strategy ETF', 'Derivative Income', undefined, undefined, 'single_stock'],
    ['First Trust Long/Short Equity ETF', undefined, 'other', undefined, undefined],
    ['WisdomTree Physical Precious Metals', undefined, 'commodities', 'specialized', 'plain'],
    ['iShares Bitcoin Trust ETF', 'Digital Assets', 'other', undefined, 'plain'],
    ['Example Opportunities ETF', undefined, undefined, undefined, undefined],
  ])('named %s is classed by its name and category', (name, category, holds, focus, structure) => {
    expect(fundKind(name, category, 'US')).toEqual({ holds, focus, structure, ucits: false });
  });

  it('in Europe is UCITS if its name says so, and otherwise not known to be', () => {
    expect(fundKind('Vanguard FTSE All-World UCITS ETF', undefined, 'EU').ucits).toBe(true);
    expect(fundKind('VANGUARD FUNDS PLC VANGUARD FTS', undefined, 'EU').ucits).toBeUndefined();
  });
});
