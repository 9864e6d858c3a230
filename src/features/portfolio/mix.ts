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

/** Nothing for a fund that mixes classes, such as a target-date fund, since no source gives its proportions. */
export function classOf({ holding, reading }: ValuedHolding): AssetClass | undefined {
  const { onChain, hasStatements } = traitsOf(holding.asset?.type ?? holding.type);
  if (onChain) return 'other';
  return hasStatements ? 'stocks' : BY_CONTENTS[String(reading?.snapshot.figures.holds)];
}

/** How the money is divided among stocks, bonds, cash and other, and how far that is from the member's target. */
export function mixOf({ lines, cash, target }: Valuation): Mix {
  const placed = [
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
