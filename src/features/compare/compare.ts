import { z } from 'zod';
import type { FactLine } from '../../core/fact.ts';
import type { Abridged, Context } from '../../core/operation.ts';
import { operation } from '../../core/operation.ts';
import { asOfInput, failures, texts } from '../../core/schemas.ts';
import { UserError } from '../../lib/errors.ts';
import { LIMITS } from '../../lib/limits.ts';
import { PERIODS } from '../../market/returns.ts';
import type { Assessment } from '../../screening/assess.ts';
import { assess } from '../../screening/assess.ts';
import { viewedFacts, viewedJson, viewedSchema, viewNotesSchema } from '../score/views/index.ts';
import type { Performance } from '../score/views/performance.ts';
import { loadPerformance, performanceView } from '../score/views/performance.ts';
import type { Viewed } from '../score/views/view.ts';
import { compareCard, compareChart } from './card.ts';
import type { Overlaps } from './overlap.ts';
import { loadOverlaps, overlapFacts, overlapJson, overlapSchema } from './overlap.ts';

export interface CompareResult extends Abridged {
  /** Best first. */
  assessments: Assessment[];
  failures: { input: string; message: string }[];
  /** Where a period was asked for, one for each of `assessments`. */
  performances?: Performance[];
  /** Where there are two or more funds. */
  overlaps?: Overlaps;
}

const input = z.object({
  symbols: texts.describe(`2 to ${LIMITS.comparedAssets} tickers or names`),
  period: z.enum(PERIODS).optional(),
  as_of: asOfInput,
});

async function run({ symbols, period }: z.output<typeof input>, context: Context): Promise<CompareResult> {
  const {
    services: { market },
    settings,
  } = context;
  if (symbols.length < 2 || symbols.length > LIMITS.comparedAssets) {
    throw new UserError(
      `Compare takes 2 to ${LIMITS.comparedAssets} assets, not ${symbols.length}. Try /compare AAPL MSFT.`,
    );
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
  const assessments = [...found.values()].sort((a, b) => b.graded.score - a.graded.score);
  const request = { market, settings, options: context, period };
  const performances = period && (await Promise.all(assessments.map((each) => loadPerformance(each, request))));
  return { assessments, failures, performances, overlaps: await loadOverlaps(assessments, request) };
}

const viewed = ({ assessments, performances }: CompareResult): Viewed[] =>
  assessments.map((assessment, i) => ({ assessment, view: performanceView, data: performances?.[i] }));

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
  card: compareCard,
  chart: compareChart,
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
