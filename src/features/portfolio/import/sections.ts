import { pause } from '../../../runtime/event-loop.ts';
import type { Chosen } from './choice.ts';
import { type Header, headerOf } from './columns.ts';
import type { Meaning } from './headings.ts';
import type { SheetRow } from './rows.ts';

/** A header and the rows under it. */
export interface Section extends Header {
  line: number;
  rows: SheetRow[];
  /** Set in a statement that starts every row with its section's name. */
  title?: string;
  /** Every symbol is a coin's, as the headings or the symbols themselves show. */
  coins?: 'stated' | 'inferred';
}

const BLANK = /^(-{1,3}|[–—]|n\/a|#n\/a|null)$/i;

export function cellOf({ columns }: Header, { cells }: SheetRow, meaning: Meaning): string {
  const column = columns[meaning];
  const cell = column === undefined ? '' : (cells[column] ?? '');
  return BLANK.test(cell) ? '' : cell;
}

export const headingOf = ({ cells, columns }: Header, meaning: Meaning): string => cells[columns[meaning] ?? -1] ?? '';

/** The row's asset as it is written, which is enough to tell whether two rows are about the same one. */
export const assetCellOf = (section: Header, row: SheetRow): string =>
  (['symbol', 'isin', 'cusip', 'name'] as const).reduce((found, each) => found || cellOf(section, row, each), '');

/** Splits one sheet at its headers. Rows above the first make a section with no columns, at line 0. */
export async function sectionsOf(rows: readonly SheetRow[], chosen?: Chosen): Promise<Section[]> {
  const sections: Section[] = [];
  for (const row of rows) {
    await pause();
    if (row === chosen?.row) {
      sections.push({ ...chosen.header, line: row.line, rows: chosen.key ? [] : [row] });
      continue;
    }
    const title = row.cells[1] === 'Header' ? row.cells[0] : undefined;
    const last = sections.at(-1);
    const isData = last?.title !== undefined && row.cells[1] === 'Data';
    const header = isData
      ? undefined
      : (headerOf(row.cells) ?? (title ? { cells: row.cells, columns: {} } : undefined));
    // A header that comes again, as on a second page, starts no table of its own.
    if (chosen?.key && row.cells.join() === chosen.row.cells.join()) continue;
    if (header) sections.push({ ...header, line: row.line, rows: [], title });
    else if (last) last.rows.push(row);
    else sections.push({ cells: [], columns: {}, line: 0, rows: [row] });
  }
  return sections;
}
