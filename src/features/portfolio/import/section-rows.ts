import type { IsoDate } from '../../../lib/dates.ts';
import { UserError } from '../../../lib/errors.ts';
import { quoted, tidy } from '../../../lib/format.ts';
import { mapWithPauses } from '../../../runtime/event-loop.ts';
import { UnclearColumns } from './choice.ts';
import { COST_WORDS, has, hasVagueQuantity } from './columns.ts';
import { dateAt, looksLikeDate, timesOf } from './dates.ts';
import { actionIn } from './history/actions.ts';
import { type Identity, identityOf, keyOf, labelOf, namesAccount, skippedRow } from './identity.ts';
import { costOf, isCostTotal, priceOf } from './money.ts';
import { cashIn, FUND, otherThanHolding } from './non-holdings.ts';
import type { Mark } from './numbers.ts';
import type { Position, Positions } from './positions.ts';
import { type Checked, checkOf, crossCheck, isMoney, quantityOf } from './quantities.ts';
import { repeatsOf } from './repeats.ts';
import type { SheetRow } from './rows.ts';
import { cellOf, headingOf, type Section } from './sections.ts';

export interface Reading {
  name: string;
  mark: Mark;
  /** The date that the file gives for itself, outside its tables. */
  date?: IsoDate;
  /** By symbol, what other sections say about an asset. */
  described: ReadonlyMap<string, Identity>;
}

interface SectionResult extends Pick<Positions, 'positions' | 'cash' | 'skipped' | 'notes'> {
  /** The lines whose cost was left out. */
  unclearCosts: number[];
}

const MONEY = ['price', 'lastPrice', 'value', 'marketValue', 'unitCost', 'totalCost', 'cost'] as const;
export const NO_EVIDENCE = 'nothing shows that it is a holding';

/** The file does not say which lots were sold, so what is left of the asset has no cost. */
function takeOffSales(result: SectionResult, sold: Map<string, number>): void {
  result.positions = result.positions.flatMap((position) => {
    const owed = sold.get(keyOf(position));
    if (owed === undefined) return [position];
    const { cost, ...lot } = position;
    if (cost)
      result.notes.push(`The cost of ${labelOf(lot)} is left out, since the file does not say which lots were sold.`);
    sold.set(keyOf(lot), Math.max(0, tidy(owed - lot.quantity)));
    if (lot.quantity > owed) return [{ ...lot, quantity: tidy(lot.quantity - owed) }];
    result.skipped.push({ line: lot.line, label: labelOf(lot), reason: 'a lot that was sold again' });
    return [];
  });
  for (const [key, owed] of sold) {
    if (owed > 0)
      result.notes.push(
        `Check ${labelOf({ symbol: key })}: the file sells ${owed} more than it buys, so it is left out.`,
      );
  }
}

/**
 * A row is a holding only on evidence. Words with a number, such as "Goal, 50000", are none where the table's other
 * rows have prices, and a date is none at all. What is left must still be found, or be valued by the file.
 */
function evidenceTest(section: Section): (row: SheetRow, identity: Identity) => boolean {
  const isPriced = (row: SheetRow): boolean => MONEY.some((each) => /\d/.test(cellOf(section, row, each)));
  const hasPrices = section.rows.some(isPriced);
  return (row, { symbol, isin, name = '' }) => {
    if (looksLikeDate(symbol ?? name)) return false;
    if (isin || isPriced(row) || (symbol && !/ .{3}|^\p{Lu}\p{Ll}/u.test(symbol)) || FUND.test(name)) return true;
    return !hasPrices && !isMoney(cellOf(section, row, 'quantity'));
  };
}

function columnNotes(section: Section, checked: readonly Checked[]): string[] {
  const { columns, cells } = section;
  const known = Object.values(columns);
  const unread = has(columns, 'unitCost', 'totalCost', 'cost')
    ? undefined
    : cells.find((cell, i) => COST_WORDS.test(cell) && !known.includes(i) && !/dat|divid|%/i.test(cell));
  return [
    ...(hasVagueQuantity(columns) && checked.length === 0 && !has(columns, 'value', 'marketValue')
      ? [`The column ${quoted(headingOf(section, 'quantity'))} was read as units, not as money.`]
      : []),
    ...(unread
      ? [
          `The cost is left out, since ${quoted(unread)} is not a known heading. Pick it with columns=cost:${cells.indexOf(unread) + 1}, or total_cost for the whole row's.`,
        ]
      : []),
  ];
}

/** An amount with a currency beside it, and no price that the currency could belong to, is money. */
function requireUnits(section: Section, name: string): void {
  const { columns, coins, line } = section;
  const isPriced = has(columns, ...MONEY);
  if (!hasVagueQuantity(columns) || coins || isPriced || !has(columns, 'currency')) return;
  throw new UnclearColumns(
    `${name} line ${line}: the column ${quoted(headingOf(section, 'quantity'))} has a currency, so it may be money. If it is units, head it Quantity.`,
  );
}

