import { toDay } from '../../../lib/dates.ts';
import { upTo } from '../../../scoring/series.ts';
import type { Credited } from '../../composition.ts';
import { indicatorWithSymbol, type QuotedIndicator } from '../../indicators.ts';
import type { Prices } from '../../provider.ts';
import { type PriceQuote, type Quotes, quoteOfCloses } from '../../quotes.ts';
import { checkHistory } from './checked-history.ts';
import type { VendorChain } from './vendor-chain.ts';

/** The publishers have the same series as Yahoo's symbols for these. Their dollar index is another one. */
const PUBLISHED: readonly (string | undefined)[] = ['sp500', 'vix', 'yield_10y'];

/** An indicator's daily closes. It throws only if no vendor has them and one was down. */
export async function indicatorCloses(
  vendors: VendorChain,
  { symbol, series, kind }: QuotedIndicator,
): Promise<Credited<Prices> | undefined> {
  const found = await vendors.first(async (vendor, policy): Promise<Prices | undefined> => {
    const published = series && PUBLISHED.includes(series) ? await vendor.series?.(series, policy) : undefined;
    if (published) return { closes: upTo(published, toDay(vendors.date)), currency: 'USD' };
    // These symbols are those of the vendor that quotes them. Another would spend its allowance to know none.
    const history = vendor.currentQuotes && (await vendor.history?.(symbol, 'long', policy));
    if (!history) return undefined;
    // A yield or a commodity has no splits, and really can halve in a day.
    if (kind === 'yield' || kind === 'commodity')
      return { closes: upTo(history.closes, toDay(vendors.date)), currency: history.currency };
    const { closes, doubts } = checkHistory(history, { isCoin: kind === 'coin' }, vendors.date, vendors.past);
    return { closes, doubts, currency: history.currency };
  });
  return found && { ...found.value, source: found.credit, origin: vendors.origin() };
}

/** Current quotes. An indicator that has none, as on a past date, gets its last close. An outage is a warning. */
export async function liveQuotes(vendors: VendorChain, symbols: readonly string[]): Promise<Quotes> {
  const quotes = new Map<string, PriceQuote>();
  const found = vendors.past
    ? undefined
    : await vendors.optional((vendor, policy) => vendor.currentQuotes?.(symbols, policy));
  for (const [symbol, quote] of found?.value ?? []) {
    const { price, date } = quote;
    // An older copy cannot say whether the market is open now.
    const marketState = found?.stale ? undefined : quote.marketState;
    if (found && price && date) quotes.set(symbol, { ...quote, price, date, marketState, source: found.credit });
  }
  await Promise.all(
    symbols.map(async (symbol) => {
      const indicator = quotes.has(symbol) ? undefined : indicatorWithSymbol(symbol);
      // A vendor that has answered without a symbol has no closes of it either.
      if (!indicator || (found && !PUBLISHED.includes(indicator.series))) return;
      const prices = await vendors.unlessDown(indicatorCloses(vendors, indicator));
      const listing = { symbol, name: indicator.name, type: 'other' } as const;
      const quote = prices && quoteOfCloses(listing, prices, prices.source, indicator.kind === 'coin');
      if (quote) quotes.set(symbol, quote);
    }),
  );
  return { quotes, origin: vendors.origin() };
}
