import type { Scored } from '../discovery/assess.ts';
import { rounded } from './score.ts';

export interface CandidateJson {
  symbol: string;
  name: string;
  asset_type: string;
  current_price: number | null;
  currency: string | null;
  /** In USD. For a fund, its assets. */
  market_cap: number | null;
  /** The fundamental score, which is what a first screen goes by. */
  preliminary_score: number | null;
  discovery_date: string;
}

export function candidateJson({ snapshot, graded }: Scored): CandidateJson {
  const size = graded.figures[graded.rubric.type.size];
  return {
    symbol: snapshot.asset.symbol,
    name: snapshot.asset.name,
    asset_type: snapshot.asset.type,
    current_price: snapshot.price?.value ?? null,
    currency: snapshot.price?.currency ?? null,
    market_cap: typeof size === 'number' ? Math.round(size) : null,
    preliminary_score: rounded(graded.components.fundamental),
    discovery_date: snapshot.asOf,
  };
}
