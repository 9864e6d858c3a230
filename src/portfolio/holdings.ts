import { UserError } from '../lib/errors.ts';
import { count, tidy } from '../lib/format.ts';
import { LIMITS } from '../lib/limits.ts';
import type { Asset } from '../market/provider.ts';
import type { Services } from '../services.ts';
import type { Position } from './import/positions.ts';

/** It is stored as encrypted JSON. Without `asset` it is unresolved, and is looked up again each time. */
export interface Holding extends Omit<Position, 'line'> {
  asset?: Asset;
}

export const labelOf = ({ asset, symbol, isin, name }: Holding): string =>
  asset?.symbol ?? symbol ?? isin ?? name ?? '';

export const keyOf = (holding: Holding): string => holding.asset?.id ?? holding.isin ?? labelOf(holding).toUpperCase();

/** Lots and accounts of one asset become one holding. Its cost is their mean, where every lot has one. */
export function merged(holdings: readonly Holding[]): Holding[] {
  const byKey = new Map<string, Holding>();
  for (const lot of holdings) {
    const held = byKey.get(keyOf(lot));
    const quantity = tidy((held?.quantity ?? 0) + lot.quantity);
    const cost =
      held?.cost && lot.cost && held.cost.currency === lot.cost.currency
        ? { ...lot.cost, amount: tidy((held.cost.amount * held.quantity + lot.cost.amount * lot.quantity) / quantity) }
        : undefined;
    byKey.set(keyOf(lot), held ? { ...held, quantity, cost } : lot);
  }
  return [...byKey.values()];
}

export function requireRoom(holdings: readonly Holding[]): void {
  if (holdings.length > LIMITS.portfolioHoldings)
    throw new UserError(`A portfolio can have at most ${count(LIMITS.portfolioHoldings)} holdings.`);
}

const unseal = ({ vault }: Services, sealed: string, user: string): Holding[] =>
  (JSON.parse(vault.open(sealed, user)) as { holdings: Holding[] }).holdings;

export async function holdingsOf(services: Services, user: string): Promise<Holding[]> {
  const sealed = await services.store.portfolios.get(user);
  return sealed ? unseal(services, sealed, user) : [];
}

/** Applies `change` to what is stored. If another command wrote in between, it is applied again to that. */
export async function changeHoldings(
  services: Services,
  user: string,
  change: (holdings: Holding[]) => Holding[] | Promise<Holding[]>,
): Promise<void> {
  const { store, vault } = services;
  for (;;) {
    const sealed = await store.portfolios.get(user);
    // A new user's first write must not be encrypted with a different key than the other users' rows.
    const other = sealed ? undefined : await store.portfolios.any();
    if (other) vault.open(other.sealed, other.owner);
    const holdings = await change(sealed ? unseal(services, sealed, user) : []);
    requireRoom(holdings);
    if (await store.portfolios.compareAndSet(user, sealed, vault.seal(JSON.stringify({ holdings }), user))) return;
  }
}
