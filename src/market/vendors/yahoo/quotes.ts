import { z } from 'zod';
import { ratio } from '../../../scoring/statistics.ts';
import type { Quote } from '../vendor.ts';
import { dateAt, divided, figure, listOf, majorUnit, positive, text } from './fields.ts';
import { type Listing, listingOf } from './listings.ts';

/** A missed split of 3:2 or more leaves the price about this far under its average, or under that of a year ago. */
const STEEP_FALL = 0.8;

type Trend = Pick<Quote, 'average50' | 'average200' | 'yearReturn'>;

/** Nothing for a steep fall, since only the daily closes can tell it from a missed split or a change of unit. */
function trendOf(price: number | undefined, trend: Trend): Trend {
  const { average50, average200, yearReturn = 0 } = trend;
  const levels = [1 + yearReturn, ...[average50, average200].map((average) => ratio(price, average) ?? 1)];
  return Math.min(...levels) <= STEEP_FALL ? {} : trend;
}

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
    sharesOutstanding: positive,
    netAssets: positive,
    trailingPE: positive,
    fiftyDayAverage: positive,
    twoHundredDayAverage: positive,
    trailingAnnualDividendYield: figure,
    // These three are in percent.
    dividendYield: figure,
    netExpenseRatio: figure,
    fiftyTwoWeekChangePercent: figure,
  })
  .transform((raw): Quote | undefined => {
    const hasFundFigures = raw.quoteType === 'EQUITY' && raw.netAssets && !raw.marketCap;
    const listing = listingOf(
      raw.symbol,
      hasFundFigures ? 'ETF' : raw.quoteType,
      [raw.longName, raw.shortName],
      raw.exchange,
    );
    if (!listing) return undefined;
    const [currency, perMajor = 1] = raw.currency ? majorUnit(raw.currency) : [];
    const offset = divided(raw.gmtOffSetMilliseconds, 1000);
    const price = divided(raw.regularMarketPrice, perMajor);
    const average200 = divided(raw.twoHundredDayAverage, perMajor);
    const fee = divided(raw.netExpenseRatio, 100);
    return {
      ...listing,
      currency,
      price,
      date: dateAt(raw.regularMarketTime, offset),
      // A fund's `marketCap` rests on an old count of its shares.
      size: listing.type === 'etf' ? raw.netAssets : raw.marketCap,
      shares: raw.sharesOutstanding,
      priceEarnings: raw.trailingPE,
      // The trailing yield mixes currencies for a foreign company, so it is trusted only to say "none". For a fund,
      // it is often zero although the fund pays.
      dividendYield:
        divided(raw.dividendYield, 100) ??
        (listing.type !== 'etf' && raw.trailingAnnualDividendYield === 0 ? 0 : undefined),
      // A quote leaves out a fee that Yahoo lacks. Its data on funds outside the US is too thin to trust a zero.
      fee: fee !== undefined && (fee > 0 || (fee === 0 && listing.region === 'US')) ? fee : undefined,
      firstTrade: dateAt(divided(raw.firstTradeDateMilliseconds, 1000), offset),
      statedAverage: average200,
      ...trendOf(price, {
        average50: divided(raw.fiftyDayAverage, perMajor),
        average200,
        yearReturn: divided(raw.fiftyTwoWeekChangePercent, 100),
      }),
    };
  });

export const quotesReply: z.ZodType<Quote[]> = z
  .object({ quoteResponse: z.object({ result: listOf(quote) }) })
  .transform(({ quoteResponse }) => quoteResponse.result.filter((each) => each !== undefined));

const match = z
  .object({ symbol: z.string(), quoteType: z.string(), longname: text, shortname: text, exchange: text })
  .transform((raw) => listingOf(raw.symbol, raw.quoteType, [raw.longname, raw.shortname], raw.exchange));

export const searchReply: z.ZodType<Listing[]> = z
  .object({ quotes: listOf(match) })
  .transform(({ quotes }) => quotes.filter((each) => each !== undefined));
