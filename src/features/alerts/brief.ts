import type { Services } from '../../core/services.ts';
import { addDays, dateOf, daysBetween, fromDay, type IsoDate, toDay } from '../../lib/dates.ts';
import { ignoreUserError } from '../../lib/errors.ts';
import { capitalized, signedPercent } from '../../lib/format.ts';
import { lastPriceDoubt, sinceLastDoubt } from '../../market/prices/doubts.ts';
import type { Asset, ReadOptions } from '../../market/provider.ts';
import type { PriceQuote } from '../../market/quotes.ts';
import { weekdayOf } from '../../market/trading-days.ts';
import { mapSideBySide } from '../../runtime/event-loop.ts';
import { indexAt } from '../../scoring/series.ts';
import type { Brief } from './alert.ts';
import { localDate, type Timing, WEEKDAYS } from './timing.ts';
import { quotesOf, showChange, showPrice } from './watched-quotes.ts';
import type { Entry } from './watchlist.ts';

const MARKET: Readonly<Record<string, string>> = { '^GSPC': 'S&P 500', '^IXIC': 'Nasdaq', 'BTC-USD': 'Bitcoin' };
const MOVES_SHOWN = 8;
const PATIENCE_MS = 30_000;
/** An older price is no news, even after a long weekend. */
const FRESH_DAYS = 4;

interface List {
  timing: Timing;
  entries: readonly Entry[];
}

const assetsOf = (lists: readonly List[]): Asset[] => [
  ...new Map(lists.flatMap(({ entries }) => entries.map(({ asset }) => [asset.id, asset] as const))).values(),
];

const dayName = (date: IsoDate): string => `${capitalized(WEEKDAYS[weekdayOf(date)] ?? '')} ${date}`;

/** The last close, with its change over a week of checked closes. */
async function weekOf(
  { market }: Services,
  asset: Asset,
  today: IsoDate,
  options: ReadOptions,
): Promise<PriceQuote | undefined> {
  const prices = await market.prices(asset, options).catch(ignoreUserError);
  if (!prices || lastPriceDoubt(prices)) return undefined;
  const closes = sinceLastDoubt(prices);
  const last = indexAt(closes, toDay(today));
  const [day, price] = [closes.days[last], closes.values[last]];
  const before = day === undefined ? undefined : closes.values[indexAt(closes, day - 7)];
  if (day === undefined || !price || !before) return undefined;
  return { ...asset, price, currency: prices.currency, date: fromDay(day), change: price / before - 1, source: '' };
}

/** Reads the prices that all of the lists need, each once, and returns what writes the brief of one of them. */
export async function briefWriter(
  services: Services,
  lists: readonly List[],
  options: ReadOptions,
): Promise<(list: List) => Brief> {
  if (lists.length === 0) return () => ({});
  const today = options.asOf ?? dateOf(services.now());
  const quotes = await quotesOf(services, assetsOf(lists), {
    ...options,
    more: Object.keys(MARKET),
    patienceMs: PATIENCE_MS,
  });
  const weekly = assetsOf(lists.filter(({ timing }) => timing.every === 'weekly'));
  const weeks = new Map(
    await mapSideBySide(weekly, async (asset) => [asset.id, await weekOf(services, asset, today, options)] as const),
  );
  const moved = (quote?: PriceQuote): quote is PriceQuote & { change: number } =>
    quote?.change !== undefined && daysBetween(quote.date, today) <= FRESH_DAYS;
  const indexes = Object.entries(MARKET).flatMap(([symbol, name]) => {
    const quote = quotes.get(symbol);
    return moved(quote) ? [{ date: quote.date, text: `${name} ${signedPercent(quote.change)}` }] : [];
  });
  const dated = (text: string, date: IsoDate, usual?: IsoDate): string => (date === usual ? text : `${text} (${date})`);
  const marketDate = indexes[0]?.date;
  const market =
    marketDate &&
    `${dayName(marketDate)}: ${indexes.map(({ text, date }) => dated(text, date, marketDate)).join(', ')}`;

  return ({ timing, entries }) => {
    const moves = entries
      .flatMap(({ asset }) => {
        const quote = (timing.every === 'weekly' ? weeks : quotes).get(asset.id);
        return moved(quote) ? [{ asset, quote }] : [];
      })
      .sort((a, b) => Math.abs(b.quote.change) - Math.abs(a.quote.change));
    const from = options.asOf ?? localDate(services.now(), timing.timezone);
    const due = entries
      .flatMap(({ asset }) => {
        const next = quotes.get(asset.id)?.nextEarnings;
        return next && next.date >= from && next.date <= addDays(from, 7) ? [{ ...next, asset }] : [];
      })
      .sort((a, b) => a.date.localeCompare(b.date));
    const [up, down] = [1, -1].map((sign) => moves.filter(({ quote }) => Math.sign(quote.change) === sign).length);
    const unpriced = entries.length - moves.length;
    return {
      market,
      breadth:
        entries.length > 0
          ? `${up} up, ${down} down${unpriced > 0 ? `, ${unpriced} with no recent price` : ''}`
          : undefined,
      moves: moves
        .slice(0, MOVES_SHOWN)
        .map(({ asset, quote }) =>
          dated(`${asset.symbol} ${showChange(quote)} to ${showPrice(quote)}`, quote.date, marketDate),
        ),
      due: due.map(
        ({ asset, date, estimated }) =>
          `${asset.symbol} ${estimated ? 'is expected to report' : 'reports'} on ${dayName(date)}`,
      ),
    };
  };
}
