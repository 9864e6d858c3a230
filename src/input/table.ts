import type { IsoDate } from '../lib/dates.ts';
import { UserError } from '../lib/errors.ts';
import { listed } from '../lib/format.ts';
import { delimiterOf, eachRow } from './csv.ts';
import { isLocalDate, LocalDates } from './local-dates.ts';
import { type DecimalMark, decimalMarkOf, parseAmount } from './numbers.ts';
import { keyOf, parseChoice, parseDate, parseFlag, reading } from './values.ts';

export interface BadRow {
  /** File, line and cause. */
  message: string;
  /** The row's first required cell, which names what it was about. */
  subject: string;
  /** Set where the remark is about the whole file, and no row was skipped. */
  whole?: boolean;
}

/** `NA` is not among these: it is a ticker. */
const UNKNOWN_NUMBER = /^(n\/?a|#n\/[ad]|#nv|nan|null|none|-{1,2}|\.)$/i;
const ROWS_SAMPLED = 500;

/** The row being read. One instance serves a whole file, so keep its values and not the row. */
export class TableRow {
  cells: string[] = [];
  mark: DecimalMark | 'plain' | undefined;
  readonly #columns: ReadonlyMap<string, number>;
  readonly #localDates: LocalDates;

  constructor(columns: ReadonlyMap<string, number>, localDates: LocalDates) {
    this.#columns = columns;
    this.#localDates = localDates;
  }

  text(column: string): string | undefined {
    return this.cells[this.#columns.get(column) ?? -1] || undefined;
  }

  required(column: string): string {
    const text = this.text(column);
    if (text === undefined) throw new UserError(`${column} is empty.`);
    return text;
  }

  /** Only a column that is in percent, as its name mostly tells, may repeat the sign. */
  number(column: string, inPercent: boolean = column.endsWith('_pct')): number | undefined {
    const text = this.text(column);
    if (text === undefined || UNKNOWN_NUMBER.test(text)) return undefined;
    const digits = inPercent ? text.replace(/\s*%$/, '') : text;
    return reading(column, () => parseAmount(digits, this.mark));
  }

  nonNegative(column: string): number | undefined {
    const value = this.number(column);
    if (value !== undefined && value < 0) throw new UserError(`${column}: ${value} is below zero.`);
    return value;
  }

  date(column: string): IsoDate | undefined {
    return this.#parsed(column, (text) => {
      // Spreadsheets count days from 1900 or from 1904, and the file does not say which.
      if (/^\d{5}$/.test(text))
        throw new UserError(
          `${text} looks like a spreadsheet's day number. Format the column as dates, and save it again`,
        );
      return isLocalDate(text) ? this.#localDates.read(text, this.#columns.get(column) ?? -1) : parseDate(text);
    });
  }

  flag(column: string): boolean | undefined {
    return this.#parsed(column, parseFlag);
  }

  choice(column: string, choices: readonly string[]): string | undefined {
    return this.#parsed(column, (text) => parseChoice(text, choices));
  }

  #parsed<T>(column: string, parse: (text: string) => T): T | undefined {
    const text = this.text(column);
    return text === undefined ? undefined : reading(column, () => parse(text));
  }
}

/** `Ticker` stands for `symbol` in a table that has no column of that name. */
function keysOf(cells: readonly string[]): string[] {
  const keys = cells.map(keyOf);
  const ticker = keys.includes('symbol') ? -1 : keys.findIndex((key) => /^ticker(_symbol)?$/.test(key));
  return ticker < 0 ? keys : keys.with(ticker, 'symbol');
}

function columnsOf(keys: readonly string[], name: string, line: number): Map<string, number> {
  const twice = keys.find((key, i) => key !== '' && keys.indexOf(key) !== i);
  if (twice) throw new UserError(`${name} line ${line}: the column ${twice} comes twice.`);
  return new Map(keys.map((key, i) => [key, i]));
}

/**
 * Reads a table by its column names, past any title lines. A row for which `visit` throws a UserError is skipped and
 * returned. If most rows are bad, the fault lies with the file, and that is thrown.
 */
export function readTable(
  text: string,
  name: string,
  required: readonly [string, ...string[]],
  visit: (row: TableRow) => void,
): BadRow[] {
  const delimiter = delimiterOf(text);
  const bad: BadRow[] = [];
  let row: TableRow | undefined;
  let header: string[] = [];
  let good = 0;
  let held: [string[], number][] | undefined = [];

  const read = (current: TableRow, cells: string[], line: number): void => {
    current.cells = cells;
    if (cells[0] === header[0] && cells.every((cell, i) => cell === header[i])) return;
    try {
      const filled = cells.length > header.length ? cells.findLastIndex((cell) => cell !== '') + 1 : cells.length;
      if (filled > header.length || cells.length < header.findLastIndex((cell) => cell !== '') + 1) {
        throw new UserError(`it has ${cells.length} cells, and the header has ${header.length}.`);
      }
      visit(current);
      good++;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      bad.push({ message: `${name} line ${line}: ${error.message}`, subject: current.text(required[0]) ?? '' });
    }
  };
  // The first rows are held back until they have shown which decimal mark the file uses.
  const release = (current: TableRow): void => {
    const rows = held ?? [];
    held = undefined;
    current.mark = decimalMarkOf(rows.flatMap(([cells]) => cells)) ?? (delimiter === ';' ? undefined : 'plain');
    for (const [cells, line] of rows) read(current, cells, line);
  };

  eachRow(text, delimiter, name, (cells, line) => {
    if (!row) {
      const keys = keysOf(cells);
      if (!required.every((column) => keys.includes(column))) return;
      header = cells;
      row = new TableRow(columnsOf(keys, name, line), new LocalDates((each) => eachRow(text, delimiter, name, each)));
    } else if (!held) read(row, cells, line);
    else if (held.push([cells, line]) === ROWS_SAMPLED) release(row);
  });
  if (!row) throw new UserError(`${name} has no header row that names ${listed(required)}.`);
  release(row);
  if (bad.length > good) throw new UserError(`${bad[0]?.message} Most of the file's rows are bad, so it is not used.`);
  return bad;
}
