import type { Config } from '../../../config.ts';
import type { Series } from '../../../scoring/series.ts';
import type { FetchPolicy } from '../../http/fetch-policy.ts';
import { Http } from '../../http/http.ts';
import type { ProviderDeps } from '../../http/transport.ts';
import { type PackedSeries, unpack } from '../packed-series.ts';
import type { Coin, Vendor } from '../vendor.ts';
import { CHART, DETAILS, MARKETS, SEARCH } from './replies.ts';

const PAGE = '250';
const MOST_MATCHES = 25;
/** What an id may be. Anything else, such as `..`, would lead to another endpoint. */
const COIN_ID = /^[\w-][\w.-]*$/;
const DETAIL_PARTS = { localization: 'false', tickers: 'false', community_data: 'false', developer_data: 'true' };

const address = (path: string, query: Record<string, string>): string =>
  `https://api.coingecko.com/api/v3/${path}?${new URLSearchParams(query)}`;
const largestFirst = (coins: Coin[]): Coin[] => coins.sort((a, b) => (b.marketCap ?? 0) - (a.marketCap ?? 0));
const filled = (series?: PackedSeries): Series | undefined => (series?.[0].length ? unpack(series) : undefined);

export function coinGeckoVendor(config: Config, deps: ProviderDeps): Vendor {
  const key = config.COINGECKO_API_KEY;
  const http = new Http(
    {
      name: 'coingecko',
      label: 'CoinGecko',
      baseUrl: config.DISCOVERY_COINGECKO_URL,
      rate: { requests: key ? 30 : 5, perMs: 60_000 },
      allowance: { requests: 10_000, per: 'month' },
      timeoutSeconds: 10,
      // Its wording was "Could not find coin with the given id" in earlier years.
      notFound: /^\s*\{\s*"error":\s*"(coin not found|Could not find coin)/,
      // CoinGecko answers 403 to a client that does not describe itself.
      headers: { 'user-agent': 'Aplus (self-hosted market assistant)', ...(key && { 'x-cg-demo-api-key': key }) },
    },
    deps,
  );

  async function markets(filter: { ids?: string }, policy: FetchPolicy): Promise<Coin[]> {
    // Without `precision`, the price of a cheap coin is rounded to a digit or two.
    const query = {
      vs_currency: 'usd',
      order: 'market_cap_desc',
      per_page: PAGE,
      page: '1',
      precision: 'full',
      price_change_percentage: '7d,30d,1y',
      ...filter,
    };
    const coins = (await http.json(address('coins/markets', query), MARKETS, policy)) ?? [];
    if (coins.length === 0 && !filter.ids) throw http.down('it listed no coins');
    return largestFirst(coins);
  }

  async function search(query: string, policy: FetchPolicy): Promise<Coin[]> {
    const found = (await http.json(address('search', { query }), SEARCH, policy)) ?? [];
    // The search matches parts of names too, and those must not crowd out the coin that was meant.
    const exact = ({ symbol, name }: Coin): number => Number([symbol, name].some((it) => it.toLowerCase() === query));
    const matches = found.sort((a, b) => exact(b) - exact(a)).slice(0, MOST_MATCHES);
    if (matches.length === 0) return [];
    const sized = await markets({ ids: matches.map(({ ref }) => ref).join(',') }, policy);
    return largestFirst(matches.map((match) => sized.find(({ ref }) => ref === match.ref) ?? match));
  }

  return {
    name: 'coingecko',
    credit: 'Powered by CoinGecko',

    coins: (policy) => http.cached('coins', 'quote', policy, (policy) => markets({}, policy)),

    searchCoins(text, policy) {
      const query = text.trim().toLowerCase();
      return http.cached(`search:${query}`, 'report', policy, (policy) => search(query, policy));
    },

    async coin(ref, policy) {
      if (!COIN_ID.test(ref)) return undefined;
      // CoinGecko's terms ask for a refresh every 24 hours. `coins` has fresher prices and sizes.
      return http.cached(`details:${ref}`, 'report', policy, (policy) =>
        http.json(address(`coins/${ref}`, DETAIL_PARTS), DETAILS, policy),
      );
    },

    async coinHistory(ref, policy) {
      if (!COIN_ID.test(ref)) return undefined;
      // The free plans refuse more than 365 days.
      const url = address(`coins/${ref}/market_chart`, { vs_currency: 'usd', days: '365', interval: 'daily' });
      const chart = await http.cached(`history:${ref}`, 'prices', policy, (policy) => http.json(url, CHART, policy));
      const closes = filled(chart?.prices);
      if (!chart || !closes) return undefined;
      return {
        closes,
        tradedValues: filled(chart.total_volumes),
        marketCaps: filled(chart.market_caps),
        currency: 'USD',
      };
    },
  };
}
