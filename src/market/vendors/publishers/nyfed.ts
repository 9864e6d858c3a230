import { z } from 'zod';
import type { Config } from '../../../config.ts';
import { addMonths, dateOf, type IsoDate, isIsoDate, toDay } from '../../../lib/dates.ts';
import type { FetchPolicy } from '../../http/fetch-policy.ts';
import { Http } from '../../http/http.ts';
import type { ProviderDeps } from '../../http/transport.ts';
import type { Vendor } from '../vendor.ts';
import { joined, nextBusinessDay, type Point, type Span, startOf } from './readings.ts';

const SEARCH = 'https://markets.newyorkfed.org/api/rates/unsecured/effr/search.json';

const RATES = z.object({
  refRates: z.array(
    z.object({ effectiveDate: z.string().refine(isIsoDate), type: z.string(), percentRate: z.number().nullish() }),
  ),
});

/** The effective federal funds rate. A day's rate comes out the next business morning, and is dated then. */
export function nyFedVendor(config: Config, deps: ProviderDeps): Vendor {
  const http = new Http(
    { name: 'nyfed', label: 'New York Fed', baseUrl: config.DISCOVERY_NYFED_URL, rate: { requests: 2, perMs: 1000 } },
    deps,
  );

  async function fetchRates(startDate: IsoDate, endDate: IsoDate, policy: FetchPolicy): Promise<Point[]> {
    const reply = await http.json(`${SEARCH}?${new URLSearchParams({ startDate, endDate })}`, RATES, policy);
    const points = (reply?.refRates ?? [])
      .toSorted((a, b) => a.effectiveDate.localeCompare(b.effectiveDate))
      .flatMap(({ effectiveDate, type, percentRate }): Point[] =>
        type === 'EFFR' && typeof percentRate === 'number'
          ? [[nextBusinessDay(toDay(effectiveDate)), percentRate]]
          : [],
      );
    if (points.length === 0) throw http.down('its reply had no readings');
    return points;
  }

  return {
    name: 'nyfed',
    credit: http.label,
    async series(name, policy, span: Span = 'long') {
      if (name !== 'policy_rate') return undefined;
      const now = deps.now();
      const start = startOf('recent', now);
      // The earlier years are fetched seldom, so they overlap the recent months by more than the time they are kept.
      const parts = await Promise.all([
        span === 'long'
          ? http.cached('earlier', 'reference', policy, (own) =>
              fetchRates(startOf(span, now), addMonths(start, 3), own),
            )
          : [],
        http.cached('recent', 'prices', policy, (own) => fetchRates(start, dateOf(now), own)),
      ]);
      return joined(http, parts.flat());
    },
  };
}
