import { createHash } from 'node:crypto';
import { MINUTE_MS } from '../../../lib/dates.ts';
import type { Clock } from '../../../store/database.ts';
import type { FetchPolicy } from '../../http/fetch-policy.ts';
import type { Http } from '../../http/http.ts';
import { isOutage } from '../../market.ts';
import type { Intraday } from '../../quotes.ts';
import type { Quote } from '../vendor.ts';
import type { YahooClient } from './client.ts';
import { intradayReply } from './intraday.ts';
import { isSymbol, toYahoo } from './listings.ts';
import { quotesReply } from './quotes.ts';

/** Calls of 65 symbols and more are reported to fail. */
const SYMBOLS_A_REQUEST = 50;
/** Without a crumb each symbol costs a request, so only a short list is read that way. */
const MOST_WITHOUT_CRUMB = 20;
/** How long a current quote is kept while its market is open, or about to open. */
const OPEN_LIFE_MS = MINUTE_MS;

const isMoving = ({ marketState }: Quote): boolean => marketState === 'open' || marketState === 'pre';

/** Yahoo's quotes, in bulk and cached. */
export class QuoteReader {
  readonly #http: Http;
  readonly #client: YahooClient;
  readonly #now: Clock;

  constructor(http: Http, client: YahooClient, now: Clock) {
    this.#http = http;
    this.#client = client;
    this.#now = now;
  }

  async #fetch(symbols: readonly string[], policy: FetchPolicy): Promise<Quote[]> {
    const query = { symbols: symbols.map(toYahoo).join(',') };
    return (await this.#client.getWithCrumb('/v7/finance/quote', query, quotesReply, policy)) ?? [];
  }

  #isFresh(storedAt: number, isShortLived: boolean, policy: FetchPolicy): boolean {
    return storedAt >= policy.freshAfter('quote') && (!isShortLived || storedAt > this.#now() - OPEN_LIFE_MS);
  }

  /** With `current`, a quote of an open market is at most a minute old. A grade does not need that. */
  async bulk(symbols: readonly string[], policy: FetchPolicy, current: boolean = false): Promise<Map<string, Quote>> {
    const wanted = [...new Set(symbols)].filter(isSymbol).sort();
    // A batch is cached whole, so that a market's quotes are few rows to read.
    const batches = Array.from({ length: Math.ceil(wanted.length / SYMBOLS_A_REQUEST) }, (_, i) => {
      const batch = wanted.slice(i * SYMBOLS_A_REQUEST, (i + 1) * SYMBOLS_A_REQUEST);
      return this.#http.cached<Quote[]>(
        `quotes-v3:${createHash('sha256').update(batch.join()).digest('base64url')}`,
        'quote',
        policy,
        (policy) => this.#fetch(batch, policy),
        ({ value, storedAt }) => this.#isFresh(storedAt, current && value.some(isMoving), policy),
      );
    });
    const found = new Map((await Promise.all(batches)).flat().map((quote) => [toYahoo(quote.symbol), quote]));
    return new Map(
      wanted.flatMap((symbol) => {
        const quote = found.get(toYahoo(symbol));
        return quote ? [[symbol, quote] as const] : [];
      }),
    );
  }

  async intraday(symbol: string, policy: FetchPolicy): Promise<Intraday | undefined> {
    if (!isSymbol(symbol)) return undefined;
    const path = `/v8/finance/chart/${encodeURIComponent(toYahoo(symbol))}`;
    return this.#http.cached<Intraday | undefined>(
      `intraday:${symbol}`,
      'quote',
      policy,
      (policy) => this.#client.get(path, { range: '1d', interval: '5m' }, intradayReply(this.#now()), policy),
      ({ value, storedAt }) => this.#isFresh(storedAt, value !== undefined && isMoving(value.quote), policy),
    );
  }

  async #fromCharts(symbols: readonly string[], policy: FetchPolicy): Promise<Map<string, Quote>> {
    const charts = await Promise.all(symbols.map((symbol) => this.intraday(symbol, policy)));
    return new Map(charts.flatMap((chart, i) => (chart ? [[symbols[i] as string, chart.quote] as const] : [])));
  }

  /** Current quotes from the bulk call, else from each symbol's chart, else from the newer of their older copies. */
  async current(symbols: readonly string[], policy: FetchPolicy): Promise<Map<string, Quote>> {
    const ways = [
      (own: FetchPolicy) => this.bulk(symbols, own, true),
      ...(symbols.length <= MOST_WITHOUT_CRUMB ? [(own: FetchPolicy) => this.#fromCharts(symbols, own)] : []),
    ];
    const copies: { quotes: Map<string, Quote>; stale: FetchPolicy['stale']; storedAt: number }[] = [];
    let failure: unknown;
    for (const read of ways) {
      const stale: FetchPolicy['stale'] = [];
      try {
        const quotes = await read({ ...policy, stale });
        if (stale.length === 0) return quotes;
        copies.push({ quotes, stale, storedAt: Math.min(...stale.map(({ storedAt }) => storedAt)) });
      } catch (error) {
        if (!isOutage(error)) throw error;
        failure ??= error;
      }
    }
    const [newest] = copies.sort((a, b) => b.storedAt - a.storedAt);
    if (!newest) throw failure;
    policy.stale.push(...newest.stale);
    return newest.quotes;
  }
}
