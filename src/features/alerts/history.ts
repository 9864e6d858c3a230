import { z } from 'zod';
import type { Tool } from '../../core/operation.ts';
import { TYPE_NAMES } from '../../scoring/registry.ts';
import type { HistoryResult } from '../../tools/results.ts';
import { gradeHistoryOf } from './grade-history.ts';
import { entriesOf, findEntry } from './watchlist.ts';

const schema = z.object({ symbol: z.string(), type: z.enum(TYPE_NAMES).nullable() });

export const historyTool: Tool<z.infer<typeof schema>, HistoryResult> = {
  name: 'history',
  description: "An asset's grade over two years, and why its A+ status changed.",
  schema,
  async run({ symbol, type }, context) {
    const { services, scope } = context;
    // A watched asset keeps its history even when no provider knows it any more.
    const entry = await findEntry(services, await entriesOf(services.store, scope.channel), symbol, type ?? undefined);
    const { asset } = entry ?? (await services.market.resolve(symbol, type ?? undefined));
    return { result: { kind: 'history', ...(await gradeHistoryOf(services, scope, asset, context)) } };
  },
};
