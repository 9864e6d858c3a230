import { UserError } from '../../../lib/errors.ts';
import { count, plural } from '../../../lib/format.ts';
import { pause } from '../../../runtime/event-loop.ts';
import type { Figures } from '../../../scoring/asset-type.ts';
import { AssetLoader, loadAll, loadInTurn } from '../../assets/loader.ts';
import { isOutage } from '../../market.ts';
import { knownFigures } from '../../measure.ts';
import type { Asset, Snapshot, Universe } from '../../provider.ts';
import { type Candidate, type Promising, quoted, type Search } from './candidates.ts';
import type { MacroHistory, MacroLoader } from './macro-history.ts';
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

const loaderFor = (search: Search, candidate: Candidate): AssetLoader =>
  new AssetLoader(candidate.asset, { ...search, vendors: search.vendors.branch() }, { candidate });

/** Takes the type's steps for as long as `promising` says that the figures so far allow an A+, or else all of them. */
export async function loadCandidate(
  search: Search,
  macroHistory: MacroHistory,
  candidate: Candidate,
  promising?: Promising,
): Promise<Snapshot | undefined> {
  const loader = loaderFor(search, candidate);
  const outlook = promising && {
    figures: () => loader.snapshot(macroHistory).figures,
    allows: (figures: Figures) => promising({ ...candidate.figures, ...knownFigures(search.type, figures) }),
  };
  return (await loadInTurn(loader, search.source.steps, outlook)) ? loader.snapshot(macroHistory) : undefined;
}

const named = (symbols: readonly string[]): string =>
  `${symbols.slice(0, SYMBOLS_NAMED).join(', ')}${symbols.length > SYMBOLS_NAMED ? ' and more' : ''}`;

export const whenAborted = (signal?: AbortSignal): Promise<undefined> =>
  new Promise((resolve) =>
    signal?.aborted ? resolve(undefined) : signal?.addEventListener('abort', () => resolve(undefined), { once: true }),
  );

/** Those that the search's bounds allow, the most promising first. */
function rank(
  candidates: readonly Candidate[],
  ceiling: (figures: Figures) => number,
): { candidate: Candidate; bestScore: number }[] {
  return candidates
    .map((candidate) => ({ candidate, bestScore: ceiling(candidate.figures) }))
    .filter(({ bestScore }) => bestScore > 0)
    .sort((a, b) => b.bestScore - a.bestScore || (b.candidate.asset.size ?? 0) - (a.candidate.asset.size ?? 0));
}

/**
 * Reads the bulk figures of a whole market, then full data for the survivors alone, most promising first.
 * Once its signal is aborted, it returns what it has.
 */
export async function runFunnel(search: Search, macroLoader: MacroLoader, findings: Findings): Promise<FunnelResult> {
  const { type, vendors, prefilter } = search;
  const { signal, progress } = vendors.options;
  const many = type.labels[1];
  const stopped = whenAborted(signal);
  progress?.(`Listing the ${many}`);
  const macroHistory = await Promise.race([macroLoader.load(vendors, 'search'), stopped]);
  if (!macroHistory)
    throw new UserError('Time ran out before the market indicators came. Run it again.', 'unavailable');
  const macro = macroHistory.at(vendors.date);
  findings.macro = macro;
  const ceiling = prefilter.ceiling(macro.indicators);
  const promising = (figures: Figures): boolean => ceiling(figures) >= prefilter.threshold;
  const list = await Promise.race([search.source.list(search, promising), stopped]);

  const ranked = rank(list?.candidates ?? [], ceiling);
  const survivors = ranked.filter(({ bestScore }, i) => i < ALWAYS_GRADED || bestScore >= prefilter.threshold);
  const { snapshots } = findings;
  const failures: { asset: Asset; cause: string }[] = [];
  let loaded = 0;
  const waiting = survivors.entries();
  const work = async (): Promise<void> => {
    for (const [place, { candidate }] of waiting) {
      if (signal?.aborted) return;
      try {
        const snapshot = await loadCandidate(
          search,
          macroHistory,
          candidate,
          place < ALWAYS_GRADED ? undefined : promising,
        );
        if (snapshot) snapshots.push(snapshot);
        loaded++;
      } catch (error) {
        if (!isOutage(error)) throw error;
        failures.push({ asset: candidate.asset, cause: error.message });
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
    ...vendors.origin().warnings,
    dead.length > 0 && `Skipped ${plural(dead.length, 'listed symbol')} that no provider knows: ${named(dead)}.`,
  ];
  return {
    asOf: vendors.date,
    snapshots: [...snapshots],
    macro,
    lookedAt: list?.lookedAt ?? 0,
    skipped: failure && failures.map(({ asset }) => asset.id),
    origin: {
      provider: 'live',
      fallback: unfinished || outOfDate || vendors.missing.some(({ input }) => input === 'listing') || undefined,
      warnings: warnings.filter((text) => typeof text === 'string'),
    },
  };
}

/** Reads the most promising well-known assets in full, to have something to show while the market is being listed. */
export async function runPreview(search: Search, macroLoader: MacroLoader, findings: Findings): Promise<void> {
  const { source, vendors, prefilter } = search;
  if (!source.wellKnown) return;
  const listing = quoted(search, new Map(source.wellKnown(search).slice(0, PREVIEW.quoted)), []);
  const [list, macroHistory] = await Promise.all([listing, macroLoader.load(vendors, 'search', listing)]);
  findings.macro = macroHistory.at(vendors.date);
  const waiting = rank(list.candidates, prefilter.ceiling(findings.macro.indicators)).slice(0, PREVIEW.read).values();
  const work = async (): Promise<void> => {
    for (const { candidate } of waiting) {
      if (vendors.options.signal?.aborted) return;
      const loader = loaderFor(search, candidate);
      await loadAll(loader, source.steps);
      findings.snapshots.push(loader.snapshot(macroHistory));
    }
  };
  await Promise.all(Array.from({ length: PREVIEW.atOnce }, work));
}
