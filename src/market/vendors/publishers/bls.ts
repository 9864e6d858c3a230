import { z } from 'zod';
import type { Config } from '../../../config.ts';
import { HOUR_MS, toDay } from '../../../lib/dates.ts';
import type { FetchPolicy } from '../../http/fetch-policy.ts';
import { Http } from '../../http/http.ts';
import type { ProviderDeps } from '../../http/transport.ts';
import type { Vendor } from '../vendor.ts';
import { alsoFreshAfter, joined, numberIn, type Point, type Span } from './readings.ts';

/** All items for all urban consumers, seasonally adjusted. FRED calls it CPIAUCSL. */
const CPI = 'CUSR0000SA0';
/** The most that one request may span without a key. */
const YEARS_A_REQUEST = 10;
/** CPI comes out once a month, so a short `DISCOVERY_CACHE_TTL_HOURS` must not spend the allowance. */
const LEAST_FRESH_MS = 12 * HOUR_MS;

const STATUS = z.object({ status: z.string() });
const MONTH = z.object({ year: z.string().regex(/^\d{4}$/), period: z.string(), value: z.string() });
const RESULTS = z.object({
  Results: z.object({ series: z.tuple([z.object({ seriesID: z.literal(CPI), data: z.array(MONTH).min(1) })]) }),
});

/** CPI, dated the month's first day. The regime applies the lag until its release. */
export function blsVendor(config: Config, deps: ProviderDeps): Vendor {
  const key = config.BLS_API_KEY;
  const http = new Http(
    {
      name: 'bls',
      label: 'US Bureau of Labor Statistics',
      baseUrl: config.DISCOVERY_BLS_URL,
      rate: { requests: 2, perMs: 1000 },
      // The BLS allows 25 a day without a key, which others at the same address share, and 500 with one.
      allowance: { requests: key ? 100 : 10, per: 'day' },
    },
    deps,
  );

  /** The years are counted back from this one. */
  async function fetchYears(from: number, to: number, policy: FetchPolicy): Promise<Point[]> {
    const year = (back: number): string => String(new Date(deps.now()).getUTCFullYear() - back);
    const body = JSON.stringify({ seriesid: [CPI], startyear: year(from), endyear: year(to), registrationkey: key });
    const response = await http.fetch(
      `https://api.bls.gov/publicAPI/${key ? 'v2' : 'v1'}/timeseries/data/`,
      { method: 'POST', headers: { 'content-type': 'application/json' }, body, redirect: 'manual' },
      policy,
    );
    if (!response.ok) throw http.down(`HTTP ${response.status}`);
    const reply: unknown = await response.json().catch(() => Promise.reject(http.down('its reply was not JSON')));
    // A refusal comes as HTTP 200. Its message is not passed on, since it may quote the key.
    if (http.parse(STATUS, reply).status !== 'REQUEST_SUCCEEDED')
      throw http.down(key ? "it refused the key, or the day's requests are used up" : "the day's requests are used up");
    const points = http.parse(RESULTS, reply).Results.series[0].data.flatMap(({ year, period, value }): Point[] => {
      // M13 is a year's mean, and a month that was never measured has a dash for its value.
      const level = /^M(0[1-9]|1[0-2])$/.test(period) ? numberIn(value) : undefined;
      return level ? [[toDay(`${year}-${period.slice(1)}-01`), level]] : [];
    });
    if (points.length === 0 && to === 0) throw http.down('its reply had no readings');
    return points;
  }

  return {
    name: 'bls',
    credit: http.label,
    async series(name, policy, span: Span = 'long') {
      if (name !== 'cpi') return undefined;
      // Each February revises five years of seasonal factors, so the last ten are fetched whole. The years before them
      // overlap those, so that New Year opens no gap.
      const parts = await Promise.all([
        span === 'long'
          ? http.cached('earlier', 'reference', policy, (own) => fetchYears(12, YEARS_A_REQUEST - 1, own))
          : [],
        http.cached('recent', 'release', alsoFreshAfter(policy, deps.now() - LEAST_FRESH_MS), (own) =>
          fetchYears(YEARS_A_REQUEST - 1, 0, own),
        ),
      ]);
      return joined(http, parts.flat());
    },
  };
}
