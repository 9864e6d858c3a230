import { UserError } from '../../../lib/errors.ts';
import { count, plural } from '../../../lib/format.ts';
import { mapWithPauses, pause } from '../../../runtime/event-loop.ts';
import type { AssetType, Figures } from '../../../scoring/asset-type.ts';
import { whenAborted } from '../../http/shared-runs.ts';
import { isOutage } from '../../market.ts';
import type { Asset, Prefilter, ReadOptions, Universe } from '../../provider.ts';
import type { MarketRow, MarketTable, RowLoader, TableOptions } from '../../table/table.ts';
import type { Findings } from './search-progress.ts';

const AT_ONCE = 6;
/** This many top candidates are graded in full even if they cannot be A+, so that there are near misses to show. */
const ALWAYS_GRADED = 12;
const SYMBOLS_NAMED = 8;
/** Up to this many unreadable symbols, or this share of those read, are their own fault. More are a vendor's outage. */
const FEW_FAILURES = { count: 3, share: 0.1 };

/** A preview quotes this many well-known assets in one request, and reads a few, leaving other commands their rate. */
const PREVIEW = { quoted: 100, read: 12, atOnce: 2 };

export type FunnelResult = Omit<Universe, 'version'>;

/** One run of the funnel. */
export interface Search {
  type: AssetType;
  prefilter: Prefilter;
  options: ReadOptions;
  table(options: TableOptions): Promise<MarketTable>;
  loader(busyUntil?: Promise<unknown>): Promise<RowLoader>;
}

/**
 * Whether bulk data says enough of an asset to be worth loading it. Most of the rest are shells, foreign filers and tiny
 * funds with neither fee nor size.
 */
function isStated({ traits, size }: AssetType, { estimate, figures }: MarketRow): boolean {
  if (estimate?.builtIn || estimate?.coin) return true;
  if (traits.hasStatements) return estimate?.filled.includes('statements') === true;
  return !estimate?.quote || (figures[size] ?? figures.expense_ratio) !== undefined;
}

const named = (symbols: readonly string[]): string =>
  `${symbols.slice(0, SYMBOLS_NAMED).join(', ')}${symbols.length > SYMBOLS_NAMED ? ' and more' : ''}`;

/** Those that the search's bounds allow, the most promising first. */
async function rank(
  rows: readonly MarketRow[],
  ceiling: (figures: Figures) => number,
): Promise<{ row: MarketRow; bestScore: number }[]> {
  const scored = await mapWithPauses(rows, (row) => ({ row, bestScore: ceiling(row.estimate?.bounds ?? {}) }));
  return scored
    .filter(({ bestScore }) => bestScore > 0)
    .sort((a, b) => b.bestScore - a.bestScore || (b.row.asset.size ?? 0) - (a.row.asset.size ?? 0));
}

/**
 * Reads the market table, then full data for the survivors alone, most promising first.
 * Once its signal is aborted, it returns what it has.
 */
