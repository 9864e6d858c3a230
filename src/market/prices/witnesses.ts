import { isSplitSized } from '../../scoring/indicators.ts';
import { indexAt, type Series } from '../../scoring/series.ts';
import { mean, median } from '../../scoring/statistics.ts';
import { distance, type Move, type PriceEvidence, type ShareCount, scaled } from './evidence.ts';

/** A move is real, or in doubt, or a split with this many new shares for each old one. */
export type Verdict = 'real' | 'doubt' | { split: number };

const FORWARD: readonly number[] = [1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50];
const RATIOS: readonly number[] = FORWARD.flatMap((ratio) => [ratio, 1 / ratio]);
/** The price's own move on the day of a split is rarely larger than this. */
const ORDINARY_DAY = 0.06;
/** Buybacks and new issues change a share count by up to this much between two reports. */
const COUNT_DRIFT = 0.08;
/** Real falls of about a third are common, so only one this close to a 3:2 split is suspect. */
const THREE_FOR_TWO = 0.014;
/** Multiples of the usual volume. News that halves a price brings far more trading than a split does. */
const BUSY = 3;
const BUSIER_THAN_A_SPLIT = 2;
const FAR_BUSIER_THAN_A_SPLIT = 5;
/** A vendor's split event may be dated a few days away from the step in its closes. */
export const EVENT_DAYS = 5;

const nearestSplit = (ratio: number): number =>
  RATIOS.reduce((best, each) => (distance(each, ratio) < distance(best, ratio) ? each : best));

/** Whether a split of `split` new shares for one accounts for a move, leaving no more than a bad day's trading. */
export const accountsFor = (split: number, { ratio }: Move): boolean =>
  distance(ratio * split, 1) < Math.min(0.25, 0.3 * distance(split, 1));

/** The units traded on a day, as a multiple of the median of the 30 days before it. */
export function volumeMultiple(volumes: Series | undefined, day: number): number | undefined {
  const at = volumes ? indexAt(volumes, day) : -1;
  if (!volumes || volumes.days[at] !== day) return undefined;
  const usual = median(volumes.values.subarray(Math.max(0, at - 30), at));
  return usual ? (volumes.values[at] as number) / usual : undefined;
}

export const wasBusy = ({ volumes }: PriceEvidence, day: number): boolean =>
  (volumeMultiple(volumes, day) ?? 0) >= BUSY;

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

function splitByCount(change: number | undefined, move: Move): number | undefined {
  if (change === undefined) return undefined;
  const split = nearestSplit(change);
  return distance(split, change) < COUNT_DRIFT && accountsFor(split, move) ? split : undefined;
}

/** The quote's 200-day average is worked out apart from the closes, so it may have a split that they lack. */
function splitByAverage({ quotes = [] }: PriceEvidence, closes: Series, move: Move): number | undefined {
  const average = quotes.find((quote) => quote.day >= move.day && quote.average200)?.average200;
  const split = nearestSplit(1 / move.ratio);
  if (!average || distance(move.ratio * split, 1) > ORDINARY_DAY) return undefined;
  const gap = ({ values }: Series): number => distance(mean(values.subarray(-200)), average);
  return gap(scaled(closes, 0, move.index, 1 / split)) < ORDINARY_DAY && gap(closes) > 3 * ORDINARY_DAY
    ? split
    : undefined;
}

/** Reverse splits, and large splits, come in every size. A fall of 70% fits no split that companies make. */
function couldBeSplit({ ratio }: Move): boolean {
  if (ratio > 2.8 || ratio < 0.2) return true;
  const split = nearestSplit(1 / ratio);
  return distance(ratio * split, 1) < (Number.isInteger(Math.max(split, 1 / split)) ? ORDINARY_DAY : THREE_FOR_TWO);
}

/** Whether a later close, or else every quote from that day on, is nearer to the new price than to the old one. */
function priceHeld({ quotes = [] }: PriceEvidence, { values }: Series, { index, day }: Move): boolean | undefined {
  const next = values[index + 1];
  const later = next ? [next] : quotes.filter((quote) => quote.day >= day).map((quote) => quote.price);
  const isNew = (price: number): boolean =>
    distance(price, values[index] as number) < distance(price, values[index - 1] as number);
  return later.length > 0 ? later.every(isNew) : undefined;
}

/** Weighs the witnesses to a large move that no split event accounts for. */
export function judge(evidence: PriceEvidence, closes: Series, move: Move): Verdict {
  const volume = volumeMultiple(evidence.volumes, move.day);
  // A split multiplies the units traded by its ratio, so only trading beyond that is a sign of news.
  const excess = (volume ?? 0) * Math.min(1, move.ratio);
  const isNews = wasBusy(evidence, move.day) && excess >= BUSIER_THAN_A_SPLIT;
  const [filed, quoted] = countChanges(evidence, move);
  const isUnchanged = (change?: number): boolean => change !== undefined && distance(change, 1) <= 2 * COUNT_DRIFT;

  const byCount = splitByCount(filed, move) ?? splitByCount(quoted, move);
  const split = byCount ?? splitByAverage(evidence, closes, move);
  // A company may double its share count after a crash, and that is no split.
  if (split && isNews) return excess >= FAR_BUSIER_THAN_A_SPLIT ? 'real' : 'doubt';
  if (split) return byCount && isUnchanged(filed) ? 'doubt' : { split };

  const held = priceHeld(evidence, closes, move);
  if (held === false && move.index === closes.values.length - 1) return 'doubt';
  if (isNews) return 'real';
  const tradedLikeSplit = volume !== undefined && distance(volume * move.ratio, 1) < distance(volume, 1);
  const looksSplit = tradedLikeSplit && !isUnchanged(filed);
  if (!isSplitSized(move.ratio)) return couldBeSplit(move) && looksSplit ? 'doubt' : 'real';
  // Splits of 4:1 and 5:1 lie so close together that one lively day covers every fall between them.
  if (move.ratio < 1 / 4 && looksSplit) return 'doubt';
  if (evidence.splits?.some(({ day }) => Math.abs(day - move.day) <= EVENT_DAYS)) return 'doubt';
  if (!couldBeSplit(move)) return held || wasBusy(evidence, move.day) ? 'real' : 'doubt';
  // A vendor that misses a split may miss it in its share count too, so that count does not outweigh a quiet day.
  if (volume !== undefined) return isUnchanged(filed) && wasBusy(evidence, move.day) ? 'real' : 'doubt';
  const isHalving = distance(move.ratio, 0.5) < ORDINARY_DAY;
  return isUnchanged(filed) || (isHalving && isUnchanged(quoted)) ? 'real' : 'doubt';
}
