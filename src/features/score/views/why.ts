import { bullets, lines } from '../../../core/card.ts';
import { customCriteria, warningsOf } from '../../../core/card-parts.ts';
import { listed } from '../../../lib/format.ts';
import { cautionsOf } from '../../../scoring/cautions.ts';
import type { Graded } from '../../../scoring/grade.ts';
import { showScore } from '../../../scoring/grades.ts';
import { explain, showConfidence, weaknessesOf } from '../../../scoring/rationale.ts';
import type { ScoreView } from './view.ts';

function statusOf({ aPlus, grade, rubric }: Graded): string {
  if (aPlus) return 'Has A+ status.';
  return grade === 'A+'
    ? 'No A+ status while the grade is provisional.'
    : `No A+ status, which starts at ${showScore(rubric.settings.aPlusThreshold, 1)}.`;
}

export const whyView: ScoreView = {
  name: 'why',
  label: 'Why this grade',
  description: 'Strengths, weaknesses and the way to A+',
  body(assessment, _data, options) {
    const { graded } = assessment;
    const { strengths, path, caveats } = explain(graded);
    return {
      sections: [
        {
          rows: lines(
            `${statusOf(graded)} Confidence ${showConfidence(graded.confidence)}.`,
            caveats.length > 0 && `Provisional: ${listed(caveats)}.`,
            customCriteria(graded.rubric.settings, [graded.rubric.type]),
          ),
        },
        { heading: 'Cautions', rows: bullets(cautionsOf(assessment).map(({ text }) => text)) },
        { heading: 'Strengths', rows: strengths.map((text) => ({ mark: 'pass', text })) },
        { heading: 'What holds it back', rows: weaknessesOf(graded) },
        { heading: 'What would make it A+', rows: lines(path) },
        warningsOf([assessment], options),
      ],
    };
  },
};
