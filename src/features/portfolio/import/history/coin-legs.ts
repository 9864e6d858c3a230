import { has } from '../columns.ts';
import type { Meaning } from '../headings.ts';
import { type Identity, pairOf } from '../identity.ts';
import { numberIn, numberOf, storedNumber } from '../numbers.ts';
import type { SheetRow } from '../rows.ts';
import { cellOf } from '../sections.ts';
import { CURRENCY, coinCode } from '../symbols.ts';
import type { Action } from './actions.ts';
import { type Conventions, moneyMeaning } from './conventions.ts';
import { doubt, type Effect } from './movement.ts';

export type Leg = Effect & { asset: Identity };

/** As in "Converted 0.1 BTC to 2 ETH" and "Bought 2 ETH for 0.1 BTC". */
const EXCHANGE_IN_TEXT = /^\p{L}+ [\d.,]{1,30} \w{2,10} (?:to|for|in|zu|für) ([\d.,]{1,30}) ([A-Z][A-Z\d]{1,9})\b/u;
const WITH_COIN = /^([-\d.,]+) ?([A-Z]{2,10})$/;

function legOf(code: string, units: number | undefined, direction: number): Leg[] {
  const symbol = coinCode(code);
  if (!/^[A-Z\d]{2,12}$/.test(symbol) || CURRENCY.test(symbol) || units === 0) return [];
  const asset = { symbol, type: 'crypto' };
  if (units === undefined) return [{ ...doubt('it does not say how many units were exchanged'), asset }];
  return [{ kind: 'move', units: direction * Math.abs(units), asset }];
}

function amountOf({ section, mark }: Conventions, row: SheetRow, meaning: Meaning | undefined): number | undefined {
  if (!meaning) return undefined;
  const text = cellOf(section, row, meaning);
  return storedNumber(section, row, meaning) ?? numberIn(WITH_COIN.exec(text)?.[1] ?? text, mark);
}

/** The coins that a row names in columns of their own: what was sent, what was received, and the fee. */
export function namedLegs(conventions: Conventions, row: SheetRow): Leg[] {
  const cell = (meaning: Meaning): string => cellOf(conventions.section, row, meaning);
  const feeCoin = cell('feeCurrency') || (WITH_COIN.exec(cell('fee'))?.[2] ?? '');
  return [
    ...legOf(cell('fromAsset'), amountOf(conventions, row, 'fromQuantity'), -1),
    ...legOf(cell('toAsset'), amountOf(conventions, row, 'toQuantity'), 1),
    ...legOf(feeCoin, cell('fee') ? amountOf(conventions, row, 'fee') : 0, -1),
  ];
}

/** The coin on the other side of a conversion, where the row's comment names it. */
export function exchangedFor({ section }: Conventions, row: SheetRow): { code: string; amount: string } | undefined {
  const [, amount, code] = EXCHANGE_IN_TEXT.exec(cellOf(section, row, 'note')) ?? [];
  return amount && code ? { amount, code } : undefined;
}

/** What a trade of one coin does to the coin that it was paid with. `units` are those of the row's own coin. */
export function counterLegs(conventions: Conventions, row: SheetRow, action: Action | undefined, units: number): Leg[] {
  const { section, mark, isLedger } = conventions;
  if (isLedger || has(section.columns, 'toAsset') || !['buy', 'sell', 'convert'].includes(action ?? '')) return [];
  const other = exchangedFor(conventions, row);
  if (other) return legOf(other.code, numberIn(other.amount, mark), -Math.sign(units));
  const pair = pairOf(section, cellOf(section, row, 'symbol'));
  return pair ? legOf(pair.quote, amountOf(conventions, row, moneyMeaning(section)), -Math.sign(units)) : [];
}

/** A ledger with no prices takes its fee in the row's own coin, and states the balance that is left. */
export function withLedgerFee(
  { section, mark, isLedger }: Conventions,
  row: SheetRow,
  effect: Effect,
): Effect | string {
  const { columns } = section;
  if (!isLedger || effect.kind !== 'move' || has(columns, 'price', 'feeCurrency')) return effect;
  const balance = numberOf(section, row, 'balance', mark);
  if (has(columns, 'balance') && cellOf(section, row, 'balance') === '') return 'an entry that is not booked yet';
  return { ...effect, units: effect.units - Math.abs(numberOf(section, row, 'fee', mark) ?? 0), balance };
}
