import type { IsoDate } from '../../../lib/dates.ts';
import type { Filer } from '../vendor.ts';
import { type Book, kindestFigures } from './bounds.ts';
import { EQUITY_TAG, type Point } from './frames.ts';
import { commonShares, type Ticker } from './tickers.ts';

/** Values are matched by the day on which their period ends, whichever frame they came in. */
export function filersOf(
  tickers: readonly Ticker[],
  frames: readonly { tag: string; points: readonly Point[] }[],
  date: IsoDate,
): Filer[] {
  const shares = commonShares(tickers);
  const books = new Map<number, Book>(
    shares.map(([, cik]) => [cik, { years: new Map(), quarters: new Map(), balances: new Map(), abroad: false }]),
  );
  for (const { tag, points } of frames) {
    for (const [cik, end, value, abroad, quarter] of points) {
      const book = books.get(cik);
      if (!book || end > date) continue;
      const shelf = tag === EQUITY_TAG ? book.balances : quarter ? book.quarters : book.years;
      shelf.set(end, (shelf.get(end) ?? new Map()).set(tag, value));
      if (abroad) book.abroad = true;
    }
  }
  return shares.flatMap(([symbol, cik, name]) => {
    const book = books.get(cik);
    const figures = book && kindestFigures(book, date);
    return figures ? [{ symbol, name, figures }] : [];
  });
}
