import { z } from 'zod';
import type { FactLine } from '../../core/fact.ts';
import type { Abridged, Context } from '../../core/operation.ts';
import { operation } from '../../core/operation.ts';
import { asOfInput, failures, texts } from '../../core/schemas.ts';
import type { Evaluated } from '../../fields/expression.ts';
import { requireKnown, splitExpressions } from '../../fields/expression.ts';
import { UserError } from '../../lib/errors.ts';
import { LIMITS } from '../../lib/limits.ts';
import { PERIODS } from '../../market/returns.ts';
import { ASSET_TYPES } from '../../scoring/registry.ts';
import type { Assessment } from '../../screening/assess.ts';
import { assess } from '../../screening/assess.ts';
import { fieldsInput } from '../score/values.ts';
import { viewedFacts, viewedJson, viewedSchema, viewNotesSchema } from '../score/views/index.ts';
import type { Performance } from '../score/views/performance.ts';
import { loadPerformance, performanceView } from '../score/views/performance.ts';
import type { Viewed } from '../score/views/view.ts';
import { compareCard, compareChart } from './card.ts';
import type { Overlaps } from './overlap.ts';
import { loadOverlaps, overlapFacts, overlapJson, overlapSchema } from './overlap.ts';
import { rankBy, rankingCard } from './ranking.ts';

export interface CompareResult extends Abridged {
  /** Best first, or with `fields=` the highest in the first of them. */
  assessments: Assessment[];
  failures: { input: string; message: string }[];
  /** Where a period was asked for, one for each of `assessments`. */
  performances?: Performance[];
  /** With `fields=`, those of each of `assessments`. One that its type lacks is absent. */
  values?: (Evaluated | undefined)[][];
  /** Where there are two or more funds. */
  overlaps?: Overlaps;
}

const input = z.object({
  symbols: texts.describe(`2 to ${LIMITS.comparedAssets} tickers or names; ${LIMITS.rankedAssets} with fields`),
  period: z.enum(PERIODS).optional(),
  fields: fieldsInput,
  as_of: asOfInput,
});

async function run({ symbols, period, fields }: z.output<typeof input>, context: Context): Promise<CompareResult> {
  const {
    services: { market },
    settings,
  } = context;
  const asked = splitExpressions(fields);
  for (const text of asked) requireKnown(text, ASSET_TYPES);
  const most = asked.length > 0 ? LIMITS.rankedAssets : LIMITS.comparedAssets;
  if (symbols.length < 2 || symbols.length > most) {
    const ranking =
      symbols.length > most && most < LIMITS.rankedAssets
        ? ` With fields=score, it ranks up to ${LIMITS.rankedAssets}.`
        : '';
    throw new UserError(`Compare takes 2 to ${most} assets, not ${symbols.length}. Try /compare AAPL MSFT.${ranking}`);
  }
  const outcomes = await Promise.all(
    symbols.map((input) =>
      assess(market, input, undefined, settings, context).catch((error: unknown) => {
        if (!(error instanceof UserError)) throw error;
        return { input, message: error.message, code: error.code };
      }),
    ),
  );
  const found = new Map<string, Assessment>();
  for (const each of outcomes) if ('graded' in each) found.set(each.snapshot.asset.id, each);
  const failures = outcomes.filter((each) => 'message' in each);
  if (found.size === 0) throw new UserError(failures.map((each) => each.message).join(' '), failures[0]?.code);
  const byScore = [...found.values()].sort((a, b) => b.graded.score - a.graded.score);
  const ranked = asked.length > 0 ? await rankBy(asked, byScore, context) : undefined;
  const assessments = ranked?.map(({ assessment }) => assessment) ?? byScore;
  const request = { market, settings, options: context, period };
  const performances = period && (await Promise.all(assessments.map((each) => loadPerformance(each, request))));
  if (ranked) return { assessments, failures, performances, values: ranked.map(({ values }) => values) };
  return { assessments, failures, performances, overlaps: await loadOverlaps(assessments, request) };
}

const viewed = ({ assessments, performances, values }: CompareResult): Viewed[] =>
  assessments.map((assessment, i) => ({
    assessment,
    view: performanceView,
    data: performances?.[i],
    values: values?.[i]?.filter((each) => each !== undefined),
  }));

/** Takes a line from each list in turn, so that cutting the end costs each asset the same facts. */
const interleaved = (lists: readonly FactLine[][]): FactLine[] =>
  Array.from({ length: Math.max(0, ...lists.map(({ length }) => length)) }, (_, i) =>
    lists.flatMap((list) => list.slice(i, i + 1)),
  ).flat();

export const compare = operation({
  name: 'compare',
  description: 'Grade several assets side by side.',
  input,
  output: z
    .object({
      scores: z.array(viewedSchema),
      failures,
      overlap: z.array(overlapSchema).optional(),
      view_notes: viewNotesSchema,
    })
    .meta({ id: 'Comparison' }),
  effect: 'read',
  run,
  json: (result) => ({
    scores: viewed(result).map(viewedJson),
    failures: result.failures.map(({ input, message }) => ({ input, message })),
    ...(result.overlaps && { overlap: result.overlaps.pairs.map(overlapJson), view_notes: result.overlaps.notes }),
  }),
  card: (result, options) => (result.values ? rankingCard(result, options) : compareCard(result, options)),
  chart: (result, market) => (result.values && !result.performances ? undefined : compareChart(result, market)),
  facts(result, subjects) {
    const {
      assessments: [first],
      overlaps,
    } = result;
    return [
      ...(overlaps && first ? overlapFacts(overlaps, subjects.asked(first.snapshot.asset)) : []),
      ...interleaved(viewed(result).map((each) => viewedFacts(each, subjects))),
    ];
  },
  assets: ({ assessments }) => assessments.map(({ snapshot }) => snapshot.asset),
});
