import type { Services } from '../../core/services.ts';
import { UserError } from '../../lib/errors.ts';
import { count, tidy } from '../../lib/format.ts';
import { LIMITS } from '../../lib/limits.ts';
import type { Asset } from '../../market/provider.ts';
import { isFundSymbol } from '../../market/ungraded.ts';
import { mutualFund } from '../../scoring/assets/mutual-fund.ts';
import { traitsOf } from '../../scoring/registry.ts';
import type { Position } from './import/positions.ts';
import { followKeyFile, openPortfolio, requireInstallKey } from './key.ts';

/** It is stored as encrypted JSON. Without `asset` it is unresolved, and is looked up again each time. */
export interface Holding extends Omit<Position, 'line'> {
  asset?: Asset;
}

export const labelOf = ({ asset, symbol, isin, name }: Holding): string =>
  asset?.symbol ?? symbol ?? isin ?? name ?? '';

export const keyOf = (holding: Holding): string => holding.asset?.id ?? holding.isin ?? labelOf(holding).toUpperCase();

/** One that no provider lists is told by its symbol. */
export const isMutualFund = ({ asset, symbol = '', type }: Pick<Holding, 'asset' | 'symbol' | 'type'>): boolean =>
  asset ? asset.type === mutualFund.name : !traitsOf(type).onChain && isFundSymbol(symbol);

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

/** Both versions are sealed as one text, so that they are written, copied and deleted together. */
interface Stored {
  holdings: Holding[];
  /** What the last change replaced. Release 0.1.0 kept none. */
  previous?: Holding[];
}

const unseal = async (services: Services, sealed: string | undefined, user: string): Promise<Stored> =>
  sealed ? (JSON.parse(await openPortfolio(services, sealed, user)) as Stored) : { holdings: [] };

export async function holdingsOf(services: Services, user: string): Promise<Holding[]> {
  await followKeyFile(services);
  return (await unseal(services, await services.store.portfolios.get(user), user)).holdings;
}

/** Applies `change` to what is stored. If another command wrote in between, it is applied again to that. */
async function changeStored(
  services: Services,
  user: string,
  change: (stored: Stored) => Stored | Promise<Stored>,
): Promise<Stored> {
  const { store, vault } = services;
  await followKeyFile(services);
  for (;;) {
    const sealed = await store.portfolios.get(user);
    await requireInstallKey(services, sealed ? { sealed, owner: user } : undefined);
    const next = await change(await unseal(services, sealed, user));
    if (await store.portfolios.compareAndSet(user, sealed, await vault.seal(JSON.stringify(next), user))) return next;
  }
}

/** Keeps what it replaces, for `undoChange`. `change` may run more than once. */
export async function changeHoldings(
  services: Services,
  user: string,
  change: (holdings: Holding[]) => Holding[] | Promise<Holding[]>,
): Promise<void> {
  await changeStored(services, user, async (stored) => {
    const holdings = await change([...stored.holdings]);
    requireRoom(holdings);
    // Sending the wrong file twice must not cost the user the portfolio that it replaced.
    const isSame = JSON.stringify(holdings) === JSON.stringify(stored.holdings);
    return isSame ? stored : { holdings, previous: stored.holdings };
  });
}

/** Exchanges the portfolio for the one before its last change, so a second undo reverses the first. */
export async function undoChange(services: Services, user: string): Promise<Holding[]> {
  const restored = await changeStored(services, user, ({ holdings, previous }) => {
    if (!previous) throw new UserError('There is no import or edit to undo.', 'not_found');
    return { holdings: previous, previous: holdings };
  });
  return restored.holdings;
}
