import type { Config } from '../../config.ts';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../lib/dates.ts';
import type { UserError } from '../../lib/errors.ts';
import { ignoreDiskFull, isLocked } from '../../runtime/database-failure.ts';
import type { ReadOptions } from '../provider.ts';
import { lastClosingTime, lastCompletedDay } from '../sessions.ts';
import { Urgency, urgencyOf } from './urgency.ts';

/**
 * How fast a kind of data goes out of date. `quote` and `prices` move with the market, `report` is statements and
 * profiles, `release` is a monthly statistic, and `reference` is lists and facts that hardly change.
 */
export type DataKind = 'quote' | 'prices' | 'report' | 'release' | 'reference';

export interface StaleCopy {
  storedAt: number;
  /** Why it could not be refreshed. */
  outage: UserError;
}

/** How fresh and how urgent one read is. It also records stale data, so pass on this object, not a copy. */
export interface FetchPolicy {
  /** True when no user began this read. */
  background: boolean;
  /** Decides its requests' place in a vendor's queue, and their share of its rate. */
  urgency: Urgency;
  /** A cached value of this kind serves if it was stored at this time or later. */
  freshAfter(kind: DataKind): number;
  statementsAfter?: ReadOptions['statementsAfter'];
  /** True for the refresh that nobody has asked for. A vendor may then use what seldom changes for longer. */
  idle?: boolean;
  /** Return whatever is cached, however old, and send no request. */
  cachedOnly?: boolean;
  /** Gains an entry whenever an outage makes an older cached value stand in. */
  stale: StaleCopy[];
}

/**
 * Handles a failed write to the cache or the request counts. On a full disk a user's command goes on without it.
 * Background work stops, since it could store nothing and would fetch everything again at each retry. A lock
 * passes, so it stops neither.
 */
export function doWithoutWrite(policy: Pick<FetchPolicy, 'background'>, error: unknown): void {
  if (policy.background && !isLocked(error)) throw error;
  ignoreDiskFull(error);
}

/** `type` is the asset type, whose exchanges decide when a trading day is over. */
export function fetchPolicyOf(config: Config, now: number, options: ReadOptions, type: string): FetchPolicy {
  // A new filing must reach a watched asset within a day, and may just miss a check.
  const beforeNextDay = Math.max(HOUR_MS, DAY_MS - HOUR_MS - config.DISCOVERY_MONITOR_MINUTES * MINUTE_MS);
  const lifetimes: Record<DataKind, number> = {
    quote: 10 * MINUTE_MS,
    prices: 30 * MINUTE_MS,
    report: Math.min(
      config.DISCOVERY_CACHE_TTL_HOURS * HOUR_MS,
      options.closedBy ? beforeNextDay : Number.POSITIVE_INFINITY,
    ),
    release: Math.min(config.DISCOVERY_CACHE_TTL_HOURS * HOUR_MS, DAY_MS),
    reference: 7 * DAY_MS,
  };
  if (options.uncached)
    return { background: false, urgency: new Urgency('user'), freshAfter: () => Number.POSITIVE_INFINITY, stale: [] };
  // For a finished trading day, a price is fresh only if it was fetched after that day's close.
  const closedBy = options.closedBy ?? (options.idle ? lastCompletedDay(type, now) : undefined);
  const closed = closedBy && Math.min(now, lastClosingTime(type, closedBy));
  return {
    background: options.background === true,
    urgency: urgencyOf(options),
    idle: options.idle,
    statementsAfter: options.statementsAfter,
    freshAfter: (kind) =>
      closed && (kind === 'quote' || kind === 'prices')
        ? closed
        : now - Math.max(lifetimes[kind], options.maxAgeMs ?? 0),
    stale: [],
  };
}
