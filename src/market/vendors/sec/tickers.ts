import { z } from 'zod';
import { normalizeSymbol } from '../../symbols.ts';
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
