import { z } from 'zod';
import { operation } from '../../core/operation.ts';
import { asOfInput, symbolInput, typeInput } from '../../core/schemas.ts';
import { expressionOf, requireKnown, splitExpressions } from '../../fields/expression.ts';
import { dateOf } from '../../lib/dates.ts';
import { PERIODS } from '../../market/returns.ts';
import { ASSET_TYPES } from '../../scoring/registry.ts';
import { assess } from '../../screening/assess.ts';
import { scoreCard } from './card.ts';
import { scoreChart } from './chart.ts';
import { scoreSchema } from './json.ts';
import { industryAtHand } from './multiples.ts';
import { gradeSupplied, suppliedSchema } from './supplied.ts';
import { evaluateAll, fieldsInput } from './values.ts';
import { loadView, SCORE_VIEWS, SUMMARY, viewedFacts, viewedJson, viewedSchema } from './views/index.ts';

export const score = operation({
  name: 'score',
  description:
    "One asset's grade, price and figures. A view adds valuation, returns, yearly accounts and its business, peers, holdings, or events and headlines.",
  input: z.object({
    symbol: symbolInput,
    type: typeInput,
    view: z.enum([SUMMARY, ...SCORE_VIEWS.map(({ name }) => name)]).optional(),
    period: z.enum(PERIODS).optional(),
    fields: fieldsInput,
    as_of: asOfInput,
  }),
  output: viewedSchema,
  effect: 'read',
  async run({ symbol, type, view, period, fields }, context) {
    const {
      services: { market },
      settings,
    } = context;
    const asked = splitExpressions(fields);
    for (const text of asked) requireKnown(text, ASSET_TYPES);
    const assessment = await assess(market, symbol, type, settings, context);
    const expressions = asked.map((text) => expressionOf(assessment.graded.rubric.type, text));
    const isSummary = (view ?? SUMMARY) === SUMMARY && !period && asked.length === 0;
    return {
      industry: isSummary ? await industryAtHand(assessment, market, context) : undefined,
      ...(await loadView(view ?? (period && 'performance'), assessment, {
        market,
        settings,
        options: context,
        period,
      })),
      ...(asked.length > 0 && { values: await evaluateAll(expressions, assessment, market, context) }),
    };
  },
  json: viewedJson,
  card: scoreCard,
  chart: scoreChart,
  facts: viewedFacts,
  assets: ({ assessment }) => [assessment.snapshot.asset],
});

export const gradeFigures = operation({
  name: 'grade',
  description: 'Grade the figures that you supply.',
  input: suppliedSchema,
  output: scoreSchema,
  effect: 'read',
  run: async (input, { services, settings }) => ({
    assessment: gradeSupplied(input, settings, dateOf(services.now())),
  }),
  json: viewedJson,
  card: scoreCard,
});
