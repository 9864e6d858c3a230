import type { Quote } from '../vendor.ts';

/** Anything else could change the meaning of an address or of a list of symbols. */
export const isSymbol = (symbol: string): boolean => /^[\^A-Z0-9][A-Z0-9.&=-]{0,29}$/.test(symbol);

// F, L, T and V are not share classes but exchanges: Frankfurt, London, Tokyo and the TSX Venture.
export const toYahoo = (symbol: string): string => symbol.replace(/^([A-Z]{1,5})\.(?![FLTV])([A-Z])$/, '$1-$2');
const fromYahoo = (symbol: string): string => symbol.replace(/^([A-Z]{1,5})-(?![FLTV])([A-Z])$/, '$1.$2');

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
  ['MUTUALFUND', { type: 'other', kind: 'mutual funds' }],
  ['MONEYMARKET', { type: 'other', kind: 'money market funds' }],
  ['CURRENCY', { type: 'other', kind: 'currencies' }],
  ['FUTURE', { type: 'other', kind: 'futures' }],
  ['INDEX', { type: 'other', kind: 'indices' }],
  ['OPTION', { type: 'other', kind: 'options' }],
]);

export type Listing = Pick<Quote, 'symbol' | 'name' | 'type' | 'kind' | 'region'>;

/** Nothing for a dead symbol, which comes back with the type NONE or as a fund on the exchange YHD. */
export function listingOf(symbol: string, quoteType: string, name?: string, exchange?: string): Listing | undefined {
  if (quoteType === 'NONE' || exchange === 'YHD') return undefined;
  const { type, kind } = TYPES.get(quoteType) ?? { type: 'other' };
  const ours = fromYahoo(symbol);
  const region = type === 'stock' || type === 'etf' ? regionOf(symbol) : undefined;
  return { symbol: ours, name: name ?? ours, type, kind, region };
}
