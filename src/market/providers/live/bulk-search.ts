// A search with conditions. Bulk figures choose and order the assets, and only the few that are shown are read in full.
import { UserError } from '../../../lib/errors.ts';
import { count, listed, plural } from '../../../lib/format.ts';
import type { Figures } from '../../../scoring/asset-type.ts';
import { isOutage } from '../../market.ts';
import type { Selection, Universe } from '../../provider.ts';
import type { Candidate, Search } from './candidates.ts';
import { type FunnelResult, loadCandidate, whenAborted } from './funnel.ts';
import type { MacroLoader } from './macro-history.ts';
import type { Findings } from './search-progress.ts';

/** How many assets are read where the bulk data cannot answer, unless more are to be shown. */
const SAMPLE = 40;
const AT_ONCE = 6;

interface Listed {
  candidate: Candidate;
  figures: Figures;
}

function statedFigures({ lists }: Search, { asset, figures }: Candidate, stated: readonly string[]): Figures {
  const ours = lists.ucits.get(asset.symbol)?.figures;
  return { index: ours?.index, ...Object.fromEntries(stated.map((name) => [name, figures[name] ?? ours?.[name]])) };
}

/** The order in which assets are read, and the words for the first of them. */
function readingOrder(
  passing: readonly Listed[],
  { sort }: Selection,
  stated: readonly string[],
  ceiling: (figures: Figures) => number,
): { queue: Candidate[]; first: string } {
  const by = (key: (each: Listed) => number, first: string, some = passing): ReturnType<typeof readingOrder> => ({
    first,
    queue: some
      .map((each) => ({ candidate: each.candidate, key: key(each) }))
      .sort((a, b) => b.key - a.key || (b.candidate.asset.size ?? 0) - (a.candidate.asset.size ?? 0))
      .map(({ candidate }) => candidate),
  });
  if (sort && stated.includes(sort.name)) {
    const known = passing.filter(({ figures }) => figures[sort.name] !== undefined);
    return by(({ figures }) => Number(figures[sort.name]) * (sort.ascending ? -1 : 1) || 0, 'first', known);
  }
  const bestFirst = !sort || (sort.name === 'score' && !sort.ascending);
  return bestFirst ? by(({ candidate }) => ceiling(candidate.figures), 'most promising') : by(() => 0, 'largest');
}

function describe(passing: number, read: number, first: string, lacking: readonly string[]): string {
  const bulk = `${count(passing)} ${passing === 1 ? 'passes' : 'pass'} on bulk figures`;
  if (read >= passing) return passing === 0 ? 'None passes on bulk figures.' : `${bulk}, and each was read in full.`;
  const sample = `the ${first === 'first' ? `first ${count(read)}` : `${count(read)} ${first}`}`;
  if (lacking.length === 0) return `${bulk}, and only ${sample} were graded.`;
  return `Bulk data has no ${listed(lacking, 'or')}, so this covers only ${sample} of ${count(passing)}, not the whole market.`;
}

/** Once its signal is aborted, it returns what it has. */
export async function runBulkSearch(
  search: Search,
  selection: Selection,
  macroLoader: MacroLoader,
  findings: Findings,
): Promise<FunnelResult> {
  const { type, vendors, prefilter } = search;
  const { signal, progress } = vendors.options;
  const stopped = whenAborted(signal);
  progress?.(`Listing the ${type.labels[1]}`);
  const macroHistory = await Promise.race([macroLoader.load(vendors, 'search'), stopped]);
  const list = macroHistory && (await Promise.race([search.source.list(search, selection.mayPass), stopped]));
  if (!macroHistory || !list)
    throw new UserError(`Time ran out before the ${type.labels[1]} were listed. Run it again.`, 'unavailable');
  const macro = macroHistory.at(vendors.date);
  findings.macro = macro;

  const { stated } = search.source;
  const passes = selection.passes(macro.indicators, stated);
  const passing = list.candidates
    .filter(({ figures }) => !type.refusal?.(figures))
    .map((candidate) => ({ candidate, figures: statedFigures(search, candidate, stated) }))
    .filter(({ candidate, figures }) => passes(candidate.asset, figures));
  const { queue, first } = readingOrder(passing, selection, stated, prefilter.ceiling(macro.indicators));
  const { wanted, filtered, sort } = selection;
  const lacking = [...filtered, ...(sort ? [sort] : [])].filter(({ name }) => !stated.includes(name));
  const sortsOnSample = sort !== undefined && !stated.includes(sort.name);
  const most = Math.min(queue.length, Math.max(SAMPLE, sortsOnSample ? wanted : 2 * wanted));

  const { snapshots } = findings;
  const found = (): Omit<Universe, 'origin' | 'version'> => ({
    asOf: vendors.date,
    snapshots: [...snapshots],
    macro,
    lookedAt: list.lookedAt,
  });
  const matches = (): number =>
    selection.countMatches({ ...found(), origin: { provider: 'live', warnings: [] }, version: '' });
  const failures: { candidate: Candidate; cause: string }[] = [];
  let read = 0;
  const load = async (candidate: Candidate): Promise<void> => {
    try {
      const snapshot = await loadCandidate(search, macroHistory, candidate);
      if (snapshot) snapshots.push(snapshot);
    } catch (error) {
      if (!isOutage(error)) throw error;
      failures.push({ candidate, cause: error.message });
    }
    read++;
  };
  const missing = (): number => Math.min(most - read, sortsOnSample ? most : wanted - matches());
  while (!signal?.aborted && missing() > 0) {
    await Promise.race([Promise.all(queue.slice(read, read + Math.min(AT_ONCE, missing())).map(load)), stopped]);
    if (!signal?.aborted) progress?.(`Read ${plural(read, ...type.labels)}`);
  }
  const [failure] = failures;
  if (failure && snapshots.length === 0) throw new UserError(failure.cause, 'unavailable');

  const timedOut = missing() > 0;
  const skipped = failures.map(({ candidate }) => candidate.asset);
  const answered = filtered.every(({ name }) => stated.includes(name)) && !sortsOnSample;
  return {
    ...found(),
    skipped: failure && skipped.map(({ id }) => id),
    coverage: describe(queue.length, read, first, [...new Set(lacking.map(({ label }) => label))]),
    bulkMatches: answered ? matches() + queue.length - read : undefined,
    origin: {
      provider: 'live',
      fallback: timedOut || vendors.missing.some(({ input }) => input === 'listing') || undefined,
      warnings: [
        ...(timedOut ? ['Time ran out. Run it again to go on from there.'] : []),
        ...(failure ? [`Skipped ${skipped.map(({ symbol }) => symbol).join(', ')}: ${failure.cause}`] : []),
        ...vendors.origin().warnings,
      ],
    },
  };
}
