import type { Services } from '../../core/services.ts';
import { unique } from '../../lib/collections.ts';
import { money, signedPercent } from '../../lib/format.ts';
import type { Asset, ReadOptions } from '../../market/provider.ts';
import type { PriceQuote } from '../../market/quotes.ts';
import { withTimeout } from '../../runtime/event-loop.ts';
import { isQuoteOf, quoteSymbolOf } from './conditions/sights.ts';

/** A split that a vendor has missed moves a live price by at least this. */
const SPLIT_LIKE_MOVE = 0.3;

/** The latest prices in bulk, by asset id, or by symbol for `more`. What is late, unknown or in doubt is left out. */
export async function quotesOf(
  { market, store }: Services,
  assets: readonly Asset[],
  { more = [], patienceMs, ...options }: ReadOptions & { more?: readonly string[]; patienceMs: number },
): Promise<Map<string, PriceQuote>> {
  const symbols = await Promise.all(assets.map((asset) => quoteSymbolOf(store, asset)));
  const { quotes } =
    (await withTimeout(market.quotes(unique([...more, ...symbols]), options), patienceMs, undefined)) ?? {};
  const found = new Map<string, PriceQuote>();
  for (const [i, symbol] of [...symbols, ...more].entries()) {
    const [asset, quote] = [assets[i], quotes?.get(symbol)];
    if (quote && !quote.doubt && (!asset || (await isQuoteOf(store, asset, quote))))
      found.set(asset?.id ?? symbol, quote);
  }
  return found;
}

/** A live quote has not been checked against the asset's closes. */
export const isUnconfirmed = ({ time, change = 0 }: PriceQuote): boolean =>
  time !== undefined && Math.abs(change) >= SPLIT_LIKE_MOVE;

export const showPrice = ({ price, currency }: PriceQuote): string => money(price, currency);

export const showChange = (quote: PriceQuote): string | undefined =>
  quote.change === undefined ? undefined : signedPercent(quote.change) + (isUnconfirmed(quote) ? ' (unconfirmed)' : '');
