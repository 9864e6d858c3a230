import { tooLarge } from '../../../input/files.ts';
import { codePageNote, decodeText, isCodePage } from '../../../input/text.ts';
import { unique } from '../../../lib/collections.ts';
import { UserError } from '../../../lib/errors.ts';
import { plural, quoted } from '../../../lib/format.ts';
import { LIMITS } from '../../../lib/limits.ts';
import { mapWithPauses, pause } from '../../../runtime/event-loop.ts';
import { traitsOf } from '../../../scoring/registry.ts';
import { type Chosen, type ColumnChoice, chosenHeader, tableIn, UnclearColumns } from './choice.ts';
import { has, headerOf } from './columns.ts';
import { learnColumns } from './contents.ts';
import { statedDate } from './dates.ts';
import { kindOf, type SectionKind } from './evidence.ts';
import { positionsFromHistory } from './history/history.ts';
import { type Identity, identityOf, keyOf, labelOf, masked, skippedRow } from './identity.ts';
import { priceOf } from './money.ts';
import { otherThanHolding } from './non-holdings.ts';
import { isNear, markOf, numberOf } from './numbers.ts';
import type { Positions, ReadAs } from './positions.ts';
import { pastedRows, type SheetRow, textRows, tooManyRows } from './rows.ts';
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

const INVESTMENTS = /fund|fond|invest|securit|holding|wertpapier|anteil|\b(units|shares|nav)\b/i;

interface Tables {
  sheets: Section[][];
  format: ReadAs['format'];
  delimiter?: string;
  notes: string[];
  /** The rows of the sheet whose columns can be picked. */
  rows?: SheetRow[];
  chosen?: Chosen;
}

const withPreview =
  (rows: readonly SheetRow[]) =>
  (error: unknown): never => {
    if (!(error instanceof UnclearColumns)) throw error;
    const table = tableIn(rows);
    const account = headerOf(table[0]?.cells ?? [])?.columns.account ?? -1;
    error.preview = table.map(({ cells }) => cells.map((cell) => masked(cell, cells[account])));
    throw error;
  };

/** The tables in a file of any format that is read. */
async function tablesOf(bytes: Uint8Array, name: string, choice: ColumnChoice): Promise<Tables> {
  const start = Buffer.from(bytes.subarray(0, 4)).toString('hex');
  if (start === '504b0304') {
    const all = await (await import('./xlsx.ts')).workbookSheets(bytes, name);
    const rows = all.find((each) => tableIn(each).length > 0);
    const chosen = rows && chosenHeader(rows, choice);
    const sheets: Section[][] = [];
    for (const each of all) sheets.push(await sectionsOf(each, chosen));
    return { sheets, format: 'xlsx', notes: [], rows, chosen };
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
  const chosen = chosenHeader(rows, choice);
  const sections = await sectionsOf(rows, chosen);
  if (sections.some(({ line }) => line > 0))
    return { sheets: [sections], format: 'csv', delimiter, notes, rows, chosen };
  const pasted = await pastedRows(text, name).catch(withPreview(rows));
  return { sheets: [await sectionsOf(pasted)], format: 'text', delimiter, notes, rows };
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
  // Cash alone is likelier a misreading than a portfolio, except in our own export.
  const isExport = found.cash.length > 0 && sections.some(({ cells }) => cells.includes('asset_type'));
  if (found.positions.length === 0 && !isExport) {
    const first = found.skipped[0];
    const example = first ? ` Line ${first.line} is skipped: ${first.reason}.` : '';
    if (sections.length === 0)
      throw new UnclearColumns(
        `${reading.name} has no header row with a symbol or ISIN and a quantity. Start it with the line symbol,quantity.`,
      );
    throw new UserError(`${reading.name} has no holdings.${example} Give a row for each holding, such as AAPL,10.`);
  }
  if (unclearCosts.length > 0) {
    found.notes.push(
      `The cost is left out of ${plural(unclearCosts.length, 'row')}, from line ${unclearCosts[0]}: its number or its currency is unclear, or whether it is for one unit.`,
    );
  }
  return found;
}

/** Two sheets that value one asset differently are of different days, and must not be added up. */
function requireOneDate(sheets: readonly Section[][], { name, mark }: Reading): void {
  const seen = new Map<string, { sheet: number; price: number }>();
  for (const [sheet, sections] of sheets.entries()) {
    for (const [section, row] of sections.flatMap((each) =>
      each.rows.slice(0, 100).map((row) => [each, row] as const),
    )) {
      const identity = identityOf(section, row);
      const price = priceOf(section, row, mark, { quantity: numberOf(section, row, 'quantity', mark) || 1 });
      const key = `${keyOf(identity)} ${price?.currency}`;
      const other = seen.get(key);
      if (!price || !keyOf(identity) || otherThanHolding(section, row, identity)) continue;
      if (other && other.sheet !== sheet && !isNear(other.price, price.amount, 0.01))
        throw new UserError(
          `${name} has ${quoted(labelOf(identity))} at two prices on two sheets, so they seem to be of several dates. Hide the older sheets, or save one as CSV.`,
        );
      seen.set(key, { sheet, price: price.amount });
    }
  }
}

/** Reads a broker's export, a sheet or pasted rows. `fileName` starts every refusal. */
export async function readPositions(
  bytes: Uint8Array,
  fileName: string,
  choice: ColumnChoice = {},
): Promise<Positions> {
  // Brokers name a download after its account, so an account number in the name is hidden.
  const name = masked(fileName);
  if (bytes.length > LIMITS.portfolioFileBytes) throw tooLarge(name, LIMITS.portfolioFileBytes);
  const tables = await tablesOf(bytes, name, choice);
  const { rows = [], chosen } = tables;
  if (chosen)
    tables.notes.push(
      `It was read with ${choice.columns ? '' : 'your earlier choice, '}columns=${chosen.columns}.${chosen.key ? ' Files with these headings follow it until you give columns=auto.' : ''}`,
    );
  const layout = choice.columns === 'auto' ? chosenHeader(rows, { columns: 'name:1' })?.key : chosen?.key;
  return { ...(await positionsIn(tables, name).catch(withPreview(rows))), ...(layout && { layout }) };
}

async function positionsIn({ sheets, format, delimiter, notes }: Tables, name: string): Promise<Positions> {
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
  if (!isHistory && sheets.length > 1)
    requireOneDate(
      sheets.map((sheet) => sheet.filter((each) => used.includes(each))),
      reading,
    );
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
    readAs: {
      kind,
      format,
      ...(INVESTMENTS.test(table?.cells.join(' ') ?? '') && { namesFunds: true }),
      ...(heading && { quantityColumn: masked(heading) }),
    },
  };
}
