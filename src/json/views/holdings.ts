import { tidy } from '../../lib/format.ts';
import { LIMITS } from '../../lib/limits.ts';
import type { FundHolding, SectorWeight } from '../../market/composition.ts';
import type { Grade } from '../../scoring/grades.ts';
import type { FundHoldings } from '../../views/holdings.ts';
import type { Overlap } from '../../views/overlap.ts';
import { finalScore } from '../score.ts';

interface HoldingJson {
  symbol: string | null;
  name: string;
  weight: number;
}

export interface FundHoldingsJson {
  date: string | null;
  known_count: number;
  known_weight: number;
  complete: boolean;
  top: (HoldingJson & { grade: Grade | null; final_score: number | null; provisional: boolean | null })[];
  sectors: SectorWeight[];
}

export interface OverlapJson {
  symbols: string[];
  weight: number;
  lower_bound: boolean;
  dates: (string | null)[];
  shared_count: number;
  shared: HoldingJson[];
}

const holdingJson = ({ symbol, name, weight }: FundHolding): HoldingJson => ({ symbol: symbol ?? null, name, weight });

export const fundHoldingsJson = ({ date, known, complete, top, sectors }: FundHoldings): FundHoldingsJson => ({
  date: date ?? null,
  known_count: known.count,
  known_weight: tidy(known.weight),
  complete,
  top: top.map(({ scored, ...holding }) => ({
    ...holdingJson(holding),
    grade: scored?.graded.grade ?? null,
    final_score: scored ? finalScore(scored.graded) : null,
    provisional: scored?.graded.provisional ?? null,
  })),
  sectors: sectors.map(({ sector, weight }) => ({ sector, weight })),
});

export const overlapJson = ({ symbols, weight, lowerBound, dates, shared }: Overlap): OverlapJson => ({
  symbols,
  weight: tidy(weight),
  lower_bound: lowerBound,
  dates: dates.map((date) => date ?? null),
  shared_count: shared.length,
  shared: shared.slice(0, LIMITS.listedHoldings).map(holdingJson),
});
