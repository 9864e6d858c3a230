import type { Services } from '../../../core/services.ts';
import { groupBy, unique } from '../../../lib/collections.ts';
import { DAY_MS, daysBetween, HOUR_MS, isFuture, toDay } from '../../../lib/dates.ts';
import { ignoreUserError } from '../../../lib/errors.ts';
import { LIMITS } from '../../../lib/limits.ts';
import { Urgency } from '../../../market/http/urgency.ts';
import { lastPriceDoubt } from '../../../market/prices/doubts.ts';
import { sizeOf } from '../../../market/prices/evidence.ts';
import type { Asset, Prices, ReadOptions } from '../../../market/provider.ts';
import type { PriceQuote } from '../../../market/quotes.ts';
import { mapSideBySide, pause } from '../../../runtime/event-loop.ts';
import { traitsOf } from '../../../scoring/registry.ts';
import { lastValue, valueAt } from '../../../scoring/series.ts';
import { batches } from '../../../store/database.ts';
import { isQuoteOf, quoteSymbolOf } from './sights.ts';
import type { Anchor } from './spec.ts';

/** A quote this many times from the last one that was trusted, or from the close before it, needs confirming. */
const LEAP = 1.15;
/** So does one whose previous close is this far from the last price that was seen on that day. */
const RESTATED_CLOSE = 1.04;
/** A long weekend separates two sessions by this many days. */
const NEXT_SESSION_DAYS = 4;
/** Every exchange opens, or ends its lunch break, between these local hours. */
const OPENING_HOURS = { from: 8, to: 14 };

/** The vendor's rate lets these through in two seconds, so that no crossing waits for the whole poll. */
const ASSETS_A_PART = 400;

const KEY = 'polled-prices';

/** What the polls remember of one asset. Losing it costs only requests. */
interface Memory {
  polledAt?: number;
  confirmedAt?: number;
  /** Set while its market is shut. */
  shutIn?: string;
  trusted?: Pick<PriceQuote, 'price' | 'date' | 'time' | 'currency' | 'previousClose'>;
}

/** An asset to quote, with the prices at which its alerts were set. */
export interface Wanted {
  asset: Asset;
  anchors: Anchor[];
}

/** A quote that may fire alerts. It has a `history` where it needed confirming, which is when a split can show. */
export interface Trusted {
  asset: Asset;
  quote: PriceQuote;
  history?: Prices;
}

function mayBeOpening(timeZone: string, now: number): boolean {
  try {
    const local = new Date(now).toLocaleString('en-US', {
      timeZone,
      weekday: 'short',
      hour: '2-digit',
      hourCycle: 'h23',
    });
    const hour = Number(local.slice(-2));
    return !/^(Sat|Sun)/.test(local) && hour >= OPENING_HOURS.from && hour < OPENING_HOURS.to;
  } catch {
    return true;
  }
}

function isSuspect(quote: PriceQuote, { trusted }: Memory, anchors: readonly Anchor[]): boolean {
  const { price, previousClose = price, date } = quote;
  const isLeap = (from: { price: number; currency?: string }): boolean =>
    sizeOf(price / from.price) >= LEAP || (from.currency ?? 'USD') !== (quote.currency ?? 'USD');
  if (trusted?.date === date) return isLeap(trusted) || quote.previousClose !== trusted.previousClose;
  if (sizeOf(price / previousClose) >= LEAP) return true;
  if (!trusted) return anchors.some(isLeap);
  const isNextSession = daysBetween(trusted.date, date) <= NEXT_SESSION_DAYS;
  return isLeap(trusted) || (isNextSession && sizeOf(previousClose / trusted.price) >= RESTATED_CLOSE);
}

/** The quote with the history's previous close, if the checked history bears its price out. */
export async function confirmQuote(
  { market }: Services,
  asset: Asset,
  quote: PriceQuote,
  options: ReadOptions,
): Promise<Trusted | undefined> {
  // A stored history may be from before the move.
  const history = await market.prices(asset, { ...options, uncached: true }).catch(ignoreUserError);
  const close = history && lastValue(history.closes);
  if (!history || !close || lastPriceDoubt(history) || history.currency !== (quote.currency ?? 'USD')) return undefined;
  if (sizeOf(quote.price / close) >= LEAP) return undefined;
  if (quote.time === undefined) return { asset, quote, history };
  const previousClose = valueAt(history.tradedCloses ?? history.closes, toDay(quote.date) - 1);
  return { asset, quote: { ...quote, previousClose }, history };
}

/** A last trade of days ago, of the future, or from before one that was already seen is a vendor's fault. */
export const isUsable = ({ price, doubt, time }: PriceQuote, now: number, seen: number = 0): boolean =>
  price > 0 && !doubt && (time === undefined || (time >= seen && !isFuture(time, now) && now - time < 14 * DAY_MS));

/** One poll of the assets that have alerts, within its budget of requests. */
export class Poll {
  readonly #services: Services;
  readonly #options: ReadOptions;
  readonly #memories: Map<string, Memory> = new Map();
  readonly #seen: Map<string, Memory['trusted']> = new Map();

