// The publishers of the market indicators, each serving the world's series by its own rules.
import { json } from 'node:stream/consumers';
import { fromDay, isIsoDate, toDay } from '../../../src/lib/dates.ts';

export const BLS_KEY = 'madeup0bls0key0123456789abcdef01';

const byDate = ({ days, values }) => new Map(Array.from(days, (day, i) => [fromDay(day), values[i]]));
const american = (date) => `${date.slice(5, 7)}/${date.slice(8)}/${date.slice(0, 4)}`;
const isWeekday = (date) => new Date(date).getUTCDay() % 6 !== 0;
const csv = (body) => ({ headers: { 'content-type': 'text/csv' }, body });

/** One file a year, newest day first. A year with no day yet is an empty file, and a missing yield an empty cell. */
export const treasury =
  (world) =>
  ({ pathname, searchParams: query }) => {
    const [, year] = pathname.match(/\/interest-rates\/daily-treasury-rates\.csv\/(\d{4})\/all$/) ?? [];
    if (!year || query.get('type') !== 'daily_treasury_yield_curve') return undefined;
    if (query.get('_format') !== 'csv') return { body: '<html></html>' };
    const [two, ten] = [byDate(world.macro('yield_2y')), byDate(world.macro('yield_10y'))];
    const rows = Array.from({ length: 366 }, (_, i) => fromDay(toDay(`${year}-01-01`) + i))
      .filter((date) => date.startsWith(year) && date <= world.today)
      .filter((date) => ten.has(date) || (isWeekday(date) && !date.endsWith('01-01')))
      .map((date) => `${american(date)},,${two.get(date) ?? ''},,${ten.get(date) ?? ''},`);
    return csv(rows.length > 0 ? ['Date,"1 Mo","2 Yr","5 Yr","10 Yr","30 Yr"', ...rows.reverse()].join('\n') : '');
  };

/** Newest day first. A day's rate is not out on that day. */
export const nyfed =
  (world) =>
  ({ pathname, searchParams: query }) => {
    if (pathname !== '/api/rates/unsecured/effr/search.json') return undefined;
    const [start, end] = [query.get('startDate') ?? '', query.get('endDate') ?? ''];
    if (!isIsoDate(start) || !isIsoDate(end)) return { status: 400, body: '' };
    const refRates = [...byDate(world.macro('policy_rate'))]
      .filter(([date]) => date >= start && date <= end && date < world.today && isWeekday(date))
      .map(([effectiveDate, percentRate]) => ({ effectiveDate, type: 'EFFR', percentRate, revisionIndicator: '' }));
    return { body: { refRates: refRates.reverse() } };
  };

export const cboe =
  (world) =>
  ({ pathname }) => {
    if (pathname !== '/api/global/us_indices/daily_prices/VIX_History.csv') return undefined;
    const rows = [...byDate(world.macro('vix'))].map(
      ([date, close]) => `${[american(date), ...[1, 1.1, 0.9, 1].map((part) => (close * part).toFixed(6))].join()}\n`,
    );
    return csv(`DATE,OPEN,HIGH,LOW,CLOSE\n${rows.join('')}`);
  };

/** Refusals are HTTP 200. A span that is too long is cut to its first years, and a month with no value is a dash. */
export function bls(world) {
  const asked = new Map();
  const reply = (status, message, Results = {}) => ({ body: { status, responseTime: 1, message, Results } });
  return async ({ pathname }, request) => {
    if (!/^\/publicAPI\/v[12]\/timeseries\/data\/$/.test(pathname)) return undefined;
    if (request.method !== 'POST' || request.headers['content-type'] !== 'application/json')
      return { status: 415, body: '' };
    const { seriesid, startyear, endyear, registrationkey: key } = (await json(request)) as Record<string, string>;
    if (key && key !== BLS_KEY) return reply('REQUEST_NOT_PROCESSED', [`The key ${key} is invalid.`]);
    const [mostRequests, mostYears] = key && pathname.includes('v2') ? [500, 20] : [25, 10];
    asked.set(world.today, (asked.get(world.today) ?? 0) + 1);
    if (asked.get(world.today) > mostRequests) return reply('REQUEST_NOT_PROCESSED', ['Daily threshold reached.']);

    const cpi = byDate(world.macro('cpi'));
    const length =
      seriesid[0] === 'CUSR0000SA0' ? 12 * Math.min(mostYears, Number(endyear) - Number(startyear) + 1) : 0;
    const data = Array.from({ length }, (_, i) => [
      String(Number(startyear) + Math.floor(i / 12)),
      String((i % 12) + 1).padStart(2, '0'),
    ])
      // A month's figure comes out on about the 12th of the next.
      .filter(([year, month]) => toDay(`${year}-${month}-01`) + 42 <= toDay(world.today))
      .map(([year, month]) => ({ year, period: `M${month}`, value: String(cpi.get(`${year}-${month}-01`) ?? '-') }));
    return reply('REQUEST_SUCCEEDED', [], { series: [{ seriesID: seriesid[0], data: data.reverse() }] });
  };
}
