import { unique } from '../../lib/collections.ts';
import { capitalized } from '../../lib/format.ts';
import type { FactBook } from '../fact-book.ts';

/** Small models double the braces, or put a dollar sign before them. */
export const CITATION = /\$?\{{1,2}([^{}\n]{1,80})\}{1,2}/g;

export const citationsIn = (text: string): string[] =>
  unique([...text.matchAll(CITATION)].map(([, name]) => `{${name?.trim()}}`));

/** Takes off the Markdown that models add from habit, and characters that do not show. */
export function plainText(text: string): string {
  return text
    .replace(/[^\P{Cc}\n\t]|\p{Cf}/gu, '')
    .replace(/^ {0,8}#{1,6} +/gm, '')
    .replace(/^ {0,8}\* +/gm, '- ')
    .replace(/\*\*|__|~~|`/g, '')
    .replace(/(?<!\w)([*_])(?=\S)([^*_\n]{1,300})\1(?!\w)/g, '$2')
    .trim();
}

/** The model's text with each citation written out. One that ends a sentence gets its full stop. */
export function withFacts(text: string, book: FactBook): string {
  return text.replace(CITATION, (citation: string, name: string, index: number) => {
    const endsSentence = /^(?:[ \t]*(?:\n|$|\$?\{)| +\p{Lu})/u.test(text.slice(index + citation.length));
    const touchesNext = text.charAt(index + citation.length) === '{';
    return `${book.sentenceOf(name)?.replace(/(?<![.?!])$/, endsSentence ? '.' : '')}${touchesNext ? ' ' : ''}`;
  });
}

/** The cited facts with none of the model's words. */
export function factsAlone(text: string, book: FactBook): string {
  const sentences = unique(citationsIn(text).flatMap((citation) => book.sentenceOf(citation) ?? []));
  return sentences.map((sentence) => capitalized(sentence).replace(/(?<![.?!])$/, '.')).join(' ');
}
