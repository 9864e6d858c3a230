import { parseClauses } from '../fields/conditions.ts';
import type { Evaluated } from '../fields/expression.ts';
import { passesGraded, passesUngraded, type Query, type QueryText, queryOf } from '../fields/query.ts';
import { groupBy } from '../lib/collections.ts';
import { LIMITS } from '../lib/limits.ts';
import type { Snapshot, Universe } from '../market/provider.ts';
import { runAtOnce, type Steps } from '../runtime/event-loop.ts';
import type { AssetType } from '../scoring/asset-type.ts';
import { check } from '../scoring/checklist.ts';
import { gradeDisputed } from '../scoring/disputes.ts';
import { EPSILON } from '../scoring/grades.ts';
import { type Conditions, conditionsOf } from '../scoring/regime.ts';
import { type Rubric, type Rubrics, rubricsFor } from '../scoring/rubric.ts';
import { type Overrides, type Settings, withOverrides } from '../scoring/settings.ts';
import type { Scored } from './assess.ts';
import { describeCoverage } from './coverage.ts';
import { graderFor, keptGrader } from './grader.ts';
import { ranking, shortlist, sorting } from './ranking.ts';
import { type Described, type Searched, sectorFilter } from './sectors.ts';

const ASSETS_A_STEP = 500;

export interface ScreenRequest extends QueryText {
  settings: Settings;
  /** Criteria given with the request. Each is a hard filter. */
  criteria?: Overrides;
  regions?: readonly string[];
  sector?: string;
  /** The ids of assets to leave out. */
  exclude?: readonly string[];
  /** Makes every criterion a filter. */
  strict?: boolean;
  /** How many matches will be shown. A provider that must fetch each asset reads no more than it needs for them. */
  shown?: number;
}

export interface Match extends Scored {
  /** One for each of the query's columns. */
  values: Evaluated[];
  /** The labels of metrics that passed a criterion without being measured. */
  unmeasured: string[];
}

export interface Screen extends Omit<Universe, 'snapshots' | 'bulkMatches'> {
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
  /** The conditions, the sorting and the name. It is absent where only the A+ assets were asked for. */
  query?: Query;
  /** The names of the criteria that excluded assets. */
  filters: readonly string[];
  /** What passed, in the order asked for, or as many as can be listed. */
  matches: Match[];
  /** How many passed, listed or not. */
  total: number;
  /** Which assets were searched and which were left out, in whole sentences. */
  coverage: string;
  /** The request's criteria changed the score of a match. */
  rescaled: boolean;
}

export function regionsOf(type: AssetType, { regions, settings, criteria }: ScreenRequest): readonly string[] {
  const required = { ...settings.overrides, ...criteria }[`${type.name}_required_regions`];
  return regions ?? (typeof required === 'object' && required.length > 0 ? required : settings.regions);
}

/**
 * The criteria that exclude: those that bound the universe, and the request's hard filters. A condition on a bound's
 * own metric replaces it, or `size<500m` could find nothing.
 */
export function filtersOf(type: AssetType, request: ScreenRequest): string[] {
  const { criteria = {}, strict } = request;
  const conditioned = queryOf(type, request)?.conditions.map(({ expression }) => expression.name) ?? [];
  return Object.entries(type.criteria)
    .filter(
      ([name, { bounds, metric }]) =>
        strict || (bounds && !conditioned.includes(metric)) || `${type.name}_${name}` in criteria,
    )
    .map(([name]) => name);
}

/** Which assets a screen considers, before any condition. */
interface Admission {
  filters: readonly string[];
  /** A criterion on a metric for which `isPending` holds is not applied, since that figure is yet to be fetched. */
  admits(rubric: Rubric, snapshot: Described, isPending?: (metric: string) => boolean): boolean;
}

export function admission(type: AssetType, universe: Searched, request: ScreenRequest): Admission {
  const regions = regionsOf(type, request);
  const filters = filtersOf(type, request);
  const inSector = request.sector === undefined ? undefined : sectorFilter(type, universe, request.sector);
  // `sector!=` leaves out just what `sector=` would find.
  const shunned = parseClauses(request.where ?? '')
    .filter(({ name, operator }) => operator === '!=' && name.toLowerCase() === 'sector')
    .flatMap(({ value }) => value.split(',').map((sector) => sectorFilter(type, universe, sector, false)));
  return {
    filters,
    admits(rubric, snapshot, isPending) {
      const { figures } = snapshot;
      return (
        (inSector?.(snapshot) ?? true) &&
        !shunned.some((isIn) => isIn(snapshot)) &&
        !request.exclude?.includes(snapshot.asset.id) &&
        (typeof figures.region !== 'string' || regions.includes(figures.region)) &&
        filters.every(
          (name) => check(rubric, name, figures)?.verdict !== 'fail' || isPending?.(type.criteria[name]?.metric ?? ''),
        )
      );
    },
  };
}

