import type { Asset } from '../../provider.ts';
import type { VendorChain } from './vendor-chain.ts';

/**
 * A stock with the filer behind it. If it already has one, and that company has moved to another ticker, it gets the new
 * ticker. If the company has none left, it gets the ticker's present owner, so that a watch can tell that it is another.
 */
export async function currentListing(vendors: VendorChain, asset: Asset): Promise<Asset> {
  const found = await vendors.optional((vendor, policy) => vendor.company?.(asset.symbol, asset.filer?.cik, policy));
  if (!found) return asset;
  const { symbol, ...filer } = found.value;
  return { ...asset, symbol, filer };
}
