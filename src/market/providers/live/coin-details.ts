import { shippedCoins } from '../../facts.ts';
import type { Coin, CoinDetails } from '../../vendors/vendor.ts';
import type { Found, VendorChain } from './vendor-chain.ts';

/**
 * All that is stated about a coin. `listed` is its entry among the largest coins. With that and its shipped facts, no
 * request is needed, and details that happen to be cached add the commit count.
 */
export async function loadCoinDetails(
  vendors: VendorChain,
  ref: string,
  listed?: Found<Coin>,
): Promise<Found<CoinDetails> | undefined> {
  const shipped = shippedCoins().get(ref);
  const details =
    shipped && listed
      ? (await vendors.collect((vendor, policy) => vendor.coin?.(ref, policy), Boolean, true)).answers[0]
      : await vendors.first((vendor, policy) => vendor.coin?.(ref, policy));
  const stated = listed ?? details;
  if (!stated) return undefined;
  const facts = shipped && { kind: shipped.kind, genesis: shipped.launched, tradedBy: shipped.tradedBy };
  return { credit: stated.credit, value: { kind: 'coin', ...details?.value, ...stated.value, ...facts } };
}
