import type { Services } from '../../../core/services.ts';
import { addDays, DAY_MS, dateOf, type IsoDate, toDay } from '../../../lib/dates.ts';
import { ignoreUserError } from '../../../lib/errors.ts';
import { type BigMove, bigMoves } from '../../../market/big-moves.ts';
import { indicatorWithSymbol } from '../../../market/indicators.ts';
import type { Asset, ReadOptions } from '../../../market/provider.ts';
import { lastCompletedDay } from '../../../market/sessions.ts';
import { mapWithPauses } from '../../../runtime/event-loop.ts';
import { traitsOf } from '../../../scoring/registry.ts';
import { indexAt, type Series } from '../../../scoring/series.ts';
import type { Alert } from '../alert.ts';
import { missingInputs } from '../missing-inputs.ts';
import type { Trigger } from '../subscription.ts';
import { alertAsset, forWatches, readFirsthand, readWatched } from './watched.ts';

/** A move that an outage or a stopped bot kept back is still told for this many days. It covers a long weekend. */
const LATEST_DAYS = 4;
/** The whole market has moved when the S&P 500 has, by this much. */
const MARKET_CHANGE = 0.02;

interface MovesState {
  /** When it was turned on. A day that had closed by then is old. */
  since: number;
  /** The date of each asset's last move that was told. */
  told: Record<string, IsoDate>;
}

type Move = BigMove & Pick<Alert, 'price'>;

const size = (change: number): string => `${(Math.abs(change) * 100).toFixed(1)}%`;
const inWords = (change: number): string => `${change < 0 ? 'fell' : 'rose'} ${size(change)}`;

async function recentMoves(services: Services, asset: Asset, options: ReadOptions): Promise<Move[]> {
  const closedBy = lastCompletedDay(asset.type, services.now());
  const to = options.asOf && options.asOf < closedBy ? options.asOf : closedBy;
  const prices = await services.market.prices(asset, { ...options, closedBy });
  const moves = prices ? bigMoves(prices, addDays(to, -LATEST_DAYS), to, traitsOf(asset.type).tradesAtWeekends) : [];
  // In an outage the last close may be a price from the middle of the day, which only a whole reading shows.
  const reading = moves.length > 0 ? await readFirsthand(services, asset, options) : undefined;
  if (!reading || missingInputs(reading).some(({ input }) => input === 'prices')) return [];
  const { price, priceDoubt } = reading.snapshot;
  return moves.map((move) => ({
    ...move,
    price: price?.date === move.date && !priceDoubt ? { value: price.value, currency: price.currency } : undefined,
  }));
}

async function indexCloses({ market, now }: Services, options: ReadOptions): Promise<Series | undefined> {
  const index = indicatorWithSymbol('^GSPC');
  const closedBy = lastCompletedDay('stock', now());
  return index && (await market.indicatorCloses(index, { ...options, closedBy }).catch(ignoreUserError))?.closes;
}

function changeOn(closes: Series | undefined, date: IsoDate): number | undefined {
  const i = closes ? indexAt(closes, toDay(date)) : 0;
  const [before, close] = [closes?.values[i - 1], closes?.values[i]];
  return before && close && closes?.days[i] === toDay(date) ? close / before - 1 : undefined;
}

/** Its first reason is its own. The second, on the market, is shared by all the moves of that day. */
function alertOf(asset: Asset, { date, change, usual, price }: Move, market: number | undefined): Alert {
  const marketMoved = market !== undefined && Math.abs(market) >= MARKET_CHANGE;
  return {
    kind: 'big_move',
    severity: 'info',
    tone: change < 0 ? 'poor' : 'good',
    date,
    asset: alertAsset(asset),
    headline: `${asset.symbol} ${inWords(change)}`,
    price,
    reasons: [
      `A usual day is ±${size(usual)}`,
      ...(marketMoved ? [`The whole market moved on ${date}: the S&P 500 ${inWords(market)}`] : []),
    ],
    extra: {
      change: Number(change.toFixed(4)),
      market_change: market === undefined ? null : Number(market.toFixed(4)),
    },
  };
}

export const movesTrigger: Trigger<unknown, MovesState> = {
  kind: 'moves',
  job: 'monitor',
  describe: () => 'Big moves of watched assets',
  async check(subscriptions, services, given) {
    const options = forWatches(given);
    let index: Promise<Series | undefined> | undefined;
    const watched = await readWatched(services, subscriptions, options, async (asset) => {
      const moves = await recentMoves(services, asset, options);
      if (moves.length === 0) return [];
      index ??= indexCloses(services, options);
      const closes = await index;
      return moves.map((move) => ({ move, alert: alertOf(asset, move, changeOn(closes, move.date)) }));
    });
    const { asOf } = options;
    const latest = asOf && asOf < dateOf(services.now()) ? toDay(asOf) * DAY_MS : services.now();
    return mapWithPauses(subscriptions, (subscription) => {
      const { row, state } = subscription;
      const since = Math.min(state?.since ?? row.created_at, latest);
      const told: MovesState['told'] = {};
      const news = (watched.get(row.channel) ?? []).flatMap(({ asset, addedOn, found = [] }) => {
        const last = state?.told[asset.id];
        const old = [addedOn, lastCompletedDay(asset.type, since), last ?? ''];
        const fresh = found.filter(({ move }) => old.every((date) => move.date > date));
        const newest = fresh.at(-1)?.move.date ?? last;
        if (newest) told[asset.id] = newest;
        return fresh;
      });
      news.sort((a, b) => Math.abs(b.move.change) - Math.abs(a.move.change));
      return { subscription, state: { since, told }, alerts: news.map(({ alert }) => alert) };
    });
  },
};