export async function runFunnel(search: Search, findings: Findings): Promise<FunnelResult> {
  const { type, options, prefilter } = search;
  const { signal, progress } = options;
  const many = type.labels[1];
  const stopped = whenAborted(signal);
  progress?.(`Listing the ${many}`);
  const loader = await Promise.race([search.loader(), stopped]);
  if (!loader) throw new UserError('Time ran out before the market indicators came. Run it again.', 'unavailable');
  const { macro } = loader;
  findings.macro = macro;
  const ceiling = prefilter.ceiling(macro.indicators);
  const promising = (figures: Figures): boolean => ceiling(figures) >= prefilter.threshold;
  const isInRegion = ({ figures: { region } }: MarketRow): boolean =>
    !region || prefilter.regions.includes(String(region));
  const wanted = (row: MarketRow): boolean =>
    isInRegion(row) && isStated(type, row) && promising(row.estimate?.bounds ?? {});
  const columns = prefilter.regions.includes('US') ? (['statements', 'quotes'] as const) : (['quotes'] as const);
  const list = await Promise.race([search.table({ ...options, progress: undefined, columns, wanted }), stopped]);
  const rows = list?.rows.filter(isInRegion) ?? [];

  const ranked = await rank(
    rows.filter((row) => isStated(type, row) && (row.estimate?.quote ?? row.estimate?.coin)),
    ceiling,
  );
  const survivors = ranked.filter(({ bestScore }, i) => i < ALWAYS_GRADED || bestScore >= prefilter.threshold);
  const { snapshots } = findings;
  const failures: { asset: Asset; cause: string }[] = [];
  let loaded = 0;
  const waiting = survivors.entries();
  const work = async (): Promise<void> => {
    for (const [place, { row }] of waiting) {
      if (signal?.aborted) return;
      try {
        const snapshot = await loader.load(row, place < ALWAYS_GRADED ? undefined : promising);
        if (snapshot) snapshots.push(snapshot);
        loaded++;
      } catch (error) {
        if (!isOutage(error)) throw error;
        failures.push({ asset: row.asset, cause: error.message });
      }
      if (!signal?.aborted) progress?.(`Read ${count(loaded)} of ${count(survivors.length)} promising ${many}`);
      await pause();
    }
  };
  await Promise.race([Promise.all(Array.from({ length: AT_ONCE }, work)), stopped]);
  const [failure] = failures;
  if (loaded === 0 && failure) throw new UserError(failure.cause, 'unavailable');

  const timedOut = !list || loaded + failures.length < survivors.length;
  const isFew = (some: readonly unknown[]): boolean =>
    some.length <= Math.max(FEW_FAILURES.count, FEW_FAILURES.share * loaded);
  const unfinished = timedOut || !isFew(failures);
  const unpriced = snapshots.filter(({ gaps }) => gaps?.some(({ input }) => input === 'prices'));
  const outOfDate = !isFew(unpriced) || (unpriced.length > 0 && unpriced.length === snapshots.length);
  const reach = list
    ? `read ${count(loaded)} of the ${count(survivors.length)} promising ${many}`
    : `had not finished listing the ${many}`;
  const dead = list?.dead ?? [];
  const warnings = [
    unfinished &&
      `${timedOut ? 'Time ran out.' : failure?.cause} This search ${reach}. Run it again to go on from there.`,
    !unfinished && failure && `Skipped ${named(failures.map(({ asset }) => asset.symbol))}: ${failure.cause}`,
    ...new Set([...(list?.origin.warnings ?? []), ...loader.origin().warnings]),
    dead.length > 0 && `Skipped ${plural(dead.length, 'listed symbol')} that no provider knows: ${named(dead)}.`,
  ];
  return {
    asOf: macro.asOf,
    snapshots: [...snapshots],
    macro,
    lookedAt: rows.length,
    skipped: failure && failures.map(({ asset }) => asset.id),
    origin: {
      provider: 'live',
      fallback: unfinished || outOfDate || list?.origin.fallback || undefined,
      warnings: warnings.filter((text) => typeof text === 'string'),
    },
  };
}

/** Reads the most promising well-known assets in full, to have something to show while the market is being listed. */
export async function runPreview(search: Search, wellKnown: readonly string[], findings: Findings): Promise<void> {
  const { options, prefilter } = search;
  const symbols = new Set(wellKnown.slice(0, PREVIEW.quoted));
  const wanted = ({ asset }: MarketRow): boolean => symbols.has(asset.symbol);
  const listing = search.table({ ...options, columns: ['quotes'], wanted });
  const [{ rows }, loader] = await Promise.all([listing, search.loader(listing)]);
  findings.macro = loader.macro;
  const ranked = await rank(rows.filter(wanted), prefilter.ceiling(loader.macro.indicators));
  const waiting = ranked.slice(0, PREVIEW.read).values();
  const work = async (): Promise<void> => {
    for (const { row } of waiting) {
      if (options.signal?.aborted) return;
      const snapshot = await loader.load(row);
      if (snapshot) findings.snapshots.push(snapshot);
    }
  };
  await Promise.all(Array.from({ length: PREVIEW.atOnce }, work));
}
