import { typeNamed } from '../../scoring/registry.ts';
import type { SearchResult } from '../../tools/results.ts';
import { type Card, card } from '../card.ts';
import { assetMenu, type View } from './common.ts';

export function searchCard({ assets }: SearchResult, view: View): Card {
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
