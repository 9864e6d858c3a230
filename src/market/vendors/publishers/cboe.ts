import type { Config } from '../../../config.ts';
import { dateOf, fromDay, toDay } from '../../../lib/dates.ts';
import { lastDay, type Series } from '../../../scoring/series.ts';
import type { FetchPolicy } from '../../http/fetch-policy.ts';
import { Http } from '../../http/http.ts';
import type { ProviderDeps } from '../../http/transport.ts';
import { pack, unpack } from '../packed-series.ts';
import type { Vendor } from '../vendor.ts';
import { datedRows, joined, type Point, startOf } from './readings.ts';

const HISTORY = 'https://cdn.cboe.com/api/global/us_indices/daily_prices/VIX_History.csv';
/** The oldest day comes first, so a file that ends longer ago than this was cut short or is no longer kept up. */
const MOST_DAYS_BEHIND = 14;

/** The VIX's closes. They come only as one file of every day since 1990, so both spans share it. */
export function cboeVendor(config: Config, deps: ProviderDeps): Vendor {
  const http = new Http(
    { name: 'cboe', label: 'Cboe', baseUrl: config.DISCOVERY_CBOE_URL, rate: { requests: 1, perMs: 1000 } },
    deps,
  );

  async function fetchCloses(policy: FetchPolicy): Promise<Series> {
    const text = await http.text(HISTORY, policy);
    // The close is the last cell, so without the line's end it may have lost digits.
    const rows = text?.endsWith('\n') ? datedRows(text, ['CLOSE']) : undefined;
    if (!rows) throw http.down('its reply was not the whole history of the VIX');
    const start = toDay(startOf('long', deps.now()));
    const closes = joined(
      http,
      rows.flatMap(({ day, values: [close = 0] }): Point[] => (day >= start && close > 0 ? [[day, close]] : [])),
    );
    const last = lastDay(closes) as number;
    if (last < toDay(dateOf(deps.now())) - MOST_DAYS_BEHIND) throw http.down(`its file ended on ${fromDay(last)}`);
    return closes;
  }

  return {
    name: 'cboe',
    credit: http.label,
    series: async (name, policy) =>
      name === 'vix'
        ? unpack(await http.cached('vix', 'prices', policy, async (own) => pack(await fetchCloses(own))))
        : undefined,
  };
}
