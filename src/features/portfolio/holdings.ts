import type { Services } from '../../core/services.ts';
import type { IsoDate } from '../../lib/dates.ts';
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
  /** Absent for the main account, which is all that releases before 0.3.0 had. */
  account?: string;
  /** The day on which the quantity was true. Releases before 0.3.0 kept none. */
  date?: IsoDate;
  /** That day's close, where the source books no splits. */
  close?: { day: number; value: number };
}

/** Money that is no holding: cash, a deposit, or a bond with no ticker. */
export interface Balance {
  label: string;
  amount: number;
  /** Without it, the member's own. */
  currency?: string;
  kind?: 'bonds';
  account?: string;
}

export const ASSET_CLASSES = ['stocks', 'bonds', 'cash', 'other'] as const;
export type AssetClass = (typeof ASSET_CLASSES)[number];

/** Fractions that add up to 1. */
export type Target = Record<AssetClass, number>;

/** What a member owns. One asset has a holding for each account that it is in. */
export interface Contents {
  holdings: Holding[];
  cash: Balance[];
}

export interface Portfolio extends Contents {
  target?: Target;
}

export const isEmpty = ({ holdings, cash }: Contents): boolean => holdings.length + cash.length === 0;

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

/** It is sealed as one text, so that its parts are written, copied and deleted together. New fields are optional. */
export interface Stored {
  holdings: Holding[];
  cash?: Balance[];
  target?: Target;
  /** What the last change replaced. Release 0.1.0 kept none. */
  previous?: Holding[];
  previousCash?: Balance[];
  /** The member's `columns=` for each layout of file, by a digest of its headings. */
  layouts?: Record<string, string>;
}

const unseal = async (services: Services, sealed: string | undefined, user: string): Promise<Stored> =>
  sealed ? (JSON.parse(await openPortfolio(services, sealed, user)) as Stored) : { holdings: [] };

export async function storedOf(services: Services, user: string): Promise<Stored> {
  await followKeyFile(services);
  return unseal(services, await services.store.portfolios.get(user), user);
}

export async function portfolioOf(services: Services, user: string): Promise<Portfolio> {
  const { holdings, cash = [], target } = await storedOf(services, user);
  return { holdings, cash, target };
}

export const holdingsOf = async (services: Services, user: string): Promise<Holding[]> =>
  (await storedOf(services, user)).holdings;

/** Applies `change` to what is stored. If another command wrote in between, it is applied again to that. */
export async function changeStored(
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

/** Keeps what it replaces, for `undoChange`. */
function withContents(stored: Stored, { holdings, cash }: Contents): Stored {
  requireRoom(merged(holdings));
  if (cash.length > LIMITS.portfolioHoldings)
    throw new UserError(`A portfolio can have at most ${count(LIMITS.portfolioHoldings)} sums of cash.`);
  // Sending the wrong file twice must not cost the user the portfolio that it replaced, even on another day.
  const textOf = (...lists: object[][]): string =>
    JSON.stringify(lists, (key, value: unknown) => (key === 'date' || key === 'close' ? undefined : value));
  const isSame = textOf(holdings, cash) === textOf(stored.holdings, stored.cash ?? []);
  return { ...stored, holdings, cash, ...(isSame ? {} : { previous: stored.holdings, previousCash: stored.cash }) };
}

/** `change` may run more than once. What it does not return stays as it is. */
export async function changeContents(
  services: Services,
  user: string,
  change: (contents: Contents) => Partial<Contents> | Promise<Partial<Contents>>,
): Promise<void> {
  await changeStored(services, user, async (stored) => {
    const before = { holdings: stored.holdings, cash: stored.cash ?? [] };
    return withContents(stored, { ...before, ...(await change(before)) });
  });
}

/** Exchanges the portfolio for the one before its last change, so a second undo reverses the first. */
export async function undoChange(services: Services, user: string): Promise<Contents> {
  const restored = await changeStored(services, user, (stored) => {
    const { holdings, cash, previous, previousCash } = stored;
    if (!previous) throw new UserError('There is no import or edit to undo.', 'not_found');
    return { ...stored, holdings: previous, cash: previousCash, previous: holdings, previousCash: cash };
  });
  return { holdings: merged(restored.holdings), cash: restored.cash ?? [] };
}
