import { UserError } from '../../lib/errors.ts';
import { capitalized } from '../../lib/format.ts';
import { type Composition, type SectorWeight, totalWeight } from '../../market/composition.ts';
import { plainName } from '../../market/directory.ts';
import type { Market } from '../../market/market.ts';
import type { Asset, ReadOptions, Snapshot } from '../../market/provider.ts';
import { normalizeSymbol } from '../../market/symbols.ts';
import { mapSideBySide } from '../../runtime/event-loop.ts';
import { findType, traitsOf, typeNamed } from '../../scoring/registry.ts';
import { isMutualFund } from './holdings.ts';
import type { Valuation, ValuedHolding } from './valuation.ts';

export interface Slice {
  name: string;
  /** Of all the money, with the cash. */
  weight: number;
}

/** Each list adds up to the whole. It is largest first, and ends with what is unknown. */
export interface Allocation {
  types: Slice[];
  sectors: Slice[];
  /** The share of the value whose sector is known from a fund's holdings. */
  throughFunds: number;
  /** Why some fund could not be looked into. */
  notes: string[];
}

export const UNKNOWN = 'Unknown';
/** What a fund holds, where that takes the place of a sector. */
const CLASSES: Readonly<Record<string, string>> = {
  bonds: 'Bonds',
  commodities: 'Commodities',
  real_estate: 'Real Estate',
};

function typeOf({ holding }: ValuedHolding): string {
  const type = findType(isMutualFund(holding) ? 'mutual_fund' : (holding.asset?.type ?? holding.type ?? ''));
  return type ? capitalized(type.labels[1]) : UNKNOWN;
}

function added(parts: readonly Slice[]): Slice[] {
  const weights = new Map<string, number>();
  for (const { name, weight } of parts) weights.set(name, (weights.get(name) ?? 0) + weight);
  return [...weights]
    .flatMap(([name, weight]) => (weight > 1e-9 ? { name, weight } : []))
    .sort((a, b) => Number(a.name === UNKNOWN) - Number(b.name === UNKNOWN) || b.weight - a.weight);
}

const firstWord = (name: string): string | undefined => plainName(name).split(' ')[0];

/** For a list that gives no sectors. A foreign ticker may be a US company's too, so the names must agree. */
function sectorsOfHoldings({ holdings }: Composition, stocks: readonly Snapshot[]): SectorWeight[] {
  const bySymbol = new Map(stocks.map((stock) => [stock.asset.symbol, stock]));
  return holdings.flatMap(({ symbol = '', name, weight }) => {
    const stock = bySymbol.get(normalizeSymbol(symbol));
    const isSame = stock && (name === symbol || firstWord(stock.asset.name) === firstWord(name));
    return isSame && stock.figures.sector ? { sector: String(stock.figures.sector), weight } : [];
  });
}

async function lookInto(market: Market, asset: Asset, options: ReadOptions): Promise<SectorWeight[]> {
  const found = await market.composition(asset, options);
  if (!found || found.sectors.length > 0 || found.origin.provider !== 'files') return found?.sectors ?? [];
  return sectorsOfHoldings(found, (await market.universe(typeNamed('stock'), options)).snapshots);
}

/** A holding's sector, where it has just one. */
function ownSector({ holding, reading }: ValuedHolding): string | undefined {
  if (traitsOf(holding.asset?.type).onChain) return 'Coins';
  const { sector, holds } = reading?.snapshot.figures ?? {};
  return typeof sector === 'string' ? sector : CLASSES[String(holds)];
}

/** Where the money is. What a fund's list leaves out stays unknown, and is never spread over the rest. */
export async function allocationOf(
  market: Market,
  { lines, cash, whole: all }: Valuation,
  { asOf }: ReadOptions,
): Promise<Allocation> {
  const notes = new Set<string>();
  let throughFunds = 0;
  async function sectorsOf(line: ValuedHolding): Promise<Slice[]> {
    const {
      share: weight = 0,
      holding: { asset },
      reading,
    } = line;
    const sector = ownSector(line);
    // A leveraged or option fund's list of holdings does not show what it is exposed to.
    const isPlain = (reading?.snapshot.figures.structure ?? 'plain') === 'plain';
    if (sector || weight === 0 || !isPlain || !asset || !traitsOf(asset.type).hasHoldings)
      return [{ name: (isPlain && sector) || UNKNOWN, weight }];
    const inside = await lookInto(market, asset, { asOf }).catch((error: unknown) => {
      if (!(error instanceof UserError)) throw error;
      notes.add(error.message);
      return [];
    });
    const held = inside.filter((each) => each.weight > 0);
    const whole = Math.max(1, totalWeight(held));
    const known = (weight * totalWeight(held)) / whole;
    throughFunds += known;
    return [
      ...held.map((each) => ({ name: each.sector, weight: (weight * each.weight) / whole })),
      { name: UNKNOWN, weight: weight - known },
    ];
  }
  const balances = cash.map(({ kind, value = 0 }) => ({ name: kind ? 'Bonds' : 'Cash', weight: value / (all || 1) }));
  const sectors = added([...(await mapSideBySide(lines, sectorsOf)).flat(), ...balances]);
  const types = added([...lines.map((line) => ({ name: typeOf(line), weight: line.share ?? 0 })), ...balances]);
  return { types, sectors, throughFunds, notes: [...notes] };
}
