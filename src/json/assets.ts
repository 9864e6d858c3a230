import type { CompareResult, ScoreResult, SearchResult } from '../tools/results.ts';
import { type ScoreJson, scoreJson } from './score.ts';

export const scoreResultJson = ({ assessment }: ScoreResult): ScoreJson => scoreJson(assessment, assessment);

export const compareJson = ({ assessments, failures }: CompareResult): object => ({
  scores: assessments.map((each) => scoreJson(each, each)),
  failures: failures.map(({ input, message }) => ({ input, message })),
});

export const searchJson = ({ assets }: SearchResult): object => ({
  matches: assets.map(({ symbol, name, type }) => ({ symbol, name, asset_type: type })),
});
