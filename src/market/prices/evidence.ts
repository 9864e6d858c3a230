import type { Series } from '../../scoring/series.ts';

export interface Split {
  day: number;
  /** New shares for each old one: 4 for a 4:1 split, and 0.1 for a 1:10 reverse split. */
  ratio: number;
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
}

/** Daily closes, and whatever else can tell a real move from a fault in them. */
export interface PriceEvidence {
  closes: Series;
  /** Units traded each day. */
  volumes?: Series;
  splits?: readonly Split[];
  quotes?: readonly QuoteEvidence[];
  /** The newest share count that the company had filed by a day. */
  filedShares?: (day: number) => ShareCount | undefined;
  /** True for a coin, which has no splits and can really triple in a day. */
  neverSplits?: boolean;
}

/** One close against the one before it. */
export interface Move {
  index: number;
  day: number;
  ratio: number;
}

/** How far apart two positive numbers are, as a logarithm: 0.05 is about 5%, in either direction. */
export const distance = (a: number, b: number): number => Math.abs(Math.log(a / b));

export function moveAt({ days, values }: Series, index: number): Move {
  return { index, day: days[index] as number, ratio: (values[index] as number) / (values[index - 1] as number) };
}

/** A 3:2 split still moves the price by this much when the market takes back a few percent of it. */
const LARGE = 1.4;

export function largeMoves(closes: Series): Move[] {
  const { values } = closes;
  const moves: Move[] = [];
  for (let i = 1; i < values.length; i++) {
    const ratio = (values[i] as number) / (values[i - 1] as number);
    if (ratio >= LARGE || ratio <= 1 / LARGE) moves.push(moveAt(closes, i));
  }
  return moves;
}

/** A copy in which the closes from `start` up to, but without, `end` are multiplied by `factor`. */
export function scaled({ days, values }: Series, start: number, end: number, factor: number): Series {
  return { days, values: values.map((value, i) => (i >= start && i < end ? value * factor : value)) };
}
