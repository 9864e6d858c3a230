import { z } from 'zod';
import type { Tool } from '../../core/operation.ts';
import { UserError } from '../../lib/errors.ts';
import { LIMITS } from '../../lib/limits.ts';
import { PERIODS } from '../../market/returns.ts';
import { type Assessment, assess } from '../../screening/assess.ts';
import type { CompareResult } from '../../tools/results.ts';
import { performance } from '../score/views/performance.ts';
import { loadOverlaps } from './overlap.ts';

const schema = z.object({
  symbols: z.array(z.string()).describe(`2 to ${LIMITS.comparedAssets} tickers or names`),
  period: z.enum(PERIODS).nullable(),
});

export const compareTool: Tool<z.infer<typeof schema>, CompareResult> = {
  name: 'compare',
  description: 'Grade several assets side by side.',
  schema,
  async run({ symbols, period }, context) {
    if (symbols.length < 2 || symbols.length > LIMITS.comparedAssets) {
      throw new UserError(
        `Compare takes 2 to ${LIMITS.comparedAssets} assets, not ${symbols.length}. Try /compare AAPL MSFT.`,
      );
    }
    const outcomes = await Promise.all(
      symbols.map((input) =>
        assess(context.services.market, input, undefined, context.settings, context).catch((error: unknown) => {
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
    const request = { market: context.services.market, settings: context.settings, options: context };
    const performances = period
      ? await Promise.all(assessments.map((each) => performance.load(each, { ...request, period })))
      : undefined;
    const overlaps = await loadOverlaps(assessments, request);
    return { result: { kind: 'compare', assessments, failures, performances, overlaps } };
  },
};
