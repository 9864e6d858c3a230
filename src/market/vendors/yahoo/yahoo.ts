import type { z } from 'zod';
import type { Config } from '../../../config.ts';
import { memoized } from '../../../lib/collections.ts';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../lib/dates.ts';
import type { Series } from '../../../scoring/series.ts';
import type { Statements } from '../../../scoring/statements.ts';
import type { Headline } from '../../events.ts';
import type { FetchPolicy } from '../../http/fetch-policy.ts';
import { Http } from '../../http/http.ts';
import type { ProviderDeps } from '../../http/transport.ts';
import { Urgency } from '../../http/urgency.ts';
import { isOutage } from '../../market.ts';
import { checkPrices } from '../../prices/check.ts';
import { priceDoubts } from '../../prices/doubts.ts';
import type { History, Profile, Quote, Vendor } from '../vendor.ts';
import { type Chart, chartReply } from './chart.ts';
import { YahooClient } from './client.ts';
import { headlinesReply } from './headlines.ts';
import { Histories, YEARS } from './histories.ts';
import { isSymbol, toYahoo } from './listings.ts';
import { idleMaxAgeMs, isReportDue } from './max-age.ts';
import {
  COMPANY_MODULES,
  COMPOSITION_MODULES,
  companyReply,
  compositionReply,
  MODULES,
  profileReply,
} from './profile.ts';
import { QuoteReader } from './quote-reader.ts';
import { searchReply } from './quotes.ts';
import { sparkReply } from './spark.ts';
import { STATEMENT_TYPES, statementsReply } from './statements.ts';

const LABEL = 'Yahoo Finance';
/** Yahoo answers more with an error. */
const SPARK_SYMBOLS = 20;
const SERIES: ReadonlyMap<string, string> = new Map([
  ['vix', '^VIX'],
  ['sp500', '^GSPC'],
  ['dollar_index', 'DX-Y.NYB'],
]);

const inPath = (symbol: string): string => encodeURIComponent(toYahoo(symbol));

/** Every grade reads the same indexes, so each copy is checked once. A copy's closes and latest trade change together. */
const checkIndex = memoized((closes: Series, latest: History['latest']) =>
  checkPrices({ closes, splits: [], quotes: latest && [latest] }),
);

