import { codePageNote, decodeText, isCodePage } from '../../../input/text.ts';
import { UserError } from '../../../lib/errors.ts';
import { pause } from '../../../runtime/event-loop.ts';
import type { ReadAs } from './positions.ts';
import { pastedRows, textRows } from './rows.ts';
import { type Section, sectionsOf } from './sections.ts';

/** File formats, recognized by their first bytes in hexadecimal. */
const BINARIES: readonly (readonly [RegExp, string])[] = [
  [/^d0cf11e0/, 'an old .xls workbook, or one with a password'],
  [/^25504446/, 'a PDF'],
  [/^(89504e47|ffd8ff|47494638)/, 'a picture'],
  [/^(1f8b|377abcaf|52617221)/, 'a compressed archive'],
];

/** Text formats that hold no table, recognized by how they start. */
const TEXTS: readonly (readonly [RegExp, string])[] = [
  [/^<(\?xml|!doctype|html|table)/i, 'a web page or XML'],
  [/^(\{\s*"|\[\s*\{)/, 'JSON'],
  [/^!(type|account|option)\b/i, 'a QIF file'],
];

interface Tables {
  sheets: Section[][];
  format: ReadAs['format'];
  delimiter?: string;
  notes: string[];
}

/** The tables in a file of any format that is read. */
export async function tablesOf(bytes: Uint8Array, name: string): Promise<Tables> {
  const start = Buffer.from(bytes.subarray(0, 4)).toString('hex');
  if (start === '504b0304') {
    const sheets: Section[][] = [];
    for (const rows of await (await import('./xlsx.ts')).workbookSheets(bytes, name))
      sheets.push(await sectionsOf(rows));
    return { sheets, format: 'xlsx', notes: [] };
  }
  const unread = (what: string): UserError =>
    new UserError(`${name} is ${what}. Save the positions as CSV, .xlsx or OFX.`);
  const binary = BINARIES.find(([form]) => form.test(start));
  if (binary) throw unread(binary[1]);
  const text = decodeText(bytes, name);
  await pause();
  const opening = text.trimStart().slice(0, 1000);
  if (opening === '') throw unread('empty');
  if (/^OFXHEADER|<\?OFX|<OFX>/i.test(opening)) {
    return {
      sheets: [await sectionsOf(await (await import('./ofx.ts')).ofxRows(text, name))],
      format: 'ofx',
      notes: [],
    };
  }
  const other = TEXTS.find(([form]) => form.test(opening));
  if (other) throw unread(other[1]);
  const notes = isCodePage(bytes) ? [codePageNote(name)] : [];
  const { rows, delimiter } = await textRows(text, name);
  const sections = await sectionsOf(rows);
  if (sections.some(({ line }) => line > 0)) return { sheets: [sections], format: 'csv', delimiter, notes };
  return { sheets: [await sectionsOf(await pastedRows(text, name))], format: 'text', delimiter, notes };
}
