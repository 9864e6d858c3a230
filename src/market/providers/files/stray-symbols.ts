import type { BadRow } from '../../../input/table.ts';
import { quoted } from '../../../lib/format.ts';

/** The same for spellings that a reader would not tell apart, such as full-width letters or a trailing dot. */
const looksOf = (symbol: string): string => symbol.normalize('NFKC').replace(/\p{Cf}|[\s\p{P}]{1,4}$/gu, '');

/**
 * Finds the symbols of a table that are not in the list of assets, but look like one that is. Their rows are not joined
 * to that asset, since the two may differ. They count as its bad rows, so that it gets no firm grade without them.
 */
export function straySymbols(table: string, symbols: Iterable<string>, listed: ReadonlyMap<string, unknown>): BadRow[] {
  const unlisted = [...symbols].filter((symbol) => !listed.has(symbol));
  const byLooks = new Map(unlisted.length > 0 ? [...listed.keys()].map((symbol) => [looksOf(symbol), symbol]) : []);
  return unlisted.flatMap((symbol) => {
    const meant = byLooks.get(looksOf(symbol));
    if (meant === undefined) return [];
    const cause = `it is not spelled exactly like ${quoted(meant)} in the list of assets`;
    return { message: `the rows of ${quoted(symbol)} in ${table}: ${cause}.`, subject: meant };
  });
}
