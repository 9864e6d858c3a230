import type { Scope } from '../../core/scope.ts';
import type { Services } from '../../core/services.ts';
import { memoized } from '../../lib/collections.ts';
import { addDays, addMonths, dateOf, fromDay, type IsoDate, toDay } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import { LIMITS } from '../../lib/limits.ts';
import { notGraded } from '../../market/market.ts';
import type { Asset, ReadOptions, Timeline } from '../../market/provider.ts';
import { asHeavyWork, pause } from '../../runtime/event-loop.ts';
import type { Grade } from '../../scoring/grades.ts';
import { METHOD_VERSION } from '../../scoring/method.ts';
import { TYPE_NAMES, typeNamed } from '../../scoring/registry.ts';
import { indexAt } from '../../scoring/series.ts';
import type { Settings } from '../../scoring/settings.ts';
import { applyProfile, NO_CHOICES } from '../../store/criteria.ts';
import { type Alert, alertOf, isStatusChange } from './alert.ts';
import { allCriteriaKey, criteriaKey } from './basis.ts';
import { observer } from './observe.ts';
import { type AlertState, advance } from './rule.ts';
import { entriesOf } from './watchlist.ts';

const REPLAYED_MONTHS = 24;

export interface GradeHistory {
  asset: Asset;
  /** The first date of what was recorded while this channel watched the asset. Anything earlier is replayed from past data. */
  recordedFrom?: IsoDate;
  /** Firm grades, oldest first. */
  points: { date: IsoDate; score: number; grade: Grade; method: number }[];
  /** Gains and losses of A+ status, oldest first. */
  changes: Alert[];
  settings: Settings;
}

export const datesOf = ({ prices }: Timeline): IsoDate[] => Array.from(prices.closes.days, fromDay);

/** What a watch would have seen, had it been checked at each close between two dates. */
export async function replay(
  asset: Asset,
  timeline: Timeline,
  settings: Settings,
  from: IsoDate,
  to: IsoDate,
): Promise<GradeHistory> {
  const observe = observer(settings, []);
  const gradeHistory: GradeHistory = { asset, points: [], changes: [], settings };
  let state: AlertState = { firmOn: from };
  for (const date of datesOf(timeline)) {
    if (date < from || date > to) continue;
    await pause();
    const reading = timeline.at(date);
    const seen = reading && observe(reading, state);
    if (!seen?.firm) continue;
    const next = advance(state, seen, date);
    state = next.state;
    gradeHistory.points.push({
      date,
      score: seen.firmGrade.score,
      grade: seen.firmGrade.grade,
      method: METHOD_VERSION,
    });
    for (const event of next.events)
      if (event.kind === 'status' || event.kind === 'rebased')
        gradeHistory.changes.push(alertOf(event, asset, settings, date));
  }
  return gradeHistory;
}

const replaysInHand = memoized((_services: Services) => new Map<string, Promise<GradeHistory>>());

/** Callers who want the same replay at the same time share one. None is kept, since a vendor may correct its past data. */
function sharedReplay(services: Services, ...request: Parameters<typeof replay>): Promise<GradeHistory> {
  const [asset, , settings, from, to] = request;
  const [inHand, key] = [replaysInHand(services), JSON.stringify([asset, settings, from, to])];
  const replaying = inHand.get(key) ?? asHeavyWork(() => replay(...request)).finally(() => inHand.delete(key));
  inHand.set(key, replaying);
  return replaying;
}

/** A channel sees only its own record, so no one learns from it what others watch. */
export async function gradeHistoryOf(
  services: Services,
  scope: Pick<Scope, 'space' | 'channel'>,
  asset: Asset,
  options: ReadOptions,
): Promise<GradeHistory> {
  const { store, market, config } = services;
  const settings = applyProfile(config.settings, await store.criteria.profileOf(scope.space));
  const [entry] = await entriesOf(store, scope.channel, asset.id);
  const until = options.asOf ?? dateOf(services.now());
  const keys = [criteriaKey(settings, asset.type), allCriteriaKey(settings)];
  const points = (entry ? await store.history.grades(asset.id, keys, entry.addedOn) : [])
    .filter(({ date }) => date <= until)
    .map(({ date, score, grade, method }) => ({ date, score, grade: grade as Grade, method }));
  const changes = (entry ? await store.history.changes<Alert>(scope.channel, { assetId: asset.id }) : []).filter(
    (alert) => isStatusChange(alert) && alert.date <= until,
  );
  const [recordedFrom] = [points[0]?.date, changes[0]?.date].filter((date) => date !== undefined).sort();
  const start = addMonths(points.at(-1)?.date ?? until, -REPLAYED_MONTHS);
  if (recordedFrom && recordedFrom <= start) return { asset, recordedFrom, points, changes, settings };

  // A record stands on its own when past data cannot be had.
  const timeline = await market.timeline(asset, options).catch((error: unknown) => {
    if (!recordedFrom || !(error instanceof UserError)) throw error;
  });
  const lastDay = timeline?.prices.closes.days[indexAt(timeline.prices.closes, toDay(until))];
  const end = lastDay === undefined ? undefined : fromDay(lastDay);
  const refusal = end && typeNamed(asset.type).refusal?.(timeline?.at(end)?.snapshot.figures ?? {});
  if (refusal && !recordedFrom) throw notGraded(asset.symbol, refusal);
  const replayed =
    timeline && end
      ? await sharedReplay(
          services,
          asset,
          timeline,
          settings,
          addMonths(end, -REPLAYED_MONTHS),
          recordedFrom ? addDays(recordedFrom, -1) : end,
        )
      : undefined;
  if (recordedFrom)
    return {
      asset,
      recordedFrom,
      points: [...(replayed?.points ?? []), ...points],
      changes: [...(replayed?.changes ?? []), ...changes],
      settings,
    };
  if (replayed && replayed.points.length > 1) return replayed;
  const advice = entry
    ? 'It is watched, so its record starts with its first firm grade.'
    : `/watch add ${asset.symbol} starts a record.`;
  throw new UserError(
    `There are no firm past grades for ${asset.symbol}: the data has no history for them. ${advice}`,
    'not_found',
  );
}

/**
 * Grades are recorded under their criteria, and users can make up any number of those. This keeps each asset's records
 * under all criteria that are in force, and under the few that were last given up, in case someone returns to them.
 */
export async function dropRetiredGrades({ store: { criteria, history }, config }: Services): Promise<void> {
  const inForce = new Set<string>();
  for (const profile of [NO_CHOICES, ...(await criteria.profiles())]) {
    await pause();
    const settings = applyProfile(config.settings, profile);
    for (const type of TYPE_NAMES) inForce.add(criteriaKey(settings, type));
    inForce.add(allCriteriaKey(settings));
  }
  for (let asset = await history.assetAfter(''); asset; asset = await history.assetAfter(asset)) {
    await pause();
    const retired = (await history.criteriaOf(asset)).filter((key) => !inForce.has(key));
    await history.dropGrades(asset, retired.slice(LIMITS.retiredCriteria));
  }
}
