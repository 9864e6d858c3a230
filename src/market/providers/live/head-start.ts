import { AssetLoader } from './asset-loader.ts';
import { HEAD_START_LISTS, type Search } from './candidates.ts';
import { rank } from './funnel.ts';
import type { MacroLoader } from './macro-history.ts';
import type { Findings } from './search-progress.ts';

const MOST_READ = 12;
/** Few at once, so that the first are ready early and other commands keep their share of the rate. */
const AT_ONCE = 2;

/** Reads the most promising well-known assets in full, to have something to show while the market is being listed. */
export async function runHeadStart(search: Search, macroLoader: MacroLoader, findings: Findings): Promise<void> {
  const { type, vendors, prefilter, lists } = search;
  const listing = HEAD_START_LISTS[type.name]?.(search, () => true);
  if (!listing) return;
  const [list, macroHistory] = await Promise.all([listing, macroLoader.load(vendors, 'search', listing)]);
  findings.macro = macroHistory.at(vendors.date);
  const waiting = rank(list.candidates, prefilter.ceiling(findings.macro.indicators)).slice(0, MOST_READ).values();
  const work = async (): Promise<void> => {
    for (const { candidate } of waiting) {
      if (vendors.options.signal?.aborted) return;
      const loader = new AssetLoader(candidate.asset, vendors.branch(), lists);
      // Nothing is ruled out here, so the parts are fetched side by side.
      await Promise.all([
        loader.addQuote(candidate.quote).then(() => loader.addProfile()),
        loader.addPrices(),
        type.name === 'stock'
          ? loader.addStatements().then(() => loader.statements.addOthers())
          : loader.addBenchmark(),
      ]);
      findings.snapshots.push(loader.snapshot(macroHistory));
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
}
