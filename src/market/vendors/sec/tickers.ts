import { z } from 'zod';
import type { IsoDate } from '../../../lib/dates.ts';
import { mapInSteps, type Steps } from '../../../runtime/event-loop.ts';
import { normalizeSymbol } from '../../symbols.ts';
import type { Filer } from '../vendor.ts';
import { type Book, kindestFigures } from './bounds.ts';
import { frameStatements } from './frame-statements.ts';
import { EQUITY_TAG, type Point } from './frames.ts';
import { CIK, validRows } from './rows.ts';

export const TICKERS = z.record(z.string(), z.unknown());

const TICKER = z.object({ cik_str: CIK, ticker: z.string().trim().min(1), title: z.string() });

export type Ticker = [symbol: string, cik: number, name: string];

export function tickersOf(reply: z.infer<typeof TICKERS>): Ticker[] {
  return validRows(TICKER, Object.values(reply)).map((row) => [normalizeSymbol(row.ticker), row.cik_str, row.title]);
}

/** The NYSE's suffixes for preferred shares, warrants, units and rights. */
const SUFFIXED = /[-.](P[A-Z]?|WT[A-Z]?|WS|W|UN?|R[IT]?)$/;
/** Nasdaq's fifth letter for the same. It counts only where the filer has another ticker. */
const FIFTH_LETTER = /^[A-Z]{4}[MNOPRUWZ]$/;

export function commonShares(tickers: readonly Ticker[]): Ticker[] {
  const listings = new Map<number, number>();
  for (const [, cik] of tickers) listings.set(cik, (listings.get(cik) ?? 0) + 1);
  return tickers.filter(
    ([symbol, cik]) => !SUFFIXED.test(symbol) && !(FIFTH_LETTER.test(symbol) && listings.get(cik) !== 1),
  );
}

/** After a dot comes a share class (`BRK.B`) or a foreign exchange (`NESN.SW`, `TSCO.L`). */
export const isUsSymbol = (symbol: string): boolean => /^[A-Z][A-Z0-9-]*(\.[ABC])?$/.test(symbol);

export function companyOf(
  tickers: readonly Ticker[],
  symbol: string,
  cik?: number,
): { symbol: string; cik: number; name: string } | undefined {
  const owner = tickers.find(([each]) => each === symbol);
  const moved =
    cik === undefined || owner?.[1] === cik ? undefined : commonShares(tickers.filter(([, each]) => each === cik))[0];
  const found = moved ?? owner;
  return found && { symbol: found[0], cik: found[1], name: found[2] };
}

type Frames = readonly { tag: string; points: readonly Point[] }[];

/** The books of a whole market would take 50 MB. */
const BOOKS_AT_ONCE = 1000;

/** Values are matched by the day on which their period ends, whichever frame they came in. */
function* readBooks(shares: readonly Ticker[], frames: Frames, date: IsoDate): Steps<Filer[]> {
  const books = new Map<number, Book>(
    shares.map(([, cik]) => [cik, { years: new Map(), quarters: new Map(), balances: new Map(), abroad: false }]),
  );
  for (const { tag, points } of frames) {
    yield;
    for (const [cik, end, value, abroad, quarter] of points) {
      const book = books.get(cik);
      if (!book || end > date) continue;
      const shelf = tag === EQUITY_TAG ? book.balances : quarter ? book.quarters : book.years;
      shelf.set(end, (shelf.get(end) ?? new Map()).set(tag, value));
      if (abroad) book.abroad = true;
    }
  }
  const filers = yield* mapInSteps(shares, ([symbol, cik, name]) => {
    const book = books.get(cik);
    const figures = book && kindestFigures(book, date);
    return figures ? [{ symbol, name, figures, statements: frameStatements(book) }] : [];
  });
  return filers.flat();
}

export function* filersOf(tickers: readonly Ticker[], frames: Frames, date: IsoDate): Steps<Filer[]> {
  const [shares, filers]: [Ticker[], Filer[]] = [commonShares(tickers), []];
  while (shares.length > 0) filers.push(...(yield* readBooks(shares.splice(0, BOOKS_AT_ONCE), frames, date)));
  return filers;
}
