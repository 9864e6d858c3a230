import type { Scored } from '../../discovery/assess.ts';
import { fairShare } from '../../discovery/fair-share.ts';
import { groupsOf, type Screen } from '../../discovery/screen.ts';
import { showOverrides } from '../../input/criteria.ts';
import { capitalized, count, formatFigure, listed, plural } from '../../lib/format.ts';
import { LIMITS } from '../../lib/limits.ts';
import { mainLack } from '../../scoring/rationale.ts';
import { REGIME_NAMES } from '../../scoring/regime-text.ts';
import type { DiscoveryResult } from '../../tools/results.ts';
import { bullets, type Card, card, lines, type Row, type Section } from '../card.ts';
import {
  bannerOf,
  customCriteria,
  gradeText,
  NOT_ADVICE,
  scoreButton,
  sourcesLine,
  type View,
  warningsOf,
  watchButton,
} from './common.ts';
import { NO_TAX, swapSections } from './portfolio.ts';

/** What a card lists for a type when the user gives no limit: it must read on a phone. */
const LEADERS = { alone: 12, amongOthers: 5 };
const NEAREST = { alone: 5, amongOthers: 2 };
const MOST_PICKS = 10;

function row({ snapshot, graded }: Scored): Row {
  const { type } = graded.rubric;
  const facts = ['expense_ratio', type.size].flatMap((name) => {
    const unit = type.metrics[name]?.unit;
    const value = graded.figures[name];
    return unit && value !== undefined ? [`${unit === 'fee' ? 'fee ' : ''}${formatFigure(value, unit)}`] : [];
  });
  const text = [gradeText(graded), snapshot.asset.name, ...facts].join(' · ');
  return { label: snapshot.asset.symbol, text: graded.aPlus ? text : `${text}\n${mainLack(graded)}` };
}

interface Listing {
  sections: Section[];
  shown: Scored[];
}

function leaders(screen: Screen, places: number): Listing {
  const groups = groupsOf(screen);
  const shown = fairShare(
    groups.map(({ members }) => members),
    places,
  );
  const sections = groups.map(({ name, members }) => {
    const chosen = members.filter((scored) => shown.includes(scored));
    const tally = chosen.length < members.length ? ` (best ${chosen.length} of ${count(members.length)})` : '';
    return {
      heading: `A+ ${screen.type.labels[1]}${name ? `: ${name.toLowerCase()}` : ''}${tally}`,
      rows: chosen.map(row),
    };
  });
  return { sections, shown };
}

function listing(screen: Screen, { limit, chosenLimit, screens }: DiscoveryResult): Listing {
  const room = screens.length > 1 ? 'amongOthers' : 'alone';
  const { sections, shown } = leaders(screen, chosenLimit ? limit : Math.min(limit, LEADERS[room]));
  const nearest = screen.others.slice(0, Math.min(limit - shown.length, chosenLimit ? limit : NEAREST[room]));
  const heading = `Nearest ${screen.type.labels[1]} without A+ status`;
  return { sections: [...sections, { heading, rows: nearest.map(row) }], shown: [...shown, ...nearest] };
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

export function discoveryCard(result: DiscoveryResult, view: View): Card {
  const { screens, failures, request, improvements, portfolioTrouble } = result;
  const types = screens.map((screen) => screen.type);
  const listings = screens.map((screen) => listing(screen, result));
  const shown = listings.flatMap((each) => each.shown);
  const filters = [
    ...showOverrides(request.criteria ?? {}, types),
    request.regions && `region=${request.regions.join(',')}`,
    request.sector && `sector=${request.sector}`,
    request.strict && 'strict=true',
  ].filter((filter) => typeof filter === 'string');
  const regionless = types.filter(({ metrics }) => !metrics.region).map(({ labels }) => labels[1]);
  const unlisted = screens.some((screen) => screen.aPlus.some((each) => !shown.includes(each)));
  const mostAPlus = Math.max(...screens.map(({ aPlus }) => aPlus.length));
  const summary = lines(
    ...screens.map((screen) => tally(screen, screens.length > 1)),
    filters.length > 0 && `Filters: ${listed(filters)}`,
    request.regions &&
      regionless.length > 0 &&
      `${capitalized(listed(regionless))} have no region, so it leaves none out.`,
    customCriteria(request.settings, types),
    shown.length === 0 && 'Loosen a filter to see the nearest assets.',
  );
  const picks = [...shown].sort((a, b) => Number(b.graded.aPlus) - Number(a.graded.aPlus)).slice(0, MOST_PICKS);
  const best = (
    picks.some(({ graded }) => graded.aPlus) ? shown.filter(({ graded }) => graded.aPlus) : picks.slice(0, 1)
  ).map(({ snapshot }) => snapshot.asset);
  return card({
    banner: bannerOf(screens),
    title: titleOf(result),
    tone: screens.some((screen) => screen.aPlus.length > 0) ? 'excellent' : 'neutral',
    sections: [
      { rows: summary },
      {
        heading: 'Not screened',
        rows: bullets(failures.map(({ type, message }) => `${capitalized(type.labels[1])}: ${message}`)),
      },
      ...listings.flatMap((each) => each.sections),
      {
        heading: 'For your portfolio',
        rows: lines(
          improvements && (improvements.swaps.length > 0 ? NO_TAX : 'Nothing here replaces a weak holding of yours.'),
          portfolioTrouble,
        ),
      },
      ...(improvements ? swapSections(improvements) : []),
      warningsOf(screens),
    ],
    footer: [
      ...(unlisted ? [`Add limit=${Math.min(mostAPlus, LIMITS.discoveryResults)} to list more.`] : []),
      ...sourcesLine(
        [...shown.flatMap(({ snapshot }) => snapshot.sources), ...screens.flatMap(({ macro }) => macro.sources)],
        false,
      ),
      NOT_ADVICE,
    ],
    buttons: [
      ...picks.map(({ snapshot }) => scoreButton(snapshot.asset.symbol, snapshot.asset, view)),
      ...(best.length > 0
        ? [watchButton(`Watch ${best.length > 1 ? `these ${best.length} A+` : best[0]?.symbol}`, best)]
        : []),
    ],
  });
}
