import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { dateOf } from '../lib/dates.ts';
import { UserError } from '../lib/errors.ts';
import type { Asset, Reading, ReadOptions } from '../market/provider.ts';
import { roundScore } from '../scoring/grades.ts';
import { typeNamed } from '../scoring/registry.ts';
import type { Settings } from '../scoring/settings.ts';
import type { Services } from '../services.ts';
import { applyProfile } from '../store/criteria.ts';
import type { GradePoint } from '../store/history.ts';
import type { Store } from '../store/store.ts';
import type { Track } from '../store/watches.ts';
import { type Alert, alertOf, isLetterChange, type Notice } from './alert.ts';
import { FEED_PREFIX, type FeedStep, feedSteps } from './feeds.ts';
import { observer, readCompleted } from './observe.ts';
import { advance, type TrackState } from './rule.ts';

const READS_AT_ONCE = 16;
const MOST_ALTERNATIVES = 3;

interface Move {
  track: Track;
  state: string;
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
  const waiting = assets.values();
  const reader = async (): Promise<void> => {
    for (const asset of waiting) {
      options.signal?.throwIfAborted();
      readings.set(asset.id, await readCompleted(services, asset, options));
      options.progress?.(`Checked ${readings.size} of ${assets.length}`);
      // A cached read never waits on the network, so without this yield the check would block every command.
      await yieldToEventLoop();
    }
  };
  await Promise.all(Array.from({ length: READS_AT_ONCE }, reader));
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
    return (origin.builtIn ? [] : aPlus)
      .filter(({ snapshot }) => snapshot.asset.id !== asset.id)
      .slice(0, MOST_ALTERNATIVES)
      .map(({ snapshot: { asset: other }, graded }) => ({
        id: other.id,
        symbol: other.symbol,
        score: roundScore(graded.score, settings.aPlusThreshold, 3),
      }));
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

/** Stores the moves and queues their messages. The caller makes it one transaction, so neither exists without the other. */
async function commit(
  { watches, history, states, outbox }: Store,
  moves: readonly Move[],
  feeds: readonly FeedStep[],
): Promise<number> {
  const moved: Move[] = [];
  for (const move of moves) if (await watches.compareAndSetTrack(move.track, move.state)) moved.push(move);
  await history.addGrades(moved.flatMap(({ point }) => point ?? []));

  const inboxes = new Map<string, Alert[]>();
  const tell = (channel: string, alert: Alert): void =>
    void (inboxes.get(channel)?.push(alert) ?? inboxes.set(channel, [alert]));
  const eventful = new Map(
    moved.filter(({ alerts }) => alerts.length > 0).map(({ track, alerts }) => [track.id, alerts]),
  );
  const texts = new Map([...eventful.values()].flat().map((alert) => [alert, JSON.stringify(alert)]));
  const changes = (await watches.watchers([...eventful.keys()])).flatMap(({ track_id, channel, paused, any_letter }) =>
    (eventful.get(track_id) ?? [])
      .filter((alert) => any_letter || !isLetterChange(alert))
      .map((alert) => {
        if (!paused) tell(channel, alert);
        return { channel, asset_id: alert.asset?.id ?? '', date: alert.date, alert: texts.get(alert) as string };
      }),
  );
  await history.addChanges(changes);

  for (const { key, from, to, channels, alerts } of feeds) {
    if (to === undefined || to === from || !(await states.compareAndSet(key, from, to))) continue;
    for (const channel of channels) {
      const told = new Set(inboxes.get(channel)?.map((alert) => alert.asset?.id));
      for (const alert of alerts) if (!alert.asset || !told.has(alert.asset.id)) tell(channel, alert);
    }
  }
  await states.forget(
    FEED_PREFIX,
    feeds.map(({ key }) => key),
  );
  await outbox.add(
    [...inboxes].map(([channel, alerts]) => ({ channel, notice: { kind: 'alerts', alerts } satisfies Notice })),
  );

  // Tracks of one asset under the same criteria are merged once their states match, so later checks do less work.
  const firsts = new Map<string, string>();
  for (const { track, state } of moved) {
    const key = `${track.asset_id}\n${track.profile}\n${state}`;
    const first = firsts.get(key);
    if (first) await watches.mergeTrack(track.id, first);
    else firsts.set(key, track.id);
  }
  return inboxes.size;
}

/** One check of every watchlist and feed. Each asset is read once, and the model is never called. */
export async function checkWatches(services: Services, given: ReadOptions = {}): Promise<CheckSummary> {
  const { store, config } = services;
  const options = { ...given, background: true };
  const today = options.asOf ?? dateOf(services.now());
  const tracks = await store.watches.tracks();
  const assets = new Map(tracks.map((track) => [track.asset_id, JSON.parse(track.asset) as Asset]));
  const readings = await readAll(services, [...assets.values()], options);

  const moves: Move[] = [];
  const unread = new Set<string>();
  for (const profile of new Set(tracks.map((track) => track.profile))) {
    const settings = applyProfile(config.settings, profile);
    const observe = observer(settings, config.providers);
    for (const track of tracks.filter((each) => each.profile === profile)) {
      const asset = assets.get(track.asset_id) as Asset;
      const seen = observe(readings.get(asset.id) as Reading | string);
      if (!seen.firm) unread.add(asset.id);
      const next = advance(JSON.parse(track.state) as TrackState, seen, today);
      const state = JSON.stringify(next.state);
      if (state === track.state) continue;
      const alerts = next.events.map((event) => alertOf(event, asset, settings, today));
      for (const alert of alerts)
        if (alert.kind === 'a_plus_lost') alert.alternatives = await alternativesTo(services, asset, settings, options);
      const point = seen.firm
        ? {
            asset_id: asset.id,
            criteria: seen.basis.criteria,
            method: seen.basis.method,
            date: seen.firmGrade.date,
            score: seen.firmGrade.score,
            grade: seen.firmGrade.grade,
          }
        : undefined;
      moves.push({ track, state, alerts, point });
    }
  }
  const feeds = await feedSteps(services, options);
  return {
    assets: assets.size,
    unread: unread.size,
    messages: await store.transaction((inside) => commit(inside, moves, feeds)),
  };
}
