import { ucitsFunds } from '../../facts.ts';
import { securityKind } from '../../securities.ts';
import type { Quote } from '../vendor.ts';

/** Anything else could change the meaning of an address or of a list of symbols. */
export const isSymbol = (symbol: string): boolean => /^[\^A-Z0-9][A-Z0-9.&=-]{0,29}$/.test(symbol);

// F, L, T and V are not share classes but exchanges: Frankfurt, London, Tokyo and the TSX Venture.
export const toYahoo = (symbol: string): string => symbol.replace(/^([A-Z]{1,5})\.(?![FLTV])([A-Z])$/, '$1-$2');
export const fromYahoo = (symbol: string): string => symbol.replace(/^([A-Z]{1,5})-(?![FLTV])([A-Z])$/, '$1.$2');

const EUROPE: ReadonlySet<string> = new Set(
  'AS AT BD BE BR CO DE DU F HA HE HM IL IR L LS MC MI MU OL PA PR RG RO SG ST TL VI VS WA'.split(' '),
);

/** Where it is listed, which the suffix tells. */
export function regionOf(symbol: string): string {
  const suffix = /\.([A-Z]+)$/.exec(toYahoo(symbol))?.[1];
  if (suffix === undefined) return 'US';
  if (suffix === 'SW') return 'CH';
  return EUROPE.has(suffix) ? 'EU' : 'other';
}

const TYPES: ReadonlyMap<string, Pick<Quote, 'type' | 'kind'>> = new Map([
  ['EQUITY', { type: 'stock' }],
  ['ETF', { type: 'etf' }],
  ['CRYPTOCURRENCY', { type: 'crypto' }],
  ['MUTUALFUND', { type: 'mutual_fund' }],
  ['MONEYMARKET', { type: 'mutual_fund', kind: 'money market funds' }],
  ['CURRENCY', { type: 'other', kind: 'currencies' }],
  ['FUTURE', { type: 'other', kind: 'futures' }],
  ['INDEX', { type: 'other', kind: 'indices' }],
  ['OPTION', { type: 'other', kind: 'options' }],
]);

export type Listing = Pick<Quote, 'symbol' | 'name' | 'type' | 'kind' | 'security' | 'region'>;

/** Words and brands that only a fund has in its name. Invesco and Amundi are also companies, so they are not here. */
const FUND_NAME =
  /\b(ucits|etf|etn|etp)\b|.\betc\b(?!\.)|^(ishares|ishs|xtrackers|spdr|ssga spdr|lyxor|vanguard funds)\b/i;

const isFund = (symbol: string, names: readonly (string | undefined)[]): boolean =>
  ucitsFunds().has(symbol) || names.some((name) => FUND_NAME.test(name ?? ''));

/** Nothing for a dead symbol, which comes back with the type NONE or as a fund on the exchange YHD. */
export function listingOf(
  symbol: string,
  quoteType: string,
  names: readonly (string | undefined)[],
  exchange?: string,
): Listing | undefined {
  if (quoteType === 'NONE' || exchange === 'YHD') return undefined;
  const ours = fromYahoo(symbol);
  // Yahoo types some funds as equities, most of them in Europe.
  const { type, kind } = TYPES.get(quoteType === 'EQUITY' && isFund(ours, names) ? 'ETF' : quoteType) ?? {
    type: 'other',
  };
  const security = type === 'stock' ? securityKind(ours, names) : undefined;
  const region = type === 'crypto' || type === 'other' ? undefined : regionOf(symbol);
  return { symbol: ours, name: names.find((name) => name) ?? ours, type, kind, security, region };
}
