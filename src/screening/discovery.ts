import { LRUCache } from 'lru-cache';
import { type Query, queryOf } from '../fields/query.ts';
import { UserError } from '../lib/errors.ts';
import { once } from '../lib/once.ts';
import { isOutage, type Market } from '../market/market.ts';
import type { ReadOptions, SearchOptions, Universe } from '../market/provider.ts';
import { databaseFailure } from '../runtime/database-failure.ts';
import { pause, runWithPauses } from '../runtime/event-loop.ts';
import type { Log } from '../runtime/log.ts';
import { secondsSince, type Telemetry } from '../runtime/telemetry.ts';
import type { AssetType } from '../scoring/asset-type.ts';
import { prefilterOf } from './prefilter.ts';
import { type Screen, type ScreenRequest, screen, screening } from './screen.ts';
import { searchTable } from './table-search.ts';

export interface Discovered {
  screens: Screen[];
  /** Types that could not be screened. The others are still shown. */
  failures: { type: AssetType; message: string }[];
  seconds: number;
}

const SCREENS_KEPT = 32;

/** Nothing until there is an asset to list. A sector that no asset has yet is an error only once the search is over. */
function screenSoFar(type: AssetType, universe: Universe | undefined, request: ScreenRequest): Screen | undefined {
  try {
    const found = universe && screen(type, universe, request);
    return found && found.aPlus.length + found.others.length > 0 ? found : undefined;
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

export class Discovery {
  readonly #market: Market;
  readonly #log: Log;
  readonly #timeLimitMs: number;
  readonly #telemetry: Telemetry;
  readonly #screens: LRUCache<string, Promise<Screen>> = new LRUCache({ max: SCREENS_KEPT });

  constructor(market: Market, log: Log, telemetry: Telemetry, timeLimitMs: number) {
    this.#timeLimitMs = timeLimitMs;
    this.#telemetry = telemetry;
    this.#market = market;
    this.#log = log;
  }

  async #searchTable(type: AssetType, request: ScreenRequest, query: Query, options: SearchOptions): Promise<Universe> {
    const stop = new AbortController();
    const end = (): void => stop.abort();
    const timer = setTimeout(end, this.#timeLimitMs);
    if (options.signal?.aborted) end();
    options.signal?.addEventListener('abort', end);
    try {
      return await searchTable(this.#market, type, request, query, { ...options, signal: stop.signal });
    } catch (error) {
      if (!isOutage(error) || stop.signal.aborted) throw error;
      // Without a prefilter, only the providers that hold every asset answer.
      const next = await this.#market.universe(type, options).catch(() => Promise.reject(error));
      return {
        ...next,
        origin: { ...next.origin, fallback: true, warnings: [error.message, ...next.origin.warnings] },
      };
    } finally {
      clearTimeout(timer);
      options.signal?.removeEventListener('abort', end);
    }
  }

  async screen(type: AssetType, request: ScreenRequest, options: SearchOptions): Promise<Screen> {
    const started = performance.now();
    const query = queryOf(type, request);
    const universe = await (query
      ? this.#searchTable(type, request, query, options)
      : this.#market.universe(type, { ...options, prefilter: prefilterOf(type, request) }));
    const key = JSON.stringify([type.name, universe.version, universe.macro.indicators, request]);
    const run = (): Promise<Screen> => runWithPauses(screening(type, universe, request));
    this.#telemetry.emit('cacheLookup', 'screens', this.#screens.get(key) !== undefined);
    // What a search of the market table has loaded has no version, and is quick to screen.
    const found = await (universe.version ? once(this.#screens, key, run) : run());
    // Searches that waited for the same data would otherwise all draw their cards in one turn of the event loop.
    await pause();
    this.#telemetry.emit('screen', {
      type: type.name,
      seconds: secondsSince(started),
      lookedAt: found.lookedAt,
      aPlus: found.aPlus.length,
    });
    return { ...found, origin: universe.origin };
  }

  /**
   * Screens the types side by side. It fails only if every one of them does. `follow` is called at once, with a
   * function that gives the best so far.
   */
  async discover(
    types: readonly AssetType[],
    request: ScreenRequest,
    options: ReadOptions,
    follow?: (soFar: () => Discovered | undefined) => void,
  ): Promise<Discovered> {
    const started = performance.now();
    const latest = new Map<AssetType, () => Screen | undefined>();
    follow?.(() => {
      const screens = types.flatMap((type) => latest.get(type)?.() ?? []);
      return screens.length > 0 ? { screens, failures: [], seconds: secondsSince(started) } : undefined;
    });
    const search = async (type: AssetType): Promise<Screen> => {
      const found = await this.screen(type, request, {
        ...options,
        // The first assets to be read say nothing about the matches of a search with conditions.
        follow: queryOf(type, request)
          ? undefined
          : follow && ((soFar) => latest.set(type, () => screenSoFar(type, soFar(), request))),
      });
      latest.set(type, () => found);
      return found;
    };
    const settled = await Promise.allSettled(types.map(search));
    const screens = settled.flatMap((each) => (each.status === 'fulfilled' ? [each.value] : []));
    if (screens.length === 0) throw (settled[0] as PromiseRejectedResult).reason;
    const failures = types.flatMap((type, i) => {
      const outcome = settled[i];
      if (outcome?.status !== 'rejected') return [];
      if (outcome.reason instanceof UserError) return [{ type, message: outcome.reason.message }];
      this.#log.error({ err: outcome.reason, type: type.name }, 'a screen failed');
      const message =
        databaseFailure(outcome.reason)?.message ?? 'An internal error stopped it. The log has the details.';
      return [{ type, message }];
    });
    return { screens, failures, seconds: secondsSince(started) };
  }
}
