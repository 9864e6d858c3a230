import { UserError } from '../../../lib/errors.ts';
import { shippedCoins } from '../../facts.ts';
import type { Coin, CoinDetails } from '../../vendors/vendor.ts';
import type { Found, VendorChain } from './vendor-chain.ts';

/**
 * All that is stated about a coin. `listed` is its entry among the largest coins. With that and its shipped facts, no
 * request is needed, and details that happen to be cached add the commit count.
 */
export async function loadCoinDetails(
  vendors: VendorChain,
  { ref, symbol, name }: Pick<Coin, 'ref' | 'symbol' | 'name'>,
  listed?: Found<Coin>,
): Promise<Found<CoinDetails> | undefined> {
  const shipped = shippedCoins().get(ref);
  const own = vendors.branch();
  const details =
    shipped && listed
      ? (await vendors.collect((vendor, policy) => vendor.coin?.(ref, policy), Boolean, true)).answers[0]
      : await own.optional((vendor, policy) => vendor.coin?.(ref, policy), 'facts');
  vendors.gaps.push(...own.gaps);
  // Only its details tell a stablecoin from a coin, unless it is shipped or was graded before.
  if (own.gaps[0] && !shipped && !vendors.options.closedBy) throw new UserError(own.gaps[0].cause, 'unavailable');
  // With no figures at all, another vendor's prices can still show a fall.
  const bare = own.gaps.length > 0 ? { credit: 'Built-in coin list', value: { ref, symbol, name } } : undefined;
  const stated = listed ?? details ?? bare;
  if (!stated) return undefined;
  const facts = shipped && { kind: shipped.kind, genesis: shipped.launched, tradedBy: shipped.tradedBy };
  return { credit: stated.credit, value: { kind: 'coin', ...details?.value, ...stated.value, ...facts } };
}
