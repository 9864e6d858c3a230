import type { Config } from '../../../config.ts';
import { DAY_MS, toDay } from '../../../lib/dates.ts';
import type { Series } from '../../../scoring/series.ts';
import type { FetchPolicy } from '../../http/fetch-policy.ts';
import { Http } from '../../http/http.ts';
import type { ProviderDeps } from '../../http/transport.ts';
import type { Vendor } from '../vendor.ts';
import { alsoFreshAfter, datedRows, joined, type Point, type Span, startOf } from './readings.ts';

const FILES = 'https://home.treasury.gov/resource-center/data-chart-center/interest-rates/daily-treasury-rates.csv';
const COLUMNS = { yield_2y: '2 Yr', yield_10y: '10 Yr' } as const;
/** A year's first and last trading days are this close to New Year, and by then after it the old year is final. */
const NEW_YEAR_DAYS = 5;

type Name = keyof typeof COLUMNS;
type Yields = Record<Name, Point[]>;

const isYield = (name: string): name is Name => Object.hasOwn(COLUMNS, name);
const newYear = (year: number): number => toDay(`${year}-01-01`);
const settledAt = (year: number): number => (newYear(year) + NEW_YEAR_DAYS) * DAY_MS;

/** The par yield curve, which comes as one file a year. A day's yields are published that evening. */
export function treasuryVendor(config: Config, deps: ProviderDeps): Vendor {
  const http = new Http(
    {
      name: 'treasury',
      label: 'US Treasury',
      baseUrl: config.DISCOVERY_TREASURY_URL,
      rate: { requests: 4, perMs: 1000 },
      // It is reported to take 15 to 20 seconds.
      timeoutSeconds: 45,
    },
    deps,
  );

  async function fetchYear(year: number, policy: FetchPolicy): Promise<Yields> {
    const query = `type=daily_treasury_yield_curve&field_tdr_date_value=${year}&page&_format=csv`;
    const text = await http.text(`${FILES}/${year}/all?${query}`, policy);
    const rows = text?.trim() ? datedRows(text, [COLUMNS.yield_2y, COLUMNS.yield_10y]) : [];
    if (!rows) throw http.down('its reply was not the yield curve');
    const days = rows.map(({ day }) => day);
    // The newest day comes first, so a file that was cut short lacks January. A year that has just begun may be empty.
    const hasStart = deps.now() < settledAt(year) || Math.min(...days) <= newYear(year) + NEW_YEAR_DAYS;
    const hasEnd = deps.now() < newYear(year + 1) * DAY_MS || Math.max(...days) >= newYear(year + 1) - NEW_YEAR_DAYS;
    if (!hasStart || !hasEnd || days.some((day) => day < newYear(year) || day >= newYear(year + 1)))
      throw http.down(`its reply was not the whole of ${year}`);
    const column = (i: number): Point[] =>
      rows.flatMap(({ day, values }): Point[] => (values[i] === undefined ? [] : [[day, values[i]]]));
    return { yield_2y: column(0), yield_10y: column(1) };
  }

  const cachedYear = (year: number, policy: FetchPolicy): Promise<Yields> =>
    http.cached(`yields:${year}`, 'prices', alsoFreshAfter(policy, settledAt(year + 1)), (own) => fetchYear(year, own));

  async function since(start: string, name: Name, policy: FetchPolicy): Promise<Series> {
    const first = new Date(start).getUTCFullYear();
    const length = new Date(deps.now()).getUTCFullYear() - first + 1;
    const years = await Promise.all(Array.from({ length }, (_, i) => cachedYear(first + i, policy)));
    return joined(
      http,
      years.flatMap((yields) => yields[name]),
    );
  }

  return {
    name: 'treasury',
    credit: http.label,
    series: async (name, policy, span: Span = 'long') =>
      isYield(name) ? since(startOf(span, deps.now()), name, policy) : undefined,
  };
}
