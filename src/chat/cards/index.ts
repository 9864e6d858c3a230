import type { Result } from '../../agent/results.ts';
import { typeNamed } from '../../scoring/registry.ts';
import { type Card, card, lines } from '../card.ts';
import { scoreButton, type View } from './common.ts';
import { compareCard } from './compare.ts';
import { discoveryCard } from './discovery.ts';
import { regimeCard } from './regime.ts';
import { scoreCard } from './score.ts';

export function cardOf(result: Result, view: View): Card {
  switch (result.kind) {
    case 'score':
      return scoreCard(result, view);
    case 'discovery':
      return discoveryCard(result, view);
    case 'compare':
      return compareCard(result, view);
    case 'regime':
      return regimeCard(result);
    case 'search':
      return card({
        title: result.assets.length > 0 ? 'Matches' : 'No match',
        sections: [
          {
            rows: result.assets.map(({ symbol, name, type }) => ({
              label: symbol,
              text: `${name} (${typeNamed(type).labels[0]})`,
            })),
          },
        ],
        buttons: result.assets.map((asset) => scoreButton(asset.symbol, asset, view)),
      });
    case 'text':
      return card({
        title: result.title,
        sections: result.sections.map(({ heading, lines: texts }) => ({ heading, rows: lines(...texts) })),
      });
  }
}
