import { createHash } from 'node:crypto';
import { UserError } from '../../../lib/errors.ts';
import { listed, quoted } from '../../../lib/format.ts';
import { type Columns, type Header, headerOf, plainWords } from './columns.ts';
import type { Meaning } from './headings.ts';
import type { SheetRow } from './rows.ts';

/** What a member can say that a column is. */
const CHOICES: ReadonlyMap<string, Meaning> = new Map([
  ...(['symbol', 'name', 'isin', 'quantity', 'price', 'value', 'currency', 'action', 'date'] as const).map(
    (each) => [each, each] as const,
  ),
  ['cost', 'unitCost'],
  ['total_cost', 'totalCost'],
  ['purchase_date', 'acquired'],
  ['as_of', 'asOf'],
]);
const SHOWN_ROWS = 4;

export interface ColumnChoice {
  /** As typed, such as `symbol:1,quantity:Shares`. */
  columns?: string;
  /** The member's earlier choices, by a digest of the headings. */
  remembered?: Readonly<Record<string, string>>;
}

/** A refusal that the member can answer by picking columns. */
export class UnclearColumns extends UserError {
  /** The first rows of the file, with account numbers hidden. */
  preview: string[][] = [];
}

const isNumber = (cell: string): boolean => /^[^\p{L}]*\d[^\p{L}]*$/u.test(cell);
const widthOf = ({ cells }: SheetRow): number => cells.findLastIndex(Boolean) + 1;

/** The first rows of a sheet's table, whatever its headings say. Titles above it fill fewer cells than its rows do. */
export function tableIn(rows: readonly SheetRow[]): SheetRow[] {
  const filled = ({ cells }: SheetRow): number => cells.filter(Boolean).length;
  const sizes = rows.slice(0, 100).flatMap((row) => (row.cells.some(isNumber) ? filled(row) : []));
  const usual = Math.max(2, sizes.sort((a, b) => a - b)[sizes.length >> 1] ?? Number.POSITIVE_INFINITY);
  const first = rows.findIndex((row) => filled(row) >= usual);
  return first < 0 ? [] : rows.slice(first, first + SHOWN_ROWS);
}

function picked(text: string, headings: readonly string[], width: number): Columns {
  const columns: Columns = {};
  for (const pair of text.split(',')) {
    const [word = '', given = ''] = pair.split(/:(.*)/).map((each) => each.trim());
    const meaning = CHOICES.get(word.toLowerCase());
    if (!meaning || !given)
      throw new UserError(
        `columns: ${quoted(pair)} is not like quantity:3. A column can be ${listed([...CHOICES.keys()], 'or')}.`,
      );
    const at = /^\d\d?$/.test(given)
      ? Number(given) - 1
      : headings.findIndex((each) => plainWords(each) === plainWords(given));
    if (at < 0 || at >= width)
      throw new UserError(
        `columns: there is no column ${quoted(given)}. Give its heading, or a number from 1 to ${width}.`,
      );
    if (Object.values(columns).includes(at) || meaning in columns)
      throw new UserError(`columns: ${quoted(pair)} clashes with an earlier choice.`);
    columns[meaning] = at;
  }
  return columns;
}

export interface Chosen {
  /** The table's first row. It is data where the table has no headings. */
  row: SheetRow;
  header: Header;
  /** A digest of the headings, where there are any. */
  key?: string;
  columns: string;
}

/** The header as the member picked it, now or for an earlier file with the same headings. */
export function chosenHeader(
  rows: readonly SheetRow[],
  { columns: typed, remembered = {} }: ColumnChoice,
): Chosen | undefined {
  const table = tableIn(rows);
  const [row] = table;
  if (!row) return undefined;
  const known = headerOf(row.cells);
  const isHeader = known !== undefined || !row.cells.some(isNumber);
  const width = Math.max(...table.map(widthOf));
  const cells = isHeader ? row.cells : row.cells.map((_, i) => `Column ${i + 1}`);
  const words = cells.slice(0, widthOf(row)).map(plainWords).join('\n');
  const key = isHeader ? createHash('sha256').update(words).digest('base64url').slice(0, 16) : undefined;
  const text = typed ?? remembered[key ?? ''];
  if (!text || text === 'auto') return undefined;
  const chosen = picked(text, cells, width);
  // A heading still counts where the member said nothing of its column or its meaning.
  const rest = Object.entries(known?.columns ?? {}).filter(([, at]) => !Object.values(chosen).includes(at));
  return { row, key, columns: text, header: { cells, columns: { ...Object.fromEntries(rest), ...chosen } } };
}
