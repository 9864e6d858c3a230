import { Unzip, UnzipInflate } from 'fflate';
import { showBytes } from '../../../input/files.ts';
import { UserError } from '../../../lib/errors.ts';
import { LIMITS } from '../../../lib/limits.ts';
import { mapWithPauses, pause } from '../../../runtime/event-loop.ts';
import { cleanCell, requireFewRows, type SheetRow } from './rows.ts';

/** Deflate packs about 1,000 to 1 at best, so one step cannot run far past the limit. */
const STEP_BYTES = 512;
const TAGS_PER_STEP = 200;
const PARTS = /^xl\/(workbook\.xml|_rels\/workbook\.xml\.rels|sharedStrings\.xml|worksheets\/[^/]+\.xml)$/;
const ENTITIES: ReadonlyMap<string, string> = new Map(
  Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }),
);

const damaged = (name: string): UserError => new UserError(`${name} is a damaged workbook. Save it again, or as CSV.`);

/** Counts the bytes as they come out, since the sizes that an archive declares can be false. */
async function unpack(bytes: Uint8Array, name: string): Promise<Map<string, string>> {
  const parts = new Map<string, string>();
  let size = 0;
  const archive = new Unzip((file) => {
    if (!PARTS.test(file.name)) return;
    const chunks: Uint8Array[] = [];
    file.ondata = (error, chunk, final): void => {
      if (error) throw error;
      size += chunk.length;
      if (size > LIMITS.workbookBytes) {
        throw new UserError(
          `${name} unpacks to more than ${showBytes(LIMITS.workbookBytes)}. Save the positions as CSV.`,
        );
      }
      chunks.push(chunk);
      if (final) parts.set(file.name, Buffer.concat(chunks).toString());
    };
    file.start();
  });
  archive.register(UnzipInflate);
  try {
    for (let at = 0; at < bytes.length; at += STEP_BYTES) {
      await pause();
      archive.push(bytes.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= bytes.length);
    }
  } catch (error) {
    throw error instanceof UserError ? error : damaged(name);
  }
  return parts;
}

export const unescaped = (text: string): string =>
  text.replace(/&(#x[\da-f]{1,5}|#\d{1,6}|[a-z]{2,4});/gi, (whole, entity: string) =>
    entity.startsWith('#') ? String.fromCodePoint(Number(`0${entity.slice(1)}`)) : (ENTITIES.get(entity) ?? whole),
  );

interface Tag {
  /** Without its namespace. A closing tag starts with a slash. */
  tag: string;
  attributes: string;
  /** Up to the next tag. */
  text: string;
}

async function eachTag(xml: string | undefined, visit: (tag: Tag) => void): Promise<void> {
  let seen = 0;
  for (const match of (xml ?? '').matchAll(/<(\/?)(?:\w{1,20}:)?(\w{1,40})\b([^<>]*)>([^<]*)/g)) {
    const [, slash, tag, attributes = '', text = ''] = match;
    visit({ tag: `${slash}${tag}`, attributes, text });
    if (++seen % TAGS_PER_STEP === 0) await pause();
  }
}

const attribute = (attributes: string, key: string): string | undefined =>
  attributes.includes(`${key}=`) ? new RegExp(`[\\s:]${key}=["']([^"']*)`).exec(attributes)?.[1] : undefined;

async function sharedStrings(xml: string | undefined): Promise<string[]> {
  const strings: string[] = [];
  let phonetic = false;
  await eachTag(xml, ({ tag, text }) => {
    if (tag === 'si') strings.push('');
    else if (tag === 'rPh' || tag === '/rPh') phonetic = tag === 'rPh';
    else if (tag === 't' && !phonetic && strings.length > 0) strings[strings.length - 1] += unescaped(text);
  });
  return mapWithPauses(strings, (each) => each && cleanCell(each));
}

const columnAt = (letters: string): number => [...letters].reduce((n, each) => n * 26 + each.charCodeAt(0) - 64, 0) - 1;

async function sheetRows(xml: string, strings: readonly string[], keep: (row: SheetRow) => void): Promise<void> {
  let row = { line: 0, cells: [] as string[], numbers: new Map<number, number>() };
  let cell = { column: -1, kind: 'n', text: '' };
  await eachTag(xml, ({ tag, attributes, text }) => {
    if (tag === 'row') {
      const line = Number(attribute(attributes, 'r')?.match(/^\d{1,7}$/)?.[0]) || row.line + 1;
      row = { line, cells: [], numbers: new Map() };
      cell.column = -1;
    } else if (tag === 'c') {
      const letters = attribute(attributes, 'r')?.match(/^[A-Z]{1,3}/)?.[0];
      cell = {
        column: letters ? columnAt(letters) : cell.column + 1,
        kind: attribute(attributes, 't') ?? 'n',
        text: '',
      };
    } else if (tag === 'v' || tag === 't') cell.text += text;
    else if (tag === '/c' && cell.text !== '' && cell.column >= 0 && cell.column < LIMITS.portfolioColumns) {
      const value = Number(cell.text);
      if (cell.kind === 'n' && Number.isFinite(value)) row.numbers.set(cell.column, value);
      if (cell.kind === 'b') cell.text = String(value === 1);
      row.cells[cell.column] = cell.kind === 's' ? (strings[value] ?? '') : cleanCell(unescaped(cell.text));
      // A stray closing tag must not read the cell again.
      cell.text = '';
    } else if (tag === '/row' && row.cells.some(Boolean)) {
      keep({ ...row, line: row.line || 1, cells: Array.from(row.cells, (each) => each ?? '') });
    }
  });
}

/** The rows of each sheet that is not hidden. A formula gives the value that was saved with it. */
export async function workbookSheets(bytes: Uint8Array, name: string): Promise<SheetRow[][]> {
  const parts = await unpack(bytes, name);
  if (!parts.has('xl/workbook.xml')) {
    throw new UserError(`${name} is a zip archive or another program's file, not an .xlsx workbook. Save it as CSV.`);
  }
  const strings = await sharedStrings(parts.get('xl/sharedStrings.xml'));
  const targets = new Map<string | undefined, string | undefined>();
  await eachTag(parts.get('xl/_rels/workbook.xml.rels'), ({ attributes }) => {
    targets.set(attribute(attributes, 'Id'), attribute(attributes, 'Target')?.replace(/^(\/xl\/)?/, 'xl/'));
  });
  const paths = new Set<string>();
  await eachTag(parts.get('xl/workbook.xml'), ({ tag, attributes }) => {
    if (tag !== 'sheet' || /hidden/i.test(attribute(attributes, 'state') ?? '')) return;
    paths.add(targets.get(attribute(attributes, 'id')) ?? '');
  });
  let total = 0;
  const sheets: SheetRow[][] = [];
  for (const path of [...paths].filter((each) => !each.includes('chartsheets/'))) {
    const xml = parts.get(path);
    if (xml === undefined) throw damaged(name);
    const rows: SheetRow[] = [];
    await sheetRows(xml, strings, (row) => {
      requireFewRows(++total, name);
      rows.push(row);
    });
    sheets.push(rows);
  }
  return sheets;
}
