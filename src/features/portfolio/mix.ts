import { z } from 'zod';
import { known, number, rounded } from '../../core/schemas.ts';
import { fundKind } from '../../market/vendors/yahoo/fund-kind.ts';
import { traitsOf } from '../../scoring/registry.ts';
import { sum } from '../../scoring/statistics.ts';
import { ASSET_CLASSES, type AssetClass } from './holdings.ts';
import type { Valuation, ValuedHolding } from './valuation.ts';

export interface MixPart {
  assetClass: AssetClass;
  value: number;
  /** Of the money whose class is known. */
  weight: number;
  target?: number;
  /** The weight less the target. */
  drift?: number;
}

export interface Mix {
  /** One for each class, in a fixed order. */
  parts: MixPart[];
  /** The holdings whose class is not known. They are in no part, so that they show no drift that is not there. */
  unplaced: ValuedHolding[];
  /** The part that is furthest from its target, where there is a target. */
  furthest?: MixPart;
}

/** Property funds own listed shares. */
const BY_CONTENTS: Readonly<Record<string, AssetClass>> = {
  equity: 'stocks',
  real_estate: 'stocks',
  bonds: 'bonds',
  commodities: 'other',
};

const MIXED_NAME = /\d ?%|balanced|target|retirement|life(strategy|cycle|path)|allocation|stock.*bond|bond.*stock/i;
const CASH_NAME = /overnight|money.market|geldmarkt/i;
const COIN_NAME = /bitcoin|\bether(eum)?\b|crypto/i;

/** Nothing for a fund that mixes classes, such as a target-date fund, since no source gives its proportions. */
export function classOf({ holding, reading }: ValuedHolding): AssetClass | undefined {
  const { onChain, hasStatements } = traitsOf(holding.asset?.type ?? holding.type);
  if (onChain) return 'other';
  if (hasStatements) return 'stocks';
  const name = holding.asset?.name ?? holding.name ?? '';
  const { holds, structure } = reading?.snapshot.figures ?? {};
  // An inverse fund gains when its market falls, so it is no part of that market.
  if (structure === 'inverse' || (holds === 'other' && COIN_NAME.test(name))) return 'other';
  // Sources file a fund of overnight deposits under bonds.
  if (CASH_NAME.test(name)) return 'cash';
  if (holds) return BY_CONTENTS[String(holds)];
  // A pension's funds have no tickers, so only their names tell.
  const named = MIXED_NAME.test(name) ? undefined : fundKind(name, undefined, '').holds;
  return named === 'commodities' ? undefined : BY_CONTENTS[String(named)];
}

/** How the money is divided among stocks, bonds, cash and other, and how far that is from the member's target. */
export function mixOf(
  { lines, cash, target }: Valuation,
  buys: readonly { assetClass: AssetClass; amount: number }[] = [],
): Mix {
  const placed = [
    ...buys.map(({ assetClass, amount }) => ({ assetClass, value: amount })),
    ...lines.map((line) => ({ assetClass: classOf(line), value: line.value })),
    ...cash.map(({ kind, value }) => ({ assetClass: kind ?? 'cash', value })),
  ].filter(({ assetClass }) => assetClass);
  const total = sum(placed.map(({ value = 0 }) => value));
  const parts = ASSET_CLASSES.map((assetClass): MixPart => {
    const value = sum(placed.filter((each) => each.assetClass === assetClass).map(({ value = 0 }) => value));
    const weight = total > 0 ? value / total : 0;
    const drift = target && total > 0 ? weight - target[assetClass] : undefined;
    return { assetClass, value, weight, target: target?.[assetClass], drift };
  });
  const [furthest] = parts
    .filter(({ drift }) => drift !== undefined)
    .sort((a, b) => Math.abs(b.drift ?? 0) - Math.abs(a.drift ?? 0));
  return { parts, unplaced: lines.filter((line) => !classOf(line)), furthest };
}

export const mixSchema = z.array(
  z.object({ asset_class: z.enum(ASSET_CLASSES), value: number, weight: number, target: known, drift: known }),
);

export const mixJson = ({ parts }: Mix): z.output<typeof mixSchema> =>
  parts.map(({ assetClass, value, weight, target, drift }) => ({
    asset_class: assetClass,
    value: rounded(value, 2) ?? 0,
    weight: rounded(weight) ?? 0,
    target: rounded(target),
    drift: rounded(drift),
  }));
