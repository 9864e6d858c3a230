import { pipeline } from 'node:stream/promises';
import { Parser } from 'csv-parse';
import { CsvError, type Options, parse } from 'csv-parse/sync';
import { UserError } from '../lib/errors.ts';

const STEP_BYTES = 2048;
const DELIMITERS: readonly string[] = [',', ';', '\t', '|'];

/** The delimiter that the most lines agree on. Decimal commas vary from line to line; delimiters do not. */
export function delimiterOf(text: string): string {
  const declared = /^"?sep=(.)"?\n/i.exec(text)?.[1];
  if (declared) return declared;
  const lines = text
    .slice(0, 20_000)
    .replace(/"[^"]*"/g, '')
    .split('\n', 50);
  const agreement = (delimiter: string): number => {
    const tally = new Map<number, number>();
    for (const line of lines) {
      const cuts = line.split(delimiter).length - 1;
      if (cuts > 0) tally.set(cuts, (tally.get(cuts) ?? 0) + 1);
    }
    return Math.max(0, ...[...tally].map(([cuts, times]) => times + cuts / 1000));
  };
  return DELIMITERS.reduce((best, each) => (agreement(each) > agreement(best) ? each : best));
}

type Visit = (cells: string[], line: number) => void;

/** The parser's options, and the refusal for an error that it raises under them. */
function quotedReading(
  delimiter: string,
  name: string,
  visit: Visit,
): { options: Options; refusal: (error: unknown) => unknown } {
  let last = { lines: 0, empty: 0 };
  return {
    options: {
      delimiter,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      skip_empty_lines: true,
      ltrim: delimiter !== '\t',
      on_record: (cells: string[], { lines, empty_lines: empty }): null => {
        last = { lines, empty };
        visit(cells, lines);
        return null;
      },
    },
    refusal(error: unknown): unknown {
      if (!(error instanceof CsvError)) return error;
      const cause =
        error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'a quote is opened and never closed' : 'a quote is misplaced';
      return new UserError(`${name} line ${last.lines + Number(error.empty_lines) - last.empty + 1}: ${cause}.`);
    },
  };
}

const trimming =
  (visit: Visit): Visit =>
  (cells, line) => {
    let blank = true;
    for (let i = 0; i < cells.length; i++) {
      cells[i] = (cells[i] as string).trim();
      if (cells[i] !== '') blank = false;
    }
    if (!blank) visit(cells, line);
  };

/** As `eachRow`, but it awaits `pause` after every few kilobytes. */
export async function eachRowInSteps(
  text: string,
  delimiter: string,
  name: string,
  visit: Visit,
  pause: () => Promise<void>,
): Promise<void> {
  const bytes = Buffer.from(text);
  async function* steps(): AsyncGenerator<Buffer> {
    for (let at = 0; at < bytes.length; at += STEP_BYTES) {
      await pause();
      yield bytes.subarray(at, at + STEP_BYTES);
    }
  }
  const { options, refusal } = quotedReading(delimiter, name, trimming(visit));
  try {
    await pipeline(steps, new Parser(options).resume());
  } catch (error) {
    throw refusal(error);
  }
}

/** Visits each row that is not blank, with its cells trimmed. `text` comes from `decodeText`. */
export function eachRow(text: string, delimiter: string, name: string, visit: Visit): void {
  const tidy = trimming(visit);
  if (text.includes('"')) {
    const { options, refusal } = quotedReading(delimiter, name, tidy);
    try {
      parse(text, options);
    } catch (error) {
      throw refusal(error);
    }
    return;
  }
  // Price files run to millions of rows and hold no quotes. Splitting them is several times faster than parsing.
  for (let start = 0, line = 1; start < text.length; line++) {
    const found = text.indexOf('\n', start);
    const end = found < 0 ? text.length : found;
    tidy(text.slice(start, end).split(delimiter), line);
    start = end + 1;
  }
}

/** A spreadsheet runs a cell that starts like a formula. A leading apostrophe keeps it text. */
function csvCell(value: string | number | boolean | null | undefined): string {
  if (typeof value !== 'string') return String(value ?? '');
  const text = /^(\s*[=+\-@＝＋－＠]|[\t\r])/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function toCsv(rows: readonly (readonly (string | number | boolean | null | undefined)[])[]): string {
  return rows.map((row) => `${row.map(csvCell).join(',')}\n`).join('');
}
