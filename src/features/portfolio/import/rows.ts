import { delimiterOf, eachRowInSteps } from '../../../input/csv.ts';
import { UserError } from '../../../lib/errors.ts';
import { count } from '../../../lib/format.ts';
import { LIMITS } from '../../../lib/limits.ts';
import { mapWithPauses, pause } from '../../../runtime/event-loop.ts';
import { UnclearColumns } from './choice.ts';

export interface SheetRow {
  line: number;
  cells: string[];
  /** By column, the cells that a workbook stores as numbers. They need no decimal mark. */
  numbers?: ReadonlyMap<number, number>;
}

export const tooManyRows = (name: string): UserError =>
  new UserError(`${name} has more than the limit of ${count(LIMITS.portfolioRows)} rows. Export only your positions.`);

/** Stops a huge file early. The limit is doubled, since titles and headers are still counted as rows here. */
export function requireFewRows(rows: number, name: string): void {
  if (rows > 2 * LIMITS.portfolioRows) throw tooManyRows(name);
}

/** Takes off invisible marks, and what keeps a cell text in a spreadsheet: `'=x` and `="x"`. */
export const cleanCell = (cell: string): string =>
  cell
    .slice(0, LIMITS.cellCharacters)
    .normalize('NFC')
    .replace(/[！-～]/g, (wide) => wide.normalize('NFKC'))
    .replace(/\p{Cf}/gu, '')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .replace(/^="(.*)"$/, '$1')
    .replace(/^'(?= ?[=+\-@])/, '')
    .trim();

/** The parser builds an Error for each row of another width, so a million blank rows would take it half a minute. */
async function withBlankRowsEmptied(text: string, delimiter: string, name: string): Promise<string> {
  const isBlank = (line: string): boolean =>
    line === '' || (/^[\s"]*$/.test(line.replaceAll(delimiter, '')) && line.split('"').length % 2 === 1);
  const lines = await mapWithPauses(text.split('\n'), (line) => (isBlank(line) ? '' : line));
  // A blank row that holds a quoted line break is not emptied above, so the lines that remain are counted before
  // parsing. The count is halved to allow for cells of several lines.
  requireFewRows(lines.filter(Boolean).length / 2, name);
  return lines.join('\n');
}

export async function textRows(text: string, name: string): Promise<{ rows: SheetRow[]; delimiter: string }> {
  const delimiter = delimiterOf(text);
  const rows: SheetRow[] = [];
  const visit = (cells: string[], line: number): void => {
    if (line === 1 && /^sep=/i.test(cells[0] ?? '')) return;
    const width = cells.findLastIndex(Boolean) + 1;
    if (width > LIMITS.portfolioColumns)
      throw new UserError(`${name} line ${line} has more than ${LIMITS.portfolioColumns} columns.`);
    requireFewRows(
      rows.push({ line, cells: cells.slice(0, LIMITS.portfolioColumns).map((cell) => cell && cleanCell(cell)) }),
      name,
    );
  };
  await eachRowInSteps(await withBlankRowsEmptied(text, delimiter, name), delimiter, name, visit, pause);
  return { rows, delimiter };
}

const PAIR = /^"?(\$?[a-z\d][\w.:@/-]*(?<!:))"?(?: ?([,;:|]) ?| )(?:"([^"]+)"|([-+]?[\d.,'’]*\d))[,;]*$/i;
const isPair = (line: string): boolean => /[a-z]/i.test(PAIR.exec(line)?.[1] ?? '');

/**
 * Reads pasted lines such as `AAPL 10`, and adds the header that they lack. Returns no rows if most lines are not like that.
 */
export async function pastedRows(text: string, name: string): Promise<SheetRow[]> {
  const lines: { text: string; line: number }[] = [];
  let line = 0;
  await mapWithPauses(text.split('\n'), (each) => {
    line++;
    const clean = each && cleanCell(each).replace(/^```|```$/g, '');
    if (/[^,; ]/.test(clean) && !/^sep=/i.test(clean)) lines.push({ text: clean, line });
  });
  requireFewRows(lines.length, name);
  if (2 * lines.filter((each) => isPair(each.text)).length < Math.max(1, lines.length)) return [];
  const rows = lines.map(({ text, line }) => {
    const [, symbol, separator, inQuotes, bare] = PAIR.exec(text) ?? [];
    // AAPL,10,15 could be a quantity and a price, or 10.15.
    const unclear = symbol ? separator === ',' && bare?.includes(',') : /^\S+[ ,;|]+\d/.test(text);
    if (unclear) {
      throw new UnclearColumns(
        `${name} line ${line} is more than a symbol and a quantity. Add a header row, such as symbol,quantity,average_cost.`,
      );
    }
    return { line, cells: symbol ? [symbol, inQuotes ?? bare ?? ''] : [text] };
  });
  return [{ line: 0, cells: ['symbol', 'quantity'] }, ...rows];
}
