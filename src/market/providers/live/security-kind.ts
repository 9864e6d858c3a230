import { plainName } from '../../directory.ts';
import type { Asset } from '../../provider.ts';
import { kindByFifthLetter, type SecurityKind, securityKind } from '../../securities.ts';
import type { Quote } from '../../vendors/vendor.ts';
import type { VendorChain } from './vendor-chain.ts';

const issuerOf = (name: string): string | undefined => plainName(name).split(' ').slice(0, 2).join(' ');

/**
 * What a listing is, if it is not a company's common shares. Its name is often just the company's, so a telling fifth
 * letter counts where the company also trades under a shorter symbol, or where the listing has no market value.
 */
export async function loadSecurityKind(
  vendors: VendorChain,
  { symbol, name }: Asset,
  quote: Quote | undefined,
): Promise<SecurityKind | undefined> {
  const proven = quote?.security ?? securityKind(symbol, [name]);
  const suggested = kindByFifthLetter(symbol);
  if (proven || !suggested) return proven;
  if (quote && quote.size === undefined && /[WURP]$/.test(symbol)) return suggested;
  const root = symbol.slice(0, 4);
  for (const common of [root, root.slice(0, 3), `${root}A`, `${root}K`]) {
    const sibling = await vendors.optional((vendor, policy) => vendor.lookUp?.(common, policy));
    if (sibling && issuerOf(sibling.value.name) === issuerOf(quote?.name ?? name)) return suggested;
  }
  return undefined;
}
