import type { Query } from '../fields/query.ts';
import type { Selection } from '../market/provider.ts';
import type { AssetType } from '../scoring/asset-type.ts';
import { check } from '../scoring/checklist.ts';
import { conditionsOf } from '../scoring/regime.ts';
import { rubricsFor } from '../scoring/rubric.ts';
import { withOverrides } from '../scoring/settings.ts';
import { filtersOf, regionsOf, type ScreenRequest, screen } from './screen.ts';

/** How many matches are fetched where no limit is given. A card shows no more. */
const USUALLY_SHOWN = 12;

/** Describes a search with conditions to a provider that must fetch each asset that it returns. */
export function selectionOf(type: AssetType, request: ScreenRequest, query: Query): Selection {
  const { conditions, sort, order } = query;
  const settings = withOverrides(request.settings, request.criteria ?? {});
  const regions = regionsOf(type, request);
  const filters = filtersOf(type, request).map((name) => ({ name, metric: type.criteria[name]?.metric ?? '' }));
  const byCriteria = filters.map(({ metric }) => ({ name: metric, label: type.metrics[metric]?.label ?? metric }));
  return {
    wanted: request.shown ?? USUALLY_SHOWN,
    filtered: [
      ...conditions.map(({ expression }) => expression),
      ...byCriteria,
      ...(request.sector ? [{ name: 'sector', label: 'sector' }] : []),
    ],
    sort: sort && { name: sort.name, label: sort.label, ascending: order === 'asc' },
    mayPass: (upperBounds) =>
      conditions.every(
        ({ expression: field, operator, passes }) =>
          !operator.startsWith('>') || upperBounds[field.name] === undefined || passes(upperBounds[field.name]),
      ),
    passes(indicators, stated) {
      const rubrics = rubricsFor(type, settings, conditionsOf(indicators));
      return (asset, figures) =>
        conditions.every(
          ({ expression: field, passes }) => !stated.includes(field.name) || passes(figures[field.name]),
        ) &&
        query.named({ asset, figures }) &&
        (typeof figures.region !== 'string' || regions.includes(figures.region)) &&
        filters.every(
          ({ name, metric }) => !stated.includes(metric) || check(rubrics(figures), name, figures)?.verdict !== 'fail',
        );
    },
    countMatches: (universe) => screen(type, universe, request).total,
  };
}
