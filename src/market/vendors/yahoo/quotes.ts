import { z } from 'zod';
import { traitsOf } from '../../../scoring/registry.ts';
import { ratio } from '../../../scoring/statistics.ts';
import type { MarketState, Quote } from '../vendor.ts';
import { dateAt, divided, figure, listOf, majorUnit, maybe, positive, text } from './fields.ts';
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

const MARKET_STATES: ReadonlyMap<string | undefined, MarketState> = new Map([
  ['PREPRE', 'closed'],
  ['PRE', 'pre'],
  ['REGULAR', 'open'],
  ['POST', 'post'],
  ['POSTPOST', 'closed'],
  ['CLOSED', 'closed'],
]);

/** Under this, the book value is that of another class of shares, as Berkshire's B shares are given that of the A. */
const LEAST_PRICE_TO_BOOK = 0.01;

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
    regularMarketPreviousClose: positive,
    regularMarketDayHigh: positive,
    regularMarketDayLow: positive,
    fiftyTwoWeekHigh: positive,
    fiftyTwoWeekLow: positive,
    marketState: text,
    exchangeDataDelayedBy: figure,
    exchangeTimezoneName: text,
    financialCurrency: text,
    bookValue: positive,
    // `earningsTimestamp` can be the last report. These two are the ends of the window for the next one.
    earningsTimestampStart: figure,
    earningsTimestampEnd: figure,
    isEarningsDateEstimate: maybe(z.boolean()),
    gmtOffSetMilliseconds: figure,
    firstTradeDateMilliseconds: figure,
    marketCap: positive,
    sharesOutstanding: positive,
    netAssets: positive,
    trailingPE: positive,
    fiftyDayAverage: positive,
    twoHundredDayAverage: positive,
    trailingAnnualDividendYield: figure,
    // These four are in percent.
    regularMarketChangePercent: figure,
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
    const date = dateAt(raw.regularMarketTime, offset);
    const [from, to = from] = [raw.earningsTimestampStart, raw.earningsTimestampEnd].map((at) => dateAt(at, offset));
    // Yahoo's own ratio divides pence by pounds, and a depositary receipt's dollars by its company's yuan.
    const priceToBook = currency === raw.financialCurrency ? ratio(price, raw.bookValue) : undefined;
    return {
      ...listing,
      currency,
      price,
      date,
      time: date ? (raw.regularMarketTime as number) * 1000 : undefined,
      timeZone: raw.exchangeTimezoneName,
      delayMinutes: raw.exchangeDataDelayedBy,
      marketState: MARKET_STATES.get(raw.marketState),
      change: divided(raw.regularMarketChangePercent, 100),
      previousClose: divided(raw.regularMarketPreviousClose, perMajor),
      dayHigh: divided(raw.regularMarketDayHigh, perMajor),
      dayLow: divided(raw.regularMarketDayLow, perMajor),
      yearHigh: divided(raw.fiftyTwoWeekHigh, perMajor),
      yearLow: divided(raw.fiftyTwoWeekLow, perMajor),
      priceToBook: priceToBook && priceToBook >= LEAST_PRICE_TO_BOOK ? priceToBook : undefined,
      // Yahoo leaves the last report's date in place until it knows the next.
      nextEarnings:
        date && from && from >= date
          ? { date: from, estimated: raw.isEarningsDateEstimate === true || to !== from }
          : undefined,
      // A fund's `marketCap` rests on an old count of its shares.
      size: traitsOf(listing.type).hasHoldings ? raw.netAssets : raw.marketCap,
      shares: raw.sharesOutstanding,
      priceEarnings: raw.trailingPE,
      // The trailing yield mixes currencies for a foreign company, so it is trusted only to say "none". For a fund,
      // it is often zero although the fund pays.
      dividendYield:
        divided(raw.dividendYield, 100) ??
        (!traitsOf(listing.type).hasHoldings && raw.trailingAnnualDividendYield === 0 ? 0 : undefined),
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
