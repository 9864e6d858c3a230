import { createHash } from 'node:crypto';
import type { Config } from '../../../config.ts';
import { DAY_MS } from '../../../lib/dates.ts';
import type { Diagnostic } from '../../../lib/diagnostic.ts';
import { money } from '../../../lib/format.ts';
import type { Series } from '../../../scoring/series.ts';
import type { DataKind, FetchPolicy } from '../../http/fetch-policy.ts';
import { Http } from '../../http/http.ts';
import type { ProviderDeps } from '../../http/transport.ts';
import { isOutage } from '../../market.ts';
import { checkPrices, priceDoubts } from '../../prices/check.ts';
import { unpack } from '../packed-series.ts';
import type { History, Quote, Vendor } from '../vendor.ts';
import { type Chart, chartReply } from './chart.ts';
import { YahooClient } from './client.ts';
import { isSymbol, toYahoo } from './listings.ts';
import { MODULES, profileReply } from './profile.ts';
import { quotesReply, searchReply } from './quotes.ts';
import { STATEMENT_TYPES, statementsReply } from './statements.ts';

const LABEL = 'Yahoo Finance';
const SYMBOLS_A_REQUEST = 200;
const YEARS = { recent: 5, long: 11 };
const SERIES: ReadonlyMap<string, string> = new Map([
  ['vix', '^VIX'],
  ['sp500', '^GSPC'],
  ['dollar_index', 'DX-Y.NYB'],
]);

const inPath = (symbol: string): string => encodeURIComponent(toYahoo(symbol));

