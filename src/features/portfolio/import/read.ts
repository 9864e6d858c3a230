import { tooLarge } from '../../../input/files.ts';
import { codePageNote, decodeText, isCodePage } from '../../../input/text.ts';
import { unique } from '../../../lib/collections.ts';
import { UserError } from '../../../lib/errors.ts';
import { plural } from '../../../lib/format.ts';
import { LIMITS } from '../../../lib/limits.ts';
import { mapWithPauses, pause } from '../../../runtime/event-loop.ts';
import { traitsOf } from '../../../scoring/registry.ts';
import { has } from './columns.ts';
import { learnColumns } from './contents.ts';
import { statedDate } from './dates.ts';
import { kindOf, type SectionKind } from './evidence.ts';
import { positionsFromHistory } from './history/history.ts';
import { type Identity, identityOf, masked, skippedRow } from './identity.ts';
import { markOf } from './numbers.ts';
import type { Positions, ReadAs } from './positions.ts';
import { pastedRows, textRows, tooManyRows } from './rows.ts';
import { type Reading, readSection } from './section-rows.ts';
import { headingOf, type Section, sectionsOf } from './sections.ts';
import { builtInTypes } from './symbols.ts';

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
async function tablesOf(bytes: Uint8Array, name: string): Promise<Tables> {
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

type Found = Omit<Positions, 'readAs'>;

/** A statement may keep ISINs and names in a section of their own. A symbol with two ISINs gets neither. */
async function descriptionsIn(sections: readonly Section[]): Promise<Map<string, Identity>> {
  const described = new Map<string, Identity>();
  for (const section of sections) {
    for (const { symbol, isin, name } of await mapWithPauses(section.rows, (row) => identityOf(section, row))) {
      if (!symbol || !isin) continue;
      const known = described.get(symbol.toUpperCase());
      described.set(symbol.toUpperCase(), known && known.isin !== isin ? {} : { isin, ...(name && { name }) });
    }
  }
  return described;
}

async function positionsFromTables(sections: readonly Section[], reading: Reading): Promise<Found> {
  const found: Found = { positions: [], cash: [], skipped: [], doubts: [], notes: [] };
  const unclearCosts: number[] = [];
  for (const section of sections) {
    const read = await readSection(section, reading);
    found.positions.push(...read.positions);
    found.cash.push(...read.cash);
    found.skipped.push(...read.skipped);
    found.notes.push(...read.notes);
    unclearCosts.push(...read.unclearCosts);
  }
  if (found.positions.length === 0) {
    const first = found.skipped[0];
    const example = first ? ` Line ${first.line} is skipped: ${first.reason}.` : '';
    throw new UserError(
      sections.length > 0
        ? `${reading.name} has no holdings.${example} Give a row for each holding, such as AAPL,10.`
        : `${reading.name} has no header row with a symbol or ISIN and a quantity. Start it with the line symbol,quantity.`,
    );
  }
  if (unclearCosts.length > 0) {
    found.notes.push(
      `The cost is left out of ${plural(unclearCosts.length, 'row')}, from line ${unclearCosts[0]}: its number or its currency is unclear, or whether it is for one unit.`,
    );
  }
  return found;
}

/** Reads a broker's export, a sheet or pasted rows. `fileName` starts every refusal. */
export async function readPositions(bytes: Uint8Array, fileName: string): Promise<Positions> {
  // Brokers name a download after its account, so an account number in the name is hidden.
  const name = masked(fileName);
  if (bytes.length > LIMITS.portfolioFileBytes) throw tooLarge(name, LIMITS.portfolioFileBytes);
  const { sheets, format, delimiter, notes } = await tablesOf(bytes, name);
  const sections = sheets.flat();
  if (sections.reduce((sum, { rows }) => sum + rows.length, 0) > LIMITS.portfolioRows) throw tooManyRows(name);
  const mark = await markOf(sections, delimiter);
  const kinds = new Map<Section, SectionKind>();
  for (const section of sections) {
    await pause();
    await learnColumns(section, mark);
    kinds.set(section, await kindOf(section));
  }
  const ofKind = (kind: SectionKind): Section[] => sections.filter((section) => kinds.get(section) === kind);
  const date = statedDate(sections.flatMap(({ rows }) => [...rows.slice(0, 10), ...rows.slice(-10)]));
  const reading = { name, mark, date, described: await descriptionsIn(ofKind('other')) };
  // Positions that the file states are preferred to a history, which may be partial. A list of closed lots states none.
  const isHistory =
    ofKind('transactions').length > 0 && ofKind('positions').every(({ columns }) => has(columns, 'closed'));
  const kind = isHistory ? 'transactions' : 'positions';
  const used = ofKind(kind);
  const found = await (isHistory ? positionsFromHistory : positionsFromTables)(used, reading);

  const skipped = found.skipped.sort((a, b) => a.line - b.line);
  for (const section of sections.filter((each) => kinds.get(each) !== kind)) {
    const reason =
      kinds.get(section) === 'transactions' ? 'a transaction, not a position' : `not in a table of ${kind}`;
    skipped.push(...(await mapWithPauses(section.rows, (row) => skippedRow(section, row, reason))));
  }
  if (sheets.length === 1) skipped.sort((a, b) => a.line - b.line);
  const sheetsUsed = sheets.filter((sheet) => sheet.some((section) => kinds.get(section) === kind)).length;
  if (sheetsUsed > 1) notes.push(`The ${kind} on ${sheetsUsed} sheets were added together.`);
  const twin = found.positions.find(
    ({ type, symbol = '' }) =>
      traitsOf(type).onChain && builtInTypes(symbol).some((each) => traitsOf(each).hasStatements),
  );
  if (twin && used.some(({ coins }) => coins === 'inferred')) {
    notes.push(`${twin.symbol} was read as a coin, like the other symbols. For the share, write stock:${twin.symbol}.`);
  }
  if (format === 'ofx' && !isHistory) notes.push('The cost is left out, since OFX positions have none.');
  const [table] = used;
  const heading = table && (format === 'csv' || format === 'xlsx') && !isHistory ? headingOf(table, 'quantity') : '';
  return {
    ...found,
    notes: unique([...notes, ...found.notes]),
    readAs: { kind, format, ...(heading && { quantityColumn: masked(heading) }) },
  };
}
