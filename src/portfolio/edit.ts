import { toCsv } from '../input/csv.ts';
import { plainName } from '../market/directory.ts';
import { parseSymbol } from '../market/symbols.ts';
import { UserError } from '../scoring/errors.ts';
import { listed, quoted } from '../scoring/format.ts';
import type { Services } from '../services.ts';
import {
  changeHoldings,
  type Holding,
  holdingsOf,
  keyOf,
  labelOf,
  merged,
  requireRoom,
  resolveHolding,
} from './holdings.ts';
import type { Positions } from './import/positions.ts';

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
  const holdings = merged(
    await Promise.all(lots.map(async (lot) => (await resolveHolding(services.market, lot)).holding)),
  );
  let replaced = 0;
  await changeHoldings(services, user, (before) => {
    replaced = before.length;
    return holdings;
  });
  return { holdings, skipped, notes, replaced };
}

/** Returns the holding as it now stands, with what was there before. */
export async function addHolding(
  services: Services,
  user: string,
  input: string,
  lot: Pick<Holding, 'type' | 'quantity' | 'cost'>,
): Promise<Holding> {
  const { asset } = await services.market.resolve(input, lot.type);
  let total: Holding = { ...lot, asset };
  await changeHoldings(services, user, (before) => {
    const after = merged([...before, { ...lot, asset }]);
    total = after.find((holding) => holding.asset?.id === asset.id) ?? total;
    return after;
  });
  return total;
}

/** Removes all that are named, or none. */
export async function removeHoldings(services: Services, user: string, inputs: readonly string[]): Promise<Holding[]> {
  const holdings = await holdingsOf(services, user);
  const gone: Holding[] = [];
  for (const input of inputs) {
    const named = ({ asset, symbol, isin, name }: Holding): boolean =>
      [asset?.id, asset?.symbol, asset?.name, symbol, isin, name].some(
        (text) =>
          text && (text.toUpperCase() === input.toUpperCase() || (plainName(text) || text) === plainName(input)),
      );
    const direct = holdings.filter(named);
    const symbol = direct.length > 0 ? undefined : parseSymbol(input).symbol;
    const matches = symbol ? holdings.filter((holding) => labelOf(holding) === symbol) : direct;
    if (matches.length > 1)
      throw new UserError(`${quoted(input)} could be ${listed(matches.map(keyOf), 'or')}. Name one of those.`);
    if (!matches[0])
      throw new UserError(`${quoted(input)} is not in your portfolio, so nothing was removed.`, 'not_found');
    gone.push(matches[0]);
  }
  const keys = new Set(gone.map(keyOf));
  await changeHoldings(services, user, (before) => before.filter((holding) => !keys.has(keyOf(holding))));
  return [...new Set(gone)];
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
