import { z } from 'zod';
import type { Tool } from '../../core/operation.ts';
import { PERIODS } from '../../market/returns.ts';
import { TYPE_NAMES } from '../../scoring/registry.ts';
import { assess } from '../../screening/assess.ts';
import type { ScoreResult } from '../../tools/results.ts';
import { loadView, VIEW_NAMES } from './views/index.ts';

const schema = z.object({
  symbol: z.string().describe('Ticker, name or ISIN'),
  type: z.enum(TYPE_NAMES).nullable(),
  view: z.enum(VIEW_NAMES).nullable(),
  period: z.enum(PERIODS).nullable(),
});

export const scoreTool: Tool<z.infer<typeof schema>, ScoreResult> = {
  name: 'score',
  description:
    "One asset's grade, price and figures. A view adds returns, yearly accounts and its business, peers, or holdings.",
  schema,
  async run({ symbol, type, view, period }, context) {
    const { services, settings } = context;
    const assessment = await assess(services.market, symbol, type ?? undefined, settings, context);
    const name = view ?? (period && 'performance');
    const request = { market: services.market, settings, options: context, period: period ?? undefined };
    const viewed = name ? { view: { name }, ...(await loadView(name, assessment, request)) } : {};
    return { result: { kind: 'score', assessment, ...viewed } };
  },
};
