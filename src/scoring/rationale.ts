import { memoized, unique } from '../lib/collections.ts';
import { capitalized, formatFigure, listed, percent } from '../lib/format.ts';
import { oneDecimal } from '../lib/rounding.ts';
import type { AssetType, Figures, Metric } from './asset-type.ts';
import { type Check, checklist } from './checklist.ts';
import { type Graded, total, unknownEssentials } from './grade.ts';
import { EPSILON, showScore } from './grades.ts';
import { type Rubric, type RubricItem, UNKNOWN } from './rubric.ts';

export interface Rationale {
  strengths: string[];
  /** Costliest first, each with the points that it costs. */
  weaknesses: string[];
  /** What would make it A+. Absent where it has that status. */
  path?: string;
  /** Why the grade is provisional. */
  caveats: string[];
}

const MOST_STRENGTHS = 4;
const MOST_WEAKNESSES = 4;
/** A loss that would show as 0.0 points is not worth a line. */
const NOTICEABLE = 0.0005;

const metricOf = (type: AssetType, name: string): Metric => type.metrics[name] ?? { label: name, unit: 'text' };

/** A metric's value as shown: the figure with its qualifier, or the rule that stands in for it. */
export function showMetric(rubric: Rubric, name: string, figures: Figures): string {
  const ruling = rubric.linesOf.get(name)?.[0]?.rule?.(figures);
  if (ruling) return ruling.points === 'not applicable' ? `not applicable (${ruling.why})` : ruling.why;
  const value = formatFigure(figures[name], metricOf(rubric.type, name).unit);
  const qualifier = figures[name] === undefined ? undefined : rubric.type.qualifier?.(name, figures);
  return qualifier ? `${value} ${qualifier}` : value;
}

/** A metric as a whole phrase: "Debt to equity of 1.06", "No use beyond trading". */
function statement(rubric: Rubric, name: string, figures: Figures, praised: boolean = false): string {
  const { label, phrases, praise = 'Strong' } = metricOf(rubric.type, name);
  const value = figures[name];
  const ruled = rubric.linesOf.get(name)?.some((line) => line.rule?.(figures));
  if (!ruled && typeof value === 'boolean' && phrases) return phrases[value ? 0 : 1];
  const shown = showMetric(rubric, name, figures);
  if (ruled || typeof value !== 'number') return `${capitalized(label)}: ${shown}`;
  if (!praised) return `${capitalized(label)} of ${shown}`;
  return praise.includes('{}') ? praise.replace('{}', () => shown) : `${praise} ${label} of ${shown}`;
}

const withNote = (text: string, note: string | undefined): string => (note ? `${text}, ${note}` : text);

export function describeCheck(rubric: Rubric, figures: Figures, { criterion, limit, note, verdict }: Check): string {
  const { label, unit } = metricOf(rubric.type, criterion.metric);
  if (typeof limit === 'boolean') {
    return withNote(statement(rubric, criterion.metric, figures), note);
  }
  const shown = verdict === 'not measured' ? verdict : showMetric(rubric, criterion.metric, figures);
  if (verdict === 'not applicable') return `${capitalized(label)}: ${shown}`;
  const wanted =
    typeof limit === 'object'
      ? `needs ${listed(limit, 'or')}`
      : `${criterion.test} ${formatFigure(limit * (criterion.scale ?? 1), unit)}`;
  return `${capitalized(label)}: ${withNote(shown, note)} (${wanted})`;
}

interface Shortfall {
  metric: string;
  /** What full marks on this metric would add to the score. */
  cost: number;
}

/** The score if the named metrics earned full marks. */
function scoreWith({ rubric, points, figures }: Graded, lifted: readonly string[]): number {
  const raised = rubric.lines.map((line, i) => {
    const value = points[i] as number;
    return value < 1 && counts(line, value) && lifted.includes(line.metric) ? 1 : value;
  });
  return total(rubric, raised, figures).score;
}

const counts = (line: RubricItem, points: number): boolean => points >= 0 || (points === UNKNOWN && line.essential);

function shortfalls(graded: Graded): Shortfall[] {
  const { rubric, points, score } = graded;
  const short: Shortfall[] = [];
  for (const [i, line] of rubric.lines.entries()) {
    const { metric } = line;
    const isShort = counts(line, points[i] as number) && (points[i] as number) < 1;
    if (isShort && !short.some((each) => each.metric === metric))
      short.push({ metric, cost: scoreWith(graded, [metric]) - score });
  }
  return short.sort((a, b) => b.cost - a.cost);
}

/** What earns full marks on a metric: the strictest target, where two components use it. */
function goal({ rubric, figures }: Graded, name: string): string {
  const { label, unit } = metricOf(rubric.type, name);
  const lines = rubric.linesOf.get(name) ?? [];
  const ruled = lines.some((line) => line.rule?.(figures));
  if (figures[name] === undefined && !ruled) return `a good reported ${label}`;
  const targets = lines.map((line) => line.target).filter((target) => target !== undefined);
  const [first] = targets;
  if (!first) return unit === 'flag' ? label : `a better ${label}`;
  const bounds = targets.map((target) => target.full);
  const best = first.higherIsBetter ? Math.max(...bounds) : Math.min(...bounds);
  if (best === 0 && !first.higherIsBetter) return `${label} near 0`;
  return `${label} of ${formatFigure(best, unit)} or ${first.higherIsBetter ? 'more' : 'less'}`;
}

