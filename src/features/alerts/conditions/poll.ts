import type { Services } from '../../../core/services.ts';
import { DAY_MS, daysBetween, HOUR_MS, isFuture, toDay } from '../../../lib/dates.ts';
import { ignoreUserError } from '../../../lib/errors.ts';
import { LIMITS } from '../../../lib/limits.ts';
import { Urgency } from '../../../market/http/urgency.ts';
import { lastPriceDoubt } from '../../../market/prices/doubts.ts';
import { sizeOf } from '../../../market/prices/evidence.ts';
import type { Asset, Prices, ReadOptions } from '../../../market/provider.ts';
import type { PriceQuote } from '../../../market/quotes.ts';
import { mapSideBySide } from '../../../runtime/event-loop.ts';
import { traitsOf } from '../../../scoring/registry.ts';
import { lastValue, valueAt } from '../../../scoring/series.ts';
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
  #due(keys: readonly string[]): string[] {
    const now = this.#services.now();
    const opening = new Map<string, boolean>();
    const due = keys.filter((key) => {
      const { shutIn, polledAt = 0 } = this.#memoryOf(key);
      if (!shutIn || Math.abs(now - polledAt) >= HOUR_MS) return true;
      if (!opening.has(shutIn)) opening.set(shutIn, mayBeOpening(shutIn, now));
      return opening.get(shutIn);
    });
    if (due.length > LIMITS.polledAssets)
      this.#services.log.warn({ assets: due.length }, 'more prices are due than one poll may read, so they take turns');
    return this.#longestWaiting(due, 'polledAt', LIMITS.polledAssets);
  }

  #longestWaiting(keys: readonly string[], since: 'polledAt' | 'confirmedAt', most: number): string[] {
    const now = this.#services.now();
    const timeOf = (key: string): number => {
      const time = this.#memoryOf(key)[since] ?? 0;
      return isFuture(time, now) ? 0 : time;
    };
    const chosen = keys.toSorted((a, b) => timeOf(a) - timeOf(b)).slice(0, most);
    for (const key of chosen) this.#memoryOf(key)[since] = now;
    return chosen;
  }

  #memoryOf(key: string): Memory {
    return this.#memories.get(key) as Memory;
  }

  /** The quotes that can be trusted, under the keys of `wanted`. */
  async read(wanted: ReadonlyMap<string, Wanted>): Promise<Map<string, Trusted>> {
    const { store, market, now } = this.#services;
    // A run as of a past date neither reads nor leaves a memory.
    const stored = this.#options.asOf ? undefined : await store.cache.get<Record<string, Memory>>(KEY);
    for (const key of wanted.keys()) this.#memories.set(key, stored?.value[key] ?? {});
    const due = await mapSideBySide(this.#due([...wanted.keys()]), async (key) => {
      const { asset, anchors } = wanted.get(key) as Wanted;
      return { key, asset, anchors, symbol: await quoteSymbolOf(store, asset) };
    });
    const { quotes } = await market.quotes([...new Set(due.map(({ symbol }) => symbol))], this.#options);
    const found = new Map<string, Trusted>();
    const suspects = new Map<string, Trusted>();
    await mapSideBySide(due, async ({ key, asset, anchors, symbol }) => {
      const [quote, memory] = [quotes.get(symbol), this.#memoryOf(key)];
      if (!quote || !isUsable(quote, now(), memory.trusted?.time) || !(await isQuoteOf(store, asset, quote))) return;
      const isShut = quote.marketState && quote.marketState !== 'open' && !traitsOf(asset.type).tradesAtWeekends;
      memory.shutIn = isShut ? quote.timeZone : undefined;
      (isSuspect(quote, memory, anchors) ? suspects : found).set(key, { asset, quote });
    });
    // Closes come from a folder, where a history costs no request.
    const free = [...suspects].filter(([, { quote }]) => quote.time === undefined).map(([key]) => key);
    const paid = [...suspects.keys()].filter((key) => !free.includes(key));
    const chosen = [...free, ...this.#longestWaiting(paid, 'confirmedAt', LIMITS.confirmedPrices)];
    await mapSideBySide(chosen, async (key) => {
      const { asset, quote } = suspects.get(key) as Trusted;
      const confirmed = await confirmQuote(this.#services, asset, quote, this.#options);
      if (confirmed) found.set(key, confirmed);
    });
    for (const [key, { quote }] of found) {
      const { price, date, time, currency, previousClose } = quote;
      const stated = suspects.get(key)?.quote.previousClose;
      // A previous close that the history corrected is confirmed again at each poll, until the vendor mends it.
      const isBorneOut = stated && previousClose && sizeOf(stated / previousClose) < 1.001;
      this.#seen.set(key, { price, date, time, currency, previousClose: isBorneOut ? stated : previousClose });
    }
    return found;
  }

  /** Has the next poll confirm this asset again. A split is looked for until every level has been stored anew. */
  distrust(key: string): void {
    this.#seen.delete(key);
  }

  async remember(): Promise<void> {
    if (this.#options.asOf) return;
    for (const [key, trusted] of this.#seen) this.#memoryOf(key).trusted = trusted;
    await this.#services.store.cache.set(KEY, Object.fromEntries(this.#memories), 30 * DAY_MS);
  }
}
