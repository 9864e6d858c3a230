import { z } from 'zod';
import type { Config } from '../../config.ts';
import { addMonths, dateOf, type IsoDate, isIsoDate, toDay } from '../../lib/dates.ts';
import { seriesOf } from '../../scoring/series.ts';
import type { FetchPolicy } from '../http/fetch-policy.ts';
import { Http } from '../http/http.ts';
import type { ProviderDeps } from '../http/transport.ts';
import { isOutage } from '../market.ts';
import { nasdaqVendor } from './nasdaq.ts';
import { type PackedSeries, pack, unpack } from './packed-series.ts';
import type { History, Quote, Vendor } from './vendor.ts';
import { regionOf } from './yahoo/listings.ts';

const DATA = 'https://data.alpaca.markets';
const YEARS = { recent: 5, long: 11 };
/** A page may hold 10,000 bars, which is forty years, but Alpaca is free to send fewer. */
const MOST_PAGES = 5;
/** What a listing's name adds to its company's. */
const SHARE_KIND =
  /,? (Class [A-Z] )?(Common Stock|Common Shares|Capital Stock|Ordinary Shares|American Depositary)\b.*$/i;

/** A day's bar is stamped at midnight in New York, which is the same date in UTC. */
const DAY = z
  .string()
  .transform((time) => time.slice(0, 10))
  .refine(isIsoDate)
  .transform(toDay);
const BAR = z.object({ t: DAY, c: z.number(), v: z.number().nonnegative() });
const SPLITS = z
  .array(
    z.object({ symbol: z.string(), ex_date: DAY, new_rate: z.number().positive(), old_rate: z.number().positive() }),
  )
  .default([]);
const ACTIONS = z.object({ corporate_actions: z.object({ forward_splits: SPLITS, reverse_splits: SPLITS }) });
const BARS = z.object({ bars: z.record(z.string(), z.array(BAR)).nullable(), next_page_token: z.string().nullish() });
const ASSET = z.object({
  symbol: z.string(),
  name: z.string(),
  class: z.string(),
  exchange: z.string(),
  status: z.string(),
});

type Bar = z.output<typeof BAR>;

/** Alpaca writes a share class with a dot, as we do. Coins, indices and other countries' listings do not pass. */
const isUsSymbol = (symbol: string): boolean => /^[A-Z]{1,5}(\.[A-Z])?$/.test(symbol) && regionOf(symbol) === 'US';

