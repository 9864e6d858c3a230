import { setImmediate as breathe } from 'node:timers/promises';
import type { AssetType, Figures } from '../../scoring/asset-type.ts';
import { UserError } from '../../scoring/errors.ts';
import { count, plural } from '../../scoring/format.ts';
import { isOutage } from '../market.ts';
import type { Sieve, Snapshot, Universe } from '../provider.ts';
import { type Backdrop, gatherBackdrop } from './backdrop.ts';
import { type Candidate, FIELDS } from './candidates.ts';
import { Dossier } from './dossier.ts';
import type { Inquiry } from './inquiry.ts';
import type { Lists } from './lists.ts';

const AT_ONCE = 6;
/** The most promising are graded in full even if they cannot be A+, so that there is always a nearest to show. */
const ALWAYS_GRADED = 12;
const DEAD_NAMED = 8;

export interface Funnel {
  type: AssetType;
  inquiry: Inquiry;
  lists: Lists;
  sieve: Sieve;
  /** Ends the run with what it has. */
  stop: AbortSignal;
  progress(text: string): void;
}

export type Harvest = Omit<Universe, 'version'>;

/** A company that gains nothing from its line of business, as a bank or an oil producer may. */
const ORDINARY: Figures = { sector: 'Industrials', industry: 'Machinery' };

/**
 * Fetches one thing after another, for as long as `promising` says that the figures so far allow an A+.
 * Without `promising` it fetches everything.
 */
async function study(
  { type, inquiry, lists }: Funnel,
  backdrop: Backdrop,
  candidate: Candidate,
  promising?: (figures: Figures) => boolean,
): Promise<Snapshot | undefined> {
  const dossier = new Dossier(candidate.asset, inquiry, lists);
  const snapshot = (): Snapshot => dossier.snapshot(backdrop);
  const hopeless = (assumed: Figures = {}): boolean =>
    promising !== undefined && !promising({ ...assumed, ...candidate.figures, ...snapshot().figures });
  if (candidate.coin) return (await dossier.addCoin(candidate.coin.ref, candidate.coin)) ? snapshot() : undefined;
  await dossier.addQuote(candidate.quote);
  const isStock = type.name === 'stock';
  // About half of all surviving stocks could be A+ only as a bank or the like, and one request settles that.
  const profileFirst = isStock && hopeless(ORDINARY);
  if (profileFirst) await dossier.addProfile();
  if (hopeless()) return undefined;
  if (isStock) {
    if (!(await dossier.addStatements()) || hopeless()) return undefined;
    // With too few years to measure growth, its grade can only be provisional.
    if (promising && snapshot().figures.revenue_growth === undefined) return undefined;
  }
  if (!(await dossier.addPrices()) || hopeless()) return undefined;
  if (!profileFirst) await dossier.addProfile();
  await (isStock ? dossier.settleDebt() : dossier.addBenchmark());
  return snapshot();
}

const whenAborted = (signal: AbortSignal): Promise<undefined> =>
  new Promise((resolve) =>
    signal.aborted ? resolve(undefined) : signal.addEventListener('abort', () => resolve(undefined), { once: true }),
  );

/** Bulk sources first, then full data for the survivors alone, most promising first. */
export async function runFunnel(funnel: Funnel): Promise<Harvest> {
  const { type, inquiry, lists, sieve, stop, progress } = funnel;
  const many = type.labels[1];
  const stopped = whenAborted(stop);
  progress(`Listing the ${many}`);
  const backdrop = await Promise.race([gatherBackdrop(inquiry), stopped]);
  if (!backdrop) throw new UserError('Time ran out before the market indicators came. Run it again.', 'unavailable');
  const macro = backdrop.at(inquiry.date);
  const ceiling = sieve.ceiling(macro.indicators);
  const promising = (figures: Figures): boolean => ceiling(figures) >= sieve.threshold;
  const field = await Promise.race([
    FIELDS[type.name]?.({ inquiry, lists, regions: sieve.regions, promising }),
    stopped,
  ]);

  const ranked = (field?.candidates ?? [])
    .map((candidate) => ({ candidate, hope: ceiling(candidate.figures) }))
    .filter(({ hope }) => hope > 0)
    .sort((a, b) => b.hope - a.hope || (b.candidate.asset.size ?? 0) - (a.candidate.asset.size ?? 0));
  const survivors = ranked.filter(({ hope }, i) => i < ALWAYS_GRADED || hope >= sieve.threshold);
  const snapshots: Snapshot[] = [];
  const failures: Error[] = [];
  let studied = 0;
  const waiting = survivors.entries();
  const work = async (): Promise<void> => {
    for (const [rank, { candidate }] of waiting) {
      if (stop.aborted) return;
      try {
        const snapshot = await study(funnel, backdrop, candidate, rank < ALWAYS_GRADED ? undefined : promising);
        if (snapshot) snapshots.push(snapshot);
        studied++;
      } catch (error) {
        if (!isOutage(error)) throw error;
        failures.push(error);
      }
      if (!stop.aborted) progress(`Read ${count(studied)} of ${count(survivors.length)} promising ${many}`);
      await breathe();
    }
  };
  await Promise.race([Promise.all(Array.from({ length: AT_ONCE }, work)), stopped]);
  if (studied === 0 && failures[0]) throw failures[0];

  const { warnings, fallback } = inquiry.origin();
  const unfinished = !field || studied < survivors.length;
  const dead = field?.dead ?? [];
  const reach = field
    ? `read ${count(studied)} of the ${count(survivors.length)} promising ${many}`
    : `had not finished listing the ${many}`;
  return {
    asOf: inquiry.date,
    snapshots: [...snapshots],
    macro,
    lookedAt: field?.lookedAt ?? 0,
    origin: {
      provider: 'live',
      fallback: fallback || unfinished || undefined,
      warnings: [
        ...(unfinished
          ? [`${failures[0]?.message ?? 'Time ran out.'} This search ${reach}. Run it again to go on from there.`]
          : []),
        ...warnings,
        ...(dead.length > 0
          ? [
              `Skipped ${plural(dead.length, 'listed symbol')} that no provider knows: ${dead.slice(0, DEAD_NAMED).join(', ')}${dead.length > DEAD_NAMED ? ' and more' : ''}.`,
            ]
          : []),
      ],
    },
  };
}
