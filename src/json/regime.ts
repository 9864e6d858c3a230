import { type IndicatorsJson, indicatorsJson } from '../features/score/json.ts';
import type { Source } from '../market/provider.ts';
import { describeAdjustments } from '../scoring/adjustments.ts';
import type { Regime } from '../scoring/regime.ts';
import type { RegimeResult } from '../tools/results.ts';

export interface RegimeJson {
  regime: Regime;
  as_of: string;
  indicators: IndicatorsJson;
  adjustments: string[];
  sources: Source[];
  built_in: boolean;
  warnings: string[];
}

export function regimeJson({ macro, conditions, origin }: RegimeResult): RegimeJson {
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
