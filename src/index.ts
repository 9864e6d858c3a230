import { type ScoreJson, scoreJson } from './features/score/json.ts';
import { gradeSupplied, type Supplied } from './features/score/supplied.ts';
import { dateOf } from './lib/dates.ts';
import { DEFAULT_SETTINGS } from './scoring/settings.ts';

export type { ComponentScoresJson, MarketContextJson } from './features/score/json.ts';
export { type FailureCode, UserError } from './lib/errors.ts';
export { GRADES, type Grade } from './scoring/grades.ts';
export type { Regime } from './scoring/regime.ts';
export type { ScoreJson, Supplied };

/** Grades figures as `aplus grade` does, with no network, database or settings. Bad input throws a `UserError`. */
export function score(input: Supplied): ScoreJson {
  const assessment = gradeSupplied(input, DEFAULT_SETTINGS, dateOf(Date.now()));
  return scoreJson(assessment, assessment);
}
