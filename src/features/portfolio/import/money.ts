import { tidy } from '../../../lib/format.ts';
import { sum } from '../../../scoring/statistics.ts';
import { has, PENCE, unitIn, unitOf } from './columns.ts';
import type { Meaning } from './headings.ts';
import { LARGEST, type Mark, numberOf } from './numbers.ts';
import type { Money, Position } from './positions.ts';
import type { SheetRow } from './rows.ts';
import { cellOf, headingOf, type Section } from './sections.ts';

const SIGNS: ReadonlyMap<string, string> = new Map(Object.entries({ '£': 'GBP', '€': 'EUR', $: '' }));
const PER_UNIT: readonly Meaning[] = ['price', 'lastPrice', 'unitCost'];
const SAMPLED_ROWS = 50;

export const priceMeaning = ({ columns }: Section): Meaning => (has(columns, 'lastPrice') ? 'lastPrice' : 'price');
export const valueMeaning = ({ columns }: Section): Meaning => (has(columns, 'marketValue') ? 'marketValue' : 'value');

interface Unit {
  /** Empty where the file names none. */
  currency: string;
  inPence: boolean;
  /** It is this amount's own, and not that of the row as a whole. */
  isOwn: boolean;
}

/** The currency of an amount: from its cell, its heading, a column with no heading behind it, or a currency column. */
export function unitFor(section: Section, row: SheetRow, meaning: Meaning): Unit {
  const next = (section.columns[meaning] ?? -2) + 1;
  const own =
    unitOf(cellOf(section, row, meaning), headingOf(section, meaning)) ??
    (section.cells[next] === '' ? unitIn(row.cells[next] ?? '') : undefined);
  const isCost = meaning === 'totalCost' || meaning === 'cost';
  const paired = isCost ? '' : cellOf(section, row, PER_UNIT.includes(meaning) ? 'priceCurrency' : 'valueCurrency');
  const unit = own ?? (paired || cellOf(section, row, 'currency')).replace(/\.$/, '');
  const inPence = PENCE.test(unit);
  return {
    currency: inPence ? 'GBP' : (SIGNS.get(unit) ?? unit.toUpperCase()),
    inPence,
    isOwn: Boolean(own ?? paired),
  };
}

type Lot = Pick<Position, 'symbol' | 'isin' | 'quantity'>;

/** An amount for one unit, or `unclear` where it could be read in more than one way. */
export function perUnit(
  section: Section,
  row: SheetRow,
  meaning: Meaning,
  mark: Mark,
  { symbol = '', isin, quantity }: Lot,
  isTotal: boolean = !PER_UNIT.includes(meaning),
): Money | 'unclear' | undefined {
  if (!/\d/.test(cellOf(section, row, meaning))) return undefined;
  const { currency, inPence, isOwn } = unitFor(section, row, meaning);
  // London quotes in pence, but totals and some brokers' costs are in pounds. Our own export never has pence.
  const inLondon = /\.L$/i.test(symbol) || Boolean(isin?.startsWith('GB'));
  const penceOrPounds = currency ? inPence && !isOwn && isTotal : inLondon && !section.cells.includes('asset_type');
  const given = numberOf(section, row, meaning, mark);
  if (penceOrPounds || (symbol && currency === symbol) || given === undefined || !/^([A-Z]{3})?$/.test(currency))
    return 'unclear';
  const amount = tidy(Math.abs(given) / (isTotal ? quantity : 1) / (inPence ? 100 : 1));
  return amount > 0 && amount < LARGEST ? { amount, ...(currency && { currency }) } : undefined;
}

/** What the file says that one unit is worth. A value with a currency is preferred to a price with none. */
export function priceOf(section: Section, row: SheetRow, mark: Mark, lot: Lot): Money | undefined {
  const [price, value] = [priceMeaning(section), valueMeaning(section)].map((meaning) => {
    const money = perUnit(section, row, meaning, mark, lot);
    return money === 'unclear' ? undefined : money;
  });
  const { isOwn } = unitFor(section, row, valueMeaning(section));
  if (price && (price.currency || !value || !isOwn)) return price;
  // The row's currency is the listing's, and a value may be in the account's instead.
  return isOwn || ((value?.currency ?? 'USD') === 'USD' && !section.cells.some(unitIn)) ? value : undefined;
}

/** Whether a column headed just "Cost" is like the rows' values, in unit or size, or like their prices, if that is plain. */
export function isCostTotal(section: Section, mark: Mark): boolean | undefined {
  const [costUnit, valueUnit, priceUnit] = (['cost', valueMeaning(section), priceMeaning(section)] as const).map(
    (each) => unitIn(headingOf(section, each)),
  );
  if (costUnit && priceUnit && costUnit === valueUnit && costUnit !== priceUnit) return true;
  const distances = section.rows.slice(0, SAMPLED_ROWS).flatMap((row) => {
    const [quantity, cost] = (['quantity', 'cost'] as const).map((each) => numberOf(section, row, each, mark) ?? 0);
    if (!quantity || !cost || quantity < 0 || cost < 0) return [];
    const price = priceOf(section, row, mark, { quantity })?.amount;
    const distance = (amount: number): number => Math.abs(Math.log(cost / amount));
    return price ? [{ total: distance(price * quantity), unit: distance(price) }] : [];
  });
  const [total, unit] = [
    sum(distances.map((distance) => distance.total)),
    sum(distances.map((distance) => distance.unit)),
  ];
  return 2 * total < unit ? true : 2 * unit < total ? false : undefined;
}

/** What one unit of a position cost. `costIsTotal` comes from `isCostTotal`. */
export function costOf(
  section: Section,
  row: SheetRow,
  mark: Mark,
  lot: Lot,
  costIsTotal: boolean | undefined,
): Money | 'unclear' | undefined {
  const meaning = (['unitCost', 'totalCost', 'cost'] as const).find((each) => /\d/.test(cellOf(section, row, each)));
  if (meaning !== 'cost') return meaning && perUnit(section, row, meaning, mark, lot);
  return costIsTotal === undefined ? 'unclear' : perUnit(section, row, meaning, mark, lot, costIsTotal);
}

/** The currency that the row is quoted in: that of its price, and failing that of its other amounts. */
export function quoteCurrency(section: Section, row: SheetRow): string | undefined {
  for (const meaning of [priceMeaning(section), 'unitCost', 'totalCost', 'cost', valueMeaning(section)] as const) {
    const { currency } = unitFor(section, row, meaning);
    if (/^[A-Z]{3}$/.test(currency)) return currency;
    if (`${cellOf(section, row, meaning)}${headingOf(section, meaning)}`.includes('$')) return 'USD';
  }
  return undefined;
}
