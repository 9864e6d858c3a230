import { z } from 'zod';
import { date, number, text } from '../../core/schemas.ts';
import type { Snapshot } from '../../market/provider.ts';
import type { StatementInput } from '../../scoring/statement-inputs.ts';
import { statementInputs } from '../../scoring/statement-inputs.ts';

export const statementFigureSchema = z
  .object({
    name: text,
    value: number,
    currency: text.nullable().describe('Null for a count of shares'),
    period: z.enum(['trailing_year', 'fiscal_year', 'balance_sheet']),
    period_end: date,
    source: text,
    form: text.nullable(),
    filed: date.nullable(),
    other_value: z.object({ value: number, source: text }).nullable(),
  })
  .meta({ id: 'StatementFigure' });
type StatementFigureJson = z.output<typeof statementFigureSchema>;

/** For each metric that comes from statements, the amounts that it was worked out from, newest first. */
export function statementFiguresJson({ statements, asOf, figures }: Snapshot): Record<string, StatementFigureJson[]> {
  if (!statements) return {};
  const figureJson = ({
    amount,
    value,
    period,
    periodEnd,
    source,
    form,
    filed,
    rival,
  }: StatementInput): StatementFigureJson => ({
    name: amount.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`),
    value,
    currency: amount === 'dilutedShares' ? null : statements.currency,
    period,
    period_end: periodEnd,
    source,
    form: form ?? null,
    filed: filed ?? null,
    other_value: rival ?? null,
  });
  const known = [...statementInputs(statements, asOf)].filter(([metric]) => figures[metric] !== undefined);
  return Object.fromEntries(known.map(([metric, inputs]) => [metric, inputs.map(figureJson)]));
}
