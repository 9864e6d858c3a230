import { DAY_MS, type IsoDate } from '../../../lib/dates.ts';
import { mapWithPauses } from '../../../runtime/event-loop.ts';
import type { Meaning } from './headings.ts';
import type { SheetRow } from './rows.ts';
import { cellOf, type Section } from './sections.ts';

const YEAR_FIRST = /^(\d{4})(?:[-./](\d\d?)[-./](\d\d?)|(\d\d)(\d\d))(?!\d)/;
const YEAR_LAST = /^(\d\d?)[-./](\d\d?)[-./](\d{4}|\d\d)(?!\d)/;
const WITH_MONTH = /^(\d\d?[- ][a-z]{3,9}[- ,]+\d{2,4}|[a-z]{3,9}\.? \d\d?,? \d{4})/i;
const CLOCK = /(?<!\d)(\d\d?):(\d\d)(?::(\d\d))?(?: ?([ap])m)?/i;
/** A spreadsheet counts days from 30 December 1899. */
const SERIAL_OF_1970 = 25_569;

export const looksLikeDate = (text: string): boolean =>
  /^\d{4}[-./]\d\d?[-./]\d/.test(text) || YEAR_LAST.test(text) || WITH_MONTH.test(text);

function dayOf(text: string, dayFirst: boolean): number {
  const utc = (year: number, month: number, day: number): number =>
    month >= 1 && month <= 12 && day >= 1 && day <= 31 ? Date.UTC(year, month - 1, day) : Number.NaN;
  const iso = YEAR_FIRST.exec(text);
  if (iso) return utc(Number(iso[1]), Number(iso[2] ?? iso[4]), Number(iso[3] ?? iso[5]));
  const [a, b = 0, year = 0] = YEAR_LAST.exec(text)?.slice(1).map(Number) ?? [];
  if (a !== undefined) return utc(year < 100 ? 2000 + year : year, dayFirst ? b : a, dayFirst ? a : b);
  const named = WITH_MONTH.exec(text)?.[0];
  if (named) return Date.parse(`${named.replaceAll('-', ' ')} UTC`);
  return /^[2-6]\d{4}(\.\d+)?$/.test(text) ? (Number(text) - SERIAL_OF_1970) * DAY_MS : Number.NaN;
}

function timeOf(text: string, dayFirst: boolean): number {
  const [, hour = '0', minute = '0', second = '0', half] = CLOCK.exec(text) ?? [];
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hour);
  return dayOf(text, dayFirst) + ((hours * 60 + Number(minute)) * 60 + Number(second)) * 1000;
}

/** How many steps run against the direction that most of them take. */
function disorder(times: readonly number[]): number {
  const steps = times.filter(Number.isFinite).map((time, i, all) => time - (all[i - 1] ?? time));
  return Math.min(steps.filter((step) => step > 0).length, steps.filter((step) => step < 0).length);
}

/**
 * Each row's moment in milliseconds, where it has one. Whether 03/04 is in March or April follows from the column's
 * other dates, and then from which reading keeps the rows in order. Only a slash suggests the US order.
 */
export async function timesOf(section: Section, meaning: Meaning): Promise<Map<SheetRow, number>> {
  const cells = section.rows.map((row) => cellOf(section, row, meaning));
  const dayFirst = await mapWithPauses(cells, (cell) => timeOf(cell, true));
  const monthFirst = await mapWithPauses(cells, (cell) => timeOf(cell, false));
  const lead =
    dayFirst.filter(Number.isFinite).length - monthFirst.filter(Number.isFinite).length ||
    disorder(monthFirst) - disorder(dayFirst) ||
    (cells.some((cell) => cell.includes('/')) ? -1 : 1);
  const times = lead > 0 ? dayFirst : monthFirst;
  return new Map(section.rows.flatMap((row, i) => (Number.isFinite(times[i]) ? [[row, times[i] as number]] : [])));
}

export const dayNumber = (time: number): number => Math.floor(time / DAY_MS);

export const dateAt = (time: number | undefined): IsoDate | undefined =>
  time === undefined || Number.isNaN(time) ? undefined : (new Date(time).toISOString().slice(0, 10) as IsoDate);

const AS_OF = /\b(?:as (?:of|at)|date downloaded|stichtag)\b[ :]*(?:\d\d?:\d\d[ A-Z]*, )?(.*)/i;

/** The date in a title or a footnote. Of two readings the later is taken, so that no split is applied twice. */
export function statedDate(rows: readonly SheetRow[]): IsoDate | undefined {
  const remarks = rows.map(({ cells }) => cells.filter(Boolean)).filter((cells) => cells.length <= 2);
  const text = remarks.map((cells) => AS_OF.exec(cells.join(' '))?.[1]).find(Boolean) ?? '';
  const named = text.replace(/^([a-z]{3})-(\d\d)-/i, '$1 $2 ');
  return [true, false].map((dayFirst) => dateAt(dayOf(named, dayFirst)) ?? '').sort()[1] || undefined;
}

/** Whether every date could be read with its day and month exchanged, so that only habit chose the order. */
export const isOrderUnproven = (section: Section, meaning: Meaning): boolean =>
  section.rows.some((row) => YEAR_LAST.test(cellOf(section, row, meaning))) &&
  section.rows.every((row) => {
    const cell = cellOf(section, row, meaning);
    const [, a = '13', b = '13'] = YEAR_LAST.exec(cell) ?? [];
    return !looksLikeDate(cell) || (Number(a) <= 12 && Number(b) <= 12);
  });
