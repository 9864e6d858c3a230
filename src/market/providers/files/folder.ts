import { statSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { readUserFile, tooLarge } from '../../../input/files.ts';
import { type BadRow, readTable, type TableRow } from '../../../input/table.ts';
import { codePageNote, decodeText, isCodePage } from '../../../input/text.ts';
import { UserError } from '../../../lib/errors.ts';
import { LIMITS } from '../../../lib/limits.ts';

function unpack(bytes: Buffer, name: string): Buffer {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: LIMITS.dataFileBytes });
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge(`${name}, unpacked,`, LIMITS.dataFileBytes);
    throw new UserError(`${name} is a damaged or incomplete gzip file.`);
  }
}

/** A folder of tables, each `NAME.csv` or `NAME.csv.gz`. */
export class Folder {
  readonly path: string;

  constructor(path: string) {
    this.path = path;
  }

  #locate(table: string): { name: string; size: number; stamp: string } | undefined {
    for (const name of [`${table}.csv`, `${table}.csv.gz`]) {
      const stats = statSync(join(this.path, name), { throwIfNoEntry: false });
      if (stats) return { name, size: stats.size, stamp: `${name} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` };
    }
    return undefined;
  }

  /** Changes when the table's file does. Empty where there is no such table. */
  stamp(table: string): string {
    return this.#locate(table)?.stamp ?? '';
  }

  size(table: string): number {
    return this.#locate(table)?.size ?? 0;
  }

  /** An absent table has no rows. */
  read(table: string, required: readonly [string, ...string[]], visit: (row: TableRow) => void): BadRow[] {
    const name = this.#locate(table)?.name;
    if (!name) return [];
    const bytes = unpack(readUserFile(join(this.path, name), LIMITS.dataFileBytes), name);
    const bad = readTable(decodeText(bytes, name), name, required, visit);
    return isCodePage(bytes) ? [{ message: codePageNote(name), subject: '', whole: true }, ...bad] : bad;
  }
}
