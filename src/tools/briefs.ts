import type { Assessment, Scored } from '../discovery/assess.ts';
import { formatFigure, money } from '../lib/format.ts';
import type { Origin } from '../market/provider.ts';
import { COMPONENTS } from '../scoring/asset-type.ts';
import type { Graded } from '../scoring/grade.ts';
import { showScore } from '../scoring/grades.ts';
import { explain, showConfidence } from '../scoring/rationale.ts';
import { REGIME_NAMES } from '../scoring/regime-text.ts';

export function verdictOf({ grade, provisional, score, rubric }: Graded): string {
  return `${grade}${provisional ? ' (provisional)' : ''}, ${showScore(score, rubric.settings.aPlusThreshold)} of 100`;
}

/** A name comes from a provider and could hold anything, so it is quoted, and kept to one short line. */
export const nameOf = ({ symbol, name }: { symbol: string; name: string }): string =>
  `${symbol} ${JSON.stringify(name.slice(0, 60))}`;

export const headline = ({ snapshot, graded }: Scored): string => `${nameOf(snapshot.asset)}: ${verdictOf(graded)}`;

export const datedAs = (date: string, origin: Origin): string =>
  origin.builtIn ? `Built-in figures of ${date}, not live.` : `Data as of ${date}.`;

/** How many strengths and weaknesses each compared asset gets, so that five assets fit a command's token budget. */
const REASONS_COMPARED = 2;

export function briefScore(assessment: Assessment, inFull: boolean): string {
  const { snapshot, graded, origin } = assessment;
  const { type, conditions, settings } = graded.rubric;
  const { strengths, weaknesses, path, caveats } = explain(graded);
  const main = (reasons: string[]): string => (inFull ? reasons : reasons.slice(0, REASONS_COMPARED)).join('; ');
  const components = COMPONENTS.map((name) => {
    const score = graded.components[name];
    return `${name} ${score === undefined ? 'unknown' : Math.round(score * 100)}`;
  });
  const figures = Object.entries(type.metrics).flatMap(([name, { label, unit }]) =>
    graded.figures[name] === undefined || name === 'revenue_growth_years'
      ? []
      : [`${label} ${formatFigure(graded.figures[name], unit)}`],
  );
  return [
    `${headline(assessment)} (${type.labels[0]}). ${graded.aPlus ? 'Has' : 'No'} A+ status; A+ needs ${showScore(settings.aPlusThreshold, 1)}.`,
    `${datedAs(snapshot.asOf, origin)} Regime: ${REGIME_NAMES[conditions.regime]}. Confidence ${showConfidence(graded.confidence)}.`,
    `Components: ${components.join(', ')}.`,
    snapshot.price && `Price ${money(snapshot.price.value, snapshot.price.currency)}.`,
    strengths.length > 0 && `Strengths: ${main(strengths)}.`,
    weaknesses.length > 0 && `Held back by: ${main(weaknesses)}.`,
    inFull && path,
    caveats.length > 0 && `Provisional because ${caveats.join('; ')}.`,
    inFull && `Figures: ${figures.join('; ')}.`,
  ]
    .filter(Boolean)
    .join('\n');
}