export function yahooVendor(config: Config, deps: ProviderDeps): Vendor {
  const http = new Http(
    {
      name: 'yahoo',
      label: LABEL,
      baseUrl: config.DISCOVERY_YAHOO_URL,
      rate: { requests: 5, perMs: 1000 },
      // Yahoo turns away a client whose name is not in this form.
      headers: { 'user-agent': 'Mozilla/5.0 (compatible; Aplus)' },
    },
    deps,
  );
  const client = new YahooClient(http);

  /** Asks by dates, not by `range`, because Yahoo ignores the interval for its longest ranges. */
  const lastYears = (years: number): Record<string, string> => ({
    period1: String(Math.floor((deps.now() - years * 366 * DAY_MS) / 1000)),
    period2: String(Math.floor((deps.now() + DAY_MS) / 1000)),
  });

  const about = async <T>(
    symbol: string,
    what: string,
    kind: DataKind,
    policy: FetchPolicy,
    load: (policy: FetchPolicy) => Promise<T | undefined>,
  ): Promise<T | undefined> => (isSymbol(symbol) ? http.cached(`${what}:${symbol}`, kind, policy, load) : undefined);

  const fetchChart = (symbol: string, span: Record<string, string>, policy: FetchPolicy): Promise<Chart | undefined> =>
    client.get(`/v8/finance/chart/${inPath(symbol)}`, { interval: '1d', ...span }, chartReply, policy);

  async function fetchQuotes(symbols: readonly string[], policy: FetchPolicy): Promise<Quote[]> {
    const query = { symbols: symbols.map(toYahoo).join(',') };
    const found = await client.getWithCrumb('/v7/finance/quote', query, quotesReply, policy);
    // Unknown symbols give an empty list, so a 404 is the endpoint's own failure.
    if (!found) throw http.down('HTTP 404');
    return found;
  }

  async function quotes(symbols: readonly string[], policy: FetchPolicy): Promise<Map<string, Quote>> {
    const wanted = [...new Set(symbols)].filter(isSymbol).sort();
    // A batch is cached whole, so that a market's quotes are a few dozen rows to read.
    const batches = Array.from({ length: Math.ceil(wanted.length / SYMBOLS_A_REQUEST) }, (_, i) => {
      const batch = wanted.slice(i * SYMBOLS_A_REQUEST, (i + 1) * SYMBOLS_A_REQUEST);
      const key = `quotes-v2:${createHash('sha256').update(batch.join()).digest('base64url')}`;
      return http.cached(key, 'quote', policy, (policy) => fetchQuotes(batch, policy));
    });
    const found = new Map((await Promise.all(batches)).flat().map((quote) => [toYahoo(quote.symbol), quote]));
    return new Map(
      wanted.flatMap((symbol) => {
        const quote = found.get(toYahoo(symbol));
        return quote ? [[symbol, quote] as const] : [];
      }),
    );
  }

  async function lookUp(symbol: string, policy: FetchPolicy): Promise<Quote | undefined> {
    const fromChart = (): Promise<Quote | undefined> =>
      about(
        symbol,
        'listing-v2',
        'quote',
        policy,
        async (policy) => (await fetchChart(symbol, { range: '5d' }, policy))?.quote,
      );
    let quote: Quote | undefined;
    try {
      quote = (await quotes([symbol], policy)).get(symbol);
    } catch (error) {
      // A chart needs no crumb, so it may answer while quotes do not.
      quote = isOutage(error) ? await fromChart() : undefined;
      if (!quote) throw error;
    }
    return quote ?? fromChart();
  }

  /** Always fetches the whole series, because a split or a dividend changes every earlier adjusted close. */
  async function history(symbol: string, span: 'recent' | 'long', policy: FetchPolicy): Promise<History | undefined> {
    const packed = await about(symbol, `history-v2:${span}`, 'prices', policy, async (policy) => {
      const chart = await fetchChart(symbol, { ...lastYears(YEARS[span]), events: 'split' }, policy);
      if (chart?.flaw) throw http.down(chart.flaw);
      return chart?.history;
    });
    if (!packed) return undefined;
    const { closes, tradedValues, volumes } = packed;
    return {
      ...packed,
      closes: unpack(closes),
      tradedValues: tradedValues && unpack(tradedValues),
      volumes: volumes && unpack(volumes),
    };
  }

  async function series(name: string, policy: FetchPolicy): Promise<Series | undefined> {
    const symbol = SERIES.get(name);
    const found = symbol === undefined ? undefined : await history(symbol, 'long', policy);
    // The VIX really can double in a day, and fall back the next.
    if (!found || name === 'vix') return found?.closes;
    const checked = checkPrices({ closes: found.closes, quotes: found.latest && [found.latest] });
    if (priceDoubts(checked, 12).length > 0) throw http.down(`its closes of ${symbol} hold a move that cannot be real`);
    return checked.closes;
  }

  async function exchangeRate(currency: string, policy: FetchPolicy): Promise<number | undefined> {
    if (currency === 'USD') return 1;
    // The pair that is priced in dollars is the second choice, since a weak currency's has few digits.
    const [direct, inverse] = [`${currency}=X`, `${currency}USD=X`];
    const found = await quotes([direct, inverse], policy);
    const dollars = found.get(inverse)?.price;
    return found.get(direct)?.price ?? (dollars && 1 / dollars);
  }

  async function check(policy: FetchPolicy): Promise<Diagnostic> {
    const [quote] = await fetchQuotes(['AAPL'], policy);
    if (!quote?.price) throw http.down('it had no price for AAPL');
    return { status: 'ok', text: `Provider yahoo: AAPL is quoted at ${money(quote.price, quote.currency)}.` };
  }

  return {
    name: 'yahoo',
    credit: LABEL,
    check,
    quotes,
    lookUp,
    history,
    exchangeRate,
    search: (text, policy) =>
      http.cached(`search-v2:${text.toLowerCase()}`, 'report', policy, async (policy) => {
        const query = { q: text, quotesCount: '10', newsCount: '0' };
        return (await client.get('/v1/finance/search', query, searchReply, policy)) ?? [];
      }),
    statements: (symbol, policy) =>
      about(symbol, 'statements:2', 'report', policy, (policy) => {
        const path = `/ws/fundamentals-timeseries/v1/finance/timeseries/${inPath(symbol)}`;
        return client.get(path, { type: STATEMENT_TYPES, ...lastYears(YEARS.long) }, statementsReply, policy);
      }),
    profile: (symbol, type, policy) =>
      about(symbol, `profile-v2:${type}`, 'report', policy, (policy) => {
        const query = { modules: MODULES[type], formatted: 'false' };
        const path = `/v10/finance/quoteSummary/${inPath(symbol)}`;
        return client.getWithCrumb(path, query, profileReply(symbol, type), policy);
      }),
    series,
  };
}
