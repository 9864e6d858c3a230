import type { GradeHistory } from '../features/alerts/grade-history.ts';
import { type AlertJson, type HistoryJson, historyJson } from '../features/alerts/json.ts';
import { finalScore } from '../features/score/json.ts';
import type { Grade } from '../scoring/grades.ts';
import type { Assessment } from '../screening/assess.ts';

export interface MonitorJson extends HistoryJson {
  as_of: string;
  grade: Grade;
  final_score: number;
  provisional: boolean;
  is_a_plus_candidate: boolean;
  last_change: AlertJson | null;
  built_in: boolean;
  warnings: string[];
}

/** If `gradeHistory` is a string, it is the reason why there is no history. */
export function monitorJson(
  { snapshot, graded, origin }: Assessment,
  gradeHistory: GradeHistory | string,
): MonitorJson {
  const none: GradeHistory = {
    asset: snapshot.asset,
    points: [],
    changes: [],
    settings: graded.rubric.settings,
  };
  const { history, changes, ...asset } = historyJson(typeof gradeHistory === 'string' ? none : gradeHistory);
  return {
    ...asset,
    as_of: snapshot.asOf,
    grade: graded.grade,
    final_score: finalScore(graded),
    provisional: graded.provisional,
    is_a_plus_candidate: graded.aPlus,
    last_change: changes.at(-1) ?? asset.earlier_changes.at(-1) ?? null,
    changes,
    history,
    built_in: origin.builtIn === true,
    warnings: [...origin.warnings, ...(typeof gradeHistory === 'string' ? [gradeHistory] : [])],
  };
}
