import { plainWords, unitIn } from './columns.ts';
import type { Meaning } from './headings.ts';
import { type Identity, identityOf, labelOf, masked } from './identity.ts';
import { priceMeaning, quoteCurrency, unitFor, valueMeaning } from './money.ts';
import { LARGEST, type Mark, numberOf } from './numbers.ts';
import type { Cash } from './positions.ts';
import type { SheetRow } from './rows.ts';
import { cellOf, type Section } from './sections.ts';
import { CURRENCY, CUSIP, TICKER } from './symbols.ts';

const TOTAL =
  /^((account|grand|positions|portfolio|transactions) )?(sub ?)?(totals?|totaal|totale|totalt|summe|summa|gesamt|gesamtwert|razem)(:|$| (of|for|value)\b)/i;
const CASH =
  /^\$?((futures|free|available|[A-Z]{3}) )?(cash|bargeld|barbestand|liquidit(ät|és|à)|espèces|contanten|efectivo|kontanter)($| ?[&(:]| (and|balance|[A-Z]{3})\b)|^pending activity|^futures positions/i;
const OPTION = /^[-.]?[A-Z.]{1,6}\d? {0,5}\d{6}[CP]\d|\d (C|P|CALL|PUT)$/i;
const OPTION_NAME = /\d\/\d{2,4} (call|put) \$?\d|^(call|put) .*\d|\d (call|put)$/i;
const DERIVATIVE = /^((equity and index|equity|stock|futures) )?(options?|opt|futures?|fut|warrants?|forex|cfds?)$/i;
const BOND_NAME =
  /\b(treas(ury)? (bills?|notes?|bonds?)|t-bills?|cpn|coupon|due \d|certificate of deposit|CD \d|(bundes|staats)anleihe\b)/i;
/** A rate and then a date or a year, as in "CD 4.10% 03/15/2027". */
const RATE_AND_MATURITY = /\d ?%.*(\d\d[/.]\d\d|\b20[2-9]\d\b)/;
const CURRENCY_NAMES = new Intl.DisplayNames('en', { type: 'currency' });
export const FUND = /\b(ETF|UCITS|ETC|fund)\b/i;

const AS_CASH = {
  cash: 'cash',
  fund: 'a money-market fund, which counts as cash',
  bond: 'a bond or a deposit, which is not graded',
  cusip: 'it has only a CUSIP, as bonds do. If it is a stock or a fund, add its symbol',
} as const;

/** The money in a row that was skipped for `reason`. A bond is priced per 100, so only its value will do. */
export function cashIn(section: Section, row: SheetRow, mark: Mark, reason: string): Cash | undefined {
  if (!Object.values<string>(AS_CASH).includes(reason)) return undefined;
  const isDebt = reason === AS_CASH.bond || reason === AS_CASH.cusip;
  const meanings: Meaning[] = [valueMeaning(section), 'balance', 'total'];
  // Our own export gives every sum as a quantity.
  if (!isDebt || section.cells.includes('asset_type')) meanings.push('quantity', 'amount');
  const meaning = meanings.find((each) => numberOf(section, row, each, mark));
  const amount = meaning && numberOf(section, row, meaning, mark);
  if (!meaning || !amount || Math.abs(amount) >= LARGEST) return undefined;
  const identity = identityOf(section, row);
  const label = labelOf(isDebt && identity.name ? { name: identity.name } : identity) || 'Cash';
  const [own, stated] = [unitIn(label)?.toUpperCase(), unitFor(section, row, meaning).currency];
  const dollars = cellOf(section, row, meaning).includes('$') ? quoteCurrency(section, row) : undefined;
  const currency = (meaning === 'quantity' ? [own, stated] : [stated, dollars, own]).find((each) =>
    /^[A-Z]{3}$/.test(each ?? ''),
  );
  const isBond = isDebt && !/\bCDs?\b|deposit/i.test(`${identity.name} ${cellOf(section, row, 'category')}`);
  return { label: label.replace(/\*+$/, ''), amount, ...(currency && { currency }), ...(isBond && { kind: 'bonds' }) };
}

/** Why the row is not a stock, a fund or a coin, if it is not. */
export function otherThanHolding(section: Section, row: SheetRow, identity: Identity): string | undefined {
  const { symbol = '', isin, name = '', type } = identity;
  const isAccount = masked(symbol, cellOf(section, row, 'account')) !== symbol;
  if (type && !isAccount && section.cells.includes('asset_type')) return undefined;
  const category = cellOf(section, row, 'category') || cellOf(section, row, 'assetType');
  // A bare "Type" of Cash is the kind of account, as against Margin.
  const kind = category || cellOf(section, row, 'type');
  const label = symbol || name || row.cells.find(Boolean) || '';
  const isTicker = TICKER.test(symbol);
  if ((!isin && TOTAL.test(label)) || (section.title && row.cells[1] !== 'Data')) return 'a total';
  if (/^\S+ (sub)?total$/i.test(label) || TOTAL.test(category) || TOTAL.test(cellOf(section, row, 'account')))
    return 'a total';
  // CASH and NOK are tickers too. Then the row names a company or a fund, or something else with a price of its own.
  const isPriced = /[2-9]|1.*1/.test(cellOf(section, row, priceMeaning(section)));
  const namesMoney = (): boolean =>
    CASH.test(name) || plainWords(name).includes(plainWords(CURRENCY_NAMES.of(symbol) ?? '').slice(0, 4));
  const described =
    isTicker &&
    (/\b(inc|financial|ETF|proshares)\b/i.test(name) ||
      (isPriced && name.length > 3 && CURRENCY.test(symbol) && !namesMoney()));
  if (!isin && !described && (CASH.test(label) || CURRENCY.test(label))) return AS_CASH.cash;
  if (symbol.split(/[./]/).filter((part) => CURRENCY.test(part)).length === 2) return 'an exchange of currencies';
  if (/^[A-Z]{3}XX$|\*\*$/.test(symbol) || (/money market|\bsweep\b/i.test(name) && !/ETF|UCITS/i.test(name))) {
    return AS_CASH.fund;
  }
  if (/^cash\b/i.test(category) && !(FUND.test(name) && (symbol || isin))) return AS_CASH.cash;
  const isOption = OPTION_NAME.test(name) || /[1-9a-z]/i.test(cellOf(section, row, 'strike'));
  if (OPTION.test(symbol) || DERIVATIVE.test(kind) || isOption || (!isTicker && /^(call|put) /i.test(name))) {
    return 'an option or another derivative, which is not graded';
  }
  const isBond = [name, symbol].some((each) => BOND_NAME.test(each) || RATE_AND_MATURITY.test(each));
  if (
    !isTicker &&
    (!FUND.test(name) || section.cells.includes('asset_type')) &&
    (isBond || /^(bonds?|fixed income|treasury bills|cds?|anleihen?)$/i.test(kind))
  ) {
    return AS_CASH.bond;
  }
  if (CUSIP.test(symbol) && !isin) return AS_CASH.cusip;
  return isAccount ? 'its symbol looks like an account number' : undefined;
}
