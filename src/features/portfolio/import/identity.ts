import { LIMITS } from '../../../lib/limits.ts';
import { suffixOf, withoutExchange } from '../../../market/exchanges.ts';
import { builtInDirectory } from '../../../market/lexicon.ts';
import { isIsin } from '../../../market/symbols.ts';
import { findType, traitsOf } from '../../../scoring/registry.ts';
import { couldName } from '../names.ts';
import { has, PENCE, unitOf } from './columns.ts';
import type { Meaning } from './headings.ts';
import { quoteCurrency } from './money.ts';
import type { Position, Skipped } from './positions.ts';
import type { SheetRow } from './rows.ts';
import { cellOf, headingOf, type Section } from './sections.ts';
import { builtInTypes, CUSIP, coinCode, ISIN, isinOfCusip, isKnownCoin, pairIn, TICKER } from './symbols.ts';

export type Identity = Pick<Position, 'symbol' | 'isin' | 'name' | 'type' | 'isSecurity' | 'quotedIn'>;

const LABEL_CHARACTERS = 40;
const ACCOUNT_LIKE = /\d{7}|\d{3}-\d{4}|\d{4}-\d{3}|(\.{3}|[*X]{3}-?)\d{3}/;
const ACCOUNT_LABEL =
  /^((\w+ )?(account|acct)|a\/c|iban|(konto|depot|rekening|kunden)(nummer|nr)?|compte|cuenta)($|[ .:#-])/i;
const COIN_CLASS = /^([ck]rypto|coins?$|tokens?$|digital (asset|currenc))/i;
const SECURITY_CLASS = /^(stocks?|stk|equit|shares?|common|etfs?|exchange.traded|(mutual )?funds?|adr|aktie|action)/i;
/** As in "Apple Inc (NASDAQ:AAPL)". */
const LISTING_IN_NAME = /\(([A-Z]{3,12}): ?([A-Z\d.]{1,8})\)/;

/** A statement ends the description of a corporate action with the asset whose units it changes. */
const ASSET_OF_ACTION = /\(([A-Z\d. ]{1,12}?)(?:\.OLD)?, [^()]*, ([A-Z]{2}[A-Z\d]{9}\d)\)$/;

const cut = (text: string, length: number): string => [...text].slice(0, length).join('').trim();

/** Hides the row's own account number, and anything else that looks like one. */
export function masked(text: string, account: string = ''): string {
  const known = /\d{3}/.test(account) ? text.replaceAll(account, '…') : text;
  return known.replace(/(\.{3})?[\w*-]+/g, (word) => (ACCOUNT_LIKE.test(word) ? '…' : word));
}

/** A row such as `Account number,123456`, which has the shape of a holding. */
export const namesAccount = ({ cells }: SheetRow): boolean => {
  const filled = cells.filter(Boolean);
  return filled.length <= 3 && ACCOUNT_LABEL.test(filled[0] ?? '');
};

/** London's tickers are other companies' in New York: `BA.` is BAE Systems, and `BA` is Boeing. */
function isInLondon(ticker: string, section: Section, row: SheetRow): boolean {
  // Some brokers head every price with pence, a US share's too. The name then has to tell.
  const heading = (meaning: Meaning): string => (has(section.columns, 'name') ? '' : headingOf(section, meaning));
  const isAlsoUndotted = (): boolean =>
    section.rows
      .slice(0, 100)
      .some(
        (other) =>
          `${cellOf(section, other, 'symbol')}.` === ticker &&
          cellOf(section, row, 'name') !== '' &&
          cellOf(section, other, 'name') === cellOf(section, row, 'name'),
      );
  return (
    (/^[A-Z]{2}\.$/i.test(ticker) && quoteCurrency(section, row) !== 'USD' && !isAlsoUndotted()) ||
    /^(epic|tidm)$/i.test(heading('symbol')) ||
    (['currency', 'priceCurrency'] as const).some((each) => PENCE.test(cellOf(section, row, each))) ||
    (['unitCost', 'lastPrice', 'price'] as const).some((each) =>
      PENCE.test(unitOf(cellOf(section, row, each), heading(each)) ?? ''),
    )
  );
}

/** The symbol with its exchange's suffix, and whether the row says that it is listed in the US. */
function listingOf(code: string, name: string, section: Section, row: SheetRow): { symbol: string; inUs: boolean } {
  const written = withoutExchange(code);
  const suffix =
    written.suffix ??
    suffixOf(cellOf(section, row, 'exchange')) ??
    suffixOf(LISTING_IN_NAME.exec(name)?.[1] ?? '') ??
    // A Canadian depositary receipt has the ticker of the US share, and is a fraction of it.
    (/\bCDR\b/.test(name) ? '.NE' : undefined) ??
    (/^asx/i.test(headingOf(section, 'symbol')) ? '.AX' : undefined) ??
    (isInLondon(code, section, row) ? '.L' : undefined);
  const { ticker } = written;
  const takesSuffix = suffix && /^[A-Z\d]{1,10}(\.|[. -][A-C])?$/i.test(ticker);
  return {
    symbol: takesSuffix
      ? ticker.replace(/\.$/, '').replace(/[. ]/, '-') + suffix
      : ticker.replace(/(?<=^[A-Z]+)\.$/, ''),
    inUs: suffix === '',
  };
}

/** Whether the row names a company or a fund that has the coin's symbol, as Seagate has that of Stacks. */
function namesOtherThan(code: string, section: Section, row: SheetRow): boolean {
  const name = cellOf(section, row, 'name');
  const twins = name ? builtInDirectory().withCode(code.toUpperCase()) : [];
  return (
    /\b(etf|trust|tr|fund|inc|corp|plc|ltd|holdings)\b/i.test(name) ||
    twins.some((twin) => !traitsOf(twin.type).onChain && name !== code && couldName(name, twin))
  );
}

/** What kind of asset the row says that it is. Brokers call funds "stocks" too, so only our own words give a type. */
function classOf(code: string, section: Section, row: SheetRow): Pick<Identity, 'type' | 'isSecurity'> {
  const stated = cellOf(section, row, 'assetType').toLowerCase();
  if (findType(stated)?.name === stated && (!traitsOf(stated).hasStatements || section.cells.includes('asset_type'))) {
    return { type: stated };
  }
  const words = [stated, cellOf(section, row, 'category'), cellOf(section, row, 'type')];
  if (words.some((each) => COIN_CLASS.test(each))) return { type: 'crypto' };
  // Only a coin is its own currency.
  if (code && code === cellOf(section, row, 'currency') && isKnownCoin(code)) return { type: 'crypto' };
  if (words.some((each) => SECURITY_CLASS.test(each))) return { isSecurity: true };
  const isCoin =
    section.coins === 'stated' || (section.coins && isKnownCoin(coinCode(code)) && !namesOtherThan(code, section, row));
  return isCoin ? { type: 'crypto' } : {};
}

export const pairOf = (section: Section, code: string): ReturnType<typeof pairIn> =>
  pairIn(code, /pair|market/i.test(headingOf(section, 'symbol')) || (section.coins === 'inferred' && code.length > 5));

export function identityOf(section: Section, row: SheetRow): Identity {
  const [, affected, affectedIsin] = (section.title && ASSET_OF_ACTION.exec(cellOf(section, row, 'name'))) || [];
  if (affected) return { symbol: affected, isin: affectedIsin };
  const cell = (meaning: Meaning): string => cellOf(section, row, meaning);
  const inName = ISIN.exec(cell('name'))?.filter(isIsin)[0];
  // A statement appends its income estimates or the CUSIP to the description.
  const words = cell('name').replace(/ (EAI|CUSIP): .*/, '');
  const described = cut(
    masked(words.replace(inName ?? '', '').replace(/(?<=^[A-Z]{3,5})\.$/, ''), cell('account')),
    LIMITS.symbolCharacters,
  );
  const inCode = ISIN.exec(cell('symbol').toUpperCase())?.[0];
  const given = ISIN.exec(cell('isin').toUpperCase())?.[0] ?? inCode ?? inName;
  // A sheet may head its tickers "Stock" or "Asset".
  const nameIsCode =
    !has(section.columns, 'symbol') && !given && TICKER.test(described) && described === described.toUpperCase();
  const written = nameIsCode ? described : inCode ? '' : cell('symbol') || (LISTING_IN_NAME.exec(words)?.[2] ?? '');
  const isCusip = CUSIP.test(written);
  const isin = given ?? (isCusip || !written ? isinOfCusip(written || cell('cusip')) : undefined);
  const name = nameIsCode ? '' : described.replace(LISTING_IN_NAME, '').trim();

  const pair = pairOf(section, written);
  const code = isCusip && isin ? '' : (pair?.base ?? (written || (isin ? '' : cell('cusip'))));
  const kind = isin && !section.cells.includes('asset_type') ? {} : classOf(code, section, row);
  // BTC-USD is a coin, but some brokers write a share as NKE/USD.
  if (pair && !kind.isSecurity && (isKnownCoin(coinCode(code)) || builtInTypes(code).length === 0))
    kind.type ??= 'crypto';
  const isCoin = traitsOf(kind.type).onChain;
  const listing = isCoin || isin || !code ? undefined : listingOf(code, words, section, row);
  const symbol = cut(
    listing?.symbol ?? (isCoin && !/[@:]/.test(code) ? coinCode(code) : code),
    LIMITS.symbolCharacters,
  );
  const quotedIn = listing?.inUs ? 'USD' : (pair?.quote.replace('GBX', 'GBP') ?? quoteCurrency(section, row));
  return {
    ...(symbol && { symbol }),
    ...(name && { name }),
    ...(isin && { isin }),
    ...kind,
    ...(quotedIn && !isCoin && { quotedIn }),
  };
}

export const keyOf = ({ symbol, isin, name }: Identity): string => (symbol ?? isin ?? name ?? '').toUpperCase();

export function labelOf({ symbol, isin, name }: Identity, account?: string): string {
  const code = symbol && masked(symbol, account) === symbol ? symbol : undefined;
  return cut(code ?? isin ?? name ?? masked(symbol ?? '', account), LABEL_CHARACTERS);
}

export function skippedRow(section: Section, row: SheetRow, reason: string): Skipped {
  const identity = identityOf(section, row);
  // A cell on its own may be an account's name or number.
  const isPrivate =
    (namesAccount(row) && /\d/.test(keyOf(identity))) ||
    (row.cells.filter(Boolean).length === 1 && !identity.isin && !/^[a-z.-]{1,8}$/i.test(keyOf(identity)));
  return { line: row.line, label: isPrivate ? '' : labelOf(identity, cellOf(section, row, 'account')), reason };
}
