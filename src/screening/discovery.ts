import { LRUCache } from 'lru-cache';
import { queryOf } from '../fields/query.ts';
import { UserError } from '../lib/errors.ts';
import { once } from '../lib/once.ts';
import type { Market } from '../market/market.ts';
import type { ReadOptions, SearchOptions, Universe } from '../market/provider.ts';
import { databaseFailure } from '../runtime/database-failure.ts';
import { pause, runWithPauses } from '../runtime/event-loop.ts';
import type { Log } from '../runtime/log.ts';
import { secondsSince, type Telemetry } from '../runtime/telemetry.ts';
import type { AssetType } from '../scoring/asset-type.ts';
import { prefilterOf } from './prefilter.ts';
import { type Screen, type ScreenRequest, screen, screening } from './screen.ts';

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
  readonly #telemetry: Telemetry;
  readonly #screens: LRUCache<string, Promise<Screen>> = new LRUCache({ max: SCREENS_KEPT });

  constructor(market: Market, log: Log, telemetry: Telemetry) {
    this.#telemetry = telemetry;
    this.#market = market;
    this.#log = log;
  }

  async screen(type: AssetType, request: ScreenRequest, options: SearchOptions): Promise<Screen> {
    const started = performance.now();
    const universe = await this.#market.universe(type, { ...options, prefilter: prefilterOf(type, request) });
    const key = JSON.stringify([type.name, universe.version, universe.macro.indicators, request]);
    this.#telemetry.emit('cacheLookup', 'screens', this.#screens.get(key) !== undefined);
    const found = await once(this.#screens, key, () => runWithPauses(screening(type, universe, request)));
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
