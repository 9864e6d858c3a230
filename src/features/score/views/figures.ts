import type { Row, Section } from '../../../core/card.ts';
import { componentName, outOf100 } from '../../../core/card-parts.ts';
import { groupBy } from '../../../lib/collections.ts';
import { capitalized, listed, shortAmount } from '../../../lib/format.ts';
import type { Snapshot } from '../../../market/provider.ts';
import type { Graded } from '../../../scoring/grade.ts';
import { showMetric } from '../../../scoring/rationale.ts';
import { UNKNOWN } from '../../../scoring/rubric.ts';
import {
  AMOUNT_LABELS,
  describePeriod,
  type StatementInput,
  statementInputs,
} from '../../../scoring/statement-inputs.ts';
import type { ScoreView } from './view.ts';

type Inputs = ReadonlyMap<string, readonly StatementInput[]>;

const inputsOf = ({ statements, asOf }: Snapshot): Inputs =>
  statements ? statementInputs(statements, asOf) : new Map();

/** "12 months to 2025-06-28, SEC EDGAR", or "2019-09-28 to 2024-09-28, SEC EDGAR" for a figure that spans years. */
function provenance(inputs: readonly StatementInput[]): string | undefined {
  const [newest, oldest] = [inputs[0], inputs.at(-1)];
  if (!newest || !oldest) return undefined;
  const period =
    newest.periodEnd === oldest.periodEnd
      ? describePeriod(newest).replace('the ', '')
      : `periods ending ${oldest.periodEnd} to ${newest.periodEnd}`;
  return `${period}, ${listed([...new Set(inputs.map(({ source }) => source))])}`;
}

/** Every amount behind the grade, a row for each period and source, so that a user can look it up. */
function amountsSection(inputs: Inputs, currency: string): Section {
  const distinct = new Map([...inputs.values()].flat().map((input) => [`${input.amount} ${input.periodEnd}`, input]));
  const newestFirst = [...distinct.values()].sort((a, b) => b.periodEnd.localeCompare(a.periodEnd));
  const show = ({ amount, value, rival }: StatementInput): string => {
    const size = (each: number): string =>
      amount === 'dilutedShares' ? shortAmount(each, '').trim() : shortAmount(each, currency);
    return `${AMOUNT_LABELS[amount]} ${size(value)}${rival ? ` (${size(rival.value)} according to ${rival.source})` : ''}`;
  };
  const rows = [...groupBy(newestFirst, ({ periodEnd, source }) => `${periodEnd} ${source}`).values()].map((group) => {
    const lead = (group.find(({ period }) => period !== 'balance_sheet') ?? group[0]) as StatementInput;
    const filing = [lead.source, lead.form, lead.filed && `filed ${lead.filed}`].filter(Boolean).join(', ');
    return {
      mark: 'bullet' as const,
      text: `${capitalized(describePeriod(lead).replace('the ', ''))} (${filing}): ${group.map(show).join(', ')}`,
    };
  });
  return { heading: 'From the statements', rows };
}

/** "Ratios are for the 12 months to 2025-06-28." Where some fall back to the fiscal year, it names both periods. */
function periodsLine(inputs: Inputs): string | undefined {
  const leads = ['roe', 'debt_to_equity', 'fcf_positive', 'profit_margin'].flatMap(
    (metric) => inputs.get(metric)?.[0] ?? [],
  );
  const periods = [...groupBy(leads, ({ periodEnd }) => periodEnd).values()].map(([lead]) =>
    describePeriod(lead as StatementInput),
  );
  return periods.length > 0 ? `Ratios are from ${listed(periods)}.` : undefined;
}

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
