import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { readUserFile, tooLarge } from '../../../input/files.ts';
import { editDistance } from '../../../input/spelling.ts';
import { type BadRow, readTable, type TableRow } from '../../../input/table.ts';
import { codePageNote, decodeText, isCodePage } from '../../../input/text.ts';
import { UserError } from '../../../lib/errors.ts';
import { listed } from '../../../lib/format.ts';
import { LIMITS } from '../../../lib/limits.ts';
import { findType } from '../../../scoring/registry.ts';

/** A spreadsheet saves text as .txt, and Windows hides an ending so that people type it twice. */
const TEXT_ENDING = /(?:\.(?:csv|tsv|txt)){1,2}(?:\.gz)?$/;
const TABLE_ENDING = /(?:\.(?:csv|tsv|txt|xlsx?|ods|numbers|gz|zip))+$/;

const singular = (word: string): string => word.replace(/s$/, '');

/** How well a folder's name fits a type: 0 is best, and undefined is not at all. */
function folderRank(name: string, type: string): number | undefined {
  if (name === type) return 0;
  return findType(name)?.name === type ? 1 : undefined;
}

/** How well a file's name fits a table. Only case, a plural and the ending may differ. */
function fileRank(name: string, table: string): number | undefined {
  const lower = name.toLowerCase();
  const exact = [name === `${table}.csv`, lower === `${table}.csv`, name === `${table}.csv.gz`].indexOf(true);
  if (exact >= 0) return exact;
  if (!TEXT_ENDING.test(lower) || singular(lower.replace(TEXT_ENDING, '').trim()) !== singular(table)) return undefined;
  return lower.endsWith('.gz') ? 4 : 3;
}

/** Close enough to mention but not to read, as `pirces` and `prices (1)` are to `prices`. */
function resembles(name: string, wanted: string): boolean {
  const stem = name.toLowerCase().replace(TABLE_ENDING, '');
  if (/^[.~]/.test(stem)) return false;
  return stem.includes(singular(wanted)) || editDistance(stem, wanted) <= (wanted.length > 4 ? 2 : 1);
}

const isTableFile = (name: string): boolean => TABLE_ENDING.test(name.toLowerCase());

const SETTLED_MS = 2000;

function unpack(bytes: Buffer, name: string): Buffer {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: LIMITS.dataFileBytes });
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge(`${name}, unpacked,`, LIMITS.dataFileBytes);
    throw new UserError(`${name} is a damaged or incomplete gzip file.`);
  }
}

interface Entry {
  name: string;
  isFolder: boolean;
}

/** The file that holds a table, or else what to say of a file or folder that was probably meant to. */
interface Location {
  file?: { name: string; size: number; stamp: string };
  nearMiss?: string;
}

/** Those that share the best rank. */
function bestNamed(entries: readonly Entry[], rankOf: (name: string) => number | undefined): Entry[] {
  const best = Math.min(...entries.flatMap(({ name }) => rankOf(name) ?? []));
  return entries.filter(({ name }) => rankOf(name) === best);
}

/** A folder of tables, each `NAME.csv` or `NAME.csv.gz`, or with a name that can mean nothing else. */
export class Folder {
  readonly path: string;
  /** What each folder's listing showed, for as long as that folder is unchanged. */
  readonly #choices: Map<string, { stamp: string; choice: { name?: string; near: string[] } }> = new Map();

  constructor(path: string) {
    this.path = path;
  }

  #file(name: string): Location['file'] {
    const stats = statSync(join(this.path, name), { throwIfNoEntry: false });
    return stats && { name, size: stats.size, stamp: `${name} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` };
  }

  /** The one entry of `parent` that stands for `wanted`, or else those that come near it. */
  #choose(parent: string, wanted: string, isFolder: boolean): { name?: string; near: string[] } {
    const [key, stamp] = [posix.join(parent, wanted), this.#file(parent)?.stamp ?? ''];
    const known = this.#choices.get(key);
    if (known?.stamp === stamp) return known.choice;
    const entries = this.#list(parent).filter((each) => each.isFolder === isFolder);
    const best = bestNamed(entries, (name) => (isFolder ? folderRank : fileRank)(name, wanted));
    const alike = entries.filter(({ name }) => (isFolder || isTableFile(name)) && resembles(name, wanted));
    const names = (best.length > 0 ? best : alike).map(({ name }) => posix.join(parent, name));
    const choice = best.length === 1 ? { name: names[0], near: [] } : { near: names };
    // A file system's clock is coarse, so a folder that has just changed may change again under the same stamp.
    if (Date.now() - (statSync(join(this.path, parent), { throwIfNoEntry: false })?.ctimeMs ?? 0) > SETTLED_MS)
      this.#choices.set(key, { stamp, choice });
    return choice;
  }

  #list(parent: string): Entry[] {
    const folder = join(this.path, parent);
    if (!existsSync(folder)) return [];
    return readdirSync(folder).flatMap((name) => {
      const stats = statSync(join(folder, name), { throwIfNoEntry: false });
      return stats ? { name, isFolder: stats.isDirectory() } : [];
    });
  }

  #locate(table: string): Location {
    const exact = this.#file(`${table}.csv`);
    if (exact) return { file: exact };
    const missed = (near: readonly string[], wanted: string): Location => {
      const names = listed(near.slice(0, 3));
      const advice = near.length > 1 ? 'are not read. If one is' : 'is not read. If it is';
      return near.length > 0 ? { nearMiss: `${names} ${advice} meant as ${wanted}, give it that name.` } : {};
    };
    const { dir: type, base } = posix.parse(table);
    const parent = type ? this.#choose('.', type, true) : { name: '.', near: [] };
    if (!parent.name) return base === 'assets' ? missed(parent.near, `the folder ${type}`) : {};
    const { name, near } = this.#choose(parent.name, base, false);
    return name ? { file: this.#file(name) } : missed(near, `the CSV file ${table}.csv`);
  }

  has(table: string): boolean {
    return this.#locate(table).file !== undefined;
  }

  nearMiss(table: string): string | undefined {
    return this.#locate(table).nearMiss;
  }

  /** Changes when the table's file does. */
  stamp(table: string): string {
    const { file, nearMiss = '' } = this.#locate(table);
    return file?.stamp ?? nearMiss;
  }

  size(table: string): number {
    return this.#locate(table).file?.size ?? 0;
  }

  /** An absent table has no rows. */
  read(table: string, required: readonly [string, ...string[]], visit: (row: TableRow) => void): BadRow[] {
    const { file, nearMiss } = this.#locate(table);
    if (!file) return nearMiss ? [{ message: nearMiss, subject: '', whole: true }] : [];
    const { name } = file;
    const bytes = unpack(readUserFile(join(this.path, name), LIMITS.dataFileBytes), name);
    const bad = readTable(decodeText(bytes, name), name, required, visit);
    return isCodePage(bytes) ? [{ message: codePageNote(name), subject: '', whole: true }, ...bad] : bad;
  }
}
