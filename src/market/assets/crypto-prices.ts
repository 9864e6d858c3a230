import { DAY_MS, daysBetween, type IsoDate, toDay } from '../../lib/dates.ts';
import { LIMITS } from '../../lib/limits.ts';
import { ignoreDiskFull } from '../../runtime/database-failure.ts';
import { lastDay } from '../../scoring/series.ts';
import type { Cache } from '../../store/cache.ts';
import { plainName } from '../directory.ts';
import { shippedCoins } from '../facts.ts';
import type { FetchPolicy } from '../http/fetch-policy.ts';
import { isOutage } from '../market.ts';
import type { RawData } from '../measure.ts';
import { largeMoves, type Move } from '../prices/evidence.ts';
import { conversionFit } from '../prices/moves.ts';
import type { Found, VendorCall, VendorChain } from '../providers/live/vendor-chain.ts';
import type { Coin, CoinDetails, History, Vendor } from '../vendors/vendor.ts';

/** A coin as a vendor of prices lists it, such as `UNI7083-USD` and "Uniswap USD". */
export interface Pair {
  symbol: string;
  name: string;
}

const RENEW_MS = 7 * DAY_MS;
const KEEP_MS = 365 * DAY_MS;

/** Remembers which pair was found to be each coin, by the coin's id, since vendors rename a coin on different days. */
export class CoinPairs {
  readonly #cache: Cache;

  constructor(cache: Cache) {
    this.#cache = cache;
  }

