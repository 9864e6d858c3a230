import type { Config } from '../../config.ts';
import { DAY_MS, HOUR_MS, MINUTE_MS, toDay } from '../../lib/dates.ts';
import { ignoreDiskFull } from '../../runtime/disk-full.ts';
import type { ReadOptions } from '../provider.ts';
import { closingTime } from '../sessions.ts';

/**
 * How fast a kind of data goes out of date. `quote` and `prices` move with the market, `report` is statements and
 * profiles, and `reference` is lists and facts that hardly change.
 */
export type DataKind = 'quote' | 'prices' | 'report' | 'reference';

/** What one reader needs of the data, and what it learns about it on the way. Pass it on unchanged. */
export interface FetchPolicy {
  /** No one is waiting, so users' commands go first. */
  background: boolean;
  /** A cached value of this kind serves if it was stored at this time or later. */
  freshAfter(kind: DataKind): number;
  /** For each provider that was down, when the oldest value that stood in for it was stored. */
  stale: Map<string, number>;
}

/**
 * On a full disk, a user is served without the cache and the counts of requests. Background work is not: it could
 * store nothing, and so would fetch everything again at each retry.
 */
export function doWithoutWrite(policy: Pick<FetchPolicy, 'background'>, error: unknown): void {
  if (policy.background) throw error;
  ignoreDiskFull(error);
}

/** `type` is the asset type, whose exchanges decide when a trading day is over. */
export function fetchPolicyOf(config: Config, now: number, options: ReadOptions, type: string): FetchPolicy {
  const lifetimes: Record<DataKind, number> = {
    quote: 10 * MINUTE_MS,
    prices: 30 * MINUTE_MS,
    report: config.DISCOVERY_CACHE_TTL_HOURS * HOUR_MS,
    reference: 7 * DAY_MS,
  };
  // For a finished day, whatever was fetched after its close will do, and nothing from before it.
  const closed = options.closedBy && Math.min(now, closingTime(type, toDay(options.closedBy)));
  return {
    background: options.background === true,
    freshAfter: (kind) =>
      closed && (kind === 'quote' || kind === 'prices')
        ? closed
        : now - Math.max(lifetimes[kind], options.maxAgeMs ?? 0),
    stale: new Map(),
  };
}
