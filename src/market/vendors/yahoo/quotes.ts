import { z } from 'zod';
import type { Quote } from '../vendor.ts';
import { dateAt, divided, figure, listOf, majorUnit, positive, text } from './fields.ts';
import { type Listing, listingOf } from './listings.ts';

const quote = z
  .object({
    symbol: z.string(),
    quoteType: z.string(),
    longName: text,
    shortName: text,
    exchange: text,
    currency: text,
    regularMarketPrice: positive,
    regularMarketTime: figure,
    gmtOffSetMilliseconds: figure,
    firstTradeDateMilliseconds: figure,
    marketCap: positive,
    netAssets: positive,
    trailingPE: positive,
    fiftyDayAverage: positive,
    twoHundredDayAverage: positive,
    trailingAnnualDividendYield: figure,
    // These three are in percent.
    dividendYield: figure,
    netExpenseRatio: positive,
    fiftyTwoWeekChangePercent: figure,
  })
  .transform((raw): Quote | undefined => {
    const listing = listingOf(raw.symbol, raw.quoteType, raw.longName ?? raw.shortName, raw.exchange);
    if (!listing) return undefined;
    const [currency, perMajor = 1] = raw.currency ? majorUnit(raw.currency) : [];
    const offset = divided(raw.gmtOffSetMilliseconds, 1000);
    return {
      ...listing,
      currency,
      price: divided(raw.regularMarketPrice, perMajor),
      date: dateAt(raw.regularMarketTime, offset),
      // A fund's `marketCap` rests on an old count of its shares.
      size: listing.type === 'etf' ? raw.netAssets : raw.marketCap,
      priceEarnings: raw.trailingPE,
      // The trailing yield mixes currencies for a foreign company, so it is trusted only to say "none".
      dividendYield: divided(raw.dividendYield, 100) ?? (raw.trailingAnnualDividendYield === 0 ? 0 : undefined),
      fee: divided(raw.netExpenseRatio, 100),
      firstTrade: dateAt(divided(raw.firstTradeDateMilliseconds, 1000), offset),
      average50: divided(raw.fiftyDayAverage, perMajor),
      average200: divided(raw.twoHundredDayAverage, perMajor),
      yearReturn: divided(raw.fiftyTwoWeekChangePercent, 100),
    };
  });

export const quotesReply: z.ZodType<Quote[]> = z
  .object({ quoteResponse: z.object({ result: listOf(quote) }) })
  .transform(({ quoteResponse }) => quoteResponse.result.filter((each) => each !== undefined));

const match = z
  .object({ symbol: z.string(), quoteType: z.string(), longname: text, shortname: text, exchange: text })
  .transform((raw) => listingOf(raw.symbol, raw.quoteType, raw.longname ?? raw.shortname, raw.exchange));

export const searchReply: z.ZodType<Listing[]> = z
  .object({ quotes: listOf(match) })
  .transform(({ quotes }) => quotes.filter((each) => each !== undefined));
