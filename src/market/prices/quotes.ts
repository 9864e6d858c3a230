import { lastDay, lastValue, type Series, slice } from '../../scoring/series.ts';
import {
  LARGE,
  type PriceDoubt,
  type PriceEvidence,
  type QuoteEvidence,
  sizeOf,
  valueOn,
  wasBusy,
} from './evidence.ts';

/** A thinly traded share's last trade and its close, which may be a mid price, can be this many times apart. */
const SAME_PRICE = 1.1;
/** A long weekend separates two sessions by this many days. */
const NEXT_SESSION_DAYS = 4;

/** The market value of one share comes first, since it is in pounds even where the price is in pence. */
export const pricesOf = ({ marketValue, shares, price }: QuoteEvidence): number[] =>
  marketValue && shares ? [marketValue / shares, price] : [price];

/** The index of the first close in the run of equal ones that ends a series. */
const startOfLastRun = ({ values }: Series): number => values.findLastIndex((value) => value !== values.at(-1)) + 1;

/** Leaves out the last bars where they only repeat a close with no trade, as a vendor's do once its feed has stopped. */
export function withoutFiller({ volumes }: PriceEvidence, closes: Series): Series {
  const start = startOfLastRun(closes);
  const { days } = closes;
  // A mutual fund or an index never has a volume.
  if (start >= days.length - 1 || !volumes?.values.some((volume) => volume > 0)) return closes;
  const lastTrade = days.findLastIndex((day, i) => i <= start || valueOn(volumes, day));
  return lastTrade === days.length - 1 ? closes : slice(closes, 0, lastTrade + 1);
}

/** Finds a quote that is further from the last close than the trading between them can explain. */
export function quoteDoubts(evidence: PriceEvidence, closes: Series): PriceDoubt[] {
  const [closedOn, close] = [lastDay(closes), lastValue(closes)];
  if (closedOn === undefined || close === undefined) return [];
  for (const quote of evidence.quotes ?? []) {
    const { day, price, separate } = quote;
    const lag = day - closedOn;
    // A separate quote of the same day may be from before the news.
    if (lag < 0 || (lag === 0 && separate && wasBusy(evidence, day))) continue;
    const mayHaveMoved = lag === 0 ? separate : lag <= NEXT_SESSION_DAYS;
    if (pricesOf(quote).some((each) => sizeOf(each / close) < (mayHaveMoved ? LARGE : SAME_PRICE))) continue;
    // A close that the next session has left behind was still right on its own day.
    const from = lag > 0 && mayHaveMoved ? day : (closes.days[startOfLastRun(closes)] as number);
    return [{ kind: 'quote', day: from, ratio: price / close }];
  }
  return [];
}
