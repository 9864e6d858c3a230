import { indexAt, type Series } from '../../scoring/series.ts';
import { median } from '../../scoring/statistics.ts';

export interface Split {
  day: number;
  /** New shares for each old one: 4 for a 4:1 split, and 0.1 for a 1:10 reverse split. */
  ratio: number;
}

/** Cash paid on each of today's shares, in the closes' currency. */
export interface Payout {
  /** The first day on which the shares traded without it. */
  day: number;
  amount: number;
  kind: 'dividend' | 'capital_gain';
}

export interface ShareCount {
  /** The day it was published. A count is restated for every split before that day. */
  day: number;
  count: number;
}

/** What a vendor says of an asset apart from its daily closes. Prices are in the closes' currency. */
export interface QuoteEvidence {
  day: number;
  price: number;
  marketValue?: number;
  shares?: number;
  average200?: number;
  /** True if it was fetched apart from the closes, so that hours of trading may lie between them. */
  separate?: boolean;
}

/** Daily closes, and whatever else can tell a real move from a fault in them. */
export interface PriceEvidence {
  /** Adjusted for splits and payouts. */
  closes: Series;
  /** Adjusted for splits alone, on the same days. */
  tradedCloses?: Series;
  /** Shares traded each day. For a coin it is the money traded. */
  volumes?: Series;
  marketCaps?: Series;
  /** Absent where the source reports no splits. */
  splits?: readonly Split[];
  payouts?: readonly Payout[];
  /** 100 where the exchange quotes in pence or cents. */
  minorUnits?: number;
  quotes?: readonly QuoteEvidence[];
  /** The newest share count that the company had filed by a day. */
  filedShares?: (day: number) => ShareCount | undefined;
  isCoin?: boolean;
  isFund?: boolean;
}

/** Something in the prices that nothing explains. */
export interface PriceDoubt {
  /**
   * A `move` is a step in the closes, and a `split` is one from a source that reports no splits. A `payout` is an
   * adjustment that the traded closes do not bear out. A `quote` is far from the last close.
   */
  kind: 'move' | 'split' | 'payout' | 'quote';
  /** The first day that it touches. */
  day: number;
  /** The new price over the old one, or the quote over the close. */
  ratio: number;
}

/** One close against the one before it. */
export interface Move {
  index: number;
  day: number;
  ratio: number;
}

/** How far apart two positive numbers are, as a logarithm: 0.05 is about 5%, in either direction. */
export const distance = (a: number, b: number): number => Math.abs(Math.log(a / b));

/** How many times larger or smaller a ratio makes a price: 4 for both 4 and 0.25. */
export const sizeOf = (ratio: number): number => Math.max(ratio, 1 / ratio);

export function moveAt({ days, values }: Series, index: number): Move {
  return { index, day: days[index] as number, ratio: (values[index] as number) / (values[index - 1] as number) };
}

/** A 3:2 split still moves the price by this much when the market takes back a few percent of it. */
export const LARGE = 1.4;

export function largeMoves(closes: Series): Move[] {
  const { values } = closes;
  const moves: Move[] = [];
  for (let i = 1; i < values.length; i++) {
    const ratio = (values[i] as number) / (values[i - 1] as number);
    if (ratio >= LARGE || ratio <= 1 / LARGE) moves.push(moveAt(closes, i));
  }
  return moves;
}

/** The median size of the daily moves into the closes from `start` up to, but without, `end`. */
export function usualMove({ values }: Series, start: number, end: number): number | undefined {
  const closes = values.subarray(Math.max(0, start - 1), end);
  return median(closes.subarray(1).map((value, i) => distance(value, closes[i] as number)));
}

/** A copy in which the closes from `start` up to, but without, `end` are multiplied by `factor`. */
export function scaled({ days, values }: Series, start: number, end: number, factor: number): Series {
  return { days, values: values.map((value, i) => (i >= start && i < end ? value * factor : value)) };
}

/** The value of that very day, where `valueAt` would give an earlier one. */
export function valueOn(series: Series | undefined, day: number): number | undefined {
  const at = series ? indexAt(series, day) : -1;
  return series?.days[at] === day ? series.values[at] : undefined;
}

/** The volume of a day, as a multiple of the median of the 30 days before it. */
export function volumeMultiple({ volumes }: PriceEvidence, day: number): number | undefined {
  const volume = valueOn(volumes, day);
  if (!volumes || volume === undefined) return undefined;
  const at = indexAt(volumes, day);
  const usual = median(volumes.values.subarray(Math.max(0, at - 30), at));
  return usual ? volume / usual : undefined;
}

/** News that moves a price far brings at least this multiple of the usual volume. */
const BUSY = 3;

export const wasBusy = (evidence: PriceEvidence, day: number): boolean => (volumeMultiple(evidence, day) ?? 0) >= BUSY;