  async get(ref: string): Promise<Pair | undefined> {
    return (await this.#cache.get<Pair>(`pair:${ref}`))?.value;
  }

  async remember(ref: string, pair: Pair): Promise<void> {
    const known = await this.#cache.get<Pair>(`pair:${ref}`);
    if (known?.fresh && known.value.symbol === pair.symbol && known.value.name === pair.name) return;
    await this.#cache.set(`pair:${ref}`, pair, RENEW_MS, KEEP_MS).catch(ignoreDiskFull);
  }
}

/**
 * The largest ratio between two vendors' prices for one coin. They may be a day apart, but a different coin's price is
 * almost never this close.
 */
const SAME_COIN_PRICE = 1.25;
/** Yahoo's histories of older coins all start on one of these days, whatever their age. */
const HISTORY_STARTS: readonly IsoDate[] = ['2014-09-17', '2017-11-09'];
/** Vendors list a new coin within this many days of each other. */
const LISTING_DAYS = 31;
/** A pair under a coin's former symbol has been given up once it has no close for longer than this. */
const QUIET_DAYS = 2;

/** Yahoo names a coin "Uniswap USD". */
export const hasCoinName = (coin: Pick<Coin, 'name'>, name: string = ''): boolean =>
  plainName(name.replace(/ USD$/, '')) === plainName(coin.name.replace(/ USD$/, ''));

export function hasCoinPrice(coin: Coin, price: number = 0): boolean {
  const ratio = price / (coin.price ?? 0);
  return ratio < SAME_COIN_PRICE && ratio > 1 / SAME_COIN_PRICE;
}

/** Where several coins share a symbol, Yahoo adds a number to it: Uniswap is `UNI7083-USD`. */
export const isNumberedPair = (coin: Coin, pair: string): boolean =>
  pair.startsWith(coin.symbol) && /^\d+-USD$/.test(pair.slice(coin.symbol.length));

/** What is asked of each vendor of prices. `known` is the pair that was last found to be this coin. */
interface Wanted {
  coin: Coin;
  known: Pair | undefined;
  span: 'recent' | 'long';
  date: IsoDate;
}

interface PairHistory extends History {
  pair: Pair;
}

async function pairHistory(
  vendor: Vendor,
  { coin, known, span, date }: Wanted,
  policy: FetchPolicy,
): Promise<PairHistory | undefined> {
  if (!vendor.history) return undefined;
  const shipped = shippedCoins().get(coin.ref);
  const names = [coin, shipped, known].filter((each) => each !== undefined);
  const isNamed = (name?: string): boolean => names.some((each) => hasCoinName(each, name));
  const historyOf = async (symbol: string): Promise<PairHistory | undefined> => {
    const history = await vendor.history?.(symbol, span, policy);
    if (!history?.name || !isNamed(history.name)) return undefined;
    // In an outage the coin's stated price may be weeks old, and a fall since then must not disown its pair.
    const prices = history.closes.values.subarray(symbol === known?.symbol ? -LIMITS.staleDataDays - 1 : -1);
    const isTrusted = symbol === known?.symbol && coin.price === undefined;
    if (!isTrusted && !prices.some((price) => hasCoinPrice(coin, price))) return undefined;
    const isQuiet = toDay(date) - (lastDay(history.closes) ?? 0) > QUIET_DAYS && policy.stale.length === 0;
    const isFormer = symbol !== `${coin.symbol}-USD` && !isNumberedPair(coin, symbol);
    return isFormer && isQuiet ? undefined : { ...history, pair: { symbol, name: history.name } };
  };
  for (const symbol of new Set([known?.symbol, `${coin.symbol}-USD`, shipped && `${shipped.symbol}-USD`])) {
    const history = symbol && (await historyOf(symbol));
    if (history) return history;
  }
  for (const text of new Set([coin.name, coin.symbol])) {
    const matches = (await vendor.search?.(text, policy)) ?? [];
    const pairs = matches.filter(({ symbol }) => isNumberedPair(coin, symbol));
    // A search may give only a name that is cut short, so the history's own name decides.
    const pair = pairs.find(({ name }) => isNamed(name)) ?? pairs[0];
    const history = pair && (await historyOf(pair.symbol));
    if (history) return history;
  }
  return undefined;
}

/** Whether the last year holds a step for which only the market value can tell a new unit from a crash. */
function mayBeRedenominated({ closes }: History, date: IsoDate): boolean {
  const isSuspect = (move: Move): boolean => conversionFit({ closes, isCoin: true }, move) !== undefined;
  return largeMoves(closes).some((move) => toDay(date) - move.day <= 366 && isSuspect(move));
}

/** To save CoinGecko's quota, and for a longer history, prices come from another vendor if its coin is the same one. */
export async function loadCoinHistory(
  vendors: VendorChain,
  coin: Coin,
  span: 'recent' | 'long',
  pairs: CoinPairs,
): Promise<Found<History> | undefined> {
  const wanted = { coin, known: await pairs.get(coin.ref), span, date: vendors.date };
  // One vendor's outage must not leave an old copy in use while another has today's close.
  const call: VendorCall<PairHistory> = (vendor, policy) => pairHistory(vendor, wanted, policy);
  const own = vendors.branch();
  const pair = await own.optional(call, 'prices');
  if (pair) await pairs.remember(coin.ref, pair.value.pair);
  if (pair && own.missing.length === 0) {
    if (!mayBeRedenominated(pair.value, vendors.date)) return pair;
    const listed = await own.optional((vendor, policy) => vendor.coinHistory?.(coin.ref, policy));
    return { ...pair, value: { ...pair.value, marketCaps: listed?.value.marketCaps } };
  }
  const [listed] = await Promise.allSettled([
    vendors.first((vendor, policy) => vendor.coinHistory?.(coin.ref, policy), 'prices'),
  ]);
  if (listed.status === 'rejected' && (!pair || !isOutage(listed.reason))) throw listed.reason;
  if (listed.status === 'fulfilled' && listed.value) return listed.value;
  vendors.missing.push(...own.missing);
  return pair;
}

/** A coin's first trade is its start, unless it is known to have traded well before the vendor took it up. */
export function coinOrigin(
  { genesis, tradedBy }: CoinDetails,
  firstTrade: IsoDate | undefined,
): Pick<RawData, 'inception' | 'existedBy'> {
  if (genesis) return { inception: genesis };
  const earliest = [firstTrade, tradedBy].filter((date) => date !== undefined).sort()[0];
  const isStart =
    firstTrade && earliest && !HISTORY_STARTS.includes(firstTrade) && daysBetween(earliest, firstTrade) <= LISTING_DAYS;
  return isStart ? { inception: earliest } : { existedBy: earliest };
}
