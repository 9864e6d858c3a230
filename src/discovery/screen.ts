import { groupBy } from '../lib/collections.ts';
import { LIMITS } from '../lib/limits.ts';
import type { Snapshot, Universe } from '../market/provider.ts';
import type { AssetType, Figures } from '../scoring/asset-type.ts';
import { check } from '../scoring/checklist.ts';
import { gradeDisputed } from '../scoring/disputes.ts';
import { type Conditions, conditionsOf } from '../scoring/regime.ts';
import { type Rubric, rubricsFor } from '../scoring/rubric.ts';
import { type Overrides, type Settings, withOverrides } from '../scoring/settings.ts';
import type { Scored } from './assess.ts';
import { sectorFilter } from './sectors.ts';

export interface ScreenRequest {
  settings: Settings;
  /** Criteria given with the request. Each is a hard filter. */
  criteria?: Overrides;
  regions?: readonly string[];
  sector?: string;
  /** Makes every criterion a filter. */
  strict?: boolean;
}

export interface Screen extends Omit<Universe, 'snapshots'> {
  type: AssetType;
  conditions: Conditions;
  settings: Settings;
  lookedAt: number;
  /** Dropped on partial figures, as out of bounds or unable to reach A+. */
  ruledOut: number;
  /** Within the bounds and filters, whether or not they could then be graded. */
  passed: number;
  ungraded: number;
  /** With A+ status, best first. */
  aPlus: Scored[];
  /** The rest, or as many as can be listed: firm grades first, then by score. */
  others: Scored[];
}

/** Scores that agree to six places are a tie: any smaller gap is noise from the order of additions. */
const TIE = 1e6;

const numberOr = (value: Figures[string], fallback: number): number => (typeof value === 'number' ? value : fallback);

function ranking(type: AssetType): (a: Scored, b: Scored) => number {
  return ({ graded: a, snapshot: first }, { graded: b, snapshot: second }) =>
    Number(a.provisional) - Number(b.provisional) ||
    Math.round(b.score * TIE) - Math.round(a.score * TIE) ||
    numberOr(a.figures.expense_ratio, 1) - numberOr(b.figures.expense_ratio, 1) ||
    numberOr(b.figures[type.size], 0) - numberOr(a.figures[type.size], 0) ||
    (first.asset.id < second.asset.id ? -1 : 1);
}

export function regionsOf(type: AssetType, { regions, settings, criteria }: ScreenRequest): readonly string[] {
  const required = { ...settings.overrides, ...criteria }[`${type.name}_required_regions`];
  return regions ?? (typeof required === 'object' && required.length > 0 ? required : settings.regions);
}

/** The criteria that exclude: those that bound the universe, and the request's hard filters. */
export function filtersOf(type: AssetType, { criteria = {}, strict }: ScreenRequest): string[] {
  return Object.entries(type.criteria)
    .filter(([name, criterion]) => strict || criterion.bounds || `${type.name}_${name}` in criteria)
    .map(([name]) => name);
}

function admission(type: AssetType, request: ScreenRequest): (rubric: Rubric, figures: Figures) => boolean {
  const regions = regionsOf(type, request);
  const filters = filtersOf(type, request);
  return (rubric, figures) =>
    (typeof figures.region !== 'string' || regions.includes(figures.region)) &&
    filters.every((name) => check(rubric, name, figures)?.verdict !== 'fail');
}

/** Keeps the best `places` of what it is offered. Sorting a whole market to list a few would be most of a screen's cost. */
function shortlist(
  order: (a: Scored, b: Scored) => number,
  places: number,
): { offer(scored: Scored): void; best(): Scored[] } {
  let kept: Scored[] = [];
  let last: Scored | undefined;
  const best = (): Scored[] => kept.sort(order).slice(0, places);
  const offer = (scored: Scored): void => {
    if ((last && order(scored, last) > 0) || kept.push(scored) < 2 * places) return;
    kept = best();
    last = kept.at(-1);
  };
  return { offer, best };
}

function rank(
  type: AssetType,
  universe: Universe,
  request: ScreenRequest,
  admits: (rubric: Rubric, snapshot: Snapshot) => boolean,
  places: number,
): Screen {
  const { snapshots, ...provenance } = universe;
  const settings = withOverrides(request.settings, request.criteria ?? {});
  const conditions = conditionsOf(universe.macro.indicators);
  const rubrics = rubricsFor(type, settings, conditions);
  const aPlus: Scored[] = [];
  const others = shortlist(ranking(type), places);
  let [passed, ungraded] = [0, 0];
  for (const snapshot of snapshots) {
    const rubric = rubrics(snapshot.figures);
    if (!admits(rubric, snapshot)) continue;
    passed++;
    const graded = gradeDisputed(rubric, snapshot);
    if (!graded.graded) ungraded++;
    else if (graded.aPlus) aPlus.push({ snapshot, graded });
    else others.offer({ snapshot, graded });
  }
  return {
    ...provenance,
    type,
    conditions,
    settings,
    lookedAt: universe.lookedAt ?? snapshots.length,
    ruledOut: (universe.lookedAt ?? snapshots.length) - snapshots.length,
    passed,
    ungraded,
    aPlus: aPlus.sort(ranking(type)),
    others: others.best(),
  };
}

export function screen(type: AssetType, universe: Universe, request: ScreenRequest): Screen {
  const admits = admission(type, request);
  const inSector = request.sector === undefined ? undefined : sectorFilter(type, universe, request.sector);
  return rank(
    type,
    universe,
    request,
    (rubric, snapshot) => (inSector?.(snapshot) ?? true) && admits(rubric, snapshot.figures),
    LIMITS.discoveryResults,
  );
}

/** Every asset that can be graded, with no bounds or filters. */
export function gradeAll(type: AssetType, universe: Universe, settings: Settings): Screen {
  return rank(type, universe, { settings }, () => true, Number.POSITIVE_INFINITY);
}

export interface Group {
  name: string;
  members: Scored[];
}

/** In the order of each group's best member. */
export function groupsOf({ type, aPlus }: Screen): Group[] {
  const groups = groupBy(aPlus, ({ snapshot }) => type.group?.(snapshot.figures) ?? '');
  return [...groups].map(([name, members]) => ({ name, members }));
}
