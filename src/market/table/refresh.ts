import { SEARCHED_TOGETHER } from '../../scoring/registry.ts';
import { whenAborted } from '../http/shared-runs.ts';
import type { Market } from '../market.ts';
import type { ReadOptions } from '../provider.ts';
import type { MarketRow } from './table.ts';

/** A little under the default floor of stocks and funds. Smaller ones are fetched when a search reaches down to them. */
const LEAST_SIZE = 0.7e9;

/** Brings every group of columns up to date for the assets that a search with the default bounds reads. */
export async function refreshTables(market: Market, options: ReadOptions): Promise<void> {
  if (!market.providers[0]?.table) return;
  // A row with no quote and no size needs a quote to tell its size.
  const wanted = ({ asset: { size }, estimate }: MarketRow): boolean =>
    size === undefined ? !estimate?.quote : size >= LEAST_SIZE;
  for (const type of SEARCHED_TOGETHER.filter(({ traits }) => !traits.onChain)) {
    if (options.signal?.aborted) return;
    const reading = market.table(type, { ...options, columns: ['statements', 'quotes', 'closes'], wanted });
    await Promise.race([reading, whenAborted(options.signal)]);
  }
}
