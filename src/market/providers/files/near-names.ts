import { editDistance } from '../../../input/spelling.ts';
import { findType } from '../../../scoring/registry.ts';

/** A spreadsheet saves text as .txt, and Windows hides an ending so that people type it twice. */
const TEXT_ENDING = /(?:\.(?:csv|tsv|txt)){1,2}(?:\.gz)?$/;
const TABLE_ENDING = /(?:\.(?:csv|tsv|txt|xlsx?|ods|numbers|gz|zip))+$/;

const singular = (word: string): string => word.replace(/s$/, '');

/** How well a folder's name fits a type: 0 is best, and undefined is not at all. */
export function folderRank(name: string, type: string): number | undefined {
  if (name === type) return 0;
  return findType(name)?.name === type ? 1 : undefined;
}

/** How well a file's name fits a table. Only case, a plural and the ending may differ. */
export function fileRank(name: string, table: string): number | undefined {
  const lower = name.toLowerCase();
  const exact = [name === `${table}.csv`, lower === `${table}.csv`, name === `${table}.csv.gz`].indexOf(true);
  if (exact >= 0) return exact;
  if (!TEXT_ENDING.test(lower) || singular(lower.replace(TEXT_ENDING, '').trim()) !== singular(table)) return undefined;
  return lower.endsWith('.gz') ? 4 : 3;
}

/** Close enough to mention but not to read, as `pirces` and `prices (1)` are to `prices`. */
export function resembles(name: string, wanted: string): boolean {
  const stem = name.toLowerCase().replace(TABLE_ENDING, '');
  if (/^[.~]/.test(stem)) return false;
  return stem.includes(singular(wanted)) || editDistance(stem, wanted) <= (wanted.length > 4 ? 2 : 1);
}

export const isTableFile = (name: string): boolean => TABLE_ENDING.test(name.toLowerCase());
