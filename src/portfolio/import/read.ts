import { tooLarge } from '../../input/files.ts';
import { codePageNote, decodeText, isCodePage } from '../../input/text.ts';
import { UserError } from '../../lib/errors.ts';
import { plural, quoted } from '../../lib/format.ts';
import { LIMITS } from '../../lib/limits.ts';
import { markOf } from './amounts.ts';
import { type Identity, identityOf, masked } from './identity.ts';
import type { Positions } from './positions.ts';
import { pastedRows, textRows, tooManyRows } from './rows.ts';
import { readSection, skippedRow } from './section-rows.ts';
import { kindOf, type Section, sectionsOf } from './sections.ts';

/** File formats, recognized by their first bytes in hexadecimal. */
const BINARIES: readonly (readonly [RegExp, string])[] = [
  [/^d0cf11e0/, 'an old .xls workbook, or one with a password'],
  [/^25504446/, 'a PDF'],
  [/^(89504e47|ffd8ff|47494638)/, 'a picture'],
  [/^(1f8b|377abcaf|52617221)/, 'a compressed archive'],
];

interface Contents {
  sheets: Section[][];
  delimiter?: string;
  notes: string[];
}

async function contentsOf(bytes: Uint8Array, name: string): Promise<Contents> {
  const start = Buffer.from(bytes.subarray(0, 4)).toString('hex');
  if (start === '504b0304') {
    return { sheets: (await import('./xlsx.ts')).workbookSheets(bytes, name).map(sectionsOf), notes: [] };
  }
  const unread = (what: string): UserError => new UserError(`${name} is ${what}. Save the positions as CSV or .xlsx.`);
  const binary = BINARIES.find(([form]) => form.test(start));
  if (binary) throw unread(binary[1]);
  const text = decodeText(bytes, name);
  if (text.trim() === '') throw unread('empty');
  if (/^<(\?xml|!doctype|html|table)/i.test(text.trimStart())) throw unread('a web page or XML');
  const notes = isCodePage(bytes) ? [codePageNote(name)] : [];
  const { rows, delimiter } = textRows(text, name);
  const sections = sectionsOf(rows);
  const hasHeader = sections.some(({ line }) => line > 0);
  return { sheets: [hasHeader ? sections : sectionsOf(pastedRows(text, name))], delimiter, notes };
}

/** A statement may keep ISINs and names in a section of their own. A symbol with two ISINs gets neither. */
function descriptionsIn(sections: readonly Section[]): Map<string, Identity> {
  const described = new Map<string, Identity>();
  for (const section of sections) {
    for (const row of section.rows) {
      const { symbol, isin, name } = identityOf(section, row);
      if (!symbol || !isin) continue;
      const known = described.get(symbol.toUpperCase());
      described.set(symbol.toUpperCase(), known && known.isin !== isin ? {} : { isin, ...(name && { name }) });
    }
  }
  return described;
}

function noHoldings(name: string, sections: readonly Section[], { skipped }: Positions): UserError {
  const trades = sections.find((section) => kindOf(section) === 'transactions');
  const table = sections.find((section) => kindOf(section) === 'positions');
  if (table) {
    const first = skipped.find(({ line }) => line === table.rows[0]?.line);
    const example = first ? ` Line ${first.line} is skipped: ${first.reason}.` : '';
    return new UserError(`${name} has no holdings.${example} Give a row for each holding, such as AAPL,10.`);
  }
  return new UserError(
    trades
      ? `${name} is a list of transactions (header on line ${trades.line}), which need not add up to what you hold. Export your positions instead.`
      : `${name} has no header row with a symbol or ISIN and a quantity. Start it with the line symbol,quantity.`,
  );
}

/** Reads a broker's export, a sheet or pasted rows. `fileName` starts every refusal. */
export async function readPositions(bytes: Uint8Array, fileName: string): Promise<Positions> {
  // Brokers name a download after its account, so an account number in the name is hidden.
  const name = masked(fileName);
  if (bytes.length > LIMITS.portfolioFileBytes) throw tooLarge(name, LIMITS.portfolioFileBytes);
  const { sheets, delimiter, notes } = await contentsOf(bytes, name);
  const sections = sheets.flat();
  if (sections.reduce((sum, { rows }) => sum + rows.length, 0) > LIMITS.portfolioRows) throw tooManyRows(name);
  const described = descriptionsIn(sections.filter((section) => kindOf(section) === 'other'));
  const reading = { name, mark: markOf(sections, delimiter), described };
  const result: Positions = { positions: [], skipped: [], notes };
  const unclearCosts: number[] = [];
  for (const section of sections) {
    const kind = kindOf(section);
    const { columns, cells, rows } = section;
    if (kind === 'positions') {
      const read = readSection(section, reading);
      result.positions.push(...read.positions);
      result.skipped.push(...read.skipped.sort((a, b) => a.line - b.line));
      unclearCosts.push(...read.unclearCosts);
      if (columns.quantity === columns.amount && (columns.value ?? columns.current) === undefined) {
        notes.push(`The column ${quoted(cells[columns.amount ?? -1] ?? '')} was read as units, not as money.`);
      }
    } else {
      const reason = kind === 'transactions' ? 'a transaction, not a position' : 'not in a table of positions';
      result.skipped.push(...rows.map((row) => skippedRow(section, row, reason)));
    }
  }
  if (result.positions.length === 0) throw noHoldings(name, sections, result);

  if (unclearCosts.length > 0) {
    notes.push(
      `The cost is left out of ${plural(unclearCosts.length, 'row')}, from line ${unclearCosts[0]}: its number or its currency is unclear.`,
    );
  }
  const used = sheets.filter((sheet) => sheet.some((section) => kindOf(section) === 'positions')).length;
  if (used > 1) notes.push(`The positions on ${used} sheets were added together.`);
  return { ...result, notes: [...new Set(notes)] };
}
