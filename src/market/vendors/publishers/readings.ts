import { addMonths, DAY_MS, dateOf, fromDay, type IsoDate, isIsoDate, toDay } from '../../../lib/dates.ts';
import { type Series, seriesOf } from '../../../scoring/series.ts';
import type { FetchPolicy } from '../../http/fetch-policy.ts';
import type { Http } from '../../http/http.ts';

const [SUNDAY, MONDAY, THURSDAY, SATURDAY] = [0, 1, 4, 6];
const FIRST_JUNETEENTH = '2022';

/** The holidays that move, each as its weekday and the first and last date on which it can fall. */
const MOVING_HOLIDAYS: readonly (readonly [weekday: number, from: string, to: string])[] = [
  [MONDAY, '01-15', '01-21'],
  [MONDAY, '02-15', '02-21'],
  [MONDAY, '05-25', '05-31'],
  [MONDAY, '09-01', '09-07'],
  [MONDAY, '10-08', '10-14'],
  [THURSDAY, '11-22', '11-28'],
];

function isFixedHoliday(day: number): boolean {
  const date = fromDay(day);
  return /-(01-01|07-04|11-11|12-25)$/.test(date) || (date >= FIRST_JUNETEENTH && date.endsWith('-06-19'));
}

/** The Federal Reserve Banks keep a Sunday's holiday on the Monday, and do not make up for a Saturday's. */
function isBusinessDay(day: number): boolean {
  const weekday = new Date(day * DAY_MS).getUTCDay();
  if (weekday === SATURDAY || weekday === SUNDAY) return false;
  if (isFixedHoliday(day) || (weekday === MONDAY && isFixedHoliday(day - 1))) return false;
  const date = fromDay(day).slice(5);
  return !MOVING_HOLIDAYS.some(([on, from, to]) => weekday === on && date >= from && date <= to);
}

/** The first day after `day` on which the Federal Reserve Banks are open. */
export const nextBusinessDay = (day: number): number => (isBusinessDay(day + 1) ? day + 1 : nextBusinessDay(day + 1));

export type Span = 'recent' | 'long';
export type Point = [day: number, value: number];

const MONTHS: Readonly<Record<Span, number>> = { recent: 14, long: 11 * 12 };

export const startOf = (span: Span, now: number): IsoDate => addMonths(dateOf(now), -MONTHS[span]);

/** Publishers mark a missing value with an empty cell, a dot, a dash or `N/A`. `Number` would read the first as 0. */
export const numberIn = (cell: string = ''): number | undefined =>
  /^-?\d{1,15}(\.\d+)?$/.test(cell) ? Number(cell) : undefined;

/** Joins readings that were fetched apart. Where they overlap, the later one in the list stands. */
export function joined(http: Http, points: readonly Point[]): Series {
  if (points.length === 0) throw http.down('its reply had no readings');
  return seriesOf(points);
}

/** A policy under which a value that was stored at `time` or later is fresh too. It shares the record of stale data. */
export const alsoFreshAfter = (policy: FetchPolicy, time: number): FetchPolicy => ({
  ...policy,
  freshAfter: (kind) => Math.min(time, policy.freshAfter(kind)),
});

export interface DatedRow {
  day: number;
  /** One for each column that was asked for. */
  values: (number | undefined)[];
}

/**
 * Reads columns by name from a CSV file whose first column is a date as MM/DD/YYYY. It returns nothing unless the file
 * has those columns and every row is whole.
 */
export function datedRows(text: string, columns: readonly string[]): DatedRow[] | undefined {
  const [header = [], ...lines] = text
    .trim()
    .split(/\r?\n/)
    .map((line) => line.replaceAll('"', '').split(','));
  const places = columns.map((name) => header.indexOf(name));
  if (places.includes(-1)) return undefined;
  const rows: DatedRow[] = [];
  for (const cells of lines) {
    const date = cells[0]?.replace(/^(\d\d)\/(\d\d)\/(\d{4})$/, '$3-$1-$2') ?? '';
    if (cells.length !== header.length || !isIsoDate(date)) return undefined;
    rows.push({ day: toDay(date), values: places.map((place) => numberIn(cells[place])) });
  }
  return rows;
}
