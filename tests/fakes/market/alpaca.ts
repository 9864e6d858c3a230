import { fromDay, toDay } from '../../../src/lib/dates.ts';
import { valueAt } from '../../../src/scoring/series.ts';

export const ALPACA_KEYS = {
  ALPACA_API_KEY: 'PKMADEUP0123456789',
  ALPACA_API_SECRET: 'made-up-alpaca-secret-0123456789',
};

/** Alpaca may send fewer bars than were asked for. */
const PAGE = 2000;
const refusal = (status, message) => ({ status, body: { message } });

function bars(world, listing, query) {
  const symbol = query.get('symbols') ?? '';
  if (!/^[A-Z.]+$/.test(symbol)) return refusal(400, `invalid symbol: ${symbol}`);
  if (query.get('timeframe') !== '1Day' || Number(query.get('limit')) > 10_000) return refusal(400, 'invalid request');
  if ((query.get('end') ?? '') >= world.today)
    return refusal(403, 'subscription does not permit querying recent SIP data');
  // The world has only adjusted prices from all exchanges, so a request for anything else cannot be answered truly.
  if (query.get('adjustment') !== 'all' || query.get('feed') === 'iex') return refusal(400, 'not in this world');
  if (!listing) return { body: { bars: {}, next_page_token: null } };
  const { days, values } = world.series(listing);
  const traded = world.series(listing, 'tradedValues');
  const all = Array.from(days, (day, i) => ({
    t: `${fromDay(day)}T05:00:00Z`,
    c: values[i],
    v: Math.round((valueAt(traded, day) ?? 0) / values[i]),
  })).filter((_, i) => days[i] >= toDay(query.get('start') ?? world.today));
  const from = Number(query.get('page_token'));
  const to = from + Math.min(PAGE, Number(query.get('limit') ?? 1000));
  return { body: { bars: { [symbol]: all.slice(from, to) }, next_page_token: to < all.length ? String(to) : null } };
}

/** Alpaca's free plan: US listings only, with a dot for a share class, and both keys in headers. */
export const alpaca =
  (world) =>
  ({ pathname, searchParams: query }, { headers }) => {
    if (
      headers['apca-api-key-id'] !== ALPACA_KEYS.ALPACA_API_KEY ||
      headers['apca-api-secret-key'] !== ALPACA_KEYS.ALPACA_API_SECRET
    )
      return refusal(403, 'forbidden.');
    const symbol = query.get('symbols') ?? pathname.split('/').at(-1);
    const listing = [...world.stocks, ...world.funds].find(
      (each) => each.symbol === symbol && (each.traits.region ?? 'US') === 'US',
    );
    if (pathname === '/v2/stocks/bars') return bars(world, listing, query);
    // The world's prices are adjusted throughout, and it records no splits.
    if (pathname === '/v1/corporate-actions') return { body: { corporate_actions: {}, next_page_token: null } };
    if (!pathname.startsWith('/v2/assets/')) return undefined;
    if (!listing) return refusal(404, `asset not found for ${symbol}`);
    const name = listing.type === 'stock' ? `${listing.name} Common Stock` : listing.name;
    return { body: { class: 'us_equity', exchange: 'NYSE', symbol, name, status: 'active', tradable: true } };
  };
