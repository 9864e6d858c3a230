import type { Scored } from '../../discovery/assess.ts';
import { parseClauses, showClause } from '../../discovery/conditions.ts';
import { type Screen, unmeasuredOf } from '../../discovery/screen.ts';
import { showOverrides } from '../../input/criteria.ts';
import { groupBy } from '../../lib/collections.ts';
import { capitalized, count, listed } from '../../lib/format.ts';
import type { DiscoveryResult } from '../../tools/results.ts';
import { bullets, type Card, lines, type Section } from '../card.ts';
import { assetMenu, customCriteria, smallPrint, type View } from './common.ts';

const SYMBOLS_NAMED = 6;

const option = (name: string, text: string): string => `${name}=${text.includes(' ') ? `"${text}"` : text}`;

/** The default bounds are flagged under Details alone, since few sources give every size. */
function unmeasuredNotes({ screens, request, details }: DiscoveryResult, shown: readonly Scored[]): string[] {
  const untested = shown.flatMap((scored) => {
    const { type } = scored.graded.rubric;
    const filters = (screens.find((screen) => screen.type === type)?.filters ?? []).filter(
      (name) => details || request.strict || `${type.name}_${name}` in (request.criteria ?? {}),
    );
    return unmeasuredOf(scored, filters).map((label) => ({ label, symbol: scored.snapshot.asset.symbol }));
  });
  return [...groupBy(untested, ({ label }) => label)].map(([label, some]) => {
    const symbols = some.slice(0, SYMBOLS_NAMED).map(({ symbol }) => symbol);
    const rest = some.length > SYMBOLS_NAMED ? [`${count(some.length - SYMBOLS_NAMED)} more`] : [];
    return `${listed([...symbols, ...rest])} passed with ${label} not measured.`;
  });
}

/** As they are typed, so that a button can repeat the search. */
export function filtersOf({ request, screens }: DiscoveryResult): string[] {
  return [
    ...parseClauses(request.where ?? '').map(showClause),
    request.name && option('name', request.name),
    ...showOverrides(
      request.criteria ?? {},
      screens.map(({ type }) => type),
    ),
    request.regions && `region=${request.regions.join(',')}`,
    request.sector && option('sector', request.sector),
    request.strict && 'strict=true',
  ].filter((filter) => typeof filter === 'string');
}

export function notes(result: DiscoveryResult, shown: readonly Scored[]): Section[] {
  const { screens, failures, request } = result;
  const types = screens.map(({ type }) => type);
  const filters = filtersOf(result);
  const regionless = types.filter(({ metrics }) => !metrics.region).map(({ labels }) => labels[1]);
  const rows = lines(
    filters.length > 0 && `Filters: ${listed(filters)}`,
    request.regions &&
      regionless.length > 0 &&
      `${capitalized(listed(regionless))} have no region, so it leaves none out.`,
    screens.some(({ rescaled }) => rescaled) && 'These criteria rescaled the grades, so they differ from /score.',
    ...unmeasuredNotes(result, shown),
    customCriteria(request.settings, types),
    shown.length === 0 && (filters.length > 0 || !screens[0]?.query) && 'Loosen a filter to see the nearest assets.',
  );
  const failed = bullets(failures.map(({ type, message }) => `${capitalized(type.labels[1])}: ${message}`));
  return [{ rows }, { heading: 'Not screened', rows: failed }];
}

/** About how many of the table's rows a section's text takes the place of. */
export const rowsTakenBy = ({ heading, rows }: Section): number =>
  rows.length === 0
    ? 0
    : (rows.reduce((sum, { text }) => sum + Math.ceil(text.length / 38), heading ? 2 : 0) + 0.5) / 2;

export const sourcesOf = (screens: readonly Screen[], shown: readonly Scored[]): string[] =>
  smallPrint(
    screens.map(({ asOf }) => asOf),
    [...shown.flatMap(({ snapshot }) => snapshot.sources), ...screens.flatMap(({ macro }) => macro.sources)],
  );

export const menuOf = (shown: readonly Scored[], view: View): Card['menu'] =>
  assetMenu(
    shown.map(({ snapshot }) => snapshot.asset),
    view,
  );
