import { type DecimalMark, decimalMarkOf, parseNumber } from '../../../input/numbers.ts';
import { ignoreUserError } from '../../../lib/errors.ts';
import { pause } from '../../../runtime/event-loop.ts';
import { unitOf } from './columns.ts';
import type { Meaning } from './headings.ts';
import type { SheetRow } from './rows.ts';
import { cellOf, type Section } from './sections.ts';

export type Mark = DecimalMark | 'plain' | undefined;

export const LARGEST = 1e18;

/** The decimal mark that the file's numbers prove. Failing that, a point is assumed only in a comma-separated file. */
export async function markOf(sections: readonly Section[], delimiter: string | undefined): Promise<Mark> {
  const proven = new Set<DecimalMark | undefined>();
  for (const { rows, columns } of sections) {
    const words = [columns.symbol, columns.name, columns.account, columns.date];
    for (const row of rows) {
      await pause();
      for (const [i, cell] of row.cells.entries()) {
        if (/[.,]/.test(cell) && !words.includes(i) && !row.numbers?.has(i)) proven.add(decimalMarkOf([cell]));
      }
    }
  }
  if (proven.has(',')) return proven.has('.') ? undefined : ',';
  if (proven.has('.')) return '.';
  return delimiter === ',' ? 'plain' : undefined;
}

/** The number, or undefined where the text is none or could be read two ways. */
export function numberIn(text: string, mark: Mark): number | undefined {
  if (!/\d/.test(text)) return undefined;
  try {
    return parseNumber(text, mark);
  } catch (error) {
    return ignoreUserError(error);
  }
}

export const storedNumber = ({ columns }: Section, row: SheetRow, meaning: Meaning): number | undefined =>
  row.numbers?.get(columns[meaning] ?? -1);

/** A cell's number, without the currency or the `@` that may stand beside it. */
export function numberOf(section: Section, row: SheetRow, meaning: Meaning, mark: Mark): number | undefined {
  const text = cellOf(section, row, meaning);
  if (text === '') return undefined;
  // In a comma-separated file, dollars and pounds have a decimal point.
  const own = mark === 'plain' && /[$£]/.test(text) ? '.' : mark;
  return storedNumber(section, row, meaning) ?? numberIn(text.replace(unitOf(text) ?? '', '').replace(/^@/, ''), own);
}

export const isNear = (a: number, b: number, share: number): boolean =>
  Math.abs(a - b) <= share * Math.max(Math.abs(a), Math.abs(b));
