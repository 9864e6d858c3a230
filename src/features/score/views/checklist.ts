import { bullets, lines, type Row } from '../../../core/card.ts';
import { listed } from '../../../lib/format.ts';
import { describeAdjustments } from '../../../scoring/adjustments.ts';
import { checklist, type Verdict } from '../../../scoring/checklist.ts';
import { describeCheck, unmeasuredLabels } from '../../../scoring/rationale.ts';
import { explainRegime, REGIME_NAMES } from '../../../scoring/regime-text.ts';
import type { ScoreView } from './view.ts';

const MARKS: Readonly<Record<Verdict, Row['mark']>> = {
  pass: 'pass',
  fail: 'fail',
  'not measured': 'unknown',
  'not applicable': 'unknown',
};

export const checklistView: ScoreView = {
  name: 'checklist',
  label: 'Checklist',
  description: 'Each criterion, passed or failed',
  body({ graded }) {
    const { rubric, figures } = graded;
    const unmeasured = unmeasuredLabels(graded);
    const adjustments = describeAdjustments(rubric.conditions, rubric.type.name);
    return {
      sections: [
        {
          heading: 'Criteria',
          rows: checklist(rubric, figures).map((each) => ({
            mark: MARKS[each.verdict],
            text: describeCheck(rubric, figures, each),
          })),
        },
        {
          heading: `Regime: ${REGIME_NAMES[rubric.conditions.regime]}`,
          rows: [
            ...(adjustments.length > 0 ? bullets(adjustments) : lines('No adjustment in force.')),
            ...lines(explainRegime(rubric.conditions)[1]),
          ],
        },
      ],
      footer: unmeasured.length > 0 ? [`Not measured: ${listed(unmeasured)}.`] : [],
    };
  },
};
