import { typeNamed } from '../../scoring/registry.ts';
import type { SearchResult } from '../../tools/results.ts';
import { type Card, card } from '../card.ts';
import { scoreButton, type View } from './common.ts';

export function searchCard({ assets }: SearchResult, view: View): Card {
  const rows = assets.map(({ symbol, name, type }) => ({
    label: symbol,
    text: `${name} (${typeNamed(type).labels[0]})`,
  }));
  return card({
    title: assets.length > 0 ? 'Matches' : 'No match',
    sections: [{ rows }],
    buttons: assets.map((asset) => scoreButton(asset.symbol, asset, view)),
  });
}
