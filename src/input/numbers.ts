import { UserError } from '../lib/errors.ts';
import { quoted, tidy } from '../lib/format.ts';
import { LIMITS } from '../lib/limits.ts';

export type DecimalMark = '.' | ',';

/** Thrown for text that can be read as two different numbers, such as `1,234`. */
export class AmbiguousNumber extends UserError {}

const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const WITH_POINT = /^(\d{1,3}(,\d{2,3})*,\d{3}|\d*)(\.\d*)?(e[+-]?\d+)?$/i;
const WITH_COMMA = /^(\d{1,3}(\.\d{3})+|\d*)(,\d*)?(e[+-]?\d+)?$/i;

/** Takes off the sign, a currency mark, and the spaces and apostrophes that group digits. */
function digitsOf(text: string): { negative: boolean; digits: string } {
  const bare = text
    .replace(/[$€£¥]|^(USD|EUR|GBP|CHF)|(USD|EUR|GBP|CHF)$/g, '')
    .replace(/(?<=\d)[\s'’](?=\d{3}(\D|$))/g, '')
    .replace(/[−–]/g, '-')
    .trim();
  const bracketed = /^\((.*)\)$/.exec(bare)?.[1] ?? /^([^-+].*)-$/.exec(bare)?.[1];
  if (bracketed !== undefined) return { negative: true, digits: bracketed.trim() };
  return { negative: bare.startsWith('-'), digits: bare.replace(/^[+-]\s*/, '') };
}

function readings(text: string): Partial<Record<DecimalMark, number>> {
  if (text.length > LIMITS.numberCharacters) return {};
  const { negative, digits } = digitsOf(text.normalize('NFKC').trim());
  if (!/^[.,]?\d/.test(digits)) return {};
  const finite = (plain: string): number | undefined => {
    const value = Number(plain) * (negative ? -1 : 1) + 0;
    return Number.isFinite(value) ? value : undefined;
  };
  // No one groups thousands behind a leading zero: 0,125 is an eighth.
  const zeroLed = /^0\d*[.,]/.test(digits) ? digits.match(/[.,]/)?.[0] : undefined;
  return {
    '.': WITH_POINT.test(digits) && zeroLed !== ',' ? finite(digits.replaceAll(',', '')) : undefined,
    ',': WITH_COMMA.test(digits) && zeroLed !== '.' ? finite(digits.replaceAll('.', '').replace(',', '.')) : undefined,
  };
}

/** The decimal mark that these cells prove, or undefined where they prove neither or both. */
export function decimalMarkOf(cells: Iterable<string>): DecimalMark | undefined {
  const proven = new Set<DecimalMark>();
  for (const cell of cells) {
    const { '.': point, ',': comma } = readings(cell);
    if (point !== undefined && comma === undefined) proven.add('.');
    if (comma !== undefined && point === undefined) proven.add(',');
  }
  return proven.size === 1 ? [...proven][0] : undefined;
}

/**
 * Reads a number as people write it: `1,234.5`, `1.234,5`, `$12`, `(3)`. Where the text could be read both ways
 * (`1,234`), `mark` decides. `plain` takes `1.234` at face value but still doubts `1,234`.
 */
export function parseNumber(text: string, mark: DecimalMark | 'plain' | undefined): number {
  if (text.length > LIMITS.numberCharacters)
    throw new UserError(`${quoted(text)} is not a number: it has over ${LIMITS.numberCharacters} characters`);
  if ((mark === '.' || mark === 'plain') && PLAIN.test(text)) {
    const value = Number(text);
    if (Number.isFinite(value)) return value;
  }
  const { '.': point, ',': comma } = readings(text);
  const only = point ?? comma;
  if (only === undefined) throw new UserError(`${quoted(text)} is not a number`);
  if (point === undefined || comma === undefined || point === comma) return only;
  if (mark === ',') return comma;
  if (mark === '.' || (mark === 'plain' && !text.includes(','))) return point;
  throw new AmbiguousNumber(`${quoted(text)} could be ${point} or ${comma}: write it without a thousands separator`);
}

const SCALES: ReadonlyMap<string, number> = new Map(
  Object.entries({ k: 1e3, m: 1e6, mn: 1e6, mio: 1e6, b: 1e9, bn: 1e9, mrd: 1e9, t: 1e12, tn: 1e12 }),
);
const SCALED = /^(.*\d)\s?([a-z]{1,3})\.?$/i;

/** Like `parseNumber`, and also takes an amount as finance sites shorten it: `4.51T`. */
export function parseAmount(text: string, mark: DecimalMark | 'plain' | undefined): number {
  // Nearly every cell of a price file ends in a digit, and goes no further than this.
  const last = text.charAt(text.length - 1);
  const endsInDigit = last >= '0' && last <= '9';
  const match = endsInDigit || text.length > LIMITS.numberCharacters ? null : SCALED.exec(text);
  const scale = match && SCALES.get(match[2]?.toLowerCase() ?? '');
  // A spreadsheet leaves such a cell as text, so it may keep its point where the other cells have changed to commas.
  return scale ? tidy(parseNumber(match[1] ?? '', mark === ',' ? undefined : mark) * scale) : parseNumber(text, mark);
}
