import { z } from 'zod';
import type { Config } from '../../config.ts';
import { addMonths, dateOf, isIsoDate, shiftMonths, toDay } from '../../lib/dates.ts';
import { type Series, seriesOf } from '../../scoring/series.ts';
import type { FetchPolicy } from '../http/fetch-policy.ts';
import { Http } from '../http/http.ts';
import type { ProviderDeps } from '../http/transport.ts';
import { pack, unpack } from './packed-series.ts';
import { nextBusinessDay } from './publishers/readings.ts';
import type { Vendor } from './vendor.ts';

const IDS: ReadonlyMap<string, string> = new Map([
  ['cpi', 'CPIAUCSL'],
  ['policy_rate', 'DFF'],
  ['yield_2y', 'DGS2'],
  ['yield_10y', 'DGS10'],
  ['vix', 'VIXCLS'],
  ['dollar_index', 'DTWEXBGS'],
  ['sp500', 'SP500'],
]);
const HISTORY_MONTHS = 11 * 12;
/** The terms of the API prescribe these words. */
const API_NOTICE =
  'This product uses the FRED® API but is not endorsed or certified by the Federal Reserve Bank of St. Louis';

type Row = readonly [date?: string, value?: string, ...rest: string[]];

const OBSERVATIONS = z.object({
  observations: z.array(
    z
      .object({ date: z.string(), value: z.string() })
      .transform(({ date, value }): Row => [date, value])
      .catch([]),
  ),
});

/**
 * Dates a policy rate when it came out, so that a past grade cannot see it early. DFF is the New York Fed's daily rate,
 * which comes out on the next business day. FEDFUNDS is a month's mean, dated its first day, and is out by the 4th of
 * the next month. The regime applies CPI's lag itself.
 */
function publicFrom(id: string, day: number): number {
  if (id === 'DFF') return nextBusinessDay(day);
  return id === 'FEDFUNDS' ? shiftMonths(day, 1) + 3 : day;
}

export function fredVendor(config: Config, deps: ProviderDeps): Vendor {
  const key = config.FRED_API_KEY;
  const http = new Http(
    { name: 'fred', label: 'FRED', baseUrl: config.DISCOVERY_FRED_URL, rate: { requests: 120, perMs: 60_000 } },
    deps,
  );

  async function fromApi(id: string, start: string, apiKey: string, policy: FetchPolicy): Promise<Row[] | undefined> {
    const query = new URLSearchParams({ series_id: id, observation_start: start, file_type: 'json', api_key: apiKey });
    const response = await http.fetch(`https://api.stlouisfed.org/fred/series/observations?${query}`, {}, policy);
    return response.status === 404 ? undefined : (await http.readJson(response, OBSERVATIONS))?.observations;
  }

  async function fromCsv(id: string, start: string, policy: FetchPolicy): Promise<Row[] | undefined> {
    const response = await http.fetch(
      `https://fred.stlouisfed.org/graph/fredgraph.csv?id=${id}&cosd=${start}`,
      {},
      policy,
    );
    if (response.status === 404) return undefined;
    if (!response.ok) throw http.down(`HTTP ${response.status}`);
    const [header, ...lines] = (await response.text()).trim().split(/\r?\n/);
    if (header !== `observation_date,${id}` && header !== `DATE,${id}`) throw http.down('its reply was not the series');
    return lines.map((line) => line.split(',') as [string, ...string[]]);
  }

  async function load(id: string, policy: FetchPolicy): Promise<Series> {
    const start = addMonths(dateOf(deps.now()), -HISTORY_MONTHS);
    const rows = await (key ? fromApi(id, start, key, policy) : fromCsv(id, start, policy));
    // A proxy or a stand-in may have been set up to serve only the monthly rate.
    if (!rows && id === 'DFF') return load('FEDFUNDS', policy);
    // These series always exist, so their absence is FRED's fault and must not be cached.
    if (!rows) throw http.down('HTTP 404');
    const points = rows.flatMap(([date = '', value = '']): [number, number][] =>
      // A missing value is empty or a dot.
      date >= start && isIsoDate(date) && /^-?\d{1,15}(\.\d+)?$/.test(value)
        ? [[publicFrom(id, toDay(date)), Number(value)]]
        : [],
    );
    if (points.length === 0) throw http.down('its reply had no readings');
    return seriesOf(points);
  }

  return {
    name: 'fred',
    credit: key ? `FRED: ${API_NOTICE}` : 'FRED (not endorsed by the St. Louis Fed)',

    async series(name, policy) {
      const id = IDS.get(name);
      if (!id) return undefined;
      const kind = name === 'cpi' ? 'release' : 'prices';
      return unpack(await http.cached(id, kind, policy, async (policy) => pack(await load(id, policy))));
    },
  };
}
