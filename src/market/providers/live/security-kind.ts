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
  const commons = [root, root.slice(0, 3), `${root}A`, `${root}K`];
  // One request asks for them all. Where quotes are down, the likeliest is looked up by other means.
  const quoted = await vendors.optional((vendor, policy) => vendor.quotes?.(commons, policy));
  const siblings = quoted
    ? [...quoted.value.values()]
    : [(await vendors.optional((vendor, policy) => vendor.lookUp?.(root, policy)))?.value];
  return siblings.some((sibling) => sibling && issuerOf(sibling.name) === issuerOf(quote?.name ?? name))
    ? suggested
    : undefined;
}
