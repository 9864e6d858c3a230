import { type ScoreJson, scoreJson } from '../features/score/json.ts';
import { type OverlapJson, overlapJson } from '../features/score/views/holdings.ts';
import { loadedView, type ViewsJson, viewsJson } from '../features/score/views/index.ts';
import type { CompareResult, ScoreResult, SearchResult } from '../tools/results.ts';

export type ScoreResultJson = ScoreJson & ViewsJson;

export interface CompareJson {
  scores: ScoreResultJson[];
  failures: { input: string; message: string }[];
  overlap?: OverlapJson[];
  view_notes?: string[];
}

export function scoreResultJson(result: ScoreResult): ScoreResultJson {
  const score = scoreJson(result.assessment, result.assessment);
  return { ...score, ...viewsJson(result), sources: [...score.sources, ...(loadedView(result)?.sources ?? [])] };
}

export const compareJson = ({ assessments, failures, performances, overlaps }: CompareResult): CompareJson => ({
  scores: assessments.map((each, i) => ({
    ...scoreJson(each, each),
    ...viewsJson({ performance: performances?.[i] }),
  })),
  failures: failures.map(({ input, message }) => ({ input, message })),
  ...(overlaps && { overlap: overlaps.pairs.map(overlapJson), view_notes: overlaps.notes }),
});

export const searchJson = ({ assets }: SearchResult): object => ({
  matches: assets.map(({ symbol, name, type }) => ({ symbol, name, asset_type: type })),
});
