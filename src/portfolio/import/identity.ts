import { LIMITS } from '../../lib/limits.ts';
import { isIsin } from '../../market/symbols.ts';
import { findType } from '../../scoring/registry.ts';
import { PENCE, unitOf } from './columns.ts';
import type { Position } from './positions.ts';
import type { Row } from './rows.ts';
import { cellOf, type Section } from './sections.ts';

export type Identity = Pick<Position, 'symbol' | 'isin' | 'name' | 'type'>;

const LABEL_CHARACTERS = 40;
/** Only the shape is checked, so a mistyped ISIN is kept and shows as unresolved. */
const ISIN = /\b[A-Z]{2}[A-Z\d]{9}\d\b/;
const CUSIP = /^\d{3}[A-Z\d]{5}\d$/;
const TICKER = /^[A-Z][A-Z\d]{0,5}([./ -][A-Z]{1,3})?$/i;
const ACCOUNT_LIKE = /\d{7}|\d{3}-\d{4}|\d{4}-\d{3}|(\.{3}|[*X]{3}-?)\d{3}/;
const ACCOUNT_LABEL =
  /^((\w+ )?(account|acct)|a\/c|iban|(konto|depot|rekening|kunden)(nummer|nr)?|compte|cuenta)($|[ .:#-])/i;
const TOTAL =
  /^((account|grand|positions|portfolio) )?(sub ?)?(totals?|totaal|totale|summe|gesamt|gesamtwert)(:|$| (of|for|value)\b)/i;
const CASH =
  /^((futures|free|available|[A-Z]{3}) )?(cash|bargeld|barbestand|liquidit(ät|és)|espèces|contanten)($| ?[&(:]| (and|balance|[A-Z]{3})\b)|^pending activity|^futures positions/i;
const CURRENCY = /^(USD|EUR|GBP|CHF|CAD|AUD|JPY)$/i;
const OPTION = /^-?[A-Z.]{1,6}\d? ?\d{6}[CP]\d|\d (C|P|CALL|PUT)$/i;
const DERIVATIVE = /^((equity and index|equity|stock|futures) )?(options?|futures?|warrants?|forex|cfds?)$/i;
const BOND_NAME = /\b(treas(ury)? (bills?|notes?|bonds?)|t-bills?|cpn|coupon|due \d)/i;
const FUND = /\b(ETF|UCITS|ETC|fund)\b/i;

const cut = (text: string, length: number): string => [...text].slice(0, length).join('').trim();

/** Hides the row's own account number, and anything else that looks like one. */
export function masked(text: string, account: string = ''): string {
  const known = /\d{3}/.test(account) ? text.replaceAll(account, '…') : text;
  return known.replace(/(\.{3})?[\w*-]+/g, (word) => (ACCOUNT_LIKE.test(word) ? '…' : word));
}

/** A row such as `Account number,123456`, which has the shape of a holding. */
export const namesAccount = ({ cells }: Row): boolean => {
  const filled = cells.filter(Boolean);
  return filled.length <= 3 && ACCOUNT_LABEL.test(filled[0] ?? '');
};

/** London's tickers are other companies' in New York: `BA.` is BAE Systems, and `BA` is Boeing. */
function withExchange(code: string, { cells: headings, columns }: Section, { cells }: Row): string {
  if (/^[A-Z]{2}\.$/i.test(code)) return `${code}L`;
  if (!/^[A-Z][A-Z\d]{1,4}$/i.test(code)) return code;
  const inLondon =
    /^epic$/i.test(headings[columns.symbol ?? -1] ?? '') ||
    PENCE.test(cells[columns.currency ?? -1] ?? '') ||
    [columns.unitCost, columns.current, columns.value].some((i = -1) =>
      PENCE.test(unitOf(cells[i], headings[i]) ?? ''),
    );
  return inLondon ? `${code}.L` : code;
}

export function identityOf(section: Section, row: Row): Identity {
  const cell = (meaning: 'symbol' | 'isin' | 'name' | 'account' | 'assetType'): string => cellOf(section, row, meaning);
  const code = cell('symbol');
  const inCode = ISIN.exec(code.toUpperCase())?.[0];
  const inName = ISIN.exec(cell('name'))?.filter(isIsin)[0];
  const isin = ISIN.exec(cell('isin').toUpperCase())?.[0] ?? inCode ?? inName;
  const symbol = inCode ? '' : cut(isin ? code : withExchange(code, section, row), LIMITS.symbolCharacters);
  // A statement appends its income estimates to the description.
  const words = cell('name').replace(/ EAI: .*/, '');
  const name = cut(masked(words.replace(inName ?? '', ''), cell('account')), LIMITS.symbolCharacters);
  const type = cell('assetType').toLowerCase();
  // A sheet may head its tickers "Stock" or "Asset".
  const nameIsCode = section.columns.symbol === undefined && !isin && TICKER.test(name) && name === name.toUpperCase();
  return {
    ...(nameIsCode
      ? { symbol: withExchange(name, section, row) }
      : { ...(symbol && { symbol }), ...(name && { name }) }),
    ...(isin && { isin }),
    ...(findType(type)?.name === type && { type }),
  };
}

export function labelOf({ symbol, isin, name }: Identity, account?: string): string {
  const code = symbol && masked(symbol, account) === symbol ? symbol : undefined;
  return cut(code ?? isin ?? name ?? masked(symbol ?? '', account), LABEL_CHARACTERS);
}

/** Why the row is not a stock, a fund or a coin, if it is not. */
export function otherThanHolding(section: Section, row: Row, identity: Identity): string | undefined {
  const { symbol = '', isin, name = '', type } = identity;
  const isAccount = masked(symbol, cellOf(section, row, 'account')) !== symbol;
  if (type && !isAccount) return undefined;
  const category = cellOf(section, row, 'category') || cellOf(section, row, 'assetType');
  // A bare "Type" of Cash is the kind of account, as against Margin.
  const kind = category || cellOf(section, row, 'type');
  const label = symbol || name || row.cells.find(Boolean) || '';
  const isTicker = TICKER.test(symbol);
  if ((!isin && TOTAL.test(label)) || (section.title && row.cells[1] !== 'Data')) return 'a total';
  // CASH and USD are tickers too, and then the description is a company's or a fund's.
  const described = isTicker && /\b(inc|financial|ETF|proshares)\b/i.test(name);
  if (!isin && !described && (CASH.test(label) || CURRENCY.test(label))) return 'cash';
  if (/^[A-Z]{3}XX$|\*\*$/.test(symbol) || (/money market|\bsweep\b/i.test(name) && !/ETF|UCITS/i.test(name))) {
    return 'a money-market fund, which counts as cash';
  }
  if (/^cash\b/i.test(category) && !FUND.test(name)) return 'cash';
  if (OPTION.test(symbol) || DERIVATIVE.test(kind) || (!isTicker && /^(call|put) /i.test(name))) {
    return 'an option or another derivative, which is not graded';
  }
  if (!isTicker && !FUND.test(name) && (BOND_NAME.test(name) || /^(bonds?|fixed income|treasury bills)$/i.test(kind))) {
    return 'a bond, which is not graded';
  }
  if (CUSIP.test(symbol) && !isin)
    return 'it has only a CUSIP, as bonds do. If it is a stock or a fund, add its symbol';
  return isAccount ? 'its symbol looks like an account number' : undefined;
}
