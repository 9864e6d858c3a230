import type { Services } from '../../core/services.ts';
import { groupBy } from '../../lib/collections.ts';
import type { IsoDate } from '../../lib/dates.ts';
import { dateOf } from '../../lib/dates.ts';
import { ignoreUserError } from '../../lib/errors.ts';
import { Urgency } from '../../market/http/urgency.ts';
import type { Asset, Reading, ReadOptions } from '../../market/provider.ts';
import { mapSideBySide, mapWithPauses, pause } from '../../runtime/event-loop.ts';
import { roundScore } from '../../scoring/grades.ts';
import { traitsOf, typeNamed } from '../../scoring/registry.ts';
import type { Settings } from '../../scoring/settings.ts';
import { applyProfile } from '../../store/criteria.ts';
import type { GradePoint } from '../../store/history.ts';
import type { Store } from '../../store/store.ts';
import type { WatchGroup } from '../../store/watches.ts';
import { foldAlike } from '../discover/listing.ts';
import { type Alert, alertOf, isLetterChange } from './alert.ts';
import { identityKey, isAnother, updated } from './identity.ts';
import { followsLeap, noteCheck, unpricedTypes } from './last-check.ts';
import type { Observe } from './observe.ts';
import { observer, readCompleted } from './observe.ts';
import { rewind, rewoundState } from './rewind.ts';
import type { Observation } from './rule.ts';
import { type AlertState, advance } from './rule.ts';
import { tell } from './subscription.ts';
import { type GradesSpec, grades } from './triggers/grades.ts';

const ANY_LETTER = JSON.stringify({ changes: 'any' } satisfies GradesSpec);
const MOST_ALTERNATIVES = 3;

interface Move {
  group: WatchGroup;
  state: string;
  asset: string;
  alerts: Alert[];
  point?: GradePoint;
}

export interface CheckSummary {
  assets: number;
  /** Assets with no firm grade this time. */
  unread: number;
  messages: number;
}

async function readAll(
  services: Services,
  assets: readonly Asset[],
  options: ReadOptions,
): Promise<Map<string, Reading | string>> {
  const readings = new Map<string, Reading | string>();
  await mapSideBySide(assets, async (asset) => {
    options.signal?.throwIfAborted();
    readings.set(identityKey(asset), await readCompleted(services, asset, options));
    options.progress?.(`Checked ${readings.size} of ${assets.length}`);
  });
  return readings;
}

/** Current A+ assets of the same type. Only a cached screen is used, so that an alert never waits for one. */
async function alternativesTo(
  { discovery }: Services,
  asset: Asset,
  settings: Settings,
  options: ReadOptions,
): Promise<Alert['alternatives']> {
  try {
    const { aPlus, origin } = await discovery.screen(
      typeNamed(asset.type),
      { settings },
      { ...options, cachedOnly: true },
    );
    return [...foldAlike(origin.builtIn ? [] : aPlus, true).keys()]
      .filter(({ snapshot }) => snapshot.asset.id !== asset.id)
      .slice(0, MOST_ALTERNATIVES)
      .map(({ snapshot: { asset: other }, graded }) => ({
        id: other.id,
        symbol: other.symbol,
        score: roundScore(graded.score, settings.aPlusThreshold, 3),
      }));
  } catch (error) {
    return ignoreUserError(error);
  }
}

/** Stores the moves and queues their messages. The caller makes it one transaction, so neither exists without the other. */
async function commit(store: Store, moves: readonly Move[]): Promise<number> {
  const { watches, history } = store;
  const moved: Move[] = [];
  for (const move of moves) {
    await pause();
    if (await watches.compareAndSetState(move.group, move.state, move.asset)) moved.push(move);
  }
  await history.addGrades(moved.flatMap(({ point }) => point ?? []));

  const eventful = new Map(
    moved.filter(({ alerts }) => alerts.length > 0).map(({ group, alerts }) => [group.id, alerts]),
  );
  const texts = new Map([...eventful.values()].flat().map((alert) => [alert, JSON.stringify(alert)]));
  // Most changes are of the letter alone, and few channels ask for those.
  const byAudience = groupBy([...eventful.keys()], (id) => (eventful.get(id)?.every(isLetterChange) ? 'some' : 'all'));
  const watchers = [
    ...(await watches.watchers(byAudience.get('all') ?? [], grades.kind)),
    ...(await watches.watchers(byAudience.get('some') ?? [], grades.kind, ANY_LETTER)),
  ];
  const news = watchers.map(({ track_id, channel, paused, spec }) => ({
    channel,
    paused,
    alerts: (eventful.get(track_id) ?? []).filter((alert) => spec === ANY_LETTER || (spec && !isLetterChange(alert))),
  }));
  await history.addChanges(
    news.flatMap(({ channel, paused, alerts }) =>
      alerts.map((alert) => ({
        channel,
        asset_id: alert.asset?.id ?? '',
        date: alert.date,
        alert: paused ? JSON.stringify({ ...alert, paused: true }) : (texts.get(alert) as string),
      })),
    ),
  );
  const told = await tell(store, news);

  // Groups of one asset under the same criteria are merged once their states match, so later checks do less work.
  const firsts = new Map<string, string>();
  for (const { group, state, asset } of moved) {
    await pause();
    const key = [identityKey(JSON.parse(asset) as Asset), group.profile, state].join('\n');
    const first = firsts.get(key);
    if (first) await watches.mergeGroup(group.id, first);
    else firsts.set(key, group.id);
  }
  return told.length;
}

