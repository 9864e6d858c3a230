import type { Assessment } from '../../discovery/assess.ts';
import { unique } from '../../lib/collections.ts';
import { capitalized, listed } from '../../lib/format.ts';
import { COMPONENTS } from '../../scoring/asset-type.ts';
import { mainLack, strengths } from '../../scoring/rationale.ts';
import type { CompareResult } from '../../tools/results.ts';
import { bullets, type Card, card, lines, type Section, toneOf } from '../card.ts';
import {
  bannerOf,
  customCriteria,
  gradeText,
  NOT_ADVICE,
  outOf100,
  scoreButton,
  scoreOf,
  sourcesLine,
  type View,
  warningsOf,
} from './common.ts';

function entry({ snapshot, graded }: Assessment): Section {
  const parts = COMPONENTS.map((name) => `${name} ${outOf100(graded.components[name])}`);
  const [best] = strengths(graded);
  return {
    heading: `${snapshot.asset.symbol}: ${gradeText(graded)}`,
    rows: [
      { bar: graded.score, text: `${snapshot.asset.name} (${graded.rubric.type.labels[0]})` },
      ...lines(capitalized(parts.join(', '))),
      ...(best ? [{ mark: 'pass' as const, text: best }] : []),
      ...(graded.aPlus ? [] : [{ mark: 'fail' as const, text: mainLack(graded) }]),
    ],
  };
}

export function compareCard({ assessments, failures }: CompareResult, view: View): Card {
  const [best] = assessments as [Assessment, ...Assessment[]];
  const leaders = assessments
    .filter(({ graded }) => scoreOf(graded) === scoreOf(best.graded))
    .map(({ snapshot }) => snapshot.asset.symbol);
  const verb = assessments.length === 1 ? 'alone was graded' : leaders.length > 1 ? 'tie' : 'leads';
  const firm = assessments.find(({ graded }) => !graded.provisional);
  const types = unique(assessments.map(({ graded }) => graded.rubric.type));
  const dates = unique(assessments.map(({ snapshot }) => snapshot.asOf)).sort();
  return card({
    banner: bannerOf(assessments.map(({ origin, snapshot }) => ({ origin, asOf: snapshot.asOf }))),
    title: `${listed(leaders)} ${verb}: ${gradeText(best.graded)}`,
    tone: best.graded.provisional ? 'neutral' : toneOf(best.graded.grade),
    sections: [
      {
        rows: lines(
          best.graded.provisional &&
            firm &&
            `A provisional grade rests on incomplete data. The best firm one is ${firm.snapshot.asset.symbol}: ${gradeText(firm.graded)}.`,
          assessments.length === 1 && failures.length === 0 && 'All that you named are the same asset.',
          types.length > 1 && 'Each type has its own checklist, so scores compare best within a type.',
          customCriteria(best.graded.rubric.settings, types),
        ),
      },
      { heading: 'Not compared', rows: bullets(failures.map(({ message }) => message)) },
      ...assessments.map(entry),
      warningsOf(assessments),
    ],
    footer: [
      [
        `As of ${listed(dates)}.`,
        ...sourcesLine(
          assessments.flatMap(({ snapshot }) => snapshot.sources),
          false,
        ),
      ].join(' '),
      NOT_ADVICE,
    ],
    buttons: assessments.map(({ snapshot }) => scoreButton(snapshot.asset.symbol, snapshot.asset, view)),
  });
}
