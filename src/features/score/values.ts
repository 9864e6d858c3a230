import { z } from 'zod';
import type { Row } from '../../core/card.ts';
import type { Fact } from '../../core/fact.ts';
import { stated } from '../../core/fact.ts';
import { flag, number, text } from '../../core/schemas.ts';
import type { Evaluated, Expression } from '../../fields/expression.ts';
import { showBasis, showValue } from '../../fields/expression.ts';
import { type Field, type Figure, needsLongHistory } from '../../fields/field.ts';
import { capitalized, tidy } from '../../lib/format.ts';
import { toDigits } from '../../lib/rounding.ts';
import type { Market } from '../../market/market.ts';
import type { ReadOptions } from '../../market/provider.ts';
import type { Graded } from '../../scoring/grade.ts';
import type { Assessment } from '../../screening/assess.ts';
import { finalScore, valuesSchema } from './json.ts';
import { orNote } from './views/view.ts';

export const fieldsInput = text
  .describe('Fields or arithmetic, with commas: from_high,capex/revenue,revenue[2019],return[2022]')
  .optional();

/** A grade reads a few years of prices. A return or a multiple that reaches further back needs the long history. */
async function withLongHistory(assessment: Assessment, market: Market, options: ReadOptions): Promise<Assessment> {
  const { snapshot, origin } = assessment;
  const long = origin.builtIn ? undefined : await orNote(market.read(snapshot.asset, { ...options, span: 'long' }), []);
  if (long?.origin.provider !== origin.provider) return assessment;
  const { returns, yearReturns, valuation = snapshot.valuation } = long.snapshot;
  return {
    ...assessment,
    snapshot: {
      ...snapshot,
      returns: { ...returns, ...snapshot.returns },
      yearReturns: { ...yearReturns, ...snapshot.yearReturns },
      valuation,
    },
  };
}

export async function evaluateAll(
  expressions: readonly Expression[],
  assessment: Assessment,
  market: Market,
  options: ReadOptions,
): Promise<Evaluated[]> {
  const lacksHistory = expressions.some(
    (each) => each.terms.some(needsLongHistory) && !each.evaluate(assessment).figure,
  );
  const subject = lacksHistory ? await withLongHistory(assessment, market, options) : assessment;
  return expressions.map((each) => each.evaluate(subject));
}

const figureSchema = z.object({
  value: z.union([number, flag, text]).nullable(),
  currency: text.nullable(),
  period: text.nullable(),
});

export const valuesOutput = {
  values: valuesSchema.describe('By expression, or by name for one field alone'),
  value_details: z
    .record(
      text,
      figureSchema.extend({
        unknown: text.nullable().describe('Why a calculation has no value'),
        inputs: z.record(text, figureSchema),
      }),
    )
    .describe('The currency, period and inputs of each value'),
};

/** As in `metrics`, a fee is in percent and the score is out of 1. */
function figureJson(
  figure: Figure | undefined,
  { name, unit }: Pick<Field, 'name' | 'unit'>,
  graded: Graded,
): z.output<typeof figureSchema> {
  const { value = null, currency = null, period = null } = figure ?? {};
  if (typeof value !== 'number') return { value, currency, period };
  const digits = unit === 'money' || unit === 'number' ? 12 : 7;
  const written = name === 'score' ? finalScore(graded) : unit === 'fee' ? tidy(value * 100) : toDigits(value, digits);
  return { value: written, currency, period };
}

export function valuesJson(values: readonly Evaluated[], graded: Graded): z.output<z.ZodObject<typeof valuesOutput>> {
  const details = values.map(({ expression, figure, unknown = null, inputs }) => {
    const given = inputs.map(({ term, figure: each }) => [
      term.name,
      figureJson(each, { ...term.field, name: '' }, graded),
    ]);
    return [
      expression.name,
      { ...figureJson(figure, expression, graded), unknown, inputs: Object.fromEntries(given) },
    ] as const;
  });
  return {
    values: Object.fromEntries(details.map(([name, { value }]) => [name, value])),
    value_details: Object.fromEntries(details),
  };
}

/** A calculation is written as it was typed. */
export const labelOfValue = ({ label, name }: Expression): string =>
  label === name && /\W/.test(name) ? label : capitalized(label);

export const columnTitle = (expression: Expression): string =>
  expression.title ??
  capitalized(expression.label.length > 16 ? expression.name.replaceAll('_', ' ') : expression.label);

/** "$20.16bn (12 months to 2019-12-31)". */
export function describeValue(evaluated: Evaluated): string {
  const basis = showBasis(evaluated);
  return `${showValue(evaluated)}${basis ? ` (${basis})` : ''}`;
}

export const valueRows = (values: readonly Evaluated[]): Row[] =>
  values.map((each) => ({ label: labelOfValue(each.expression), text: describeValue(each) }));

export const valueFacts = (subject: string, values: readonly Evaluated[]): Fact[] =>
  values.map((each, i) => {
    const figure = stated(subject, `value_${i + 1}`, { label: each.expression.label, text: describeValue(each) });
    return { ...figure, short: `${each.expression.name} ${showValue(each)}` };
  });

/** A dash is a field that the asset's type does not have, and a question mark one that is unknown. */
export const valueCell = (evaluated: Evaluated | undefined): string =>
  evaluated?.figure ? showValue(evaluated) : evaluated ? '?' : '–';
