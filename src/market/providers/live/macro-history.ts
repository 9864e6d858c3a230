import type { IsoDate } from '../../../lib/dates.ts';
import { indicatorDates, indicatorsAt, type MacroSeries } from '../../../scoring/regime.ts';
import type { Series } from '../../../scoring/series.ts';
import type { Macro } from '../../provider.ts';
import type { VendorChain } from './vendor-chain.ts';

const SERIES: readonly string[] = ['vix', 'sp500', 'cpi', 'policy_rate', 'yield_2y', 'yield_10y', 'dollar_index'];

/** The market's series, from which its readings on any date follow. */
export interface MacroHistory {
  series: MacroSeries;
  at(date: IsoDate): Macro;
}

export async function loadMacroHistory(vendors: VendorChain): Promise<MacroHistory> {
  const found = await Promise.all(
    SERIES.map((name) => vendors.optional((vendor, policy) => vendor.series?.(name, policy))),
  );
  const series: Record<string, Series | undefined> = Object.fromEntries(
    SERIES.map((name, i) => [name, found[i]?.value]),
  );
  const sources = [...new Set(found.flatMap((each) => each?.credit ?? []))].map((name) => ({
    name,
    what: 'market indicators',
  }));
  return {
    series,
    at: (date) => ({
      asOf: date,
      indicators: indicatorsAt(series, date),
      dates: indicatorDates(series, date),
      sources,
    }),
  };
}
