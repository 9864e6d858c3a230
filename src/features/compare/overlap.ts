import { z } from 'zod';
import type { FactLine } from '../../core/fact.ts';
import { fact } from '../../core/fact.ts';
import { date, flag, number, texts } from '../../core/schemas.ts';
import { groupBy, unique } from '../../lib/collections.ts';
import type { IsoDate } from '../../lib/dates.ts';
import { percent, tidy } from '../../lib/format.ts';
import { LIMITS } from '../../lib/limits.ts';
import {
  type Composition,
  type FundHolding,
  holdingKey,
  isWholeFund,
  largestWeightFirst,
  namesAgree,
  totalWeight,
} from '../../market/composition.ts';
import type { Reading } from '../../market/provider.ts';
import { traitsOf } from '../../scoring/registry.ts';
import { fundHoldingJson, fundHoldingSchema, loadComposition } from '../score/views/holdings.ts';
import type { Noted, ViewRequest } from '../score/views/view.ts';

export interface Overlap {
  symbols: [string, string];
  /** The sum, over what both funds hold, of the smaller of its two weights. */
  weight: number;
  /** One of the lists is partial, so the true overlap may be larger. */
  lowerBound: boolean;
  /** Largest first, each with the smaller of its two weights. */
  shared: FundHolding[];
  /** Of each fund's list. */
  dates: [IsoDate | undefined, IsoDate | undefined];
}

export interface Overlaps extends Noted {
  /** Each pair of funds whose holdings are known, largest overlap first. */
  pairs: Overlap[];
}

/** Rounded weights stay within this. Past it, the weights are those of swaps, and no share of the fund's money. */
const MOST_WEIGHT = 1.02;

const longPositions = ({ holdings }: Composition): FundHolding[] => holdings.filter(({ weight }) => weight > 0);

function sharedHoldings(first: Composition, second: Composition): FundHolding[] {
  // A company may be listed in several rows, so each match uses up that much of the other row's weight.
  const unmatched = groupBy(
    longPositions(second).map((holding) => ({ ...holding })),
    holdingKey,
  );
  const shared = longPositions(first).flatMap((holding) => {
    let weight = 0;
    for (const other of unmatched.get(holdingKey(holding)) ?? []) {
      if (holding.symbol && !namesAgree(holding.symbol, holding.name, other.name)) continue;
      const taken = Math.min(holding.weight - weight, other.weight);
      other.weight -= taken;
      weight += taken;
    }
    return weight > 0 ? { ...holding, weight } : [];
  });
  return largestWeightFirst(shared);
}

/** Nothing unless there are at least two funds among the assets. */
export async function loadOverlaps(assets: readonly Reading[], request: ViewRequest): Promise<Overlaps | undefined> {
  const funds = assets.filter(({ snapshot }) => traitsOf(snapshot.asset.type).hasHoldings);
  if (funds.length < 2) return undefined;
  const notes: string[] = [];
  const loaded = await Promise.all(funds.map((fund) => loadComposition(fund, request, notes)));
  const known = funds.flatMap(({ snapshot: { asset } }, i) => {
    const found = loaded[i];
    if (!found?.holdings.length) return [];
    if (totalWeight(longPositions(found)) <= MOST_WEIGHT) return { ...found, symbol: asset.symbol };
    notes.push(`The holdings of ${asset.symbol} add up to more than 100%, so its overlap is not measured.`);
    return [];
  });
  const pairs = known.flatMap((first, i) =>
    known.slice(i + 1).map((second): Overlap => {
      const shared = sharedHoldings(first, second);
      return {
        symbols: [first.symbol, second.symbol],
        weight: Math.min(1, totalWeight(shared)),
        lowerBound: !isWholeFund(first) || !isWholeFund(second),
        shared,
        dates: [first.date, second.date],
      };
    }),
  );
  const sources = known.map(({ source, date }) => ({ name: source, what: 'holdings', date }));
  return { pairs: largestWeightFirst(pairs), notes: unique(notes), sources };
}

export const overlapSchema = z
  .object({
    symbols: texts,
    weight: number.describe('The sum, over what both funds hold, of the smaller weight'),
    lower_bound: flag.describe('A list is incomplete, so the overlap may be larger'),
    dates: z.array(date.nullable()),
    shared_count: z.int(),
    shared: z.array(fundHoldingSchema).describe('The largest'),
  })
  .meta({ id: 'Overlap' });

export const overlapJson = ({
  symbols,
  weight,
  lowerBound,
  dates,
  shared,
}: Overlap): z.output<typeof overlapSchema> => ({
  symbols,
  weight: tidy(weight),
  lower_bound: lowerBound,
  dates: dates.map((date) => date ?? null),
  shared_count: shared.length,
  shared: shared.slice(0, LIMITS.listedHoldings).map(fundHoldingJson),
});

export function overlapFacts({ pairs, notes }: Overlaps, subject: string): FactLine[] {
  const overlaps = pairs.map(({ symbols: [first, second], weight, lowerBound }, i) => {
    const size = lowerBound ? `at least ${percent(weight)}, counting their top holdings alone` : percent(weight);
    return fact(first, `overlap_${i + 1}`, `${first} and ${second} overlap by ${size}`);
  });
  return [...overlaps, ...notes.map((note, i) => fact(subject, `overlap_note_${i + 1}`, note))];
}
