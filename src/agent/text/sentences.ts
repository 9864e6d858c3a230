import { unique } from '../../lib/collections.ts';
import type { FactBook, Subject } from '../fact-book.ts';

/** Small models double the braces, or put a dollar sign before them. */
export const CITATION = /\$?\{{1,2}([^{}\n]{1,80})\}{1,2}/g;

/** A place where a sentence names an asset. */
interface Mention {
  /** The asset's id. */
  id: string;
  index: number;
  length: number;
}

export interface Sentence {
  /** As the model wrote it, with its citations. */
  text: string;
  /** It holds words of the model's, and not citations alone. */
  hasWords: boolean;
  /** The assets that those words name, in order. */
  mentions: Mention[];
  startsLine: boolean;
}

const COMPANY_SUFFIX = /,? (?:Inc|Corp(?:oration)?|Co(?:mpany)?|Ltd|plc|N\.?V|S\.?A|AG|SE)\b.*$/i;
/** A citation that is a sentence of its own, though the model gave it no full stop. */
const LEADING_CITATION = new RegExp(`^${CITATION.source}(?=\\s*(?:\\$?\\{|\\p{Lu}))`, 'u');
const SEGMENTER = new Intl.Segmenter('en', { granularity: 'sentence' });

export const escaped = (text: string): string => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');

export const citationsIn = (text: string): string[] =>
  unique([...text.matchAll(CITATION)].map(([, name]) => `{${name?.trim()}}`));

/** Takes off the Markdown that models add from habit, and characters that do not show. */
export function plainText(text: string): string {
  return text
    .replace(/[^\P{Cc}\n\t]|\p{Cf}/gu, '')
    .replace(/[\u2028\u2029]/g, '\n')
    .replace(/^ {0,8}(?:#{1,6}|[*•-]|\d\d?[.)]) +/gm, '')
    .replace(/\*\*|__|~~|`/g, '')
    .replace(/(?<!\w)([*_])(?=\S)([^*_\n]{1,300})\1(?!\w)/g, '$2')
    .trim();
}

/** An asset's name without its legal form: "Coca-Cola" for "The Coca-Cola Company". */
export const shortName = ({ name }: Pick<Subject, 'name'>): string =>
  name
    .replace(/^The /, '')
    .replace(COMPANY_SUFFIX, '')
    .replace(/\.com$| &$/, '');

/** Covers each citation with as many of one character, so that the places of the other words stay the same. */
const masked = (text: string, mask: string): string => text.replace(CITATION, (found) => mask.repeat(found.length));

function mentionsIn(text: string, assets: readonly Subject[]): Mention[] {
  const words = masked(text, ' ');
  const firstWord = (asset: Subject): string => shortName(asset).split(' ')[0] ?? '';
  const find = (id: string, name: string, flags: string): Mention[] =>
    [...words.matchAll(new RegExp(`(?<![\\w.&/])\\$?${escaped(name)}(?![\\w+&/]|[.-][A-Z]\\b)`, flags))]
      // In lower case a name is an ordinary word, as "target" is, and "A" at the start is the article.
      .filter(({ 0: found, index }) => (/\p{Lu}/u.test(found) || found === name) && (found !== 'A' || index > 0))
      // "An F" is a grade, though Ford has that symbol.
      .filter(({ 0: found, index }) => found.length > 1 || !/\ban? $/i.test(words.slice(0, index)))
      .map(({ 0: found, index }) => ({ id, index, length: found.length }));
  return assets
    .flatMap((asset) => {
      const first = firstWord(asset);
      const isOwn = first.length > 2 && assets.every((other) => other.id === asset.id || firstWord(other) !== first);
      const names = unique([asset.name, shortName(asset), ...(isOwn ? [first] : [])]).filter((name) =>
        /\p{L}/u.test(name),
      );
      return [...find(asset.id, asset.symbol, 'g'), ...names.flatMap((name) => find(asset.id, name, 'gi'))];
    })
    .sort((a, b) => a.index - b.index);
}

function split(line: string): string[] {
  return [...SEGMENTER.segment(masked(line, 'X'))].flatMap(({ index, segment }) => {
    const parts: string[] = [];
    let rest = line.slice(index, index + segment.length).trim();
    for (let found = LEADING_CITATION.exec(rest); found; found = LEADING_CITATION.exec(rest)) {
      parts.push(found[0]);
      rest = rest.slice(found[0].length).trim();
    }
    return rest ? [...parts, rest] : parts;
  });
}

export function sentencesOf(text: string, book: FactBook): Sentence[] {
  return text.split('\n').flatMap((line) =>
    split(line).map((each, i) => ({
      text: each,
      hasWords: /[^\s.,;:。]/.test(each.replace(CITATION, '')),
      mentions: mentionsIn(each, book.assets),
      startsLine: i === 0,
    })),
  );
}
