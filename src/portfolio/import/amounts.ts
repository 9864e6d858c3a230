import { AmbiguousNumber, type DecimalMark, decimalMarkOf, parseNumber } from '../../input/numbers.ts';
import { UserError } from '../../lib/errors.ts';
import { quoted, tidy } from '../../lib/format.ts';
import { type Meaning, PENCE, unitIn, unitOf } from './columns.ts';
import { masked } from './identity.ts';
import type { Position } from './positions.ts';
import type { Row } from './rows.ts';
import { cellOf, type Section } from './sections.ts';

export type Mark = DecimalMark | 'plain' | undefined;

const LARGEST = 1e18;
const SIGNS: ReadonlyMap<string, string> = new Map(Object.entries({ '£': 'GBP', '€': 'EUR' }));

/** The decimal mark that the file's numbers prove. Failing that, a point is assumed only in a comma-separated file. */
export function markOf(sections: readonly Section[], delimiter: string | undefined): Mark {
  const cells = sections.flatMap(({ rows, columns }) => {
    const words = [columns.symbol, columns.name, columns.account, columns.date];
    return rows.flatMap((row) =>
      row.cells.filter((cell, i) => /[.,]/.test(cell) && !words.includes(i) && !row.numbers?.has(i)),
    );
  });
  const anyComma = cells.some((cell) => decimalMarkOf([cell]) === ',');
  return decimalMarkOf(cells) ?? (delimiter === ',' && !anyComma ? 'plain' : undefined);
}

const stored = ({ columns }: Section, row: Row, meaning: Meaning): number | undefined =>
  row.numbers?.get(columns[meaning] ?? -1);

export function quantityOf(section: Section, row: Row, mark: Mark, name: string): number {
  const text = cellOf(section, row, 'quantity');
  const refusal = (cause: string): UserError => new UserError(`${name} line ${row.line}: the quantity ${cause}.`);
  const shown = quoted(masked(text, cellOf(section, row, 'account')));
  if (/[$¥%]/.test(text) || unitIn(text)) throw refusal(`${shown} is money or a weight. Give the number of units`);
  const digits = text.replace(/ ?(shares?|units?|stk\.?|st\.|stück)$/i, '');
  let quantity: number;
  try {
    quantity = stored(section, row, 'quantity') ?? parseNumber(digits, mark);
  } catch (error) {
    if (error instanceof AmbiguousNumber) throw refusal(`${error.message}, or with a fourth decimal`);
    throw error instanceof UserError ? refusal(`${shown} is not a number. Write it like 12.5`) : error;
  }
  if (quantity > LARGEST) throw refusal(`${shown} is too large. Give the number of units`);
  return quantity;
}

/** What one unit cost, or `unclear` where the file gives a cost that could be read in more than one way. */
export function costOf(section: Section, row: Row, mark: Mark, position: Position): Position['cost'] | 'unclear' {
  const meaning = (['unitCost', 'totalCost'] as const).find((each) => /\d/.test(cellOf(section, row, each)));
  if (!meaning) return undefined;
  const text = cellOf(section, row, meaning);
  const own = unitOf(text, section.cells[section.columns[meaning] ?? -1]);
  const unit = own ?? cellOf(section, row, 'currency');
  const inPence = PENCE.test(unit);
  const currency = inPence ? 'GBP' : (SIGNS.get(unit) ?? (unit === '$' ? '' : unit.toUpperCase()));
  // London quotes in pence, but totals and some brokers' costs are in pounds. Our own export never has pence.
  const inLondon = /\.L$/i.test(position.symbol ?? '') || Boolean(position.isin?.startsWith('GB'));
  const penceOrPounds = unit
    ? inPence && !own && meaning === 'totalCost'
    : inLondon && !section.cells.includes('asset_type');
  if (penceOrPounds || !/^([A-Z]{3})?$/.test(currency)) return 'unclear';
  try {
    const given = stored(section, row, meaning) ?? parseNumber(own ? text.replace(own, '') : text, mark);
    const amount = tidy(given / (meaning === 'totalCost' ? position.quantity : 1) / (inPence ? 100 : 1));
    return amount > 0 && amount < LARGEST ? { amount, ...(currency && { currency }) } : undefined;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return 'unclear';
  }
}
