import { toCsv } from '../input/csv.ts';
import type { AssetType } from '../scoring/asset-type.ts';
import type { ScoreJson } from './score.ts';

const COLUMNS = [
  'symbol',
  'name',
  'asset_type',
  'as_of',
  'final_score',
  'grade',
  'provisional',
  'is_a_plus_candidate',
  'confidence_level',
] as const;
const COMPONENT_COLUMNS = ['fundamental_score', 'technical_score', 'quality_score', 'risk_score'] as const;

/** One row an asset. An empty cell is unknown. */
export function scoresCsv(scores: readonly ScoreJson[], types: readonly AssetType[]): string {
  const metrics = [...new Set(types.flatMap((type) => Object.keys(type.metrics)))];
  const rows = scores.map((score) => [
    ...COLUMNS.map((column) => score[column]),
    ...COMPONENT_COLUMNS.map((column) => score.component_scores[column]),
    score.market_context.regime,
    score.built_in,
    ...metrics.map((name) => score.metrics[name]),
  ]);
  return toCsv([[...COLUMNS, ...COMPONENT_COLUMNS, 'regime', 'built_in', ...metrics], ...rows]);
}
