import { ignoreUserError } from '../../../../lib/errors.ts';
import { quoted } from '../../../../lib/format.ts';
import { traitsOf } from '../../../../scoring/registry.ts';
import { has } from '../columns.ts';
import { isNegative } from '../evidence.ts';
import type { Meaning } from '../headings.ts';
import { type Identity, masked, pairOf } from '../identity.ts';
import { perUnit } from '../money.ts';
import { isNear, numberIn, numberOf } from '../numbers.ts';
import type { Money } from '../positions.ts';
import { isOffByThousand, quantityOf } from '../quantities.ts';
import type { SheetRow } from '../rows.ts';
import { cellOf, headingOf, type Section } from '../sections.ts';
import { CURRENCY, DOLLAR_COIN } from '../symbols.ts';
import { type Action, actionCellsOf, statusIn } from './actions.ts';
import { type Conventions, moneyMeaning, TRADE_IN_TEXT } from './conventions.ts';
import { doubt, type Effect } from './movement.ts';

const PAID_ON = /(?<![\d.,])([\d.,]{1,20}) shares at /i;
const RATIO = /(?<![\d:./-])(\d{1,3}) ?(?::|-?for-?) ?(\d{1,3})(?![\d:./-])/i;
const REMOVAL = /\b(close|remov\w*|out|ausbuchung|uttag)\b/i;

const textOf = (section: Section, row: SheetRow): string =>
  [...actionCellsOf(section, row), cellOf(section, row, 'note'), cellOf(section, row, 'name')].join(' ');

const tradePrice = (section: Section, row: SheetRow): Meaning =>
  cellOf(section, row, 'unitCost') ? 'unitCost' : 'price';

/** The row's units with the sign that it gives them, 0 where it has none, or undefined where they cannot be read. */
function unitsOf({ section, mark, hasUnits }: Conventions, row: SheetRow): number | undefined {
  if (!hasUnits) {
    const inText = TRADE_IN_TEXT.exec(textOf(section, row))?.[1];
    return inText ? numberIn(inText, mark) : 0;
  }
  const text = cellOf(section, row, 'quantity');
  if (text === '') return 0;
  // Robinhood marks the shares that a corporate action takes away with an S.
  if (/^[\d.,]+S$/.test(text)) return numberIn(`-${text.slice(0, -1)}`, mark);
  try {
    return quantityOf(section, row, mark, '');
  } catch (error) {
    return ignoreUserError(error);
  }
}

function costOf(
  { section, mark, hasUnits }: Conventions,
  row: SheetRow,
  asset: Identity,
  units: number,
): Money | undefined {
  const lot = { ...asset, quantity: units };
  if (!hasUnits) {
    const amount = numberIn(TRADE_IN_TEXT.exec(textOf(section, row))?.[2] ?? '', mark);
    return amount && amount > 0 && !asset.symbol?.endsWith('.L') ? { amount } : undefined;
  }
  const price = perUnit(section, row, tradePrice(section, row), mark, lot);
  const quote = pairOf(section, cellOf(section, row, 'symbol'))?.quote;
  if (quote) {
    const currency = DOLLAR_COIN.test(quote) ? 'USD' : quote;
    return price && price !== 'unclear' && CURRENCY.test(currency) ? { amount: price.amount, currency } : undefined;
  }
  if (price && price !== 'unclear') return price;
  const meaning = moneyMeaning(section);
  const total = meaning && perUnit(section, row, meaning, mark, lot);
  // A total is in the account's currency, which need not be the asset's.
  return meaning && total && total !== 'unclear' && (total.currency || cellOf(section, row, meaning).includes('$'))
    ? total
    : undefined;
}

function splitOf(section: Section, row: SheetRow, units: number, isReverse: boolean): Effect {
  const text = `${cellOf(section, row, 'quantity')} ${textOf(section, row)}`;
  const [form = '', a, b] = RATIO.exec(text) ?? [];
  const sides = [Number(a), Number(b)];
  // Countries write 4:1 or 1:4 for the same split, so only "for" fixes the order of the two numbers.
  const growth = Math.max(...sides) / Math.min(...sides);
  const ratio = /for/i.test(form) && !isReverse ? Number(a) / Number(b) : isReverse ? 1 / growth : growth;
  const removes = REMOVAL.test(actionCellsOf(section, row).join(' '));
  return {
    kind: 'split',
    units: removes ? -Math.abs(units) : units,
    isReverse,
    ...(ratio > 0 && ratio < 1000 && { ratio }),
  };
}

