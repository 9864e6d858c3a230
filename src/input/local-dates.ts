import { type IsoDate, isIsoDate } from '../lib/dates.ts';
import { UserError } from '../lib/errors.ts';
import { listed, quoted } from '../lib/format.ts';

type Order = 'day first' | 'month first' | 'year first';
type Rows = (visit: (cells: readonly string[]) => void) => void;

const ORDERS: readonly Order[] = ['day first', 'month first', 'year first'];
const LOCAL = /^(\d{1,2})([-/.])(\d{1,2})\2(\d{4}|\d\d)(?:[T ,]+\d{1,2}:.*)?$/;

export const isLocalDate = (text: string): boolean => LOCAL.test(text);

/** Two digits mean a year from 1950 to 2049. */
export const fullYear = (year: string): string => (year.length > 2 ? year : `${Number(year) < 50 ? 20 : 19}${year}`);

/** Each real date that the text could mean. With dots, the day always comes first. */
function readingsOf(text: string): Map<Order, IsoDate> {
  const [, first = '', mark, second = '', last = ''] = LOCAL.exec(text) ?? [];
  const readings = new Map<Order, IsoDate>();
  const offer = (order: Order, year: string, month: string, day: string): void => {
    const date = `${fullYear(year)}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
    if (isIsoDate(date)) readings.set(order, date);
  };
  offer('day first', last, second, first);
  if (mark === '.') return readings;
  offer('month first', last, first, second);
  const couldBeYear = first.length === 2 && Number(fullYear(first)) <= new Date().getUTCFullYear() + 1;
  if (last.length === 2 && couldBeYear) offer('year first', first, second, last);
  return readings;
}

/**
 * Reads dates such as 03/05/2024 in the order that fits all of their column, or else all of their file. The file is
 * surveyed when the first such date is met, so one that has none is read only once.
 */
export class LocalDates {
  readonly #rows: Rows;
  #orders: Map<number, readonly Order[]> | undefined;

  constructor(rows: Rows) {
    this.#rows = rows;
  }

  #survey(): Map<number, readonly Order[]> {
    const columns: Set<string>[] = [];
    this.#rows((cells) => {
      for (const [i, cell] of cells.entries()) {
        if (!isLocalDate(cell)) continue;
        columns[i] ??= new Set();
        columns[i].add(cell);
      }
    });
    const fitting = columns.flatMap((texts, i) => {
      const dates = [...texts].map(readingsOf).filter((readings) => readings.size > 0);
      return [[i, ORDERS.filter((order) => dates.every((readings) => readings.has(order)))] as const];
    });
    const shared = ORDERS.filter((order) => fitting.every(([, orders]) => orders.includes(order)));
    return new Map(fitting.map(([i, orders]) => [i, shared.length > 0 ? shared : orders]));
  }

  read(text: string, column: number): IsoDate {
    const readings = readingsOf(text);
    const [only] = readings.values();
    if (!only) throw new UserError(`${quoted(text)} is not a date`);
    if (readings.size === 1) return only;
    this.#orders ??= this.#survey();
    const orders = this.#orders.get(column) ?? [];
    const dates = [...new Set((orders.length > 0 ? orders : ORDERS).flatMap((order) => readings.get(order) ?? []))];
    if (dates.length === 1) return dates[0] as IsoDate;
    const cause = orders.length > 0 ? 'no other date in the file tells which' : 'its column mixes the orders';
    throw new UserError(`${quoted(text)} could be ${listed(dates, 'or')}, and ${cause}. Write dates as YYYY-MM-DD`);
  }
}
