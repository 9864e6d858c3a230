import { z } from 'zod';

import type { SearchResult } from './results.ts';
import type { Tool } from './tool.ts';

const schema = z.object({ query: z.string() });
const MOST_MATCHES = 8;

export const searchTool: Tool<z.infer<typeof schema>, SearchResult> = {
  name: 'search',
  description: 'Find tickers by part of a name.',
  schema,
  async run({ query }, { services }) {
    const assets = (await services.market.suggest(query)).slice(0, MOST_MATCHES);
    return { result: { kind: 'search', query, assets } };
  },
};
