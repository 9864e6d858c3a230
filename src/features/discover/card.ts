import { type Card, card, lines, type Section } from '../../core/card.ts';
import {
  bannerOf,
  type CardOptions,
  detailsButton,
  inTerminal,
  starNote,
  warningsOf,
  watchButton,
} from '../../core/card-parts.ts';
import { capitalized, count, plural } from '../../lib/format.ts';
import { LIMITS } from '../../lib/limits.ts';
import { mainLack } from '../../scoring/rationale.ts';
import { REGIME_NAMES } from '../../scoring/regime-text.ts';
import type { Scored } from '../../screening/assess.ts';
import { groupsOf, type Screen } from '../../screening/screen.ts';
import { NO_TAX, swapSections } from '../portfolio/cards/improvements.ts';
import { discoveryTable, filtersOf, menuOf, notes, rowsTakenBy, sourcesOf } from './card-parts.ts';
import { fairShare, foldAlike } from './listing.ts';
import { matchesCard } from './matches-card.ts';
import type { DiscoveryResult } from './screen.ts';

/** The rows that fit a phone's screen. */
const PHONE_ROWS = 7;
/** What a roomy card lists for a type when the user gives no limit. */
const LEADERS = { alone: 12, amongOthers: 5 };
const NEAREST = { alone: 5, amongOthers: 2 };

/** The best of each group of A+ assets in turn, so that one kind of fund cannot fill the list. */
function leaders(screen: Screen, places: number): Scored[] {
  const groups = groupsOf(screen).map(({ members }) => members);
  const chosen = fairShare(groups, places);
  return groups.flat().filter((scored) => chosen.includes(scored));
}

function roomyList({ screens, limit, chosenLimit, details }: DiscoveryResult): Scored[] {
  const room = screens.length > 1 ? 'amongOthers' : 'alone';
  return screens.flatMap((screen) => {
    const best = leaders(screen, chosenLimit || details ? limit : Math.min(limit, LEADERS[room]));
    return [...best, ...screen.others.slice(0, Math.min(limit - best.length, chosenLimit ? limit : NEAREST[room]))];
  });
}

/** A+ assets take the rows first, shared between the types. The nearest others get what is left. */
function phoneList({ screens }: DiscoveryResult, rows: number): Scored[] {
  const share = fairShare(
    screens.map(({ aPlus }) => aPlus),
    rows,
  );
  const best = screens.flatMap((screen) => leaders(screen, share.filter((each) => screen.aPlus.includes(each)).length));
  const nearest = fairShare(
    screens.map(({ others }) => others),
    rows - best.length,
  );
  return [...best, ...nearest];
}

function tally(screen: Screen, named: boolean): string {
  const { type, lookedAt, ruledOut, passed, ungraded, aPlus, asOf, conditions } = screen;
  const counts = [
    `${count(lookedAt)} looked at`,
    ruledOut > 0 && `${count(ruledOut)} ruled out early`,
    passed < lookedAt && `${passed === 0 ? 'none' : count(passed)} passed the screen`,
    ungraded > 0 && `${count(ungraded)} could not be graded`,
  ]
    .filter(Boolean)
    .join(', ');
  return `${named ? `${capitalized(type.labels[1])}: ${count(aPlus.length)} A+. ` : ''}${counts}. As of ${asOf}; regime: ${REGIME_NAMES[conditions.regime]}.`;
}

function titleOf({ screens }: DiscoveryResult): string {
  const total = screens.reduce((sum, screen) => sum + screen.aPlus.length, 0);
  const [one, many] = screens.length === 1 && screens[0] ? screens[0].type.labels : ['asset', 'assets'];
  if (screens.every((screen) => screen.passed === 0)) return `No ${one} passed the screen`;
  return total === 0
    ? `No ${one} has A+ status`
    : `${plural(total, one, many)} ${total === 1 ? 'has' : 'have'} A+ status`;
}

