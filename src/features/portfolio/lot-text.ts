import { parseAmount, parseNumber } from '../../input/numbers.ts';
import { UserError } from '../../lib/errors.ts';
import { quoted, tidy } from '../../lib/format.ts';
import type { Holding } from './holdings.ts';
import type { Money } from './import/positions.ts';

/** The parts of "10 shares of apple at $180", as they were typed. */
export interface LotText {
  symbol?: string;
  quantity?: string;
  cost?: string;
}

const NUMBER = /^[x×]?([+\-−]?[$€£]?[.,]?\d[\d.,'’]*(?:e[+-]?\d+)?[$€£]?)[x×]?$/i;
const UNIT = /^(?:shares?|units?|coins|tokens|pcs|×)$/i;
/** In capitals, X is a ticker. */
const isUnit = (word: string | undefined): boolean => word === 'x' || UNIT.test(word ?? '');
const COURTESY = /(?: (?:to|from) (?:my |the )?portfolio)?(?: please)?$/i;
/** A coin's id also has an @ in it, but after a letter. */
const COST = /(?: ?(?<![a-z])@ ?| (?:bought )?at | for (?=.* each$))((?:[A-Z]{3} ?)?[$€£]? ?[.,-]?\d.*)$/i;
const PER_UNIT = / ?(?:each|apiece|(?:per |an? |\/)(?:share|unit|coin))$/i;

const numberIn = (word: string | undefined): string | undefined => NUMBER.exec(word ?? '')?.[1];

function splitQuantity(words: readonly string[]): LotText {
  const named = (name: readonly string[], quantity?: string): LotText => ({
    symbol: name.join(' ') || undefined,
    quantity,
  });
  const leading = numberIn(words[0]);
  const end = words.length - (isUnit(words.at(-1)) ? 2 : 1);
  const trailing = numberIn(words[end]);
  // Some exchanges' symbols are numbers. Of two bare numbers the first is the symbol, as in AAPL 10.
  if (trailing && (!leading || end <= 1)) {
    const name = words.slice(0, end);
    return named(name.length > 1 && isUnit(name.at(-1)) ? name.slice(0, -1) : name, trailing);
  }
  if (!leading) return named(words);
  let name = words.slice(1);
  if (name.length > 1 && isUnit(name[0])) name = name.slice(1);
  if (name.length > 1 && /^(?:of|in)$/.test(name[0] ?? '')) name = name.slice(1);
  return named(name, leading);
}

/** Takes a quantity off either end, and a cost off the end. What is between them stays whole, as the asset's name. */
export function readLot(text: string): LotText {
  const said = text.replace(/\s+/g, ' ').trim().replace(COURTESY, '');
  if (/ for [$€£]?\d[\d.,]*$/i.test(said))
    throw new UserError('"for" could mean the total or one unit. Give the price of one unit, as in AAPL 10 @ 180.');
  const priced = COST.exec(said);
  const words = said.slice(0, priced?.index).split(' ').filter(Boolean);
  return { ...splitQuantity(words), cost: priced?.[1]?.replace(PER_UNIT, '') };
}

function positive(text: string): number {
  const value = parseNumber(text, 'plain');
  if (!(value > 0 && value < 1e18)) throw new UserError(`${quoted(text)} is not an amount above zero`);
  return value;
}

export function quantityOf(text: string): number {
  if (/[$€£¥]|USD|EUR|GBP|CHF/.test(text))
    throw new UserError(`${quoted(text)} is a sum of money. Give the number of units, as in AAPL 10`);
  return positive(text);
}

/** `32.82`, `32.82 GBP`, `£32.82` or `3282p`. */
export function costOf(text: string): Holding['cost'] {
  const signFirst = text.slice(0, 60).replace(/^(.*\d)\s*([$€£])$/, '$2$1');
  const codeLast = signFirst.replace(/^([A-Za-z]{3})\s*([\d.,]+)$/, '$2$1');
  const [, sign, digits = text, code] = /^([$€£])?\s*(.*?)\s*((?<![A-Za-z])[A-Za-z]{3}|p)?$/.exec(codeLast) ?? [];
  if (code === 'p' || code === 'GBp' || code?.toUpperCase() === 'GBX')
    return { amount: tidy(positive(digits) / 100), currency: 'GBP' };
  return {
    amount: positive(digits),
    currency: code?.toUpperCase() ?? { $: 'USD', '€': 'EUR', '£': 'GBP' }[sign ?? ''],
  };
}

/** Currencies that are written with a dollar sign at home. */
const DOLLARS: ReadonlySet<string> = new Set(['AUD', 'CAD', 'HKD', 'NZD', 'SGD']);

/** `5000`, `$5,000`, `5k` or `5.000 €`. Nobody gives a sum to a tenth of a cent, so three digits after a mark are thousands. */
export function sumOf(text: string, ownCurrency: string): Money {
  const code = /^[a-z]{3}(?![a-z])|(?<![a-z])[a-z]{3}$/i.exec(text.trim())?.[0];
  const digits = text
    .replace(code ?? '', '')
    .replace(/[$€£₹]/, '')
    .trim();
  const amount = parseAmount(digits, /^[1-9]\d{0,2}\.\d{3}$/.test(digits) ? ',' : '.');
  if (!(amount >= 0 && amount < 1e13)) throw new UserError(`${quoted(text)} is not a sum of zero or more`);
  const signs = { $: DOLLARS.has(ownCurrency) ? ownCurrency : 'USD', '€': 'EUR', '£': 'GBP', '₹': 'INR' };
  return { amount, currency: code?.toUpperCase() ?? Object.entries(signs).find(([sign]) => text.includes(sign))?.[1] };
}