/** One watched asset's next state, with what must be told of it. */
export function advanceWatch(
  watch: { asset: Asset; state: AlertState },
  reading: Reading | string,
  observe: Observe,
  settings: Settings,
  today: IsoDate,
  now: number,
): { asset: Asset; state: AlertState; alerts: Alert[]; firm: boolean; point?: GradePoint } {
  const [pinned, before] = [watch.asset, rewoundState(watch.state, now)];
  const found =
    typeof reading === 'string' || reading.origin.builtIn || reading.origin.fallback ? pinned : reading.snapshot.asset;
  const replaced = isAnother(pinned, found);
  const asset = replaced ? pinned : updated(pinned, found);
  const reason = `its ticker has passed from ${pinned.name} to ${found.name}. To watch that instead, remove it and add it again`;
  const seen: Observation = replaced ? { firm: false, reason, urgent: true } : observe(reading, before);
  const { state, events } = advance(before, seen, today);
  // Members know a stock by its ticker. A coin's symbol is only a label, and is changed without a message.
  if (asset.symbol !== pinned.symbol && !traitsOf(asset.type).onChain)
    events.unshift({ kind: 'renamed', from: pinned.symbol });
  const exact = seen.firm && !seen.firmGrade.missing ? seen : undefined;
  return {
    firm: seen.firm,
    state,
    asset,
    alerts: events.map((event) => alertOf(event, asset, settings, today)),
    point: exact && {
      asset_id: asset.id,
      criteria: exact.basis.criteria,
      method: exact.basis.method,
      date: exact.firmGrade.date,
      score: exact.firmGrade.score,
      grade: exact.firmGrade.grade,
    },
  };
}

/** One check of every watchlist. Each asset is read once, and the model is never called. */
export async function checkWatches(services: Services, given: ReadOptions = {}): Promise<CheckSummary> {
  const { store, config, now } = services;
  const options = { ...given, background: true, urgency: new Urgency('watch') };
  const [started, today] = [now(), options.asOf ?? dateOf(now())];
  await rewind(store, started);
  // After downtime or under a wrong clock every price looks old, which is no news of any asset.
  const quiet = await followsLeap(store, started);
  const groups = await mapWithPauses(await store.watches.groups(), (group) => ({
    group,
    asset: JSON.parse(group.asset) as Asset,
  }));
  const assets = new Map(groups.map(({ asset }) => [identityKey(asset), asset]));
  const readings = await readAll(services, [...assets.values()], options);

  const moves: Move[] = [];
  const unread = new Set<string>();
  for (const [profile, members] of groupBy(groups, ({ group }) => group.profile)) {
    const settings = applyProfile(config.settings, profile);
    const plain = observer(settings, config.providers);
    const observe: Observe = quiet ? (reading, state) => ({ ...plain(reading, state), quiet }) : plain;
    for (const { group, asset } of members) {
      await pause();
      const watch = { asset, state: JSON.parse(group.state) as AlertState };
      const next = advanceWatch(
        watch,
        readings.get(identityKey(asset)) as Reading | string,
        observe,
        settings,
        today,
        now(),
      );
      const move = { ...next, group, state: JSON.stringify(next.state), asset: JSON.stringify(next.asset) };
      if (!move.firm) unread.add(asset.id);
      if (move.state === group.state && move.asset === group.asset) continue;
      for (const alert of move.alerts)
        if (alert.kind === 'a_plus_lost') alert.alternatives = await alternativesTo(services, asset, settings, options);
      moves.push(move);
    }
  }
  const unpriced = unpricedTypes(
    [...assets].map(([key, asset]) => ({ asset, reading: readings.get(key) as Reading | string })),
  );
  const messages = await store.transaction(async (inside) => {
    await noteCheck(inside, started, unpriced);
    return commit(inside, moves);
  });
  return { assets: new Set(groups.map(({ asset }) => asset.id)).size, unread: unread.size, messages };
}
