import { UserError } from '../lib/errors.ts';
import { quoted } from '../lib/format.ts';

/** Enough for the names of a few markets. */
const NAMES_KEPT = 50_000;
const plainNames: Map<string, string> = new Map();

/** Lower-case words, each after one space, with numbers apart from letters: `S&P500®` is ` sp 500 `. */
export function plainName(name: string): string {
  const kept = plainNames.get(name);
  if (kept !== undefined) return kept;
  const words = name
    .replace(/[®™©]/g, ' ')
    .normalize('NFKD')
    .toLowerCase()
    .replace(/\bs ?(&|and|n) ?p(?![a-z])/g, 'sp')
    .replace(/[\p{M}.'’]/gu, '')
    .match(/\p{L}+|\p{N}+/gu);
  const plain = ` ${words?.join(' ') ?? ''} `;
  if (plainNames.size > NAMES_KEPT) plainNames.clear();
  plainNames.set(name, plain);
  return plain;
}

/** Tests whether a name has every one of the words. A word of four letters or more may be the start of a longer one. */
export function hasWords(text: string): (name: string) => boolean {
  const words = plainName(text).split(' ').filter(Boolean);
  if (words.length === 0) throw new UserError(`${quoted(text)} has no word to look for`);
  const wanted = words.map((word) =>
    /^\p{L}{4}/u.test(word) ? ` ${word.replace(/(?<=.{4})(ies|s)$/, '')}` : ` ${word} `,
  );
  return (name) => {
    const plain = plainName(name);
    return wanted.every((word) => plain.includes(word));
  };
}