/** Prices of what is listed on US exchanges, for when Yahoo has none. */
export function alpacaVendor(config: Config, deps: ProviderDeps): Vendor {
  const { ALPACA_API_KEY: key = '', ALPACA_API_SECRET: secret = '' } = config;
  const http = new Http(
    {
      name: 'alpaca',
      label: 'Alpaca',
      baseUrl: config.DISCOVERY_ALPACA_URL,
      // The free plan allows 200 a minute.
      rate: { requests: 180, perMs: 60_000 },
      notFound: /^\s*\{.*"message":\s*"[^"]*(invalid symbol|asset not found)/is,
      headers: { 'apca-api-key-id': key, 'apca-api-secret-key': secret },
    },
    deps,
  );
  // Names come from the host of the key's own account. The keys of a live account begin with AK.
  const assets = `https://${key.startsWith('AK') ? 'api' : 'paper-api'}.alpaca.markets/v2/assets`;
  const directory = config.providers.includes('nasdaq') ? nasdaqVendor(config, deps) : undefined;

  /** Returns nothing where Alpaca does not know the symbol. A redirect is not followed, since the keys would go too. */
  async function get<T>(url: string, schema: z.ZodType<T>, policy: FetchPolicy): Promise<T | undefined> {
    const response = await http.fetch(url, { redirect: 'manual' }, policy);
    const { status } = response;
    if (status === 401 || status === 403) throw http.down(`HTTP ${status}: check ALPACA_API_KEY and ALPACA_API_SECRET`);
    return http.readJson(response, schema);
  }

  async function fetchBars(symbol: string, start: IsoDate, policy: FetchPolicy): Promise<Bar[]> {
    // The `sip` feed is all exchanges together. With no `end`, it stops 15 minutes ago, as the free plan demands.
    const wanted = { symbols: symbol, timeframe: '1Day', start, adjustment: 'all', feed: 'sip', limit: '10000' };
    const query = new URLSearchParams(wanted);
    const bars: Bar[] = [];
    for (let page = 0; page < MOST_PAGES; page++) {
      const reply = await get(`${DATA}/v2/stocks/bars?${query}`, BARS, policy);
      bars.push(...(reply?.bars?.[symbol] ?? []).filter(({ c }) => c > 0));
      if (!reply?.next_page_token) return bars;
      query.set('page_token', reply.next_page_token);
    }
    throw http.down('its reply did not end');
  }

  /** The closes are adjusted already and the splits only help to check them, so an outage here costs no prices. */
  async function fetchSplits(symbol: string, start: IsoDate, policy: FetchPolicy): Promise<History['splits']> {
    const query = new URLSearchParams({
      symbols: symbol,
      types: 'forward_split,reverse_split',
      start,
      end: dateOf(deps.now()),
    });
    try {
      const actions = (await get(`${DATA}/v1/corporate-actions?${query}`, ACTIONS, policy))?.corporate_actions;
      return Object.values(actions ?? {})
        .flat()
        .filter((split) => split.symbol === symbol)
        .map(({ ex_date, new_rate, old_rate }) => ({ day: ex_date, ratio: new_rate / old_rate }))
        .sort((a, b) => a.day - b.day);
    } catch (error) {
      if (!isOutage(error)) throw error;
      return undefined;
    }
  }

  /** Always fetches the whole series, because a split or a dividend changes every earlier adjusted close. */
  async function history(symbol: string, span: 'recent' | 'long', policy: FetchPolicy): Promise<History | undefined> {
    if (!isUsSymbol(symbol)) return undefined;
    const packed = await http.cached(`history:${span}:${symbol}`, 'prices', policy, async (own) => {
      const start = addMonths(dateOf(deps.now()), -12 * YEARS[span]);
      const bars = await fetchBars(symbol, start, own);
      if (bars.length === 0) return undefined;
      const column = (read: (bar: Bar) => number): PackedSeries =>
        pack(seriesOf(bars.map((bar) => [bar.t, read(bar)])));
      const splits = await fetchSplits(symbol, start, own);
      return {
        closes: column(({ c }) => c),
        volumes: column(({ v }) => v),
        traded: column(({ c, v }) => c * v),
        splits,
      };
    });
    if (!packed) return undefined;
    const { closes, volumes, traded, splits } = packed;
    return { closes: unpack(closes), volumes: unpack(volumes), tradedValues: unpack(traded), splits, currency: 'USD' };
  }

  /** Alpaca does not tell funds from companies. Nasdaq's directory does, and some names do. Nothing is guessed. */
  async function typeOf(symbol: string, name: string, policy: FetchPolicy): Promise<'stock' | 'etf' | undefined> {
    if (/\bETF\b/.test(name)) return 'etf';
    if (/\b(Inc|Corp|Corporation|Company)\b.* Common Stock$/.test(name) && !/\b(Fund|Trust)\b/.test(name))
      return 'stock';
    const funds = await directory?.funds?.(policy);
    return funds && (funds.some((fund) => fund.symbol === symbol) ? 'etf' : 'stock');
  }

  async function lookUp(symbol: string, policy: FetchPolicy): Promise<Quote | undefined> {
    if (!isUsSymbol(symbol)) return undefined;
    const asset = await http.cached(`asset:${symbol}`, 'report', policy, (own) =>
      get(`${assets}/${symbol}`, ASSET, own),
    );
    // The free plan has no prices for what trades over the counter.
    if (
      asset?.symbol !== symbol ||
      asset.class !== 'us_equity' ||
      asset.status !== 'active' ||
      asset.exchange === 'OTC'
    )
      return undefined;
    const type = await typeOf(symbol, asset.name, policy);
    return type && { symbol, name: asset.name.replace(SHARE_KIND, '') || symbol, type, region: 'US', currency: 'USD' };
  }

  return {
    name: 'alpaca',
    credit: http.label,
    history,
    lookUp,
  };
}