export function yahooVendor(config: Config, deps: ProviderDeps): Vendor {
  const http = new Http(
    {
      name: 'yahoo',
      label: LABEL,
      baseUrl: config.DISCOVERY_YAHOO_URL,
      rate: { requests: 5, perMs: 1000 },
      // These leave room under 300 and 500 for the crumb and the market indicators, which no budget holds back.
      budgets: [
        { requests: 250, perMs: 10 * MINUTE_MS, upTo: 'bulk' },
        { requests: 475, perMs: DAY_MS, upTo: 'idle' },
      ],
      timeoutSeconds: 10,
      // Yahoo's gateway answers for a retired endpoint in the same words, but under the key `finance`.
      notFound: /^\s*\{\s*"(chart|quoteSummary|timeseries|spark)".*("Not Found"|Data doesn't exist)/s,
      // The crumb and what needs it are often refused while prices are not.
      mainEndpoint: '/v8/finance/chart/',
      // Yahoo turns away a client whose name is not in this form.
      headers: { 'user-agent': 'Mozilla/5.0 (compatible; Aplus)' },
    },
    deps,
  );
  const client = new YahooClient(http, deps.now);

  const lastYears = (years: number): Record<string, string> => ({
    period1: String(Math.floor((deps.now() - years * 366 * DAY_MS) / 1000)),
    period2: String(Math.floor((deps.now() + DAY_MS) / 1000)),
  });

  /** Caches what seldom changes. `isDue` says whether a newer value can exist by now. */
  function report<T>(
    key: string,
    policy: FetchPolicy,
    load: (policy: FetchPolicy) => Promise<T>,
    isDue: (value: T) => boolean = () => false,
  ): Promise<T> {
    const cacheLifeMs = config.DISCOVERY_CACHE_TTL_HOURS * HOUR_MS;
    return http.cached<T>(key, 'report', policy, load, ({ value, storedAt }) =>
      policy.idle
        ? storedAt >= deps.now() - idleMaxAgeMs(key, cacheLifeMs, !value || isDue(value))
        : storedAt >= policy.freshAfter('report'),
    );
  }

  const fetchChart = (symbol: string, span: Record<string, string>, policy: FetchPolicy): Promise<Chart | undefined> =>
    client.get(`/v8/finance/chart/${inPath(symbol)}`, { interval: '1d', ...span }, chartReply, policy);
  const histories = new Histories(http, fetchChart, deps.now);

  const quotes = new QuoteReader(http, client, deps.now);

  async function lookUp(symbol: string, policy: FetchPolicy): Promise<Quote | undefined> {
    if (!isSymbol(symbol)) return undefined;
    const fromChart = (): Promise<Quote | undefined> =>
      http.cached(
        `listing-v2:${symbol}`,
        'quote',
        policy,
        async (policy) => (await fetchChart(symbol, { range: '5d' }, policy))?.quote,
      );
    let quote: Quote | undefined;
    try {
      quote = (await quotes.bulk([symbol], policy)).get(symbol);
    } catch (error) {
      // A chart needs no crumb, so it may answer while quotes do not.
      quote = isOutage(error) ? await fromChart() : undefined;
      if (!quote) throw error;
    }
    return quote ?? fromChart();
  }

  const history = async (symbol: string, span: 'recent' | 'long', policy: FetchPolicy): Promise<History | undefined> =>
    isSymbol(symbol) ? histories.get(symbol, span, policy) : undefined;

  async function series(name: string, policy: FetchPolicy): Promise<Series | undefined> {
    const symbol = SERIES.get(name);
    if (symbol === undefined) return undefined;
    // Every grade needs these few series, and one that waited for a budget would be taken for an outage.
    const urgency = new Urgency('watch');
    const found = await urgency.serve(policy.urgency, () => history(symbol, 'long', { ...policy, urgency }));
    // The VIX really can double in a day, and fall back the next.
    if (!found || name === 'vix') return found?.closes;
    const checked = checkIndex(found.closes, found.latest);
    if (priceDoubts(checked, 12).length > 0) throw http.down(`its closes of ${symbol} hold a move that cannot be real`);
    return checked.closes;
  }

  async function statements(symbol: string, policy: FetchPolicy): Promise<Statements | undefined> {
    if (!isSymbol(symbol)) return undefined;
    const path = `/ws/fundamentals-timeseries/v1/finance/timeseries/${inPath(symbol)}`;
    return report(
      `statements:3:${symbol}`,
      policy,
      (policy) => client.get(path, { type: STATEMENT_TYPES, ...lastYears(YEARS.long) }, statementsReply, policy),
      (known) => !known || isReportDue(known, deps.now()),
    );
  }

  async function profile(symbol: string, type: 'stock' | 'etf', policy: FetchPolicy): Promise<Profile | undefined> {
    if (!isSymbol(symbol)) return undefined;
    const path = `/v10/finance/quoteSummary/${inPath(symbol)}`;
    return report(`profile-v2:${type}:${symbol}`, policy, (policy) =>
      client.getWithCrumb(path, { modules: MODULES[type], formatted: 'false' }, profileReply(symbol, type), policy),
    );
  }

  const details =
    <T>(modules: string, reply: z.ZodType<T | undefined>) =>
    async (symbol: string, policy: FetchPolicy): Promise<T | undefined> => {
      if (!isSymbol(symbol)) return undefined;
      const path = `/v10/finance/quoteSummary/${inPath(symbol)}`;
      return report(`${modules}:${symbol}`, policy, (policy) =>
        client.getWithCrumb(path, { modules, formatted: 'false' }, reply, policy),
      );
    };

  async function exchangeRate(currency: string, policy: FetchPolicy): Promise<number | undefined> {
    if (currency === 'USD') return 1;
    // The pair that is priced in dollars is the second choice, since a weak currency's has few digits.
    const [direct, inverse] = [`${currency}=X`, `${currency}USD=X`];
    const found = await quotes.bulk([direct, inverse], policy);
    const dollars = found.get(inverse)?.price;
    return found.get(direct)?.price ?? (dollars && 1 / dollars);
  }

  async function closes(symbols: readonly string[], policy: FetchPolicy): Promise<Map<string, Series>> {
    const wanted = symbols.filter(isSymbol).map(toYahoo);
    const batches = Array.from({ length: Math.ceil(wanted.length / SPARK_SYMBOLS) }, (_, i) => {
      const query = {
        symbols: wanted.slice(i * SPARK_SYMBOLS, (i + 1) * SPARK_SYMBOLS).join(),
        range: '5y',
        interval: '1d',
      };
      return client.get('/v8/finance/spark', query, sparkReply, policy);
    });
    return new Map((await Promise.all(batches)).flatMap((found) => [...(found ?? [])]));
  }

  const fetchHeadlines = (symbol: string, policy: FetchPolicy): Promise<Headline[] | undefined> =>
    client.get(
      '/v1/finance/search',
      { q: toYahoo(symbol), quotesCount: '0', newsCount: '10' },
      headlinesReply(symbol),
      policy,
    );

  return {
    name: 'yahoo',
    credit: LABEL,
    quotes: (symbols, policy) => quotes.bulk(symbols, policy),
    currentQuotes: (symbols, policy) => quotes.current(symbols, policy),
    intraday: (symbol, policy) => quotes.intraday(symbol, policy),
    closes,
    lookUp,
    history,
    exchangeRate,
    search: (text, policy) =>
      report(`search-v2:${text.toLowerCase()}`, policy, async (policy) => {
        const query = { q: text, quotesCount: '10', newsCount: '0' };
        return (await client.get('/v1/finance/search', query, searchReply, policy)) ?? [];
      }),
    statements,
    profile,
    composition: details(COMPOSITION_MODULES, compositionReply),
    companyInfo: details(COMPANY_MODULES, companyReply),
    headlines: (symbol, policy) =>
      http.cached(`headlines:${symbol}`, 'prices', policy, (policy) => fetchHeadlines(symbol, policy)),
    series,
  };
}
