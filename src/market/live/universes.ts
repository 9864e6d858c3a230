import { createHash } from 'node:crypto';
import type { Config } from '../../config.ts';
import { ignoreDiskFull } from '../../disk-full.ts';
import { LIMITS } from '../../limits.ts';
import { Lru } from '../../lru.ts';
import { DAY_MS } from '../../scoring/dates.ts';
import type { Wiring } from '../http/transport.ts';
import { isOutage } from '../market.ts';
import type { Ask, Sieve, Universe } from '../provider.ts';
import type { Harvest } from './funnel.ts';
import { showAge } from './inquiry.ts';

const HOUR_MS = 3_600_000;
/** The background refresh replaces a result of this age, well before a user would have to wait for a new one. */
const REFRESH_HOURS = 6;

interface Kept {
  universe: Universe;
  at: number;
}

interface Running {
  callers: Set<Ask>;
  stop: AbortController;
  result: Promise<Universe>;
}

export type Run = (toleranceMs: number, stop: AbortSignal, progress: (text: string) => void) => Promise<Harvest>;

/** Keeps each funnel's result, and lets callers that want the same one share a run. */
export class Universes {
  readonly #config: Config;
  readonly #wiring: Wiring;
  readonly #memory: Lru<Kept> = new Lru(12);
  readonly #running: Map<string, Running> = new Map();

  constructor(config: Config, wiring: Wiring) {
    this.#config = config;
    this.#wiring = wiring;
  }

  async #kept(key: string, freshAfter: number): Promise<Kept | undefined> {
    const known = this.#memory.get(key);
    if (known && known.at >= freshAfter) return known;
    // Another process may have refreshed it.
    const stored = await this.#wiring.store.cache.get<Universe>(key);
    return stored && this.#memory.set(key, { universe: stored.value, at: stored.storedAt });
  }

  async #build(
    key: string,
    run: Run,
    toleranceMs: number,
    callers: Set<Ask>,
    stop: AbortController,
  ): Promise<Universe> {
    const { now, store, closed, pace } = this.#wiring;
    const end = (): void => stop.abort();
    const timer = setTimeout(end, this.#config.DISCOVERY_TIMEOUT_SECONDS * 1000 * pace);
    closed.addEventListener('abort', end);
    try {
      const harvest = await run(toleranceMs, stop.signal, (text) => {
        for (const caller of callers) caller.progress?.(text);
      });
      const universe = { ...harvest, version: `${key}:${now()}:${harvest.snapshots.length}` };
      // An unfinished run is not kept. All that it fetched is, so the next one goes on from there.
      if (!harvest.origin.fallback) {
        await store.cache.set(key, universe, LIMITS.staleDataDays * DAY_MS).catch(ignoreDiskFull);
        this.#memory.set(key, { universe, at: now() });
      }
      return universe;
    } finally {
      clearTimeout(timer);
      closed.removeEventListener('abort', end);
      this.#running.delete(key);
    }
  }

  /** A run goes on for as long as any of its callers still wants it. */
  async #join(key: string, run: Run, toleranceMs: number, ask: Ask): Promise<Universe> {
    const running = this.#running.get(key);
    const callers = (running?.callers ?? new Set<Ask>()).add(ask);
    const stop = running?.stop ?? new AbortController();
    const result = running?.result ?? this.#build(key, run, toleranceMs, callers, stop);
    this.#running.set(key, { callers, stop, result });
    const leave = (): void => {
      callers.delete(ask);
      if (callers.size === 0) stop.abort();
    };
    if (ask.signal?.aborted) leave();
    ask.signal?.addEventListener('abort', leave);
    return result.finally(() => ask.signal?.removeEventListener('abort', leave));
  }

  async get(type: string, sieve: Sieve, ask: Ask, run: Run): Promise<Universe | undefined> {
    const { DISCOVERY_CACHE_TTL_HOURS: hours, DISCOVERY_LISTS_DIR: lists, providers } = this.#config;
    const now = this.#wiring.now();
    const key = `universe:${type}:${createHash('sha256')
      .update(JSON.stringify([sieve.key, providers, lists, ask.closedBy]))
      .digest('base64url')}`;
    const lifetime =
      (ask.background && !ask.atHand && !ask.closedBy ? Math.min(REFRESH_HOURS, hours / 2) : hours) * HOUR_MS;
    const kept = await this.#kept(key, now - lifetime);
    if (kept && kept.at >= now - lifetime) return kept.universe;
    if (ask.atHand) return undefined;

    try {
      return await this.#join(key, run, Math.min(lifetime, REFRESH_HOURS * HOUR_MS), ask);
    } catch (error) {
      if (!isOutage(error) || !kept) throw error;
      const warnings = [`${error.message} These results are ${showAge(now - kept.at)} old.`];
      return { ...kept.universe, origin: { ...kept.universe.origin, fallback: true, warnings } };
    }
  }
}
