import type { CriteriaResult, RegimeResult, Result } from '../agent/results.ts';
import type { Card } from '../chat/card.ts';
import type { Source } from '../market/provider.ts';
import { describeAdjustments } from '../scoring/adjustments.ts';
import { conditionsOf, type Regime } from '../scoring/regime.ts';
import { ASSET_TYPES } from '../scoring/registry.ts';
import { rubricsFor } from '../scoring/rubric.ts';
import { alertSettingsJson, historyJson, watchJson, watchlistJson } from './alerts.ts';
import { backtestJson } from './backtest.ts';
import { discoveryJson } from './discovery.ts';
import { holdingsJson, improvementsJson, portfolioJson } from './portfolio.ts';
import { criteriaUsedJson, type IndicatorsJson, indicatorsJson, scoreJson } from './score.ts';

export interface RegimeJson {
  regime: Regime;
  as_of: string;
  indicators: IndicatorsJson;
  adjustments: string[];
  sources: Source[];
  built_in: boolean;
  warnings: string[];
}

function regimeJson({ macro, conditions, origin }: RegimeResult): RegimeJson {
  return {
    regime: conditions.regime,
    as_of: macro.asOf,
    indicators: indicatorsJson(macro.indicators),
    adjustments: describeAdjustments(conditions),
    sources: macro.sources,
    built_in: origin.builtIn === true,
    warnings: origin.warnings,
  };
}

function criteriaJson({ whose, settings }: CriteriaResult): object {
  const criteria = ASSET_TYPES.map((type) => [
    type.name,
    criteriaUsedJson(rubricsFor(type, settings, conditionsOf({}))({})),
  ]);
  return {
    for: whose,
    criteria: Object.fromEntries(criteria),
    chosen: Object.keys(settings.overrides),
    regions: settings.regions,
    home_region: settings.homeRegion,
    currency: settings.currency,
  };
}

/** The public JSON of each result. Fields may be added here, and never renamed or removed. */
export function resultJson(result: Result): object {
  switch (result.kind) {
    case 'score':
      return scoreJson(result.assessment, result.assessment);
    case 'discovery':
      return discoveryJson(result);
    case 'compare':
      return {
        scores: result.assessments.map((each) => scoreJson(each, each)),
        failures: result.failures.map(({ input, message }) => ({ input, message })),
      };
    case 'regime':
      return regimeJson(result);
    case 'watch':
      return watchJson(result);
    case 'watchlist':
      return watchlistJson(result);
    case 'alert-settings':
      return alertSettingsJson(result);
    case 'history':
      return historyJson(result);
    case 'portfolio':
      return portfolioJson(result.valuation);
    case 'improvements':
      return improvementsJson(result);
    case 'holdings':
      return holdingsJson(result);
    case 'criteria':
      return criteriaJson(result);
    case 'backtest':
      return backtestJson(result);
    case 'search':
      return { matches: result.assets.map(({ symbol, name, type }) => ({ symbol, name, asset_type: type })) };
    case 'text':
      return { title: result.title, sections: result.sections };
  }
}

/** A result with the model's analysis. Where there is no result, the card's words stand in. */
export function answerJson(result: Result | undefined, { title, sections, analysis }: Card): object {
  const words = (): object => ({
    title,
    sections: sections.map(({ heading, rows }) => ({ heading, lines: rows.map((row) => row.text) })),
  });
  return { ...(result ? resultJson(result) : words()), analysis };
}
