import { type Card, card, lines, type Table } from '../../core/card.ts';
import {
  bannerOf,
  type CardOptions,
  detailsButton,
  gradeCell,
  inTerminal,
  shortName,
  starNote,
  warningsOf,
} from '../../core/card-parts.ts';
import { count, listed, plural } from '../../lib/format.ts';
import { LIMITS } from '../../lib/limits.ts';
import type { Match, Screen } from '../../screening/screen.ts';
import { columnTitle, valueCell } from '../score/values.ts';
import { discoveryTable, filtersOf, menuOf, notes, option, rowsTakenBy, sourcesOf, withAlike } from './card-parts.ts';
import { foldAlike, mergeMatches } from './listing.ts';
import type { DiscoveryResult } from './screen.ts';

const ROWS = { phone: 7, leastOnPhone: 5, roomy: 12 };
/** A phone has room for this many columns after the grade. */
const PHONE_COLUMNS = 2;

function tableOf(screens: readonly Screen[], shown: Match[], alike: Map<Match, Match[]>, wide: boolean): Table {
  const types = screens.map(({ type }) => type);
  // The grade's column shows the score already.
  const fields = [...(screens[0]?.query?.columns ?? []).entries()]
    .filter(([, { name }]) => name !== 'score' && name !== 'grade')
    .slice(0, wide ? undefined : PHONE_COLUMNS);
  if (fields.length === 0) return discoveryTable(shown, types, wide, alike);
  const nameOf = (match: Match): string => {
    const name = withAlike(shortName(match.snapshot.asset.name, wide), wide, alike.get(match));
    return types.length > 1 ? `${name} (${match.graded.rubric.type.labels[0]})` : name;
  };
  return {
    columns: [
      { title: 'Asset' },
      { title: 'Name' },
      { title: 'Grade' },
      ...fields.map(([, field]) => ({ title: columnTitle(field), align: 'right' as const })),
    ],
    rows: shown.map((match) => [
      { text: match.snapshot.asset.symbol },
      { text: nameOf(match) },
      gradeCell(match.graded),
      ...fields.map(([at]) => ({ text: valueCell(match.values[at]) })),
    ]),
  };
}

function titleOf(screens: readonly Screen[], total: number): string {
  const [one, many] = screens.length === 1 && screens[0] ? screens[0].type.labels : ['asset', 'assets'];
  if (total === 0) return `No ${one} matches`;
  const { conditions = [], name, sort } = screens[0]?.query ?? {};
  if (sort && conditions.length === 0 && !name) return `${plural(total, one, many)} by ${sort.label}`;
  return `${plural(total, one, many)} ${total === 1 ? 'matches' : 'match'}`;
}

function orderOf({ query }: Screen): string {
  if (!query?.sort) return 'Best grade first';
  return `${query.order === 'asc' ? 'Lowest' : 'Highest'} ${query.sort.label} first`;
}

/** A phone has no room for each type's account. That of live data stays, since it may cover little of the market. */
function coverageOf(screens: readonly Screen[], full: boolean): string[] {
  const sameDate = screens.every(({ asOf }) => asOf === screens[0]?.asOf);
  if (full || screens.length === 1 || screens.some(({ origin, total }) => origin.provider === 'live' || total === 0))
    return screens.map(({ coverage, asOf }) => (sameDate ? coverage : `${coverage} As of ${asOf}.`));
  return [
    `${listed(screens.map(({ total, type }) => plural(total, ...type.labels)))}. Details says what was left out.`,
  ];
}

/** The card of a search with conditions, a sorting or a name. */
export function matchesCard(result: DiscoveryResult, options: CardOptions): Card {
  const { screens, details, chosenLimit, limit } = result;
  const full = details === true || inTerminal(options);
  const total = screens.reduce((sum, screen) => sum + screen.total, 0);
  const alike = foldAlike(
    mergeMatches(screens, ({ matches }) => matches),
    screens.some(({ query }) => query?.sort),
  );
  const leaders = [...alike.keys()];
  const sectionsFor = (shown: readonly Match[]): Card['sections'] => [
    ...notes(result, shown),
    { rows: lines(...coverageOf(screens, full)) },
    warningsOf(screens, options),
  ];
  const taken = sectionsFor(leaders.slice(0, ROWS.phone)).reduce((sum, section) => sum + rowsTakenBy(section), 0);
  const fitting = full ? ROWS.roomy : Math.max(ROWS.leastOnPhone, ROWS.phone - Math.round(taken));
  const shown = leaders.slice(0, chosenLimit || details ? limit : fitting);
  const covered = shown.reduce((sum, match) => sum + 1 + (alike.get(match)?.length ?? 0), 0);
  const { sort, order, fields } = result.request;
  const sorting = [sort && option('sort', sort), order && `order=${order}`, fields && option('fields', fields)];
  const again = [
    '/discover',
    result.asked,
    ...filtersOf(result),
    ...sorting,
    chosenLimit ? `limit=${limit}` : undefined,
  ];
  const more = covered < total && shown.length < LIMITS.discoveryResults && (full || chosenLimit);
  return card({
    banner: bannerOf(screens),
    title: titleOf(screens, total),
    subtitle:
      screens[0] && shown.length > 0
        ? `${orderOf(screens[0])}${covered < total ? ` · ${count(shown.length)} shown` : ''}`
        : undefined,
    table: shown.length > 0 ? tableOf(screens, shown, alike, full) : undefined,
    sections: sectionsFor(shown),
    footer: [
      ...(more ? [`Add limit=${Math.min(total, LIMITS.discoveryResults)} to list more.`] : []),
      ...starNote(shown),
      ...sourcesOf(screens, shown),
    ],
    menu: menuOf(shown, options),
    buttons: details || shown.length === 0 ? [] : [detailsButton('Details', again, options)],
  });
}
