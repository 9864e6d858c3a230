import type { Prefilter } from '../market/provider.ts';
import type { AssetType, Figures } from '../scoring/asset-type.ts';
import { possibleTraits } from '../scoring/bounds.ts';
import { check } from '../scoring/checklist.ts';
import { total } from '../scoring/grade.ts';
import { conditionsOf } from '../scoring/regime.ts';
import { NOT_APPLICABLE, pointsOf, type RubricItem, rubricsFor, UNKNOWN } from '../scoring/rubric.ts';
import { withOverrides } from '../scoring/settings.ts';
import { filtersOf, regionsOf, type ScreenRequest } from './screen.ts';

/** A margin for rounding, and for figures that moved a little since the bulk data was made. */
const SLACK = 0.005;

/** The most points that a line could earn. A figure that is not fetched yet gets full marks, whatever its rule says. */
function bestPoints(line: RubricItem, figures: Figures): number {
  const earned = pointsOf(line, figures);
  return earned === UNKNOWN || (earned !== NOT_APPLICABLE && figures[line.metric] === undefined) ? 1 : earned;
}

/**
 * Tells a provider which assets are worth fetching. The ceiling is the score with full marks for everything not yet
 * known, as whichever kind of asset suits it best, so what falls under the threshold cannot be A+.
 */
export function prefilterOf(type: AssetType, request: ScreenRequest): Prefilter {
  const settings = withOverrides(request.settings, request.criteria ?? {});
  const regions = regionsOf(type, request);
  const filters = filtersOf(type, request);
  const cases = possibleTraits(type);
  const { overrides, aPlusThreshold, homeRegion } = settings;
  return {
    key: JSON.stringify([overrides, aPlusThreshold, homeRegion, [...regions].sort(), filters]),
    threshold: aPlusThreshold - SLACK,
    regions,
    ceiling(indicators) {
      const rubrics = rubricsFor(type, settings, conditionsOf(indicators));
      const ceilingOf = (figures: Figures): number => {
        const rubric = rubrics(figures);
        const fails = (name: string): boolean =>
          figures[type.criteria[name]?.metric ?? ''] !== undefined && check(rubric, name, figures)?.verdict === 'fail';
        if (type.refusal?.(figures) || type.barred?.(figures) || filters.some(fails)) return 0;
        const points = rubric.lines.map((line) => bestPoints(line, figures));
        return total(rubric, points, figures).score;
      };
      return (figures) => {
        if (typeof figures.region === 'string' && !regions.includes(figures.region)) return 0;
        const known = Object.fromEntries(Object.entries(figures).filter(([, value]) => value !== undefined));
        return Math.max(...cases.map((assumed) => ceilingOf({ ...assumed, ...known })));
      };
    },
  };
}
