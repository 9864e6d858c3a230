import { COMMON_ALIASES, findField } from '../../fields/catalog.ts';
import { isMoney } from '../../fields/field.ts';
import { unique } from '../../lib/collections.ts';
import type { AssetType } from '../../scoring/asset-type.ts';
import { ASSET_TYPES } from '../../scoring/registry.ts';
import type { Kind } from './vocabulary.ts';
import type { Word } from './words.ts';

/** These kinds add nothing that an answer must honour. */
const HARMLESS: readonly Kind[] = ['filler', 'talk', 'join', 'which', 'back'];

/** A question's words, with an account of those that its reading has used. */
export class Sentence {
  readonly all: readonly Word[];
  /** What the member should know about how it was read. */
  readonly notes: string[] = [];
  readonly #used: Set<Word> = new Set();

  constructor(words: readonly Word[]) {
    this.all = words;
  }

  /** The unused words of a kind, with one of the values if any are given. */
  find(kind: Kind, ...values: string[]): Word[] {
    return this.all.filter(
      (word) => word.kind === kind && !this.#used.has(word) && (values.length === 0 || values.includes(word.value)),
    );
  }

  has(kind: Kind, ...values: string[]): boolean {
    return this.find(kind, ...values).length > 0;
  }

  use(...words: (Word | undefined)[]): void {
    for (const word of words) if (word) this.#used.add(word);
  }

  take(kind: Kind, ...values: string[]): Word[] {
    const found = this.find(kind, ...values);
    this.use(...found);
    return found;
  }

  /** Takes the first of a kind, and any that repeat it. One that differs is left over. */
  takeOne(kind: Kind): string | undefined {
    const value = this.find(kind)[0]?.value;
    return value === undefined ? undefined : this.take(kind, value)[0]?.value;
  }

  /** The nearest word on one side that is not filler, if it is unused and of one of the kinds. */
  beside(word: Word | undefined, side: -1 | 1, ...kinds: Kind[]): Word | undefined {
    if (!word) return undefined;
    const at = this.all.indexOf(word);
    const others = side < 0 ? this.all.slice(0, at).toReversed() : this.all.slice(at + 1);
    const next = others.find(({ kind }) => kind !== 'filler');
    return next && kinds.includes(next.kind) && !this.#used.has(next) ? next : undefined;
  }

  says(pattern: RegExp): boolean {
    return pattern.test(this.all.map(({ text }) => text.toLowerCase()).join(' '));
  }

  get leftOver(): Word[] {
    return this.all.filter((word) => !this.#used.has(word) && !HARMLESS.includes(word.kind));
  }
}

/** What these mean depends on the rest of the question. */
const OPEN_WORDS = /^(returns?|performance|earnings|fcf|assets)$/;

/** Of the fields that a word may mean, the first that one of the types has. */
export function fieldOf({ value }: Word, types: readonly AssetType[]): string {
  const choices = value.split(' ');
  const name = choices.find((each) => types.some((type) => findField(type, each))) ?? (choices.at(-1) as string);
  const [own, other] = unique(types.flatMap((type) => findField(type, name)?.name ?? []));
  return own && !other && !COMMON_ALIASES.includes(name) && !OPEN_WORDS.test(name) ? own : name;
}

export const catalogued = (name: string): ReturnType<typeof findField> =>
  ASSET_TYPES.map((type) => findField(type, name)).find(Boolean);

export const returnOver = (period: string): string =>
  period === '1d' ? 'change' : /^\d{4}$/.test(period) ? `return[${period}]` : `return_${period}`;

const flipped = (sign: string): string => sign.replace(/[<>]/, (each) => (each === '<' ? '>' : '<'));

/** A sum of money is no limit for a percentage or a ratio, and a percentage is none for an amount other than a price. */
function fitsUnit({ value }: Word, name: string): boolean {
  const unit = catalogued(name)?.unit;
  if (!unit) return true;
  return value.includes('$') ? isMoney(unit) : !value.endsWith('%') || !isMoney(unit) || name === 'price';
}

/** Makes a condition of each number that has a comparison or a move before it. `span` is that of a move with no period. */
export function takeConditions(sentence: Sentence, types: readonly AssetType[], span: string): string[] {
  let open: string | undefined;
  return sentence.find('number').flatMap((number) => {
    const comparison = sentence.beside(number, -1, 'compare');
    const move = sentence.beside(comparison ?? number, -1, 'move');
    const [upperEnd, isRate] = [open, number.value.endsWith('%')];
    open = undefined;
    const amount = number.value.replace('$', '');
    if (upperEnd && !comparison) {
      sentence.use(number);
      return `${upperEnd}<=${amount}`;
    }
    if (!comparison && !move?.value) return [];
    const before = sentence.beside(move ?? comparison, -1, 'field');
    // In "under 50 with a dividend", the field starts a phrase of its own.
    const goesOn = !/^(with|that|which|who|having|paying)$/i.test(
      sentence.all[sentence.all.indexOf(number) + 1]?.text ?? '',
    );
    const word = [
      before?.order && before.value !== 'growth' ? undefined : before,
      goesOn ? sentence.beside(number, 1, 'field') : undefined,
    ].find((each) => each && fitsUnit(number, fieldOf(each, types)));
    let name = word && fieldOf(word, types);
    if (isRate && (name ? /^(returns?|performance|price)$/.test(name) : move))
      name = returnOver(sentence.takeOne('period') ?? span);
    name ??= isRate ? undefined : /(m|b|t|n)$/.test(amount) ? 'size' : 'price';
    if (!name) return [];
    sentence.use(number, comparison, move, word);
    const field = catalogued(name);
    const isFall = !amount.startsWith('-') && isRate && (move?.value === 'asc' || field?.name === 'from_high');
    const sign = comparison?.value ?? (move?.value === 'asc' && !isRate ? '<=' : '>=');
    const unit =
      /\d$/.test(amount) && (field?.unit === 'fee' || (field?.unit === 'percent' && Math.abs(Number(amount)) >= 1))
        ? '%'
        : '';
    if (comparison?.text.toLowerCase() === 'between') open = name;
    return isFall ? `${name}${flipped(sign)}-${amount}` : `${name}${sign}${amount}${unit}`;
  });
}
