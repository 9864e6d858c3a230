import { capitalized } from '../../../lib/format.ts';
import type { Graded } from '../../../scoring/grade.ts';
import { showMetric } from '../../../scoring/rationale.ts';
import { UNKNOWN } from '../../../scoring/rubric.ts';
import type { Row, Section } from '../../card.ts';
import { componentName, outOf100 } from '../common.ts';
import { amountsSection, type Inputs, inputsOf, periodsLine, provenance } from '../statements.ts';
import type { ScoreView } from './view.ts';

function everyMetric({ rubric, points, figures, components }: Graded, inputs: Inputs): Section[] {
  return rubric.parts.map(({ component, start, end }) => ({
    heading: `${componentName(component)}: ${outOf100(components[component])}`,
    rows: rubric.lines.slice(start, end).map(({ metric, essential }, i): Row => {
      const earned = points[start + i] as number;
      const from = earned >= 0 ? provenance(inputs.get(metric) ?? []) : undefined;
      const text = `${capitalized(rubric.type.metrics[metric]?.label ?? metric)}: ${showMetric(rubric, metric, figures)}${from ? ` (${from})` : ''}`;
      if (earned >= 0) return { text, bar: earned };
      return { text: earned === UNKNOWN && essential ? `${text}, so it earns nothing` : text, mark: 'unknown' };
    }),
  }));
}

export const figuresView: ScoreView = {
  name: 'figures',
  label: 'All figures',
  description: 'Every metric, with its points and source',
  body({ graded, snapshot }) {
    const inputs = inputsOf(snapshot);
    const periods = periodsLine(inputs);
    return {
      sections: [...everyMetric(graded, inputs), amountsSection(inputs, snapshot.statements?.currency ?? 'USD')],
      footer: periods ? [periods] : [],
    };
  },
};
