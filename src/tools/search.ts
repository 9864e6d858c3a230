import { z } from 'zod';
import { nameOf } from './briefs.ts';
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
    // The query is left out, so that a ticker that the model made up does not come back as evidence.
    const brief = (): string => assets.map((asset) => `${nameOf(asset)} (${asset.type})`).join('\n') || 'No match.';
    return { result: { kind: 'search', query, assets }, brief };
  },
};
