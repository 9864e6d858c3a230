import { listed } from '../lib/format.ts';
import type { Component, Figures } from './asset-type.ts';
import { EPSILON, type Grade, gradeOf } from './grades.ts';
import { NOT_APPLICABLE, pointsOf, type Rubric, type RubricItem, UNKNOWN } from './rubric.ts';

const MIN_CONFIDENCE = 0.3;

export interface Totals {
  score: number;
  confidence: number;
  /** Undefined where a component has no known metric. */
  components: Record<Component, number | undefined>;
}

export interface Graded extends Totals {
  graded: true;
  grade: Grade;
  provisional: boolean;
  /** Grade A+, and not provisional. */
  aPlus: boolean;
  /** For each line of the rubric: its points, `UNKNOWN` or `NOT_APPLICABLE`. */
  points: readonly number[];
  rubric: Rubric;
  figures: Figures;
  /** Flaws in the data that make the grade provisional, in words. */
  doubts: readonly string[];
}

interface Ungraded {
  graded: false;
  reason: string;
}

export type Outcome = Graded | Ungraded;

export function total(rubric: Rubric, points: readonly number[], figures: Figures): Totals {
  const components: Totals['components'] = {
    fundamental: undefined,
    technical: undefined,
    quality: undefined,
    risk: undefined,
  };
  let weighted = 0;
  let weights = 0;
  let confidence = 0;
  for (const part of rubric.parts) {
    let earned = 0;
    let known = 0;
    let counted = 0;
    let applicable = 0;
    for (let i = part.start; i < part.end; i++) {
      const { weight, essential } = rubric.lines[i] as RubricItem;
      const value = points[i] as number;
      if (value === NOT_APPLICABLE) continue;
      applicable += weight;
      // An unknown essential stays in the mean with no points, so that a gap never lifts a grade.
      if (value !== UNKNOWN || essential) counted += weight;
      if (value === UNKNOWN) continue;
      known += weight;
      earned += weight * value;
    }
    if (known === 0) continue;
    const score = Math.min(1, earned / counted + (part.bonus?.(figures) ?? 0));
    components[part.component] = score;
    weighted += part.weight * score;
    weights += part.weight;
    confidence += (part.baseWeight * known) / applicable;
  }
  return { score: weights === 0 ? 0 : weighted / weights, confidence: Math.min(1, confidence), components };
}

export function unknownEssentials(rubric: Rubric, points: readonly number[]): string[] {
  return rubric.lines
    .filter((line, i) => line.essential && points[i] === UNKNOWN)
    .map((line) => rubric.type.metrics[line.metric]?.label ?? line.metric);
}

function tooLittleData(rubric: Rubric, points: readonly number[]): Ungraded {
  const missing = unknownEssentials(rubric, points);
  const detail = missing.length > 0 ? ` (no ${listed(missing, 'or')})` : '';
  return { graded: false, reason: `too little is known to grade it${detail}` };
}

export function grade(rubric: Rubric, figures: Figures, doubts: readonly string[] = []): Outcome {
  const { type, settings, lines } = rubric;
  const refusal = type.refusal?.(figures);
  if (refusal) return { graded: false, reason: refusal };

  const points: number[] = [];
  let essentialKnown = false;
  let essentialUnknown = false;
  for (const line of lines) {
    const value = pointsOf(line, figures);
    points.push(value);
    if (line.essential && value >= 0) essentialKnown = true;
    if (line.essential && value === UNKNOWN) essentialUnknown = true;
  }
  const { score, confidence, components } = total(rubric, points, figures);
  if (!essentialKnown || confidence + EPSILON < MIN_CONFIDENCE) return tooLittleData(rubric, points);

  const earned = gradeOf(score, settings.aPlusThreshold);
  const letter = earned === 'A+' && type.barred?.(figures) ? 'A' : earned;
  const provisional = essentialUnknown || doubts.length > 0 || confidence + EPSILON < settings.confidenceThreshold;
  const aPlus = letter === 'A+' && !provisional;
  return {
    graded: true,
    score,
    confidence,
    components,
    grade: letter,
    provisional,
    aPlus,
    points,
    rubric,
    figures,
    doubts,
  };
}