export function requireDistinctColumns({ twice, line }: Section, name: string): void {
  if (twice) throw new UnclearColumns(`${name} line ${line}: the column ${quoted(twice)} comes twice. Remove one.`);
}

/** A comma in an unquoted number or name moves every later cell under the wrong heading. */
export function requireHeaderWidth(section: Section, row: SheetRow, name: string): void {
  const width = row.cells.findLastIndex(Boolean) + 1;
  if (row.numbers || width <= section.cells.length) return;
  throw new UserError(
    `${name} line ${row.line} has ${width} cells, and its header has ${section.cells.length}. Put quotes around a number or a name that has a comma.`,
  );
}

/** Makes each row of a section of holdings a position, or says why it is not one. */
export async function readSection(
  section: Section,
  { name, mark, described, date: stated }: Reading,
): Promise<SectionResult> {
  requireDistinctColumns(section, name);
  requireUnits(section, name);
  const { left, notes, hasBalances } = await repeatsOf(section, mark, name);
  const result: SectionResult = { positions: [], cash: [], skipped: [], unclearCosts: [], notes };
  const sold = new Map<string, number>();
  const checked: Checked[] = [];
  const times = await timesOf(section, has(section.columns, 'asOf') || !hasBalances ? 'asOf' : 'date');
  const hasEvidence = evidenceTest(section);
  const costIsTotal = has(section.columns, 'cost') ? isCostTotal(section, mark) : undefined;
  const isLot = (row: SheetRow): boolean => /^lot$/i.test(cellOf(section, row, 'level'));
  const summaries = section.rows.filter((row) => /^summary$/i.test(cellOf(section, row, 'level')));
  const summed = new Set(await mapWithPauses(summaries, (row) => keyOf(identityOf(section, row))));

  const take = (row: SheetRow): string | undefined => {
    const own = identityOf(section, row);
    const key = keyOf(own);
    const hasQuantity = /\d/.test(cellOf(section, row, 'quantity'));
    if (row.cells.filter(Boolean).length === 1) return 'a heading, or a row with no quantity';
    const other = left.get(row) ?? otherThanHolding(section, row, own);
    if (other) return other;
    if (namesAccount(row)) return 'it names an account';
    if (isLot(row) && (key === '' || summed.has(key))) return 'a lot, counted in its summary row';
    if (key === '') return 'it has no symbol, ISIN or name';
    if (/\d/.test(cellOf(section, row, 'closed'))) return 'a position that was closed';
    if (/^(closed|sold)$/i.test(cellOf(section, row, 'status'))) return 'a position that was closed';
    if (!hasQuantity) return cellOf(section, row, 'quantity') ? 'its quantity is not a number' : 'it has no quantity';
    if (!hasEvidence(row, own)) return NO_EVIDENCE;
    requireHeaderWidth(section, row, name);
    const quantity = quantityOf(section, row, mark, name);
    const said = cellOf(section, row, 'side') || cellOf(section, row, 'action');
    const action = actionIn(said || cellOf(section, row, 'type'));
    if (action === 'sell') {
      sold.set(key, tidy((sold.get(key) ?? 0) + Math.abs(quantity)));
      return 'a sale, taken off the lots that were bought';
    }
    if (quantity < 0 || /^short$/i.test(cellOf(section, row, 'direction') || said)) return 'a short position';
    if (said && action !== 'buy' && !/^(hold|long)\b/i.test(said)) return 'a transaction that is not a purchase';
    if (quantity === 0) return 'its quantity is zero';
    const position: Position = { line: row.line, ...described.get(key), ...own, quantity };
    const cost = costOf(section, row, mark, position, costIsTotal);
    if (cost === 'unclear') result.unclearCosts.push(row.line);
    else if (cost) position.cost = cost;
    const price = priceOf(section, row, mark, position);
    const date = dateAt(times.get(row)) ?? stated;
    result.positions.push({ ...position, ...(price && { price }), ...(date && { date }) });
    const agreement = checkOf(section, row, quantity, mark);
    if (agreement) checked.push({ line: row.line, label: labelOf(own), agreement });
    return undefined;
  };

  await mapWithPauses(section.rows, (row) => {
    const reason = take(row);
    if (!reason) return;
    result.skipped.push(skippedRow(section, row, reason));
    const cash = cashIn(section, row, mark, reason);
    if (cash) result.cash.push(cash);
  });
  takeOffSales(result, sold);
  result.notes.push(...crossCheck(section, checked, name), ...columnNotes(section, checked));
  return result;
}
