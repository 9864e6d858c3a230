import type { Snapshot } from '../market/provider.ts';
import { type StatementInput, statementInputs } from '../scoring/statement-inputs.ts';

export interface StatementFigureJson {
  name: string;
  value: number;
  /** Null for a count of shares. */
  currency: string | null;
  period: StatementInput['period'];
  period_end: string;
  source: string;
  form: string | null;
  filed: string | null;
  other_value: { value: number; source: string } | null;
}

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
