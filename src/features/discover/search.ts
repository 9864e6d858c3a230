import { z } from 'zod';
import { card } from '../../core/card.ts';
import { assetMenu } from '../../core/card-parts.ts';
import { operation } from '../../core/operation.ts';
import { assetFields, text } from '../../core/schemas.ts';
import { typeNamed } from '../../scoring/registry.ts';
import { nameOf } from '../score/facts.ts';

const MOST_MATCHES = 8;

export const search = operation({
  name: 'search',
  description: 'Find tickers by part of a name.',
  input: z.object({ query: text }),
  output: z.object({ matches: z.array(z.object(assetFields)) }),
  effect: 'read',
  run: async ({ query }, { services }) => ({ assets: (await services.market.suggest(query)).slice(0, MOST_MATCHES) }),
  json: ({ assets }) => ({ matches: assets.map(({ symbol, name, type }) => ({ symbol, name, asset_type: type })) }),
  card: ({ assets }, options) =>
    card({
      title: assets.length > 0 ? 'Matches' : 'No match',
      table: {
        columns: [{ title: 'Asset' }, { title: 'Name' }, { title: 'Type' }],
        rows: assets.map(({ symbol, name, type }) =>
          [symbol, name, typeNamed(type).labels[0]].map((text) => ({ text })),
        ),
      },
      sections: [],
      menu: assetMenu(assets, options),
    }),
  facts: ({ assets }, { listed }) =>
    assets.length > 0 ? assets.map((asset) => `${listed(asset)} ${nameOf(asset)} (${asset.type})`) : ['No match.'],
});
