import { isSplitSized } from '../../scoring/indicators.ts';
import { lastValue, type Series } from '../../scoring/series.ts';
import { mean } from '../../scoring/statistics.ts';
import {
  distance,
  type Move,
  type PriceEvidence,
  type ShareCount,
  scaled,
  sizeOf,
  usualMove,
  valueOn,
  volumeMultiple,
  wasBusy,
} from './evidence.ts';
import { pricesOf } from './quotes.ts';

/** A move is real, or in doubt, or a change of basis that is undone by multiplying the closes on one side of it. */
export type Verdict = 'real' | 'doubt' | { side: 'older' | 'newer'; factor: number };

const SPLITS: readonly number[] = [1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50];
const RATIOS: readonly number[] = SPLITS.flatMap((ratio) => [ratio, 1 / ratio]);
/** A step of more than this many times is larger than any usual split, and is mostly a change of unit or currency. */
const BEYOND_SPLITS = 60;
/** Markets almost never move a price by this many times in a day, while conversions come in every size. */
export const EXTREME = 5;
/** The price's own move on the day of a split is rarely larger than this. */
const ORDINARY_DAY = 0.06;
/** Real falls of about a third are common, so only one this close to a ratio such as 3:2 is suspect. */
const CLOSE_FIT = 0.014;
/** Buybacks and new issues change a share count by up to this much between two reports. */
const COUNT_DRIFT = 0.08;
/** Multiples of the trading that a split would bring. News that halves a price brings far more. */
const BUSIER_THAN_A_SPLIT = 2;
const FAR_BUSIER_THAN_A_SPLIT = 5;
/** Even a leveraged fund's best day is fewer than this many of its usual daily moves. */
const FUND_LEAP = 30;
/** A price in the wrong unit is put right within days. One that has lasted for this many closes is believed. */
const SETTLED_CLOSES = 20;
/** A vendor's split event may be dated a few days away from the step in its closes. */
export const EVENT_DAYS = 5;

const nearestSplit = (ratio: number): number =>
  RATIOS.reduce((best, each) => (distance(each, ratio) < distance(best, ratio) ? each : best));

/** Whether a split of `split` new shares for one accounts for a move, leaving no more than a bad day's trading. */
export const accountsFor = (split: number, { ratio }: Move): boolean =>
  distance(ratio * split, 1) < Math.min(0.25, 0.3 * distance(split, 1));

/** The power of ten that accounts for a move, as between pence and pounds. */
export function unitOf(move: Move): number | undefined {
  const unit = 10 ** Math.round(Math.log10(move.ratio));
  return accountsFor(1 / unit, move) ? unit : undefined;
}

export const mayBeAnotherUnit = (evidence: PriceEvidence, { ratio, day }: Move): boolean =>
  sizeOf(ratio) > (wasBusy(evidence, day) ? BEYOND_SPLITS : EXTREME);

/** Whether a move could be a split or another conversion. It is `likely` one where real moves of its size are rarer. */
export function conversionFit({ splits, isCoin }: PriceEvidence, { ratio }: Move): 'likely' | 'possible' | undefined {
  // With no events to consult, the method fixes which moves are suspect.
  if (!splits && !isCoin) return isSplitSized(ratio) ? 'likely' : undefined;
  // Reverse splits come in every size, but a coin can really triple.
  if (sizeOf(ratio) > EXTREME || (ratio > 2.8 && !isCoin)) return 'likely';
  const split = nearestSplit(1 / ratio);
  const miss = distance(ratio * split, 1);
  if (!Number.isInteger(sizeOf(split))) return miss < CLOSE_FIT ? 'possible' : undefined;
  if (!isCoin && miss < Math.min(ORDINARY_DAY, 0.02 * (sizeOf(split) - 1))) return 'likely';
  return miss < ORDINARY_DAY || ratio < 1 / 4 ? 'possible' : undefined;
}

/** By what factor the share count changed across a move, by the company's next report and by today's quote. */
function countChanges({ filedShares, quotes = [], splits = [] }: PriceEvidence, { day }: Move): [number?, number?] {
  const before = filedShares?.(day - 1);
  if (!before) return [];
  const changeTo = (after: ShareCount | undefined): number | undefined =>
    after &&
    splits
      .filter((split) => split.day > before.day && split.day <= after.day)
      .reduce((change, split) => change / split.ratio, after.count / before.count);
  // The next report is a quarter away, or a year for a company that files no quarters.
  const filed = [130, 400].map((days) => filedShares?.(day + days)).find((count) => count && count.day > day);
  const quote = quotes.find((each) => each.day >= day && (each.marketValue ?? each.shares));
  // The market value covers every class of shares, as a report does. The quote's own count covers one class.
  const counts = quote ? [quote.marketValue && quote.marketValue / quote.price, quote.shares] : [];
  const quoted = counts.flatMap((count) => (quote && count ? (changeTo({ day: quote.day, count }) ?? []) : []));
  // A vendor may have brought only one of the two up to date.
  return [changeTo(filed), quoted.find((change) => distance(change, 1) > 2 * COUNT_DRIFT) ?? quoted[0]];
}

/** By what factor the number of shares or coins changed overnight, where the market value of both days is known. */
function supplyChange(
  { marketCaps }: PriceEvidence,
  { days }: Series,
  { index, day, ratio }: Move,
): number | undefined {
  const [before, after] = [valueOn(marketCaps, days[index - 1] as number), valueOn(marketCaps, day)];
  return before && after ? after / before / ratio : undefined;
}

function splitByCount(change: number | undefined, move: Move, drift: number): number | undefined {
  if (change === undefined) return undefined;
  const split = nearestSplit(change);
  return distance(split, change) < drift && accountsFor(split, move) ? split : undefined;
}