function payoutOf(conventions: Conventions, row: SheetRow, asset: Identity, units: number): Effect {
  const { section, mark } = conventions;
  const meaning = moneyMeaning(section);
  if (units !== 0 && meaning && !numberOf(section, row, meaning, mark))
    return doubt('it pays no money, and may pay units');
  // Some brokers book a payment as one unit, or as units at a price of one.
  const isFiller = units === 1 || numberOf(section, row, 'price', mark) === 1;
  const paidOn = isFiller ? 0 : Math.abs(units) || numberIn(PAID_ON.exec(textOf(section, row))?.[1] ?? '', mark);
  return {
    kind: 'payout',
    money: meaning && numberOf(section, row, meaning, mark),
    ...(paidOn && { units: paidOn, price: costOf(conventions, row, asset, paidOn) }),
  };
}

/** Which way the units go: 1, -1, or undefined where the row does not say. */
function directionOf(
  conventions: Conventions,
  row: SheetRow,
  action: Action | undefined,
  units: number,
): number | undefined {
  const { section, isSigned, signsSales, isLedger, isWordless } = conventions;
  if (isLedger) return Math.sign(units);
  if (action === 'buy' || action === 'in' || action === 'earned')
    return units > 0 ? 1 : action === 'buy' ? undefined : -1;
  if (action === 'sell') return units > 0 && signsSales ? undefined : -1;
  if (action === 'out' || action === 'fee' || action === 'convert') return -1;
  if (action !== 'signed' && !isWordless) return undefined;
  if (isSigned) return Math.sign(units);
  // With no word and no sign for it, only money that was paid shows a purchase.
  const meaning = moneyMeaning(section);
  return meaning && isNegative(cellOf(section, row, meaning)) && isWordless ? 1 : undefined;
}

/** What the row does to its own asset, or why it does nothing. */
export function effectOf(
  conventions: Conventions,
  row: SheetRow,
  asset: Identity,
  action: Action | undefined,
): Effect | string {
  const { section, mark, isLedger, isWordless } = conventions;
  const units = unitsOf(conventions, row);
  const shown = (text: string): string => quoted(masked(text, cellOf(section, row, 'account')));
  const said = actionCellsOf(section, row)[0] ?? '';
  const status = statusIn(cellOf(section, row, 'status'));
  const countsFills = /fill|execut/i.test(headingOf(section, 'quantity'));
  if (countsFills ? units === 0 && action !== 'split' : status === 'unfilled') return 'an order that was not filled';
  if (!countsFills && status === 'unknown')
    return doubt(`the status ${shown(cellOf(section, row, 'status'))} does not say how much was filled`);
  if (/^short$/i.test(cellOf(section, row, 'direction'))) return 'a short position';
  if (action === 'option') return 'an option or another derivative, which is not graded';
  if (action === 'split' || action === 'reverseSplit')
    return splitOf(section, row, units ?? 0, action === 'reverseSplit');
  if (units === undefined) return doubt(`the quantity ${shown(cellOf(section, row, 'quantity'))} is unclear`);
  if (action === 'internal' && !(isLedger && has(section.columns, 'balance')))
    return { kind: 'payout', locked: -units };

  const isCoin = traitsOf(asset.type).onChain;
  if (action === 'payout' && !(isCoin && units)) return payoutOf(conventions, row, asset, units);
  if (action === 'fee' && !isCoin && units >= 0)
    return units > 0 ? payoutOf(conventions, row, asset, units) : 'it moves no units';
  if (units === 0) {
    if (action === 'earned') return { kind: 'payout' };
    const meaning = moneyMeaning(section) ?? (conventions.hasUnits ? undefined : 'amount');
    const movesMoney = Boolean(meaning && numberOf(section, row, meaning, mark));
    const isCash =
      action === 'fee' || isLedger || (movesMoney && action !== 'buy' && action !== 'sell' && action !== 'out');
    return isCash || isWordless ? 'it moves no units' : doubt(`${shown(said)} has no quantity`);
  }
  const direction = directionOf(conventions, row, action === 'payout' ? 'earned' : action, units);
  if (!direction) {
    if (action === 'reversal') return doubt('it corrects or cancels an earlier row');
    return doubt(
      action || said === '' ? 'it does not say whether the units came or went' : `${shown(said)} is not understood`,
    );
  }
  const meaning = moneyMeaning(section);
  const [price, total] = [tradePrice(section, row), meaning].map((each) => each && numberOf(section, row, each, mark));
  const agreement = price && total ? Math.abs((units * price) / total) : 1;
  // A hundredfold total is an option's, whose contract is for 100 shares.
  if (
    isOffByThousand(agreement) ||
    (isNear(agreement, 0.01, 0.02) && (asset.quotedIn ?? 'USD') === 'USD' && Number.isInteger(units))
  ) {
    return doubt('its quantity times its price is far from its total');
  }
  const traded =
    action !== 'in' && (direction > 0 || action === 'sell')
      ? costOf(conventions, row, asset, Math.abs(units))
      : undefined;
  const isEarned = action === 'earned' || action === 'payout';
  return {
    kind: 'move',
    units: direction * Math.abs(units),
    cost: direction > 0 ? traded : undefined,
    price: traded,
    money: total,
    isEarned,
    lot: cellOf(section, row, 'lot'),
  };
}
