import { type Header, headerOf, holdsQuantities, type Meaning } from './columns.ts';
import type { Row } from './rows.ts';

/** A header and the rows under it. */
export interface Section extends Header {
  line: number;
  rows: Row[];
  /** Set in a statement that starts every row with its section's name. */
  title?: string;
}

export type SectionKind = 'positions' | 'transactions' | 'other';

const BLANK = /^(-{1,3}|[–—]|n\/a|#n\/a|null)$/i;
const TRADE = /^(market |limit |you )?(buy|sell|bought|sold|purchase|sale|kauf|verkauf|koop|verkoop|achat|vente)\b/i;

export function cellOf({ columns }: Header, { cells }: Row, meaning: Meaning): string {
  const cell = cells[columns[meaning] ?? -1] ?? '';
  return BLANK.test(cell) ? '' : cell;
}

/** Splits one sheet at its headers. Rows above the first make a section with no columns, at line 0. */
export function sectionsOf(rows: readonly Row[]): Section[] {
  const sections: Section[] = [];
  for (const row of rows) {
    const title = row.cells[1] === 'Header' ? row.cells[0] : undefined;
    const header = headerOf(row.cells) ?? (title ? { cells: row.cells, columns: {} } : undefined);
    const last = sections.at(-1);
    if (header) sections.push({ ...header, line: row.line, rows: [], title });
    else if (last) last.rows.push(row);
    else sections.push({ cells: [], columns: {}, line: 0, rows: [row] });
  }
  return sections;
}

/** One asset with both signs, on dated rows, was bought and sold. */
function hasBothSigns(section: Section): boolean {
  const signs = new Map<string, boolean>();
  return section.rows.some((row) => {
    const asset = cellOf(section, row, 'symbol') || cellOf(section, row, 'isin') || cellOf(section, row, 'name');
    const negative = /^[-−(]/.test(cellOf(section, row, 'quantity'));
    if (!signs.has(asset)) signs.set(asset, negative);
    return asset !== '' && signs.get(asset) !== negative;
  });
}

export function kindOf(section: Section): SectionKind {
  const { columns, title, rows } = section;
  if (!holdsQuantities(columns)) return (columns.action ?? columns.trade) === undefined ? 'other' : 'transactions';
  if (title) return /posi[tcz]i|holdings/i.test(title) && !/summary/i.test(title) ? 'positions' : 'transactions';
  // A tracker's lots have trade dates too, but stand beside today's price.
  if (columns.current !== undefined) return 'positions';
  const traded =
    columns.trade !== undefined ||
    rows.some((row) => cellOf(section, row, 'action') !== '' || TRADE.test(cellOf(section, row, 'type'))) ||
    (columns.date !== undefined && hasBothSigns(section));
  return traded ? 'transactions' : 'positions';
}
