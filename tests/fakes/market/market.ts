// Serves a folder of the files provider in the shapes of the live providers, each on its own loopback server:
//
//   const market = await fakeMarket(folder, { pad: 5000, today: '2024-06-28' });
//   const services = await testServices(market.env, { now: market.now, pace: 0.001 });
//   market.today = '2024-07-01';
//   market.spoil = (provider, url) => (provider === 'sec' ? { status: 503, body: '' } : undefined);
//
// Nothing dated after `today` is served; it starts at the folder's last date. `pad` adds made-up stocks.
// `vendors: 'all'` adds Alpaca and the publishers of the market indicators, in the app's default order.
// `spoil` is also given the request. It returns a reply, 'hang', or nothing for the true reply, and may be async.

import { fromDay } from '../../../src/lib/dates.ts';
import { loopback } from '../loopback.ts';
import { ALPACA_KEYS, alpaca } from './alpaca.ts';
import { coingecko } from './coingecko.ts';
import { screener } from './nasdaq-screener.ts';
import { bls, cboe, nyfed, treasury } from './publishers.ts';
import { sec } from './sec.ts';
import { openWorld } from './world.ts';
import { yahoo } from './yahoo.ts';

const FRED_SERIES = {
  CPIAUCSL: 'cpi',
  DFF: 'policy_rate',
  FEDFUNDS: 'policy_rate',
  DGS2: 'yield_2y',
  DGS10: 'yield_10y',
  VIXCLS: 'vix',
  SP500: 'sp500',
  DTWEXBGS: 'dollar_index',
};

const fred =
  (world) =>
  ({ pathname, searchParams: query }) => {
    const id = query.get('id') ?? query.get('series_id');
    const { days, values } = world.macro(FRED_SERIES[id]);
    const observations = Array.from(days, (day, i) => ({ date: fromDay(day), value: String(values[i]) })).filter(
      ({ date }) => date >= (query.get('cosd') ?? query.get('observation_start') ?? ''),
    );
    if (days.length === 0) return undefined;
    if (pathname === '/graph/fredgraph.csv')
      return {
        body: `observation_date,${id}\n${observations.map(({ date, value }) => `${date},${value}\n`).join('')}`,
      };
    if (pathname !== '/fred/series/observations') return undefined;
    return query.has('api_key')
      ? { body: { count: observations.length, observations } }
      : { status: 400, body: { error_code: 400, error_message: 'Bad Request. Variable api_key is not set.' } };
  };

const nasdaq =
  (world) =>
  ({ pathname, searchParams: query }, { headers }) => {
    if (pathname === '/api/screener/stocks')
      return /^Mozilla\/5\.0 \(.*(Firefox|Chrome)/.test(headers['user-agent']) ? screener(world, query) : 'hang';
    if (pathname !== '/dynamic/SymDir/nasdaqtraded.txt') return undefined;
    const line = ({ symbol, name, type }, test = 'N') =>
      `Y|${symbol}|${name.replaceAll('|', ' ')}|P| |${type === 'etf' ? 'Y' : 'N'}|100|${test}||${symbol}|${symbol}|N`;
    const [year, month, day] = world.today.split('-');
    const lines = [
      'Nasdaq Traded|Symbol|Security Name|Listing Exchange|Market Category|ETF|Round Lot Size|Test Issue|Financial Status|CQS Symbol|NASDAQ Symbol|NextShares',
      ...[...world.stocks, ...world.funds]
        .filter(({ traits }) => (traits.region ?? 'US') === 'US')
        .map((each) => line(each)),
      line({ symbol: 'ZTEST', name: 'Synthetic test issue', type: 'etf' }, 'Y'),
      `File Creation Time: ${month}${day}${year}18:00|||||`,
    ];
    return { body: `${lines.join('\r\n')}\r\n` };
  };

/** A `fetch` for the app with no time-out. At a fast pace that is one second, which a busy machine can miss. */
export const patientFetch = (url, init) => fetch(url, { ...init, signal: undefined });

const USUAL = { sec, yahoo, nasdaq, coingecko, fred };
const ALL = { sec, yahoo, alpaca, nasdaq, coingecko, treasury, nyfed, cboe, bls, fred };

export async function fakeMarket(folder, options = {}) {
  const world = openWorld(folder, options);
  const vendors = 'vendors' in options && options.vendors === 'all' ? ALL : USUAL;
  const servers = {};
  const each = (read) => Object.fromEntries(Object.entries(servers).map(([name, server]) => read(name, server)));
  const market = {
    world,
    /** By provider. Each has its `requests`. */
    servers,
    env: {},
    spoil: undefined,
    get today() {
      return world.today;
    },
    set today(date) {
      world.today = date;
    },
    /** A clock for the app: late on `today`, when the exchanges have closed. */
    now: () => Date.parse(`${world.today}T23:00:00Z`),
    counts: () => each((name, { requests }) => [name, requests.length]),
    total: () => Object.values(market.counts()).reduce((a, b) => a + b),
    close() {
      for (const server of Object.values(servers)) server.close();
    },
  };
  for (const [name, open] of Object.entries(vendors)) {
    const handle = open(world);
    servers[name] = await loopback(
      async (url, request) => (await market.spoil?.(name, url, request)) ?? handle(url, request),
    );
  }
  market.env = {
    ...each((name, { url }) => [`DISCOVERY_${name.toUpperCase()}_URL`, url]),
    DISCOVERY_DATA_PROVIDERS: Object.keys(vendors).join(),
    ...(vendors === ALL && ALPACA_KEYS),
    DISCOVERY_CONTACT_EMAIL: 'operator@example.com',
  };
  return market;
}
