import type { Services } from '../../core/services.ts';
import { toCsv } from '../../input/csv.ts';
import { ignoreUserError, UserError } from '../../lib/errors.ts';
import { listed } from '../../lib/format.ts';
import { mutualFundNames } from '../../market/facts.ts';
import { parseSymbol } from '../../market/symbols.ts';
import { changeHoldings, type Holding, isMutualFund, merged } from './holdings.ts';
import { type Change, changesBetween } from './import/changes.ts';
import type { Positions } from './import/positions.ts';

export interface Imported extends Omit<Positions, 'positions'> {
  holdings: Holding[];
  /** How many holdings it took the place of. */
  replaced: number;
  changes: Change[];
}

/** Replaces the portfolio. Nothing is written until the whole file is read and looked up. */
export async function importPortfolio(
  services: Services,
  user: string,
  bytes: Uint8Array,
  name: string,
): Promise<Imported> {
  const read = await (await import('./import/holdings.ts')).holdingsIn(services.market, bytes, name);
  let earlier: Holding[] = [];
  await changeHoldings(services, user, (before) => {
    earlier = before;
    return read.holdings;
  });
  return { ...read, replaced: earlier.length, changes: changesBetween(earlier, read.holdings) };
}

/** The currency of a cost that names none. It is unknown while the asset has no price. */
async function ownCurrency(
  { market }: Services,
  { asset, symbol }: Pick<Holding, 'asset' | 'symbol'>,
): Promise<string | undefined> {
  if (!asset) return isMutualFund({ symbol }) ? 'USD' : undefined;
  return (await market.read(asset, {}).catch(ignoreUserError))?.snapshot.price?.currency;
}

/** What was held before a lot was added, and whether the cost was lost in merging the two. */
function additionNotes(held: Holding, lot: Holding, total: Holding): string[] {
  const sum = `You had ${held.quantity}, and now have ${total.quantity}.`;
  const costs = [held, lot].flatMap(({ quantity, cost }) =>
    cost ? [`${quantity} at ${[cost.amount, cost.currency].filter(Boolean).join(' ')}`] : [],
  );
  if (total.cost || costs.length === 0) return [sum];
  const why = costs.length === 1 ? `only ${costs[0]} had one` : `${listed(costs)} are in different currencies`;
  return [
    sum,
    `The holding now has no average cost, since ${why}. To give it one, remove it and add all ${total.quantity} with a cost.`,
  ];
}

/** A mutual fund that no provider lists is held by its symbol alone. */
async function identify(
  { market }: Services,
  input: string,
  type: string | undefined,
): Promise<Pick<Holding, 'asset' | 'symbol'>> {
  try {
    return { asset: (await market.resolve(input, type)).asset };
  } catch (error) {
    if (!(error instanceof UserError) || error.code !== 'not_found') throw error;
    const { text, symbol } = parseSymbol(input);
    // In lower case, an unknown word may as well be a mistyped name.
    if (isMutualFund({ symbol: mutualFundNames().has(symbol) ? symbol : text, type })) return { symbol };
    throw error;
  }
}

/** Returns the holding as it now stands, with what was there before. */
export async function addHolding(
  services: Services,
  user: string,
  input: string,
  lot: Pick<Holding, 'type' | 'quantity' | 'cost'>,
): Promise<Pick<Imported, 'holdings' | 'notes'>> {
  const identity = await identify(services, input, lot.type);
  const { asset, symbol } = identity;
  const isSame = (holding: Holding): boolean =>
    holding.asset
      ? holding.asset.id === asset?.id
      : isMutualFund(identity) && holding.symbol === (asset?.symbol ?? symbol);
  const unquoted = `No provider quotes ${symbol}, so it is kept as a mutual fund at what you paid for it.`;
  const remarks = asset ? [] : [lot.cost ? unquoted : `No provider quotes ${symbol}. Without a cost, it has no value.`];
  let outcome: Pick<Imported, 'holdings' | 'notes'> = { holdings: [], notes: [] };
  await changeHoldings(services, user, async (stored) => {
    const earlier = stored.find(isSame)?.cost;
    const own =
      earlier && lot.cost && earlier.currency !== lot.cost.currency ? await ownCurrency(services, identity) : undefined;
    const priced = (holding: Holding): Holding =>
      isSame(holding) && holding.cost
        ? { ...holding, cost: { ...holding.cost, currency: holding.cost.currency ?? own } }
        : holding;
    // A fund may be stored with no asset, or under its ISIN, and the new lot must still join it.
    const known = asset ? undefined : stored.find(isSame);
    const added = priced({ ...known, ...lot, ...identity });
    const before = stored.map((holding) => priced(isSame(holding) ? { ...identity, ...holding } : holding));
    const after = merged([...before, added]);
    const [held, total = added] = [before.find(isSame), after.find(isSame)];
    outcome = { holdings: [total], notes: [...(held ? additionNotes(held, added, total) : []), ...remarks] };
    return after;
  });
  return outcome;
}

/** In a layout that `importPortfolio` reads back. */
export function portfolioCsv(holdings: readonly Holding[]): string {
  const rows = holdings.map(({ asset, symbol, isin, name, type, quantity, cost, quotedIn }) => [
    asset ? asset.id.slice(asset.type.length + 1) : symbol,
    asset ? undefined : isin,
    asset?.name ?? name,
    asset?.type ?? type,
    quantity,
    cost?.amount,
    cost ? cost.currency : quotedIn,
  ]);
  return toCsv([['symbol', 'isin', 'name', 'asset_type', 'quantity', 'average_cost', 'currency'], ...rows]);
}
