import { z } from 'zod';
import { assess } from '../discovery/assess.ts';
import { TYPE_NAMES } from '../scoring/registry.ts';
import { briefScore } from './briefs.ts';
import type { ScoreResult } from './results.ts';
import type { Tool } from './tool.ts';

const schema = z.object({
  symbol: z.string().describe('Ticker, name or ISIN'),
  type: z.enum(TYPE_NAMES).nullable(),
});

export const scoreTool: Tool<z.infer<typeof schema>, ScoreResult> = {
  name: 'score',
  description: 'Grade one asset, with its figures, strengths and weaknesses.',
  schema,
  async run({ symbol, type }, context) {
    const assessment = await assess(context.services.market, symbol, type ?? undefined, context.settings, context);
    return { result: { kind: 'score', assessment }, brief: () => briefScore(assessment, true) };
  },
};
