import { toDay } from '../../../lib/dates.ts';
import { ignoreUserError } from '../../../lib/errors.ts';
import type { Market } from '../../../market/market.ts';
import { sizeOf } from '../../../market/prices/evidence.ts';
import type { Asset, Prices } from '../../../market/provider.ts';
import { traitsOf } from '../../../scoring/registry.ts';
import { lastDay, seriesOf, valueAt } from '../../../scoring/series.ts';
import { isUsual } from './history/replay.ts';
import type { Trade } from './positions.ts';

/** How far a price may be from that day's close, and an undated one from the latest. */
const SAME_DAY = 1.5;
const UNDATED = 3;
/** Dividends lower an adjusted close by at most about this much a year. */
const YEARLY_DRIFT = 1.07;
const USUAL_SPLITS: readonly number[] = [2, 3, 4, 5, 6, 7, 8, 10, 15, 20, 25, 30, 40, 50];

/** A row's price, held against the asset's close. */
export interface Comparison {
  trade: Trade;
  /** The price over the close, in today's shares. */
  ratio: number;
  /** Today's shares for each one of the row. It is 1 where the price agrees, and absent where no split explains it. */
  split?: number;
  /** Only the ratio speaks for the split, since the source books none. */
  isGuess?: boolean;
  /** The asset had no such price then, or on any day if the row has no date. */
  isImpossible?: boolean;
}

export interface PriceEvidence {
  comparisons: Comparison[];
  /** The day of the latest close. */
  day: number;
  /** The first trade that is older than every close. */
  unchecked?: Trade;
}

/** Without a history, the latest price and the fund's age still tell something. */
async function pricesOf(market: Market, asset: Asset, isOld: boolean): Promise<Prices & { since?: number }> {
  const prices = await market.prices(asset, isOld ? { span: 'long' } : {});
  if (prices?.closes.days.length) return { ...prices, since: asset.firstTrade ? toDay(asset.firstTrade) : undefined };
  const { price, asOf, figures } = (await market.read(asset, {})).snapshot;
  const closes = seriesOf(price ? [[toDay(price.date), price.value]] : []);
  const since = typeof figures.history_years === 'number' ? toDay(asOf) - 365.25 * figures.history_years : undefined;
  return { closes, currency: price?.currency ?? 'USD', since };
}

function compare(
  trade: Trade,
  price: number,
  asset: Asset,
  prices: Prices & { since?: number },
): Comparison | undefined {
  const { closes, tradedCloses, splits } = prices;
  const [series, today] = [tradedCloses ?? closes, lastDay(closes) ?? 0];
  const day = trade.day ?? today;
  if (trade.day !== undefined && day < (prices.since ?? 0) - 7) return { trade, ratio: Number.NaN, isImpossible: true };
  const ratio = price / (valueAt(series, day) ?? Number.NaN);
  // Pence may have been written for pounds.
  if (Number.isNaN(ratio) || (prices.currency === 'GBP' && sizeOf(sizeOf(ratio) / 100) < SAME_DAY)) return undefined;
  if (trade.day === undefined || day > today + 7) {
    if (sizeOf(ratio) <= UNDATED) return { trade, ratio, split: 1 };
    const once = (close: number, i: number): boolean =>
      sizeOf(price / close / product(splitsAfter(prices, series.days[i] ?? 0))) <= SAME_DAY;
    return { trade, ratio, isImpossible: !series.values.some(once) };
  }
  // The file may have applied the earlier of the splits since that day.
  const later = splitsAfter(prices, day);
  const missed = later
    .map((_, i) => later.slice(i))
    .reduce((best, each) => (sizeOf(ratio / product(each)) < sizeOf(ratio / product(best)) ? each : best), []);
  const drift = tradedCloses || ratio < product(missed) ? 1 : YEARLY_DRIFT ** ((today - day) / 365);
  // A spin-off is booked as a split with odd terms, and changes no quantity.
  const split = product(missed.filter((each) => isUsual(1, each)));
  if (sizeOf(ratio / product(missed)) <= SAME_DAY * drift) return { trade, ratio, split };
  const usual = USUAL_SPLITS.flatMap((each) => [each, 1 / each]).find((each) => sizeOf(ratio / each / 1.02) < 1.07);
  if (usual && !splits && !traitsOf(asset.type).onChain) return { trade, ratio, split: usual, isGuess: true };
  return { trade, ratio, isImpossible: !trade.isDayUnsure || sizeOf(ratio) > UNDATED };
}

const product = (ratios: readonly number[]): number => ratios.reduce((a, b) => a * b, 1);

const splitsAfter = ({ splits = [] }: Prices, day: number): number[] =>
  splits.filter((split) => split.day > day).map(({ ratio }) => ratio);

/** Holds each price against the asset's close on its date. An outage counts as no evidence. */
export async function priceEvidence(
  market: Market,
  asset: Asset,
  trades: readonly Trade[],
  quotedIn?: string,
): Promise<PriceEvidence> {
  const priced = trades.filter(({ price }) => price);
  const prices =
    priced.length > 0 && (await pricesOf(market, asset, priced[0]?.day !== undefined).catch(ignoreUserError));
  if (!prices) return { comparisons: [], day: 0 };
  const rates = new Map([[prices.currency, 1]]);
  const rateOf = async (currency: string): Promise<number> =>
    (await market.exchangeRate(currency, {}).catch(ignoreUserError)) ?? Number.NaN;
  const comparisons: Comparison[] = [];
  for (const trade of priced) {
    const { amount = 0, currency = quotedIn ?? prices.currency } = trade.price ?? {};
    if (!rates.has(currency)) rates.set(currency, (await rateOf(prices.currency)) / (await rateOf(currency)));
    const comparison = compare(trade, amount * (rates.get(currency) ?? 1), asset, prices);
    if (comparison) comparisons.push(comparison);
  }
  const { days } = prices.closes;
  const unchecked = days.length > 1 ? priced.find(({ day }) => day !== undefined && day < (days[0] ?? 0)) : undefined;
  return { comparisons, day: lastDay(prices.closes) ?? 0, unchecked };
}
