import { UserError } from '../../lib/errors.ts';
import { quoted, tidy } from '../../lib/format.ts';
import { costOf, type Mark, quantityOf } from './amounts.ts';
import { type Identity, identityOf, labelOf, namesAccount, otherThanHolding } from './identity.ts';
import type { Position, Positions, Skipped } from './positions.ts';
import type { Row } from './rows.ts';
import { cellOf, type Section } from './sections.ts';

export interface Reading {
  name: string;
  mark: Mark;
  /** By symbol, what other sections say about an asset. */
  described: ReadonlyMap<string, Identity>;
}

export interface SectionResult extends Omit<Positions, 'notes'> {
  /** The lines whose cost was left out. */
  unclearCosts: number[];
}

const SALE = /^(sell|sold|sale|verkauf|verkoop|vente)\b/i;
const PURCHASE = /^(buy|bought|purchase|reinvest\w*|kauf|koop|achat|hold)\b/i;

const keyOf = ({ symbol, isin, name }: Identity): string => (symbol ?? isin ?? name ?? '').toUpperCase();

export function skippedRow(section: Section, row: Row, reason: string): Skipped {
  const identity = identityOf(section, row);
  // A cell on its own may be an account's name or number.
  const isPrivate =
    (namesAccount(row) && /\d/.test(keyOf(identity))) ||
    (row.cells.filter(Boolean).length === 1 && !identity.isin && !/^[a-z.-]{1,8}$/i.test(keyOf(identity)));
  return { line: row.line, label: isPrivate ? '' : labelOf(identity, cellOf(section, row, 'account')), reason };
}

/** The file does not say which lots were sold, so what is left of the asset has no cost. */
function takeOffSales(result: SectionResult, sold: Map<string, number>): void {
  result.positions = result.positions.flatMap((position) => {
    const owed = sold.get(keyOf(position));
    if (owed === undefined) return [position];
    const { cost, ...lot } = position;
    sold.set(keyOf(lot), Math.max(0, tidy(owed - lot.quantity)));
    if (lot.quantity > owed) return [{ ...lot, quantity: tidy(lot.quantity - owed) }];
    result.skipped.push({ line: lot.line, label: labelOf(lot), reason: 'a lot that was sold again' });
    return [];
  });
}

/** Makes each row of a section of holdings a position, or says why it is not one. */
export function readSection(section: Section, { name, mark, described }: Reading): SectionResult {
  if (section.twice) {
    throw new UserError(`${name} line ${section.line}: the column ${quoted(section.twice)} comes twice. Remove one.`);
  }
  const result: SectionResult = { positions: [], skipped: [], unclearCosts: [] };
  const sold = new Map<string, number>();
  const isLot = (row: Row): boolean => /^lot$/i.test(cellOf(section, row, 'level'));
  const summed = new Set(
    section.rows
      .filter((row) => /^summary$/i.test(cellOf(section, row, 'level')))
      .map((row) => keyOf(identityOf(section, row))),
  );

  const take = (row: Row): string | undefined => {
    const own = identityOf(section, row);
    const key = keyOf(own);
    const hasQuantity = /\d/.test(cellOf(section, row, 'quantity'));
    if (row.cells.filter(Boolean).length === 1) return 'a heading, or a row with no quantity';
    const other = otherThanHolding(section, row, own);
    if (other) return other;
    if (namesAccount(row)) return 'it names an account';
    if (isLot(row) && (key === '' || summed.has(key))) return 'a lot, counted in its summary row';
    if (key === '') return 'it has no symbol, ISIN or name';
    if (!hasQuantity) return cellOf(section, row, 'quantity') ? 'its quantity is not a number' : 'it has no quantity';
    const width = row.cells.findLastIndex(Boolean) + 1;
    if (!row.numbers && width > section.cells.length) {
      throw new UserError(
        `${name} line ${row.line} has ${width} cells, and its header has ${section.cells.length}. Put quotes around a number or a name that has a comma.`,
      );
    }
    const quantity = quantityOf(section, row, mark, name);
    const action = cellOf(section, row, 'action');
    if (SALE.test(action || cellOf(section, row, 'type'))) {
      sold.set(key, tidy((sold.get(key) ?? 0) + Math.abs(quantity)));
      return 'a sale, taken off the lots that were bought';
    }
    if (action && !PURCHASE.test(action)) return 'a transaction that is not a purchase';
    if (quantity <= 0) return quantity === 0 ? 'its quantity is zero' : 'a short position';
    const position: Position = { line: row.line, ...described.get(key), ...own, quantity };
    const cost = costOf(section, row, mark, position);
    if (cost === 'unclear') result.unclearCosts.push(row.line);
    else if (cost) position.cost = cost;
    result.positions.push(position);
    return undefined;
  };

  for (const row of section.rows) {
    const reason = take(row);
    if (reason) result.skipped.push(skippedRow(section, row, reason));
  }
  takeOffSales(result, sold);
  return result;
}