function subtitleOf({ screens }: DiscoveryResult, shown: readonly Scored[]): string {
  const total = (of: (screen: Screen) => number): number => screens.reduce((sum, screen) => sum + of(screen), 0);
  const best = shown.filter(({ graded }) => graded.aPlus).length;
  const nearest = shown.length - best;
  const parts = [
    `${count(total(({ lookedAt }) => lookedAt))} looked at`,
    best < total(({ aPlus }) => aPlus.length) && `${count(best)} leaders shown`,
    nearest > 0 && (best > 0 ? `with the next ${count(nearest)}` : `the nearest ${count(nearest)} shown`),
  ];
  return parts.filter(Boolean).join(' · ');
}

function fullSections(
  { screens, improvements, portfolioTrouble }: DiscoveryResult,
  shown: readonly Scored[],
): Section[] {
  const near = shown.filter(({ graded }) => !graded.aPlus);
  return [
    { rows: lines(...screens.map((screen) => tally(screen, screens.length > 1))) },
    {
      heading: 'What the nearest lack',
      rows: near.map(({ snapshot, graded }) => ({ label: snapshot.asset.symbol, text: mainLack(graded) })),
    },
    {
      heading: 'For your portfolio',
      rows: lines(
        improvements && (improvements.swaps.length > 0 ? NO_TAX : 'Nothing here replaces a weak holding of yours.'),
        portfolioTrouble,
      ),
    },
    ...(improvements ? swapSections(improvements) : []),
  ];
}

export function discoveryCard(result: DiscoveryResult, options: CardOptions): Card {
  if (result.screens.some(({ query }) => query)) return matchesCard(result, options);
  const { screens, improvements, portfolioTrouble, details, chosenLimit } = result;
  const full = details === true || inTerminal(options);
  const banner = bannerOf(screens);
  const alike = foldAlike(screens.flatMap(({ aPlus, others }) => [...aPlus, ...others]));
  const leading = (list: readonly Scored[]): Scored[] => list.filter((scored) => alike.has(scored));
  const folded = {
    ...result,
    screens: screens.map((screen) => ({ ...screen, aPlus: leading(screen.aPlus), others: leading(screen.others) })),
  };
  const roomy = roomyList(folded);
  const swaps = improvements?.swaps.length ?? 0;
  const forYou = lines(swaps > 0 && `For your portfolio: ${plural(swaps, 'swap')}, under Details.`, portfolioTrouble);
  const sections = [
    ...notes(result, roomy),
    ...(full ? fullSections(result, roomy) : [{ rows: forYou }]),
    warningsOf(screens, options),
  ];
  const taken = Math.round(sections.reduce((sum, section) => sum + rowsTakenBy(section), banner ? 1 : 0));
  const shown = full || chosenLimit ? roomy : phoneList(folded, Math.max(3, PHONE_ROWS - taken));
  const unlisted = folded.screens.some((screen) => screen.aPlus.some((each) => !shown.includes(each)));
  const mostAPlus = Math.max(...screens.map(({ aPlus }) => aPlus.length));
  const aPlus = shown.filter(({ graded }) => graded.aPlus);
  const best = (aPlus.length > 0 ? aPlus : shown.slice(0, 1)).map(({ snapshot }) => snapshot.asset);
  const again = ['/discover', result.asked, ...filtersOf(result), chosenLimit ? `limit=${result.limit}` : undefined];
  return card({
    banner,
    title: titleOf(result),
    subtitle: full ? undefined : subtitleOf(result, shown),
    tone: screens.some((screen) => screen.aPlus.length > 0) ? 'excellent' : 'neutral',
    table: discoveryTable(
      shown,
      screens.map(({ type }) => type),
      full,
      alike,
    ),
    sections,
    footer: [
      ...(unlisted && (full || chosenLimit)
        ? [`Add limit=${Math.min(mostAPlus, LIMITS.discoveryResults)} to list more.`]
        : []),
      ...(full ? [] : starNote(shown)),
      ...sourcesOf(screens, shown),
    ],
    menu: menuOf(shown, options),
    buttons: [
      ...(details ? [] : [detailsButton('Details', again, options)]),
      ...(best.length > 0
        ? [watchButton(`Watch ${best.length > 1 ? `these ${best.length} A+` : best[0]?.symbol}`, best)]
        : []),
    ],
  });
}
