import { LRUCache } from 'lru-cache';
import type { Config } from '../../../config.ts';
import { DAY_MS, HOUR_MS, isFuture } from '../../../lib/dates.ts';
import { showAge } from '../../../lib/format.ts';
import { hashOf } from '../../../lib/hash.ts';
import { LIMITS } from '../../../lib/limits.ts';
import { ignoreDiskFull } from '../../../runtime/database-failure.ts';
import { METHOD_VERSION } from '../../../scoring/method.ts';
import { type SharedOptions, SharedRuns } from '../../http/shared-runs.ts';
import { outage, type ProviderDeps } from '../../http/transport.ts';
import { isOutage } from '../../market.ts';
import type { ReadOptions, SearchOptions, Universe } from '../../provider.ts';
import { lastClosingTime, lastCompletedDay } from '../../sessions.ts';
import type { FunnelResult } from './funnel.ts';

/**
 * The background refresh replaces a result after each close, and at this age, well before a user would have to wait
 * for a new one. Between closes it finds the prices in the cache.
 */
const REFRESH_HOURS = 6;

/** A result that an outage left a gap in is replaced sooner: by the next refresh, or for a user where there is none. */
const FLAWED_MS = { background: HOUR_MS / 3, user: HOUR_MS };

const isFlawed = ({ skipped, macro, snapshots }: Universe): boolean =>
  Boolean(skipped ?? macro.gaps) || snapshots.some(({ gaps }) => gaps);

interface Kept {
  universe: Universe;
  at: number;
}

type RunFunnel = (options: ReadOptions) => Promise<FunnelResult>;

/** Keeps each funnel's result, in memory and in the database. */
export class UniverseCache {
  readonly #config: Config;
  readonly #deps: ProviderDeps;
  readonly #memory: LRUCache<string, Kept> = new LRUCache({ max: 12 });
  readonly #runs: SharedRuns<Universe> = new SharedRuns();

  constructor(config: Config, deps: ProviderDeps) {
    this.#config = config;
    this.#deps = deps;
  }

  async #kept(key: string, freshAfter: number): Promise<Kept | undefined> {
    const known = this.#memory.get(key);
    if (known && known.at >= freshAfter && !isFuture(known.at, this.#deps.now())) return known;
    // Another process may have refreshed it.
    const stored = await this.#deps.store.cache.get<Universe>(key);
    const kept = stored && { universe: stored.value, at: stored.storedAt };
    if (kept) this.#memory.set(key, kept);
    return kept;
  }

  /** The run ends early when its callers leave, its time is up or the app closes. */
  async #refresh(key: string, options: SharedOptions, run: RunFunnel): Promise<Universe> {
    const { now, store, closed, pace } = this.#deps;
    const stop = new AbortController();
    const end = (): void => stop.abort();
    const timer = setTimeout(end, this.#config.DISCOVERY_TIMEOUT_SECONDS * 1000 * pace);
    // A user who joins a background search gets the full time.
    const stopListening = options.urgency.onRise(() => timer.refresh());
    for (const signal of [closed, options.signal]) signal.addEventListener('abort', end);
    try {
      const result = await run({ ...options, signal: stop.signal });
      const universe = { ...result, version: `${key}:${now()}:${result.snapshots.length}` };
      // An unfinished run is not cached. The data that it fetched is, so the next run resumes from there.
      if (!result.origin.fallback) {
        await store.cache.set(key, universe, LIMITS.staleDataDays * DAY_MS).catch(ignoreDiskFull);
        this.#memory.set(key, { universe, at: now() });
      }
      return universe;
    } finally {
      stopListening();
      clearTimeout(timer);
      closed.removeEventListener('abort', end);
    }
  }

  /** The kept result while it is fresh, else that of a new run. In an outage, an older result stands in. */
  async get(type: string, options: SearchOptions, run: RunFunnel): Promise<Universe | undefined> {
    const { DISCOVERY_CACHE_TTL_HOURS: hours, DISCOVERY_LISTS_DIR: lists, providers } = this.#config;
    const { prefilter, background, cachedOnly } = options;
    const closedBy = cachedOnly ? undefined : options.closedBy;
    const now = this.#deps.now();
    const key = `universe:${type}:${hashOf([METHOD_VERSION, prefilter?.key, providers, lists, closedBy])}`;
    const isRefresh = background && !cachedOnly && !closedBy;
    const lifetime = (isRefresh ? Math.min(REFRESH_HOURS, hours / 2) : hours) * HOUR_MS;
    const lastClose = isRefresh ? lastClosingTime(type, lastCompletedDay(type, now)) : 0;
    const freshAfter = Math.max(now - lifetime, lastClose);
    const kept = await this.#kept(key, freshAfter);
    const flawedMs =
      kept && !cachedOnly && isFlawed(kept.universe) ? FLAWED_MS[background ? 'background' : 'user'] : lifetime;
    if (kept && kept.at >= Math.max(freshAfter, now - flawedMs)) return kept.universe;
    if (cachedOnly) return undefined;
    try {
      const maxAgeMs = Math.min(lifetime, REFRESH_HOURS * HOUR_MS);
      const running = this.#runs.join(key, { ...options, maxAgeMs }, (shared) => this.#refresh(key, shared, run));
      // The run may be a background one, which would wait out every time-out on a silent network.
      return await (background
        ? running
        : this.#deps.offline.within(running, () => outage('Live data', 'no connection')));
    } catch (error) {
      if (!isOutage(error) || !kept) throw error;
      const warnings = [`${error.message} These results are ${showAge(now - kept.at)} old.`];
      return { ...kept.universe, origin: { ...kept.universe.origin, fallback: true, warnings } };
    }
  }
}