/** The quote's 200-day average is worked out apart from the closes, so it may have a split that they lack. */
function splitByAverage({ quotes = [] }: PriceEvidence, closes: Series, move: Move): number | undefined {
  const average = quotes.find((quote) => quote.day >= move.day && quote.average200)?.average200;
  const split = nearestSplit(1 / move.ratio);
  if (!average || distance(move.ratio * split, 1) > ORDINARY_DAY) return undefined;
  const miss = ({ values }: Series): number => distance(mean(values.subarray(-200)), average);
  return miss(scaled(closes, 0, move.index, 1 / split)) < ORDINARY_DAY && miss(closes) > 3 * ORDINARY_DAY
    ? split
    : undefined;
}

/** For the next close, or else for each quote from that day on, whether it is nearer to the new price than to the old. */
function laterPricesAgree({ quotes = [] }: PriceEvidence, { values }: Series, { index, day }: Move): boolean[] {
  const next = values[index + 1];
  const later = next ? [next] : quotes.filter((quote) => quote.day >= day).map((quote) => quote.price);
  return later.map((price) => distance(price, values[index] as number) < distance(price, values[index - 1] as number));
}

/** A step larger than any split, for which the quote or the passing of time must say which side is in the right unit. */
function judgeUnit(evidence: PriceEvidence, closes: Series, move: Move): Verdict {
  const unit = unitOf(move);
  const last = lastValue(closes) as number;
  const prices = (evidence.quotes ?? []).filter(({ day }) => day >= move.day).flatMap(pricesOf);
  if (prices.some((price) => sizeOf((price * move.ratio) / last) < EXTREME))
    return unit ? { side: 'newer', factor: 1 / unit } : 'doubt';
  // No price really rises so far in a day, and none falls so far on ordinary trading.
  if (move.ratio < 1 && wasBusy(evidence, move.day)) return 'real';
  const cannotBeReal = move.ratio > 1 || volumeMultiple(evidence, move.day) !== undefined;
  const hasSettled = closes.values.length - move.index >= SETTLED_CLOSES;
  return unit && cannotBeReal && hasSettled ? { side: 'older', factor: unit } : 'doubt';
}

/** Weighs the evidence on a large move that no event accounts for, and that the closes never take back. */
export function judge(evidence: PriceEvidence, closes: Series, move: Move): Verdict {
  const { isCoin, splits } = evidence;
  const { ratio, day } = move;
  const size = sizeOf(ratio);
  const supply = supplyChange(evidence, closes, move);
  const valueHeld = supply !== undefined && accountsFor(supply, move);
  // A share's market value also holds when its price slips from pounds into pence, so it settles only a coin's step.
  if (size > BEYOND_SPLITS)
    return valueHeld && isCoin ? { side: 'older', factor: 1 / supply } : judgeUnit(evidence, closes, move);

  const volume = volumeMultiple(evidence, day);
  const isBusy = wasBusy(evidence, day);
  // A split multiplies the shares traded by its ratio, so only trading beyond that is a sign of news.
  const excess = (volume ?? 0) * (isCoin ? 1 : Math.min(1, ratio));
  const isNews = isBusy && excess >= BUSIER_THAN_A_SPLIT;
  const [filed, quoted] = countChanges(evidence, move);
  const isUnchanged = (change?: number): boolean => change !== undefined && distance(change, 1) <= 2 * COUNT_DRIFT;

  const bySupply = valueHeld && size > EXTREME ? supply : splitByCount(supply, move, CLOSE_FIT);
  const byCount = splitByCount(filed, move, COUNT_DRIFT) ?? splitByCount(quoted, move, COUNT_DRIFT);
  const split = bySupply ?? byCount ?? splitByAverage(evidence, closes, move);
  // A company may double its share count after a crash, and that is no split.
  if (split && isNews) return excess >= FAR_BUSIER_THAN_A_SPLIT && !bySupply ? 'real' : 'doubt';
  if (split) return byCount && isUnchanged(filed) ? 'doubt' : { side: 'older', factor: 1 / split };

  const agree = laterPricesAgree(evidence, closes, move);
  // A quote from before the news may disagree, so on a busy day one that agrees is enough.
  const isDenied = agree.includes(false) && !(isNews && agree.includes(true));
  if (isDenied && move.index === closes.values.length - 1) return 'doubt';
  if (isNews) return 'real';
  if (valueHeld && size > 2) return 'doubt';
  if (supply !== undefined && distance(supply, 1) < ORDINARY_DAY) return 'real';

  // Nobody bids for a fund, so a calm one that leaps with no news has more likely changed its currency.
  const usual = usualMove(closes, move.index - 60, move.index) ?? 0;
  if (evidence.isFund && Math.log(ratio) > FUND_LEAP * usual) return 'doubt';

  const fit = conversionFit(evidence, move);
  const tradedLikeSplit = !isCoin && volume !== undefined && distance(volume * ratio, 1) < distance(volume, 1);
  if (fit === 'possible' && tradedLikeSplit && !isUnchanged(filed)) return 'doubt';
  if (size > 2 && splits?.some((each) => Math.abs(each.day - day) <= EVENT_DAYS)) return 'doubt';
  if (fit !== 'likely') return size < 3 || isBusy || agree.includes(true) ? 'real' : 'doubt';
  // A vendor that misses a split may miss it in its share count too, so that count does not outweigh a quiet day.
  if (volume !== undefined) return isUnchanged(filed) && isBusy ? 'real' : 'doubt';
  return isUnchanged(filed) || (ratio < 1 && size < 2.5 && isUnchanged(quoted)) ? 'real' : 'doubt';
}
