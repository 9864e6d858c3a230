import type { Result } from '../../agent/results.ts';
import { typeNamed } from '../../scoring/registry.ts';
import { type Card, card, lines } from '../card.ts';
import { alertSettingsCard } from './alert-settings.ts';
import { backtestCard } from './backtest.ts';
import { scoreButton, type View } from './common.ts';
import { compareCard } from './compare.ts';
import { criteriaCard } from './criteria.ts';
import { discoveryCard } from './discovery.ts';
import { historyCard } from './history.ts';
import { holdingsCard, improvementsCard, portfolioCard } from './portfolio.ts';
import { regimeCard } from './regime.ts';
import { scoreCard } from './score.ts';
import { watchCard, watchlistCard } from './watch.ts';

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
    case 'watch':
      return watchCard(result);
    case 'watchlist':
      return watchlistCard(result);
    case 'alert-settings':
      return alertSettingsCard(result);
    case 'history':
      return historyCard(result);
    case 'portfolio':
      return portfolioCard(result.valuation);
    case 'improvements':
      return improvementsCard(result, view);
    case 'holdings':
      return holdingsCard(result);
    case 'criteria':
      return criteriaCard(result);
    case 'backtest':
      return backtestCard(result);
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
