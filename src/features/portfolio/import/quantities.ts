import { AmbiguousNumber, parseNumber } from '../../../input/numbers.ts';
import { UserError } from '../../../lib/errors.ts';
import { quoted, someOf } from '../../../lib/format.ts';
import { UnclearColumns } from './choice.ts';
import { hasVagueQuantity, unitIn } from './columns.ts';
import { masked } from './identity.ts';
import { priceMeaning, unitFor, valueMeaning } from './money.ts';
import { isNear, LARGEST, type Mark, numberIn, numberOf, storedNumber } from './numbers.ts';
import type { SheetRow } from './rows.ts';
import { cellOf, headingOf, type Section } from './sections.ts';

/** A price and a value are often taken at different moments of the day. */
const TOLERANCE = 0.05;

export const isMoney = (text: string): boolean => /[$¥%]/.test(text) || unitIn(text) !== undefined;

/** The quantity times the price, over the value: 1 where the row agrees with itself. */
function agreementOf(section: Section, row: SheetRow, quantity: number, mark: Mark): number | undefined {
  const price = numberOf(section, row, priceMeaning(section), mark);
  const value = numberOf(section, row, valueMeaning(section), mark);
  return quantity && price && value ? Math.abs((quantity * price) / value) : undefined;
}

/** Of the two readings of a quantity such as 1.200, the only one that the row's price and value bear out. */
function provenReading(section: Section, row: SheetRow, digits: string, mark: Mark): number | undefined {
  if (!/^[-+]?[1-9]\d{0,2}[.,]\d{3}$/.test(digits)) return undefined;
  const proven = (['.', ','] as const).flatMap((each) => {
    const quantity = numberIn(digits, each) ?? 0;
    const agreement = agreementOf(section, row, quantity, mark === '.' || mark === ',' ? mark : each);
    return agreement && isNear(agreement, 1, TOLERANCE) ? [quantity] : [];
  });
  return proven.length === 1 ? proven[0] : undefined;
}

export function quantityOf(section: Section, row: SheetRow, mark: Mark, name: string): number {
  const text = cellOf(section, row, 'quantity');
  const refusal = (cause: string): UserError => new UserError(`${name} line ${row.line}: the quantity ${cause}.`);
  const shown = (): string => quoted(masked(text, cellOf(section, row, 'account')));
  const digits = withoutUnits(text, section, row);
  if (isMoney(digits)) throw refusal(`${shown()} is money or a weight. Give the number of units`);
  let quantity: number;
  try {
    quantity =
      storedNumber(section, row, 'quantity') ?? provenReading(section, row, digits, mark) ?? parseNumber(digits, mark);
  } catch (error) {
    if (error instanceof AmbiguousNumber) throw refusal(`${error.message}, or with a fourth decimal`);
    throw error instanceof UserError ? refusal(`${shown()} is not a number. Write it like 12.5`) : error;
  }
  if (Math.abs(quantity) > LARGEST) throw refusal(`${shown()} is too large. Give the number of units`);
  return quantity;
}

/** Takes off "shares", or the coin's own symbol, as in `0.5 BTC`. */
function withoutUnits(text: string, section: Section, row: SheetRow): string {
  const code = /(?<=\d) ?([A-Z]{2,10})$/.exec(text);
  if (code?.[1] && cellOf(section, row, 'symbol').startsWith(code[1])) return text.slice(0, code.index);
  return text.replace(/ ?(shares?|units?|stk\.?|st\.?|stück)$/i, '');
}

export interface Checked {
  line: number;
  label: string;
  agreement: number;
}

/** The row's agreement with itself, where its price and value are known to be in one currency or may be. */
export function checkOf(section: Section, row: SheetRow, quantity: number, mark: Mark): number | undefined {
  const agreement = agreementOf(section, row, quantity, mark);
  const [price, value] = [priceMeaning(section), valueMeaning(section)].map((each) => unitFor(section, row, each));
  if (agreement === undefined || (value?.currency && value.currency !== price?.currency)) return undefined;
  return (agreement / (price?.inPence ? 100 : 1)) * (value?.inPence ? 100 : 1);
}

export const isOffByThousand = (agreement: number): boolean =>
  isNear(agreement, 1000, TOLERANCE) || isNear(agreement, 0.001, TOLERANCE);

/** Refuses a reading that the prices and values disprove, and returns a note on the rows that they put in doubt. */
export function crossCheck(section: Section, checked: readonly Checked[], name: string): string[] {
  // A price in pence, or per 100 of a bond, is a hundred times too large.
  const off = checked.filter(({ agreement }) => !isNear(agreement, 1, TOLERANCE) && !isNear(agreement, 100, TOLERANCE));
  const thousandfold = off.find(({ agreement }) => isOffByThousand(agreement));
  if (thousandfold) {
    throw new UserError(
      `${name} line ${thousandfold.line}: the quantity times the price is a thousand times off the value. Write the numbers without thousands separators.`,
    );
  }
  // Rows that are off by the same factor have their value in another currency than their price.
  const sorted = [...off].sort((a, b) => a.agreement - b.agreement);
  const alone = sorted.filter(
    ({ agreement }, i) =>
      ![sorted[i - 1], sorted[i + 1]].some((next) => next && isNear(next.agreement, agreement, 0.01)),
  );
  if (alone.length === 0) return [];
  if (hasVagueQuantity(section.columns) && alone.length === checked.length) {
    throw new UnclearColumns(
      `${name} line ${section.line}: the column ${quoted(headingOf(section, 'quantity'))} times the price is not the value, so it is not a number of units. Add a column headed Quantity.`,
    );
  }
  const named = alone.sort((a, b) => a.line - b.line).map(({ label, line }) => `${label} (line ${line})`);

  return [`Check the quantity of ${someOf(named)}: times the price, it does not give the file's value.`];
}