function pathToAPlus(graded: Graded, short: readonly Shortfall[]): string | undefined {
  if (graded.aPlus) return undefined;
  const { type, settings } = graded.rubric;
  const barred = type.barred?.(graded.figures);
  if (barred) return `It cannot be A+ while ${barred}.`;
  if (graded.grade === 'A+') return 'The score is there. A+ status also needs a firm grade, from fuller data.';
  const lifted: string[] = [];
  let score = graded.score;
  for (const { metric } of short) {
    if (score + EPSILON >= settings.aPlusThreshold) break;
    lifted.push(metric);
    score = scoreWith(graded, lifted);
  }
  const goals = listed(lifted.map((metric) => goal(graded, metric)));
  const firm = graded.provisional ? ' It would also need a firm grade.' : '';
  return `${capitalized(goals)} would lift it to ${showScore(score, settings.aPlusThreshold)}.${firm}`;
}

export function caveats({ rubric, points, confidence, doubts }: Graded): string[] {
  const missing = unknownEssentials(rubric, points);
  const { confidenceThreshold } = rubric.settings;
  const lines = [...doubts];
  if (missing.length > 0) lines.push(`${listed(missing)} ${missing.length > 1 ? 'are' : 'is'} unknown`);
  if (confidence + EPSILON < confidenceThreshold) {
    lines.push(`confidence is ${showConfidence(confidence)}, under ${percent(confidenceThreshold)}`);
  }
  return lines;
}

/** Rounded down, so that 79.6% never shows as meeting a threshold of 80%. */
export const showConfidence = (confidence: number): string => `${Math.floor(confidence * 100 + EPSILON)}%`;

/** Each metric with the positions of its lines, the weightiest first. */
const byWeight = memoized((lines: Rubric['lines'], parts: Rubric['parts']): { metric: string; at: number[] }[] => {
  const weightOf = (line: RubricItem): number =>
    line.weight * (parts.find((part) => part.component === line.component)?.weight ?? 0);
  const metrics = unique(lines.toSorted((a, b) => weightOf(b) - weightOf(a)).map((line) => line.metric));
  return metrics.map((metric) => ({ metric, at: lines.flatMap((line, i) => (line.metric === metric ? i : [])) }));
});

/** A metric that two components use is a strength only if it does well in both. */
const strongMetrics = ({ rubric, points }: Graded): string[] =>
  byWeight(rubric.lines, rubric.parts)
    .filter(({ at }) => at.every((i) => (points[i] as number) >= 0.95))
    .slice(0, MOST_STRENGTHS)
    .map(({ metric }) => metric);

export const strengths = (graded: Graded, metrics: readonly string[] = strongMetrics(graded)): string[] =>
  metrics.map((metric) => statement(graded.rubric, metric, graded.figures, true));

/** The labels of the metrics that could not be measured. */
export function unmeasuredLabels({ rubric, points }: Graded): string[] {
  return unique(
    rubric.lines.filter((_, i) => points[i] === UNKNOWN).map((line) => metricOf(rubric.type, line.metric).label),
  );
}

/** Whether the checklist passes a metric. It can still cost points, since full marks lie beyond the limit. */
function passes({ rubric, figures }: Graded, metric: string): boolean {
  const own = checklist(rubric, figures).filter(({ criterion }) => criterion.metric === metric);
  return own.length > 0 && own.every(({ verdict }) => verdict === 'pass');
}

/** The costliest metrics first. One that passes the checklist says so, and is never marked as failed. */
export function weaknessesOf(
  graded: Graded,
  short: readonly Shortfall[] = shortfalls(graded),
  strong: readonly string[] = strongMetrics(graded),
): { text: string; mark: 'fail' | 'pass' }[] {
  return short
    .filter(({ metric, cost }) => cost >= NOTICEABLE && !strong.includes(metric))
    .slice(0, MOST_WEAKNESSES)
    .map(({ metric, cost }) => {
      const [said, points] = [statement(graded.rubric, metric, graded.figures), oneDecimal(cost * 100)];
      return passes(graded, metric)
        ? { text: `${said} passes, short of full marks (costs ${points} points)`, mark: 'pass' }
        : { text: `${said} (costs ${points} points)`, mark: 'fail' };
    });
}

export function explain(graded: Graded): Rationale {
  const short = shortfalls(graded);
  const strong = strongMetrics(graded);
  return {
    strengths: strengths(graded, strong),
    weaknesses: weaknessesOf(graded, short, strong).map(({ text }) => text),
    path: pathToAPlus(graded, short),
    caveats: caveats(graded),
  };
}

/** The main thing between an asset and A+ status, in a few words. */
export function mainLack(graded: Graded): string {
  const [caveat] = caveats(graded);
  const [worst] = shortfalls(graded);
  const weakness = worst && graded.grade !== 'A+' ? statement(graded.rubric, worst.metric, graded.figures) : undefined;
  return [weakness, caveat && `Provisional: ${caveat}`].filter(Boolean).join('. ');
}
