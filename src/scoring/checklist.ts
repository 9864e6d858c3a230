import type { Criterion, CriterionValue, Figures } from './asset-type.ts';
import { EPSILON } from './grades.ts';
import { NOT_APPLICABLE, pointsOf, type Rubric, UNKNOWN } from './rubric.ts';

export type Verdict = 'pass' | 'fail' | 'not measured' | 'not applicable';

export interface Check {
  name: string;
  criterion: Criterion;
  limit: CriterionValue;
  verdict: Verdict;
  note?: string;
}

/** A flag that is not required, or an empty list, asks for nothing. */
const inForce = (limit: CriterionValue): boolean =>
  limit !== false && !(typeof limit === 'object' && limit.length === 0);

function meets({ test, scale = 1 }: Criterion, limit: CriterionValue, value: Figures[string]): boolean {
  if (typeof limit === 'object') return limit.includes(String(value));
  if (typeof limit === 'boolean') return value === true;
  const scaled = Number(value) / scale;
  return test === 'min' ? scaled + EPSILON >= limit : scaled - EPSILON <= limit;
}

/** Undefined where the criterion asks for nothing. */
export function check(rubric: Rubric, name: string, figures: Figures): Check | undefined {
  const criterion = rubric.type.criteria[name];
  const limit = rubric.criteria[name];
  if (!criterion || limit === undefined || !inForce(limit)) return undefined;
  const result = (verdict: Verdict, note?: string): Check => ({ name, criterion, limit, verdict, note });

  const line = rubric.linesOf.get(criterion.metric)?.[0];
  const points = line ? pointsOf(line, figures) : undefined;
  if (points === NOT_APPLICABLE) return result('not applicable');
  if (line?.rule?.(figures)) return result(points === 1 ? 'pass' : 'fail');
  const value = figures[criterion.metric];
  if (value === undefined || points === UNKNOWN) return result(line?.essential ? 'fail' : 'not measured');
  if (!meets(criterion, limit, value)) return result('fail');
  const more = criterion.also?.(figures, limit);
  return result(more?.pass === false ? 'fail' : 'pass', more?.note);
}

export function checklist(rubric: Rubric, figures: Figures): Check[] {
  return Object.keys(rubric.type.criteria)
    .map((name) => check(rubric, name, figures))
    .filter((each) => each !== undefined);
}
