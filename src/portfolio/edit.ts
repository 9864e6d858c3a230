import { toCsv } from '../input/csv.ts';
import { UserError } from '../lib/errors.ts';
import { listed } from '../lib/format.ts';
import type { Asset } from '../market/provider.ts';
import type { Services } from '../services.ts';
import { changeHoldings, type Holding, merged, requireRoom } from './holdings.ts';
import type { Positions } from './import/positions.ts';
import { resolveHolding } from './resolve.ts';

export interface Imported extends Omit<Positions, 'positions'> {
  holdings: Holding[];
  /** How many holdings it took the place of. */
  replaced: number;
}

/** Replaces the portfolio. Nothing is written until the whole file is read and looked up. */
export async function importPortfolio(
  services: Services,
  user: string,
  bytes: Uint8Array,
  name: string,
): Promise<Imported> {
  const { positions, skipped, notes } = await (await import('./import/read.ts')).readPositions(bytes, name);
  const lots = merged(positions.map(({ line, ...holding }) => holding));
  requireRoom(lots);
  const resolved = await Promise.all(lots.map((lot) => resolveHolding(services.market, lot)));
  const holdings = merged(resolved.map(({ holding }) => holding));
  let replaced = 0;
  await changeHoldings(services, user, (before) => {
    replaced = before.length;
    return holdings;
  });
  return { holdings, skipped, notes: [...notes, ...resolved.flatMap(({ doubt }) => doubt ?? [])], replaced };
}

/** The currency of a cost that names none. It is unknown while the asset has no price. */
async function ownCurrency({ market }: Services, asset: Asset): Promise<string | undefined> {
  try {
    return (await market.read(asset, {})).snapshot.price?.currency;
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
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

/** Returns the holding as it now stands, with what was there before. */
export async function addHolding(
  services: Services,
  user: string,
  input: string,
  lot: Pick<Holding, 'type' | 'quantity' | 'cost'>,
): Promise<Pick<Imported, 'holdings' | 'notes'>> {
  const { asset } = await services.market.resolve(input, lot.type);
  const isSame = (holding: Holding): boolean => holding.asset?.id === asset.id;
  let outcome: Pick<Imported, 'holdings' | 'notes'> = { holdings: [], notes: [] };
  await changeHoldings(services, user, async (stored) => {
    const earlier = stored.find(isSame)?.cost;
    const own =
      earlier && lot.cost && earlier.currency !== lot.cost.currency ? await ownCurrency(services, asset) : undefined;
    const priced = (holding: Holding): Holding =>
      isSame(holding) && holding.cost
        ? { ...holding, cost: { ...holding.cost, currency: holding.cost.currency ?? own } }
        : holding;
    const added = priced({ ...lot, asset });
    const before = stored.map(priced);
    const after = merged([...before, added]);
    const [held, total = added] = [before.find(isSame), after.find(isSame)];
    outcome = { holdings: [total], notes: held ? additionNotes(held, added, total) : [] };
    return after;
  });
  return outcome;
}

/** In a layout that `importPortfolio` reads back. */
export function portfolioCsv(holdings: readonly Holding[]): string {
  const rows = holdings.map(({ asset, symbol, isin, name, type, quantity, cost }) => [
    asset ? asset.id.slice(asset.type.length + 1) : symbol,
    asset ? undefined : isin,
    asset?.name ?? name,
    asset?.type ?? type,
    quantity,
    cost?.amount,
    cost?.currency,
  ]);
  return toCsv([['symbol', 'isin', 'name', 'asset_type', 'quantity', 'average_cost', 'currency'], ...rows]);
}
