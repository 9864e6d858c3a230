import { ignoreDiskFull } from '../../disk-full.ts';

/**
 * How fast a kind of data goes out of date. `quote` and `prices` move with the market, `report` is statements and
 * profiles, and `reference` is lists and facts that hardly change.
 */
export type DataKind = 'quote' | 'prices' | 'report' | 'reference';

/** What one reader needs of the data, and what it learns about it on the way. Pass it on unchanged. */
export interface Need {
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
export function doWithoutWrite(need: Pick<Need, 'background'>, error: unknown): void {
  if (need.background) throw error;
  ignoreDiskFull(error);
}
