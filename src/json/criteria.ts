import { criteriaUsedJson } from '../features/score/json.ts';
import { conditionsOf } from '../scoring/regime.ts';
import { ASSET_TYPES } from '../scoring/registry.ts';
import { rubricsFor } from '../scoring/rubric.ts';
import type { CriteriaResult } from '../tools/results.ts';

export function criteriaJson({ whose, settings }: CriteriaResult): object {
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