  constructor(services: Services, options: ReadOptions) {
    this.#services = services;
    this.#options = { ...options, background: true, urgency: new Urgency('watch') };
  }

  /** Those whose market is open or may be opening. Past the budget, those that have waited longest go first. */
  #due(ids: readonly string[]): string[] {
    const now = this.#services.now();
    const opening = new Map<string, boolean>();
    const due = ids.filter((id) => {
      const { shutIn, polledAt = 0 } = this.#memoryOf(id);
      if (!shutIn || Math.abs(now - polledAt) >= HOUR_MS) return true;
      if (!opening.has(shutIn)) opening.set(shutIn, mayBeOpening(shutIn, now));
      return opening.get(shutIn);
    });
    if (due.length > LIMITS.polledAssets)
      this.#services.log.warn({ assets: due.length }, 'more prices are due than one poll may read, so they take turns');
    return this.#longestWaiting(due, 'polledAt', LIMITS.polledAssets);
  }

  #longestWaiting(ids: readonly string[], since: 'polledAt' | 'confirmedAt', most: number): string[] {
    const now = this.#services.now();
    const timeOf = (id: string): number => {
      const time = this.#memoryOf(id)[since] ?? 0;
      return isFuture(time, now) ? 0 : time;
    };
    const chosen = ids.toSorted((a, b) => timeOf(a) - timeOf(b)).slice(0, most);
    for (const id of chosen) this.#memoryOf(id)[since] = now;
    return chosen;
  }

  #memoryOf(id: string): Memory {
    return this.#memories.get(id) as Memory;
  }

  async #quote(part: readonly Wanted[], suspects: Map<string, Trusted>): Promise<Trusted[]> {
    const { store, market, now } = this.#services;
    const symbols = await mapSideBySide(part, ({ asset }) => quoteSymbolOf(store, asset));
    const { quotes } = await market.quotes(unique(symbols), this.#options);
    const found: Trusted[] = [];
    for (const [at, { asset, anchors }] of part.entries()) {
      await pause();
      const [quote, memory] = [quotes.get(symbols[at] as string), this.#memoryOf(asset.id)];
      if (!quote || !isUsable(quote, now(), memory.trusted?.time) || !(await isQuoteOf(store, asset, quote))) continue;
      const isShut = quote.marketState && quote.marketState !== 'open' && !traitsOf(asset.type).tradesAtWeekends;
      memory.shutIn = isShut ? quote.timeZone : undefined;
      if (isSuspect(quote, memory, anchors)) suspects.set(asset.id, { asset, quote });
      else found.push(this.#trust({ asset, quote }));
    }
    return found;
  }

  #trust(trusted: Trusted, stated?: number): Trusted {
    const { price, date, time, currency, previousClose } = trusted.quote;
    // A previous close that the history corrected is confirmed again at each poll, until the vendor mends it.
    const isBorneOut = stated && previousClose && sizeOf(stated / previousClose) < 1.001;
    this.#seen.set(trusted.asset.id, {
      price,
      date,
      time,
      currency,
      previousClose: isBorneOut ? stated : previousClose,
    });
    return trusted;
  }

  async #confirm(suspects: ReadonlyMap<string, Trusted>): Promise<Trusted[]> {
    // Closes come from a folder, where a history costs no request.
    const byCost = groupBy([...suspects.keys()], (id) => suspects.get(id)?.quote.time !== undefined);
    const paid = this.#longestWaiting(byCost.get(true) ?? [], 'confirmedAt', LIMITS.confirmedPrices);
    const found = await mapSideBySide([...(byCost.get(false) ?? []), ...paid], async (id) => {
      const { asset, quote } = suspects.get(id) as Trusted;
      const confirmed = await confirmQuote(this.#services, asset, quote, this.#options);
      return confirmed ? [this.#trust(confirmed, quote.previousClose)] : [];
    });
    return found.flat();
  }

  /** The quotes that can be trusted, a part at a time. `wanted` is by asset id. */
  async *read(wanted: ReadonlyMap<string, Wanted>): AsyncGenerator<Trusted[]> {
    // A run as of a past date neither reads nor leaves a memory.
    const stored = this.#options.asOf ? undefined : await this.#services.store.cache.get<Record<string, Memory>>(KEY);
    for (const id of wanted.keys()) this.#memories.set(id, stored?.value[id] ?? {});
    // In a fixed order, each asset is quoted at the same moment of every poll.
    const due = this.#due([...wanted.keys()]).sort();
    const suspects = new Map<string, Trusted>();
    for (const ids of batches(due, ASSETS_A_PART)) {
      this.#options.signal?.throwIfAborted();
      yield await this.#quote(
        ids.map((id) => wanted.get(id) as Wanted),
        suspects,
      );
    }
    yield await this.#confirm(suspects);
  }

  /** Has the next poll confirm this asset again. A split is looked for until every level has been stored anew. */
  distrust(id: string): void {
    this.#seen.delete(id);
  }

  async remember(): Promise<void> {
    if (this.#options.asOf) return;
    for (const [id, trusted] of this.#seen) this.#memoryOf(id).trusted = trusted;
    await this.#services.store.cache.set(KEY, Object.fromEntries(this.#memories), 30 * DAY_MS);
  }
}
