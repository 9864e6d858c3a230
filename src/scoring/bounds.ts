import type { AssetType, Figures } from './asset-type.ts';
import { total } from './grade.ts';
import { EPSILON, GRADES, type Grade, gradeOf } from './grades.ts';
import { type Conditions, conditionsOf, type Indicators } from './regime.ts';
import { pointsOf, type Rubrics, UNKNOWN } from './rubric.ts';

export interface Bound {
  score: number;
  grade: Grade;
}

/** The worst and the best that a grade could be. */
export type Bounds = readonly [worst: Bound, best: Bound];

/** A value on each side of every line in the method. US inflation has not reached 10% since 1981. */
const POSSIBLE: Readonly<Partial<Record<keyof Indicators, readonly number[]>>> = {
  vix: [18, 30],
  trend: [-0.1, -0.01, 0.1],
  yieldCurve: [-0.01, 0.01],
  inflation: [0.02, 0.0401, 0.1],
  policyRateChange: [0, 0.01],
};

/** Every set of market conditions that the `unknown` indicators allow. */
export function possibleConditions(known: Indicators, unknown: readonly (keyof Indicators)[]): Conditions[] {
  let all: Indicators[] = [known];
  for (const name of unknown) {
    const values = POSSIBLE[name];
    if (values)
      all = [
        ...(known[name] === undefined ? [] : all),
        ...all.flatMap((each) => values.map((value) => ({ ...each, [name]: value }))),
      ];
  }
  const distinct = new Map(
    all
      .map((each) => conditionsOf(each))
      .map((each) => [`${each.regime} ${each.highInflation} ${each.risingRates}`, each]),
  );
  return [...distinct.values()];
}

/**
 * The traits that an asset might turn out to have. No one choice is best for all: a specialized fund may charge more, but
 * a broad one has the better structure.
 */
export function possibleTraits(type: AssetType): Figures[] {
  return (type.traitCases ?? [{}]).flatMap((assumed) => {
    let variants: Figures[] = [assumed];
    for (const name of Object.keys(assumed)) {
      const values = type.metrics[name]?.choices ?? [assumed[name]];
      variants = variants.flatMap((each) => values.map((value): Figures => ({ ...each, [name]: value })));
    }
    return variants;
  });
}

/**
 * The bounds of a grade over every rubric and set of figures given, where each unknown metric for which `isOpen` holds may
 * earn anything. Undefined if the grade would be provisional even with those metrics known.
 */
export function boundsOf(
  rubrics: readonly Rubrics[],
  cases: readonly Figures[],
  isOpen: (metric: string) => boolean,
): Bounds | undefined {
  const all: Bound[] = [];
  for (const figures of cases) {
    for (const rubric of rubrics.map((each) => each(figures))) {
      const { lines, type, settings } = rubric;
      const known = lines.map((line) => pointsOf(line, figures));
      for (const earned of [0, 1]) {
        const points = lines.map(({ metric }, i) =>
          known[i] === UNKNOWN && isOpen(metric) ? earned : (known[i] as number),
        );
        const { score, confidence } = total(rubric, points, figures);
        if (
          confidence + EPSILON < settings.confidenceThreshold ||
          lines.some(({ essential }, i) => essential && points[i] === UNKNOWN)
        )
          return undefined;
        const letter = gradeOf(score, settings.aPlusThreshold);
        all.push({ score, grade: letter === 'A+' && type.barred?.(figures) ? 'A' : letter });
      }
    }
  }
  all.sort((a, b) => GRADES.indexOf(b.grade) - GRADES.indexOf(a.grade) || a.score - b.score);
  return all[0] && [all[0], all.at(-1) as Bound];
}
