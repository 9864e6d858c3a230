import { DAY_MS } from '../../../lib/dates.ts';
import { ignoreDiskFull } from '../../../runtime/database-failure.ts';
import type { Cache } from '../../../store/cache.ts';

/** A coin as a vendor of prices lists it, such as `UNI7083-USD` and "Uniswap USD". */
export interface Pair {
  symbol: string;
  name: string;
}

const RENEW_MS = 7 * DAY_MS;
const KEEP_MS = 365 * DAY_MS;

/** Remembers which pair was found to be each coin, by the coin's id, since vendors rename a coin on different days. */
export class CoinPairs {
  readonly #cache: Cache;

  constructor(cache: Cache) {
    this.#cache = cache;
  }

  async get(ref: string): Promise<Pair | undefined> {
    return (await this.#cache.get<Pair>(`pair:${ref}`))?.value;
  }

  async remember(ref: string, pair: Pair): Promise<void> {
    const known = await this.#cache.get<Pair>(`pair:${ref}`);
    if (known?.fresh && known.value.symbol === pair.symbol && known.value.name === pair.name) return;
    await this.#cache.set(`pair:${ref}`, pair, RENEW_MS, KEEP_MS).catch(ignoreDiskFull);
  }
}
