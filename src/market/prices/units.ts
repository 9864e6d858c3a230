import { lastDay, lastValue, type Series } from '../../scoring/series.ts';
import { distance, largeMoves, type Move, type PriceEvidence, type QuoteEvidence, scaled } from './evidence.ts';
import { volumeMultiple, wasBusy } from './witnesses.ts';

const PENCE = 100;
/** A quote in the wrong unit is put right within days. One that has agreed with the closes for this many is believed. */
const SETTLED_CLOSES = 20;
/** Prices within this distance of each other are in the same unit. */
const SAME_UNIT = Math.log(5);

/** Whether one price is about 100 times another, in either direction, allowing for a day's real move. */
export const isUnitSized = (ratio: number): boolean => Math.abs(distance(ratio, 1) - Math.log(PENCE)) < 0.3;

const stepOf = ({ ratio }: Move): number => (ratio > 1 ? PENCE : 1 / PENCE);

/** The market value of one share comes first, since it is in pounds even where the price is in pence. */
const pricesOf = ({ marketValue, shares, price }: QuoteEvidence): number[] =>
  marketValue && shares ? [marketValue / shares, price] : [price];

/** Settles a change of unit that the closes never take back. */
function settle(evidence: PriceEvidence, closes: Series, move: Move): Series {
  const { length } = closes.values;
  const step = stepOf(move);
  const last = lastValue(closes) as number;
  const prices = (evidence.quotes ?? []).filter(({ day }) => day >= move.day).flatMap(pricesOf);
  if (prices.some((price) => distance(price, last / step) < SAME_UNIT))
    return scaled(closes, move.index, length, 1 / step);
  // No price really rises 100 times in a day, and none loses 99% on ordinary trading.
  const wasQuiet = volumeMultiple(evidence.volumes, move.day) !== undefined && !wasBusy(evidence, move.day);
  return length - move.index >= SETTLED_CLOSES && (step > 1 || wasQuiet) ? scaled(closes, 0, move.index, step) : closes;
}

/** Brings closes that mix pence with pounds into one unit, as far as the evidence says which is right. */
export function inOneUnit(evidence: PriceEvidence, given: Series): Series {
  const open: Move[] = [];
  let closes = given;
  for (const move of largeMoves(given).filter(({ ratio }) => isUnitSized(ratio))) {
    const out = open.at(-1);
    if (out && stepOf(out) !== stepOf(move)) {
      closes = scaled(closes, out.index, move.index, stepOf(move));
      open.pop();
    } else open.push(move);
  }
  // With an odd number of changes, it is the oldest closes that may be in the other unit, and not the newest.
  return open.reduceRight((series, move) => settle(evidence, series, move), closes);
}

/** Whether a quote, and so the size and P/E that come with it, is in another unit than the last close. */
export function quoteDisagrees({ quotes = [] }: PriceEvidence, closes: Series): boolean {
  const [day, last] = [lastDay(closes), lastValue(closes)];
  if (day === undefined || last === undefined) return false;
  return quotes.some(
    (quote) => quote.day >= day && quote.marketValue && pricesOf(quote).every((price) => isUnitSized(price / last)),
  );
}
