import { UserError } from '../lib/errors.ts';
import { Lru } from '../lib/lru.ts';
import type { Market } from '../market/market.ts';
import type { ReadOptions } from '../market/provider.ts';
import type { Log } from '../runtime/log.ts';
import { secondsSince, type Telemetry } from '../runtime/telemetry.ts';
import type { AssetType } from '../scoring/asset-type.ts';
import { prefilterOf } from './prefilter.ts';
import { type Screen, type ScreenRequest, screen } from './screen.ts';

export interface Discovered {
  screens: Screen[];
  /** Types that could not be screened. The others are still shown. */
  failures: { type: AssetType; message: string }[];
  seconds: number;
}

const SCREENS_KEPT = 32;

export class Discovery {
  readonly #market: Market;
  readonly #log: Log;
  readonly #telemetry: Telemetry;
  readonly #screens: Lru<Screen> = new Lru(SCREENS_KEPT);

  constructor(market: Market, log: Log, telemetry: Telemetry) {
    this.#telemetry = telemetry;
    this.#market = market;
    this.#log = log;
  }

  async screen(type: AssetType, request: ScreenRequest, options: ReadOptions): Promise<Screen> {
    const started = performance.now();
    const universe = await this.#market.universe(type, { ...options, prefilter: prefilterOf(type, request) });
    const key = JSON.stringify([type.name, universe.version, universe.macro.indicators, request]);
    const kept = this.#screens.get(key);
    this.#telemetry.emit('cacheLookup', 'screens', kept !== undefined);
    const found = kept ?? this.#screens.set(key, screen(type, universe, request));
    this.#telemetry.emit('screen', {
      type: type.name,
      seconds: secondsSince(started),
      lookedAt: found.lookedAt,
      aPlus: found.aPlus.length,
    });
    return { ...found, origin: universe.origin };
  }

  /** Screens the types side by side. It fails only if every one of them does. */
  async discover(types: readonly AssetType[], request: ScreenRequest, options: ReadOptions): Promise<Discovered> {
    const started = performance.now();
    const settled = await Promise.allSettled(types.map((type) => this.screen(type, request, options)));
    const screens = settled.flatMap((each) => (each.status === 'fulfilled' ? [each.value] : []));
    if (screens.length === 0) throw (settled[0] as PromiseRejectedResult).reason;
    const failures = types.flatMap((type, i) => {
      const outcome = settled[i];
      if (outcome?.status !== 'rejected') return [];
      if (outcome.reason instanceof UserError) return [{ type, message: outcome.reason.message }];
      this.#log.error({ err: outcome.reason, type: type.name }, 'a screen failed');
      return [{ type, message: 'An internal error stopped it. The log has the details.' }];
    });
    return { screens, failures, seconds: secondsSince(started) };
  }
}
