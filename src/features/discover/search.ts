import { z } from 'zod';
import { type Card, card } from '../../core/card.ts';
import { assetMenu, type CardOptions } from '../../core/card-parts.ts';
import type { Tool } from '../../core/operation.ts';
import { typeNamed } from '../../scoring/registry.ts';
import type { SearchResult } from '../../tools/results.ts';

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

export function searchCard({ assets }: SearchResult, view: CardOptions): Card {
  return card({
    title: assets.length > 0 ? 'Matches' : 'No match',
    table: {
      columns: [{ title: 'Asset' }, { title: 'Name' }, { title: 'Type' }],
      rows: assets.map(({ symbol, name, type }) => [symbol, name, typeNamed(type).labels[0]].map((text) => ({ text }))),
    },
    sections: [],
    menu: assetMenu(assets, view),
  });
}
