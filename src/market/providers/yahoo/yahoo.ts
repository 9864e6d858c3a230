import { createHash } from 'node:crypto';
import type { Config } from '../../../config.ts';
import type { Finding } from '../../../finding.ts';
import { DAY_MS } from '../../../scoring/dates.ts';
import { money } from '../../../scoring/format.ts';
import { Http } from '../../http/http.ts';
import type { DataKind, Need } from '../../http/need.ts';
import type { Wiring } from '../../http/transport.ts';
import { unpack } from '../../live/packed.ts';
import type { History, LiveSource, Quote } from '../../live/sources.ts';
import { isOutage } from '../../market.ts';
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

export function yahooSource(config: Config, wiring: Wiring): LiveSource {
  const http = new Http(
    {
      name: 'yahoo',
      label: LABEL,
      baseUrl: config.DISCOVERY_YAHOO_URL,
      rate: { requests: 5, perMs: 1000 },
      // Yahoo turns away a client whose name is not in this form.
      headers: { 'user-agent': 'Mozilla/5.0 (compatible; Aplus)' },
    },
    wiring,
  );
  const client = new YahooClient(http);

  /** Dates, not a `range`: for its longest ranges Yahoo ignores the interval. */
  const lastYears = (years: number): Record<string, string> => ({
    period1: String(Math.floor((wiring.now() - years * 366 * DAY_MS) / 1000)),
    period2: String(Math.floor((wiring.now() + DAY_MS) / 1000)),
  });

  const about = async <T>(
    symbol: string,
    what: string,
    kind: DataKind,
    need: Need,
    load: (need: Need) => Promise<T | undefined>,
  ): Promise<T | undefined> => (isSymbol(symbol) ? http.cached(`${what}:${symbol}`, kind, need, load) : undefined);

  const fetchChart = (symbol: string, span: Record<string, string>, need: Need): Promise<Chart | undefined> =>
    client.get(`/v8/finance/chart/${inPath(symbol)}`, { interval: '1d', ...span }, chartReply, need);

  async function fetchQuotes(symbols: readonly string[], need: Need): Promise<Quote[]> {
    const query = { symbols: symbols.map(toYahoo).join(',') };
    const found = await client.getWithCrumb('/v7/finance/quote', query, quotesReply, need);
    // Unknown symbols give an empty list, so a 404 is the endpoint's own failure.
    if (!found) throw http.down('HTTP 404');
    return found;
  }

  async function quotes(symbols: readonly string[], need: Need): Promise<Map<string, Quote>> {
    const wanted = [...new Set(symbols)].filter(isSymbol).sort();
    // A batch is cached whole, so that a market's quotes are a few dozen rows to read.
    const batches = Array.from({ length: Math.ceil(wanted.length / SYMBOLS_A_REQUEST) }, (_, i) => {
      const batch = wanted.slice(i * SYMBOLS_A_REQUEST, (i + 1) * SYMBOLS_A_REQUEST);
      const key = `quotes:${createHash('sha256').update(batch.join()).digest('base64url')}`;
      return http.cached(key, 'quote', need, (need) => fetchQuotes(batch, need));
    });
    const found = new Map((await Promise.all(batches)).flat().map((quote) => [toYahoo(quote.symbol), quote]));
    return new Map(
      wanted.flatMap((symbol) => {
        const quote = found.get(toYahoo(symbol));
        return quote ? [[symbol, quote] as const] : [];
      }),
    );
  }

  async function lookUp(symbol: string, need: Need): Promise<Quote | undefined> {
    const fromChart = (): Promise<Quote | undefined> =>
      about(symbol, 'listing', 'quote', need, async (need) => (await fetchChart(symbol, { range: '5d' }, need))?.quote);
    let quote: Quote | undefined;
    try {
      quote = (await quotes([symbol], need)).get(symbol);
    } catch (error) {
      // A chart needs no crumb, so it may answer while quotes do not.
      quote = isOutage(error) ? await fromChart() : undefined;
      if (!quote) throw error;
    }
    return quote ?? fromChart();
  }

  /** Always the whole series: a split or a dividend changes every earlier close. */
  async function history(symbol: string, span: 'recent' | 'long', need: Need): Promise<History | undefined> {
    const packed = await about(symbol, `history:${span}`, 'prices', need, async (need) => {
      const chart = await fetchChart(symbol, lastYears(YEARS[span]), need);
      if (chart?.flaw) throw http.down(chart.flaw);
      return chart?.history;
    });
    if (!packed) return undefined;
    const { closes, tradedValues } = packed;
    return { ...packed, closes: unpack(closes), tradedValues: tradedValues && unpack(tradedValues) };
  }

  async function exchangeRate(currency: string, need: Need): Promise<number | undefined> {
    if (currency === 'USD') return 1;
    // The pair that is priced in dollars is the second choice, since a weak currency's has few digits.
    const [direct, inverse] = [`${currency}=X`, `${currency}USD=X`];
    const found = await quotes([direct, inverse], need);
    const dollars = found.get(inverse)?.price;
    return found.get(direct)?.price ?? (dollars && 1 / dollars);
  }

  async function check(need: Need): Promise<Finding> {
    const [quote] = await fetchQuotes(['AAPL'], need);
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
    search: (text, need) =>
      http.cached(`search:${text.toLowerCase()}`, 'report', need, async (need) => {
        const query = { q: text, quotesCount: '10', newsCount: '0' };
        return (await client.get('/v1/finance/search', query, searchReply, need)) ?? [];
      }),
    statements: (symbol, need) =>
      about(symbol, 'statements', 'report', need, (need) => {
        const path = `/ws/fundamentals-timeseries/v1/finance/timeseries/${inPath(symbol)}`;
        return client.get(path, { type: STATEMENT_TYPES, ...lastYears(YEARS.long) }, statementsReply, need);
      }),
    profile: (symbol, type, need) =>
      about(symbol, `profile:${type}`, 'report', need, (need) => {
        const query = { modules: MODULES[type], formatted: 'false' };
        const path = `/v10/finance/quoteSummary/${inPath(symbol)}`;
        return client.getWithCrumb(path, query, profileReply(symbol, type), need);
      }),
    async series(name, need) {
      const symbol = SERIES.get(name);
      return symbol === undefined ? undefined : (await history(symbol, 'long', need))?.closes;
    },
  };
}
