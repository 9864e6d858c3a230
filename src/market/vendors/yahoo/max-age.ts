import { createHash } from 'node:crypto';
import { DAY_MS, toDay } from '../../../lib/dates.ts';
import { LIMITS } from '../../../lib/limits.ts';
import type { Statements } from '../../../scoring/statements.ts';

/**
 * How long the idle refresh uses a copy, at most, in multiples of the cache's lifetime. `settled` is a profile, a
 * search, or statements that no newer report can follow yet.
 */
const LIFETIMES = { settled: 28, reportDue: 6 };
/** A copy is replaced before the cache drops it, so that it can still stand in during an outage. */
const LONGEST_MS = (LIMITS.staleDataDays - 2) * DAY_MS;
/** A quarter of twelve weeks, and the ten days that the quickest companies take to report it. */
const NEXT_REPORT_DAYS = 94;

export function isReportDue({ years, quarters = [] }: Statements, now: number): boolean {
  const newest = Math.max(0, ...[...years, ...quarters].map(({ periodEnd }) => toDay(periodEnd)));
  return now / DAY_MS >= newest + NEXT_REPORT_DAYS;
}

/** Between half the longest life and all of it, by `key`, so that what one day fetched does not all expire on another. */
export function idleMaxAgeMs(key: string, cacheLifeMs: number, reportDue: boolean): number {
  const longest = Math.min(LONGEST_MS, cacheLifeMs * LIFETIMES[reportDue ? 'reportDue' : 'settled']);
  return longest * (0.5 + createHash('sha256').update(key).digest().readUInt8() / 512);
}