/** The labels of the metrics by which an asset passed a criterion only because they are unknown or do not apply. */
export function unmeasuredOf({ graded: { rubric, figures } }: Scored, filters: readonly string[]): string[] {
  return filters.flatMap((name) => {
    const found = check(rubric, name, figures);
    const untested = found?.verdict === 'not measured' || found?.verdict === 'not applicable';
    return untested ? (rubric.type.metrics[found.criterion.metric]?.label ?? []) : [];
  });
}

function isRescaled(matches: readonly Scored[], usual: Rubrics): boolean {
  return matches.some(({ snapshot, graded }) => {
    const without = gradeDisputed(usual(snapshot.figures), snapshot);
    return without.graded && Math.abs(without.score - graded.score) > EPSILON;
  });
}

function* rank(
  type: AssetType,
  universe: Universe,
  request: ScreenRequest,
  { filters, admits }: Admission,
  places: number,
): Steps<Screen> {
  const { snapshots, bulkMatches, ...provenance } = universe;
  const settings = withOverrides(request.settings, request.criteria ?? {});
  const conditions = conditionsOf(universe.macro.indicators);
  const hasCriteria = Object.keys(request.criteria ?? {}).length > 0;
  const { rubrics, gradeOf } = hasCriteria
    ? graderFor(type, settings, conditions)
    : keptGrader(snapshots, type, settings, conditions);
  const query = queryOf(type, request);
  const admitted: Snapshot[] = [];
  const aPlus: Scored[] = [];
  const others = shortlist(ranking(type), places);
  const sorted = query?.sort && shortlist(sorting(type, query), places);
  const ungraded: string[] = [];
  let total = 0;
  let seen = 0;
  for (const snapshot of snapshots) {
    if (++seen % ASSETS_A_STEP === 0) yield;
    if (!admits(rubrics(snapshot.figures), snapshot)) continue;
    admitted.push(snapshot);
    if (query && !passesUngraded(query, snapshot)) continue;
    const graded = gradeOf(snapshot);
    if (!graded.graded) ungraded.push(snapshot.asset.symbol);
    if (!graded.graded || (query && !passesGraded(query, snapshot, graded))) continue;
    total++;
    const scored = { snapshot, graded };
    if (graded.aPlus) aPlus.push(scored);
    else others.offer(scored);
    sorted?.offer(scored);
  }
  yield;
  aPlus.sort(ranking(type));
  const best = sorted?.best() ?? [...aPlus, ...others.best()].slice(0, LIMITS.discoveryResults);
  const filtered = hasCriteria || Boolean(request.regions ?? request.sector ?? request.strict ?? request.exclude);
  return {
    ...provenance,
    type,
    conditions,
    settings,
    query,
    filters,
    lookedAt: universe.lookedAt ?? snapshots.length,
    ruledOut: (universe.lookedAt ?? snapshots.length) - snapshots.length,
    passed: total + ungraded.length,
    ungraded: ungraded.length,
    aPlus,
    others: others.best(),
    matches: best.map((scored) => ({
      ...scored,
      values: query?.columns.map((column) => column.evaluate(scored)) ?? [],
      unmeasured: unmeasuredOf(scored, filters),
    })),
    total: Math.max(total, bulkMatches ?? 0),
    coverage: describeCoverage(rubrics({}), filters, { universe, admitted, filtered, ungraded }, query),
    rescaled: hasCriteria && isRescaled(best, rubricsFor(type, request.settings, conditions)),
  };
}

export function screening(type: AssetType, universe: Universe, request: ScreenRequest): Steps<Screen> {
  return rank(type, universe, request, admission(type, universe, request), LIMITS.discoveryResults);
}

/** For a universe of the few assets that a live search has read. A whole market is screened with pauses. */
export const screen = (type: AssetType, universe: Universe, request: ScreenRequest): Screen =>
  runAtOnce(screening(type, universe, request));

/** Every asset that can be graded, with no bounds or filters. */
export function gradeAll(type: AssetType, universe: Universe, settings: Settings): Screen {
  return runAtOnce(rank(type, universe, { settings }, { filters: [], admits: () => true }, Number.POSITIVE_INFINITY));
}

/** Like `screen`, with every asset listed among `others`. */
export function gradeWithinBounds(type: AssetType, universe: Universe, request: ScreenRequest): Screen {
  return runAtOnce(rank(type, universe, request, admission(type, universe, request), Number.POSITIVE_INFINITY));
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
