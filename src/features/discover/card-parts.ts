import type { Table } from '../../core/card.ts';
import { bullets, type Card, lines, type Section } from '../../core/card.ts';
import {
  assetMenu,
  type CardOptions,
  customCriteria,
  gradeCell,
  shortName,
  smallPrint,
} from '../../core/card-parts.ts';
import { parseClauses, showClause } from '../../fields/conditions.ts';
import { multipleOf } from '../../fields/valuation-fields.ts';
import { countryOf, notSearched } from '../../input/countries.ts';
import { showOverrides } from '../../input/criteria.ts';
import { groupBy } from '../../lib/collections.ts';
import { capitalized, count, formatFigure, listed } from '../../lib/format.ts';
import type { AssetType } from '../../scoring/asset-type.ts';
import type { Scored } from '../../screening/assess.ts';
import { type Screen, unmeasuredOf } from '../../screening/screen.ts';
import type { DiscoveryResult } from './screen.ts';

interface Column {
  title: string;
  align?: 'right';
  text(scored: Scored): string;
}

function figure({ graded }: Scored, metric: string): string {
  const unit = graded.rubric.type.metrics[metric]?.unit;
  const value = graded.figures[metric];
  return unit && value !== undefined ? formatFigure(value, unit) : '';
}

const FEE: Column = { title: 'Fee', align: 'right', text: (scored) => figure(scored, 'expense_ratio') };
const PRICE_EARNINGS: Column = {
  title: 'P/E',
  align: 'right',
  text({ snapshot, graded }) {
    const value = multipleOf(snapshot, 'price_earnings');
    return value ? formatFigure(value, 'ratio') : graded.figures.net_loss ? 'loss' : '';
  },
};
const SIZE: Column = {
  title: 'Size',
  align: 'right',
  text: (scored) => figure(scored, scored.graded.rubric.type.size),
};
const TYPE: Column = { title: 'Type', align: 'right', text: ({ graded }) => graded.rubric.type.labels[0] };

const ALIKE_NAMED = 3;

/** A name with what its line also stands for, largest first: "Alphabet + GOOG", or "SPDR S&P 500 + VOO and 11 more". */
export function withAlike(name: string, wide: boolean, alike: readonly Scored[] = []): string {
  if (alike.length === 0) return name;
  const size = ({ graded }: Scored): number => Number(graded.figures[graded.rubric.type.size] ?? 0);
  const symbols = alike.toSorted((a, b) => size(b) - size(a)).map(({ snapshot }) => snapshot.asset.symbol);
  // A phone cuts off the end of a name.
  if (!wide) return `+ ${alike.length > 1 ? `${alike.length} alike` : symbols[0]} · ${name}`;
  const more = symbols.length > ALIKE_NAMED ? [`${symbols.length - ALIKE_NAMED} more`] : [];
  return `${name} + ${listed([...symbols.slice(0, ALIKE_NAMED), ...more])}`;
}

/** A phone has room for one column after the grade, so it gets the one that tells these rows apart best. */
export function discoveryTable(
  shown: readonly Scored[],
  types: readonly AssetType[],
  wide: boolean,
  alike: ReadonlyMap<Scored, readonly Scored[]>,
): Table {
  const all = [
    ...(types.length > 1 ? [TYPE] : []),
    ...(types.some(({ metrics }) => metrics.expense_ratio) ? [FEE] : []),
    ...(types.some(({ metrics }) => metrics.price_earnings) ? [PRICE_EARNINGS] : []),
    SIZE,
  ];
  const extra = wide ? all : all.slice(0, 1);
  const nameOf = ({ snapshot, graded }: Scored): string => {
    const group = wide && graded.rubric.type.group?.(graded.figures);
    return [shortName(snapshot.asset.name, wide), group && `(${group.toLowerCase()})`].filter(Boolean).join(' ');
  };
  return {
    columns: [
      { title: 'Asset' },
      { title: 'Name' },
      { title: 'Grade' },
      ...extra.map(({ title, align }) => ({ title, align })),
    ],
    rows: shown.map((scored) => [
      { text: scored.snapshot.asset.symbol },
      { text: withAlike(nameOf(scored), wide, alike.get(scored)) },
      gradeCell(scored.graded),
      ...extra.map(({ text }) => ({ text: text(scored) })),
    ]),
  };
}

const SYMBOLS_NAMED = 6;

export const option = (name: string, text: string): string => `${name}=${text.includes(' ') ? `"${text}"` : text}`;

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
    request.exclude && `exclude=${request.exclude.map((id) => id.replace(/^\w+:/, '')).join(',')}`,
    request.strict && 'strict=true',
  ].filter((filter) => typeof filter === 'string');
}

export function notes(result: DiscoveryResult, shown: readonly Scored[]): Section[] {
  const { screens, failures, request } = result;
  const types = screens.map(({ type }) => type);
  const filters = filtersOf(result);
  const regionless = types.filter(({ metrics }) => !metrics.region).map(({ labels }) => labels[1]);
  const country = countryOf(request.settings.country);
  const rows = lines(
    country && !country.region && regionless.length < types.length && `${notSearched(country)}.`,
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

export const menuOf = (shown: readonly Scored[], options: CardOptions): Card['menu'] =>
  assetMenu(
    shown.map(({ snapshot }) => snapshot.asset),
    options,
  );
