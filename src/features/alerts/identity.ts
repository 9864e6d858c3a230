import { daysBetween } from '../../lib/dates.ts';
import { plainName } from '../../market/directory.ts';
import type { Asset } from '../../market/provider.ts';

/** Vendors revise a listing's first day by a little. */
const SAME_LISTING_DAYS = 30;

const differ = <T>(a: T | undefined, b: T | undefined): boolean => a !== undefined && b !== undefined && a !== b;

/**
 * Whether a ticker has passed to another company or fund. A new name alone is a change of name, and a new number under
 * the same name is a reorganization, so it takes both.
 */
export function isAnother(pinned: Asset, seen: Asset): boolean {
  if (pinned.filer && seen.filer && pinned.filer.cik !== seen.filer.cik)
    return plainName(pinned.filer.name) !== plainName(seen.filer.name);
  const relisted =
    pinned.firstTrade &&
    seen.firstTrade &&
    Math.abs(daysBetween(pinned.firstTrade, seen.firstTrade)) > SAME_LISTING_DAYS;
  return Boolean(relisted || differ(pinned.isin, seen.isin)) && plainName(pinned.name) !== plainName(seen.name);
}

/** Only a number or a vendor's id proves that an asset under another symbol is the same one. */
const isSame = (pinned: Asset, seen: Asset): boolean =>
  pinned.symbol === seen.symbol ||
  (pinned.filer ? pinned.filer.cik === seen.filer?.cik : pinned.ref !== undefined && pinned.ref === seen.ref);

/** The watched asset under its present name and symbol. Its id never changes, since its history is stored under it. */
export const updated = (pinned: Asset, seen: Asset): Asset => ({
  ...pinned,
  ...(isSame(pinned, seen) && { symbol: seen.symbol, name: seen.name }),
  filer: seen.filer ?? pinned.filer,
  firstTrade: seen.firstTrade ?? pinned.firstTrade,
});

/** Assets with the same key are the same to a provider, and are read once. */
export const identityKey = ({ id, symbol, ref, filer }: Asset): string => [id, symbol, ref, filer?.cik].join();
