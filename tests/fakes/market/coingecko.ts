import { DAY_MS } from '../../../src/lib/dates.ts';
import { shippedCoins } from '../../../src/market/facts.ts';
import { lastValue } from '../../../src/scoring/series.ts';

const CATEGORIES = { meme: 'Meme', stablecoin: 'Stablecoins', wrapped: 'Wrapped-Tokens' };
const FREE_DAYS = 365;

const realId = (symbol) => [...shippedCoins()].findLast(([, coin]) => coin.symbol === symbol)?.[0];

/** A well-known symbol gets its real id, unless a test has set `geckoId`. An id stays when its coin is renamed. */
const idOf = (coin) => (coin.geckoId ??= realId(coin.symbol) ?? coin.name.toLowerCase().replace(/[^a-z0-9]+/g, '-'));

function marketRow(world, coin) {
  const last = (name) => lastValue(world.series(coin, name)) ?? null;
  const share = world.figures(coin).circulating_share;
  const supply = last('marketCaps') / last('closes');
  return {
    id: idOf(coin),
    symbol: coin.symbol.toLowerCase(),
    name: coin.name,
    current_price: last('closes'),
    market_cap: last('marketCaps'),
    total_volume: last('tradedValues'),
    circulating_supply: supply,
    total_supply: share ? supply / share : null,
    max_supply: null,
    last_updated: `${world.today}T23:00:00.000Z`,
  };
}

function details(world, coin) {
  const { id, symbol, name, current_price, market_cap, total_volume, ...supply } = marketRow(world, coin);
  return {
    id,
    symbol,
    name,
    categories: [CATEGORIES[coin.traits.kind] ?? 'Layer 1 (L1)'],
    genesis_date: coin.inception ?? null,
    market_data: {
      current_price: { usd: current_price },
      market_cap: { usd: market_cap },
      total_volume: { usd: total_volume },
      ...supply,
    },
    developer_data: { commit_count_4_weeks: world.figures(coin).commits_4w ?? 0 },
  };
}

function chart(world, coin, length) {
  if (!(length <= FREE_DAYS))
    return { status: 401, body: { error: { status: { error_code: 10012, error_message: 'Time range exceeded' } } } };
  // A daily point is stamped with the midnight that ends its day.
  const points = (name) => {
    const { days, values } = world.series(coin, name);
    return Array.from(days, (day, i) => [(day + 1) * DAY_MS, values[i]]).slice(-length - 1);
  };
  return {
    body: { prices: points('closes'), market_caps: points('marketCaps'), total_volumes: points('tradedValues') },
  };
}

export const coingecko =
  (world) =>
  ({ pathname, searchParams: query }) => {
    const path = pathname.replace(/^\/api\/v3/, '');
    const rows = world.coins
      .map((coin) => marketRow(world, coin))
      .filter((row) => row.current_price)
      .sort((a, b) => b.market_cap - a.market_cap)
      .map((row, i) => ({ ...row, market_cap_rank: i + 1 }));
    if (path === '/search') {
      const coins = rows
        .filter(({ name, symbol }) => `${name} ${symbol}`.toLowerCase().includes(query.get('query').toLowerCase()))
        .map(({ id, name, symbol, market_cap_rank }) => ({ id, name, symbol: symbol.toUpperCase(), market_cap_rank }));
      return { body: { coins } };
    }
    const [, id, isChart] = path.match(/^\/coins\/([^/]+)(\/market_chart)?$/) ?? [];
    if ((id === 'markets' || isChart) && !query.has('vs_currency'))
      return { status: 422, body: { error: 'Missing parameter vs_currency' } };
    if (id === 'markets') {
      const size = Math.min(250, Number(query.get('per_page') ?? 100));
      const page = Number(query.get('page') ?? 1);
      const asked = rows.filter((row) => query.get('ids')?.split(',').includes(row.id) ?? true);
      return { body: asked.slice((page - 1) * size, page * size) };
    }
    const coin = world.coins.find((each) => idOf(each) === id);
    if (!coin) return { status: 404, body: { error: 'coin not found' } };
    return isChart ? chart(world, coin, Number(query.get('days'))) : { body: details(world, coin) };
  };
