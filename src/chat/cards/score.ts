import type { Assessment } from '../../discovery/assess.ts';
import { capitalized, listed, money } from '../../lib/format.ts';
import { describeAdjustments } from '../../scoring/adjustments.ts';
import { COMPONENTS } from '../../scoring/asset-type.ts';
import { checklist, type Verdict } from '../../scoring/checklist.ts';
import type { Graded } from '../../scoring/grade.ts';
import { showScore } from '../../scoring/grades.ts';
import { describeCheck, explain, showConfidence, showMetric } from '../../scoring/rationale.ts';
import { explainRegime, REGIME_NAMES } from '../../scoring/regime-text.ts';
import { typeNamed } from '../../scoring/registry.ts';
import { UNKNOWN } from '../../scoring/rubric.ts';
import type { ScoreResult } from '../../tools/results.ts';
import { bullets, type Card, card, lines, type Row, type Section, toneOf } from '../card.ts';
import {
  bannerOf,
  customCriteria,
  NOT_ADVICE,
  outOf100,
  scoreButton,
  scoreOf,
  sourcesLine,
  type View,
  warningsOf,
  watchButton,
} from './common.ts';
import { amountsSection, type Inputs, inputsOf, periodsLine, provenance } from './statements.ts';

const MARKS: Readonly<Record<Verdict, Row['mark']>> = {
  pass: 'pass',
  fail: 'fail',
  'not measured': 'unknown',
  'not applicable': 'unknown',
};

function verdict({ snapshot, graded, others }: Assessment, caveats: readonly string[]): Row[] {
  const { asset, price } = snapshot;
  const { type, settings } = graded.rubric;
  const status = graded.aPlus
    ? 'Has A+ status.'
    : graded.grade === 'A+'
      ? 'No A+ status while the grade is provisional.'
      : `No A+ status, which starts at ${showScore(settings.aPlusThreshold, 1)}.`;
  const also = others.map((other) => `${other.name} (${typeNamed(other.type).labels[0]}): /score ${other.id}`);
  return lines(
    [asset.name !== asset.symbol && asset.name, type.labels[0], price && money(price.value, price.currency)]
      .filter(Boolean)
      .join(' · '),
    `${status} Confidence ${showConfidence(graded.confidence)}.`,
    caveats.length > 0 && `Provisional: ${listed(caveats)}.`,
    customCriteria(settings, [type]),
    ...also.slice(0, 3).map((text) => `Not the one you meant? ${text}`),
  );
}

function everyMetric({ rubric, points, figures, components }: Graded, inputs: Inputs): Section[] {
  return rubric.parts.map(({ component, start, end }) => ({
    heading: `${capitalized(component)}: ${outOf100(components[component])}`,
    rows: rubric.lines.slice(start, end).map(({ metric, essential }, i): Row => {
      const earned = points[start + i] as number;
      const from = earned >= 0 ? provenance(inputs.get(metric) ?? []) : undefined;
      const text = `${capitalized(rubric.type.metrics[metric]?.label ?? metric)}: ${showMetric(rubric, metric, figures)}${from ? ` (${from})` : ''}`;
      if (earned >= 0) return { text, bar: earned };
      return { text: earned === UNKNOWN && essential ? `${text}, so it earns nothing` : text, mark: 'unknown' };
    }),
  }));
}

export function scoreCard({ assessment, details }: ScoreResult, view: View): Card {
  const { snapshot, graded, macro, origin, others } = assessment;
  const { rubric, figures } = graded;
  const { strengths, weaknesses, path, caveats, unmeasured } = explain(graded);
  const inputs = inputsOf(snapshot);
  const summary: Section[] = [
    {
      rows: COMPONENTS.map((name) => ({
        bar: graded.components[name] ?? 0,
        text: `${capitalized(name)} ${outOf100(graded.components[name])}`,
      })),
    },
    {
      heading: 'Criteria',
      rows: checklist(rubric, figures).map((each) => ({
        mark: MARKS[each.verdict],
        text: describeCheck(rubric, figures, each),
      })),
    },
    { heading: 'Strengths', rows: bullets(strengths) },
    { heading: 'What holds it back', rows: bullets(weaknesses) },
    { heading: 'What would make it A+', rows: lines(path) },
  ];
  const adjustments = describeAdjustments(rubric.conditions, rubric.type.name);
  const market: Section = {
    heading: `Regime: ${REGIME_NAMES[rubric.conditions.regime]}`,
    rows: [
      ...(adjustments.length > 0 ? bullets(adjustments) : lines('No adjustment in force.')),
      ...lines(explainRegime(rubric.conditions)[1]),
    ],
  };
  return card({
    banner: bannerOf([{ origin, asOf: snapshot.asOf }]),
    title: `${snapshot.asset.symbol}: ${graded.grade}${graded.provisional ? ' (provisional)' : ''} · ${scoreOf(graded)} of 100`,
    tone: graded.provisional ? 'neutral' : toneOf(graded.grade),
    sections: [
      { rows: verdict(assessment, caveats) },
      ...(details
        ? [...everyMetric(graded, inputs), amountsSection(inputs, snapshot.statements?.currency ?? 'USD')]
        : summary),
      market,
      warningsOf([assessment]),
    ],
    footer: [
      ...(unmeasured.length > 0 && !details ? [`Not measured: ${listed(unmeasured)}.`] : []),
      [
        `As of ${snapshot.asOf}.`,
        periodsLine(inputs),
        ...sourcesLine([...snapshot.sources, ...macro.sources], !origin.builtIn),
      ]
        .filter(Boolean)
        .join(' '),
      NOT_ADVICE,
    ],
    buttons: [
      ...(details ? [] : [scoreButton('Details', snapshot.asset, view, 'details=true')]),
      watchButton('Watch', [snapshot.asset]),
      ...others
        .slice(0, 2)
        .map((other) => scoreButton(`${other.symbol}, the ${typeNamed(other.type).labels[0]}`, other, view)),
    ],
  });
}
