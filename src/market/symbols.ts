import { UserError } from '../lib/errors.ts';
import { LIMITS } from '../lib/limits.ts';
import { findType, TYPE_NAMES, typeNamed } from '../scoring/registry.ts';
import { suffixOf } from './exchanges.ts';
import { indexRefusal } from './ungraded.ts';

/** What a user typed for an asset, taken apart. */
export interface SymbolQuery {
  /** Without its prefix and stray punctuation. */
  text: string;
  symbol: string;
  /** It was written with `$` or an exchange, so it is no short form of a name. */
  isTicker?: boolean;
  type?: string;
  isin?: string;
  /** A vendor's id, from an asset id such as `crypto:ABC@abc-coin`. */
  ref?: string;
  /** Whether the built-in tables read the text as a stock or a fund, should no provider know it as typed. */
  namesListing?: () => boolean;
}

const COIN_EXCHANGES = /^(binance|coinbase|kraken|bitstamp|bybit|okx)$/i;

const NOT_GRADED: readonly (readonly [RegExp, string])[] = [
  [/=X$|^(USD|EUR|GBP|JPY|CHF|CAD|AUD|CNY|NZD)\/?(USD|EUR|GBP|JPY|CHF|CAD|AUD|CNY|NZD)$/, 'currencies are not graded'],
  [/=F$/, 'futures are not graded'],
  [/^\^/, 'indices are not graded. Score a fund that tracks it'],
];

/** Share classes are written with a dot: `BRK-B` and `BRK/B` are `BRK.B`. Exchange suffixes stay as they are. */
export const normalizeSymbol = (symbol: string): string =>
  symbol.toUpperCase().replace(/^([A-Z]{1,5})[-/ ]([A-Z])$/, '$1.$2');

export const assetId = (type: string, symbol: string): string => `${type}:${symbol}`;

export function isIsin(text: string): boolean {
  if (!/^[A-Z]{2}[A-Z0-9]{9}\d$/.test(text)) return false;
  // The Luhn check, over the digits that the letters stand for.
  const digits = [...[...text].map((letter) => Number.parseInt(letter, 36)).join('')].map(Number).reverse();
  return digits.reduce((sum, digit, i) => sum + (i % 2 ? digit * 2 - (digit > 4 ? 9 : 0) : digit), 0) % 10 === 0;
}

/** Discord sends the label of a completion when the user edits it, and a long label is cut short of its type. */
const LABEL = new RegExp(
  String.raw`(?<![^\s,;])([^\s,;]{1,30}) · (?:[^·]{0,100}?\((${TYPE_NAMES.join('|')})\)|[^·]{0,100}$)`,
  'g',
);

/** Turns each label such as `AAPL · Apple Inc. (stock)` into `stock:AAPL`. */
export const withoutLabels = (text: string): string =>
  text.replace(LABEL, (_, symbol: string, type?: string) => (type ? assetId(type, symbol) : symbol));

export function parseSymbol(typed: string, typeName?: string): SymbolQuery {
  const input = withoutLabels(typed);
  // Unicode normalization can expand one character into eighteen, so the length is checked before and after it.
  if (input.length > LIMITS.symbolCharacters || input.normalize('NFKC').length > LIMITS.symbolCharacters) {
    throw new UserError(`A symbol or name can be at most ${LIMITS.symbolCharacters} characters long.`);
  }
  let text = input
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .replace(/\p{Cc}/gu, ' ')
    .replace(/^[\s,;"'“‘`$]+|[\s,;"'”’`?!.]+$/g, '');
  let type = typeName === undefined ? undefined : typeNamed(typeName).name;
  const [, prefix = '', rest = ''] = /^([a-z_]+):\s*\$?(.+)$/i.exec(text) ?? [];
  const suffix = suffixOf(prefix);
  if (suffix !== undefined) text = rest.toUpperCase().endsWith(suffix) ? rest : rest + suffix;
  else if (COIN_EXCHANGES.test(prefix)) [text, type] = [rest, 'crypto'];
  else if (findType(prefix)) [text, type] = [rest, typeNamed(prefix).name];
  if (text === '') throw new UserError('Give a symbol or a name, such as AAPL or bitcoin.');

  const index = text.startsWith('^') && indexRefusal(text);
  if (index) throw index;
  const refusal = NOT_GRADED.find(([form]) => form.test(text.toUpperCase()));
  if (refusal) throw new UserError(`${text.toUpperCase()}: ${refusal[1]}.`, 'not_graded');
  const pair = /^([a-z0-9]+)[-/]USDT?$/i.exec(text)?.[1];
  if (pair) [text, type] = [pair, 'crypto'];
  const [, named = text, ref] = /^([^@\s]+)@([\w-]+)$/.exec(text) ?? [];
  const symbol = normalizeSymbol(named);
  const isTicker = suffix !== undefined || input.trimStart().startsWith('$');
  return { text: named, symbol, isTicker, type, isin: isIsin(symbol) ? symbol : undefined, ref };
}

/** Text that resolves to this asset. A watch that followed a change of symbol still has its old id. */
export function queryFor({ id, symbol, ref }: { id: string; symbol: string; ref?: string }): string {
  const [type = '', stored] = id.split(/[:@]/);
  return stored === symbol ? id : assetId(type, ref ? `${symbol}@${ref}` : symbol);
}
