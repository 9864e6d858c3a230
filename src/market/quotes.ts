import { fromDay } from '../lib/dates.ts';
import { lastDay, lastValue, type Series } from '../scoring/series.ts';
import { lastPriceDoubt, sinceLastDoubt } from './prices/doubts.ts';
import type { Origin, Prices } from './provider.ts';
import type { Quote } from './vendors/vendor.ts';

/** A quote that has a price. One that has no `time` is a day's close. */
export interface PriceQuote extends Quote {
  price: number;
  date: NonNullable<Quote['date']>;
  /** Why the price cannot be relied on, where its closes were checked. Such a price must set off no alert. */
  doubt?: string;
  /** The name that cards show among their sources. */
  source: string;
}

export interface Quotes {
  /** By the symbol that was asked for. Those that no source knows are left out. */
  quotes: ReadonlyMap<string, PriceQuote>;
  origin: Origin;
}

/** The prices of the latest session, some minutes apart. */
export interface Intraday {
  /** Oldest first. A time is in milliseconds since 1970. */
  points: { time: number; price: number }[];
  quote: Quote;
}

/** A long weekend separates two sessions by four days. Coins trade every day. */
export function closeBefore({ days, values }: Series, tradesAtWeekends: boolean): number | undefined {
  const apart = (days.at(-1) ?? 0) - (days.at(-2) ?? 0);
  return apart <= (tradesAtWeekends ? 1 : 4) ? values.at(-2) : undefined;
}

/** The last close as a quote. Its change is unknown where the close before it is missing or in doubt. */
export function quoteOfCloses(
  listing: Pick<Quote, 'symbol' | 'name' | 'type'>,
  prices: Prices,
  source: string,
  tradesAtWeekends: boolean,
): PriceQuote | undefined {
  const [price, day] = [lastValue(prices.closes), lastDay(prices.closes)];
  if (price === undefined || day === undefined) return undefined;
  const previousClose = closeBefore(sinceLastDoubt(prices), tradesAtWeekends);
  return {
    ...listing,
    currency: prices.currency,
    price,
    date: fromDay(day),
    previousClose,
    // A yield can be zero or below, and a ratio then means nothing.
    change: previousClose !== undefined && previousClose > 0 ? price / previousClose - 1 : undefined,
    doubt: lastPriceDoubt(prices),
    source,
  };
}
