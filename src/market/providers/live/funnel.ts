import { UserError } from '../../../lib/errors.ts';
import { count, plural } from '../../../lib/format.ts';
import { pause } from '../../../runtime/event-loop.ts';
import type { Figures } from '../../../scoring/asset-type.ts';
import { isOutage } from '../../market.ts';
import { knownFigures } from '../../measure.ts';
import type { Asset, Snapshot, Universe } from '../../provider.ts';
import { AssetLoader } from './asset-loader.ts';
import { CANDIDATE_LISTS, type Candidate, type Search } from './candidates.ts';
import type { MacroHistory, MacroLoader } from './macro-history.ts';
import type { Findings } from './search-progress.ts';
import { settledFigures } from './settled-figures.ts';

const AT_ONCE = 6;
/** This many top candidates are graded in full even if they cannot be A+, so that there are near misses to show. */
const ALWAYS_GRADED = 12;
const SYMBOLS_NAMED = 8;
/** Up to this many unreadable symbols, or this share of those read, are their own fault. More are a vendor's outage. */
const FEW_FAILURES = { count: 3, share: 0.1 };

export type FunnelResult = Omit<Universe, 'version'>;

/** A sector with no special scoring rules, unlike banks or oil producers. It is assumed until the profile is known. */
const ORDINARY: Figures = { sector: 'Industrials', industry: 'Machinery' };

/**
 * Fetches one thing after another, for as long as `promising` says that the figures so far allow an A+.
 * Without `promising` it fetches everything.
 */
export async function loadCandidate(
  { type, vendors, lists, pairs }: Search,
  macroHistory: MacroHistory,
  candidate: Candidate,
  promising?: (figures: Figures) => boolean,
): Promise<Snapshot | undefined> {
  const loader = new AssetLoader(candidate.asset, vendors.branch(), lists);
  const snapshot = (): Snapshot => loader.snapshot(macroHistory);
  const rulesOut = (figures: Figures): boolean => promising?.({ ...candidate.figures, ...figures }) === false;
  const hopeless = (assumed: Figures = {}): boolean =>
    promising !== undefined && rulesOut({ ...assumed, ...snapshot().figures });
  const { coin } = candidate;
  if (coin) return (await loader.addCoin(coin.value.ref, coin, pairs)) ? snapshot() : undefined;
  await loader.addQuote(candidate.quote);
  if (hopeless()) return undefined;
  const isStock = type.name === 'stock';
  // Statements come first. They rule out the most, and for a US company they cost no request to Yahoo, which blocks bursts.
  if (isStock) {
    const { statements } = loader;
    if (!(await loader.addStatements())) return undefined;
    if (!statements.isCurrent) {
      if (rulesOut(knownFigures(type, settledFigures(statements.known(), vendors.date)))) return undefined;
      await statements.addOthers();
    }
    if (hopeless()) return undefined;
    // With too few years to measure growth, its grade can only be provisional.
    if (promising && snapshot().figures.revenue_growth === undefined) return undefined;
  }
  // Many of the remaining stocks could be A+ only under a sector's special rules, which their profile settles.
  const profileFirst = isStock && hopeless(ORDINARY);
  if (profileFirst) await loader.addProfile();
  if (hopeless() || !(await loader.addPrices()) || hopeless()) return undefined;
  await loader.addKind();
  if (hopeless()) return undefined;
  if (!profileFirst) await loader.addProfile();
  await (isStock ? loader.statements.addOthers() : loader.addBenchmark());
  return snapshot();
}

const named = (symbols: readonly string[]): string =>
  `${symbols.slice(0, SYMBOLS_NAMED).join(', ')}${symbols.length > SYMBOLS_NAMED ? ' and more' : ''}`;

export const whenAborted = (signal?: AbortSignal): Promise<undefined> =>
  new Promise((resolve) =>
    signal?.aborted ? resolve(undefined) : signal?.addEventListener('abort', () => resolve(undefined), { once: true }),
  );

/** Those that the search's bounds allow, the most promising first. */
export function rank(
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
  const list = await Promise.race([CANDIDATE_LISTS[type.name]?.(search, promising), stopped]);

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
      fallback: unfinished || outOfDate || vendors.gaps.some(({ input }) => input === 'listing') || undefined,
      warnings: warnings.filter((text) => typeof text === 'string'),
    },
  };
}
