import { type Fact, lowered } from '../../core/fact.ts';
import { unique } from '../../lib/collections.ts';
import { capitalized } from '../../lib/format.ts';
import type { FactBook } from '../fact-book.ts';
import { CITATION, citationsIn, escaped, type Sentence } from './sentences.ts';

/** A sentence as the user reads it. */
export interface Written {
  sentence: Sentence;
  text: string;
  /** The id of the asset that was named last before it, which "it" would mean. */
  follows?: string;
}

const DETERMINER = "(?:\\b(?:an?|the|its|their|this)|(?<!\\b(?:it|that|there|here))['’]s)";
const AFTER_DETERMINER = new RegExp(`(?:${DETERMINER}|\\ban? \\p{L}+(?<!ing)) $`, 'iu');

/** What may be the name of a company that no fact is about, as in "Microsoft has". */
const OTHER_NAME = /(?<=[a-z,] )(?!Aplus)\p{Lu}\p{Ll}|^(?!It\b|Th)\p{Lu}\p{L}+(?:['’]s| ha[sd])\b/u;

export const factsIn = (text: string, book: FactBook): Fact[] =>
  citationsIn(text).flatMap((citation) => book.factOf(citation) ?? []);

/** The cited facts as whole sentences, with none of the model's words. */
export const factsAlone = (text: string, book: FactBook): string =>
  unique(factsIn(text, book).map(({ sentence }) => capitalized(sentence).replace(/(?<![.?!])$/, '.'))).join(' ');

/** Leaves out the start of a phrase where the model has just written it, as in "its net margin is {AAPL.net_margin}". */
function fitted(phrase: string, before: string): string {
  const bare = phrase.replace(/^an? /, '');
  for (const { index } of bare.matchAll(/ of /g)) {
    const label = escaped(bare.slice(0, index));
    if (new RegExp(`(?:^|[,:;] |${DETERMINER} )${label}(?: of| is| at|:)? \\(?$`, 'i').test(before))
      return bare.slice(index + ' of '.length);
  }
  return AFTER_DETERMINER.test(before) ? bare : phrase;
}

function withPhrases({ text, mentions }: Sentence, book: FactBook, follows?: string): string {
  const named = unique(mentions.map(({ id }) => id));
  return text.replace(CITATION, (citation: string, name: string, at: number) => {
    const fact = book.factOf(name);
    if (!fact) return citation;
    const before = text.slice(0, at);
    const owner = book.ownerOf(fact);
    if (owner && fact.name === 'name') return owner.symbol;
    if (!fact.phrase)
      return before ? fact.sentence.replace(/^(?:The|This|These|An?|No|Your?) /, lowered) : fact.sentence;
    const taken =
      named.length === 1
        ? named[0]
        : (mentions.findLast(({ index }) => index < at)?.id ?? (OTHER_NAME.test(before) ? undefined : follows));
    // A phrase does not name its asset, so code does wherever a reader could take it for another's.
    const phrase = `${fitted(fact.phrase, before)}${owner && owner.id !== taken ? ` for ${owner.symbol}` : ''}`;
    return before ? phrase : capitalized(phrase);
  });
}

/** Writes out each citation: as a phrase among the model's words, and as a whole sentence where it stands alone. */
export function writeOut(sentences: readonly Sentence[], book: FactBook): Written[] {
  const asked = unique(book.assets.filter(({ askedFor }) => askedFor).map(({ id }) => id));
  let last = asked.length === 1 ? asked[0] : undefined;
  return sentences.map((sentence) => {
    const { text, hasWords, mentions } = sentence;
    const follows = last;
    const owners = hasWords ? mentions : factsIn(text, book).flatMap((fact) => book.ownerOf(fact) ?? []);
    last = owners.at(-1)?.id ?? last;
    return { sentence, follows, text: hasWords ? withPhrases(sentence, book, follows) : factsAlone(text, book) };
  });
}

export const joined = (written: readonly Written[]): string =>
  written
    .map(({ sentence, text }) => `${sentence.startsLine ? '\n' : ' '}${text}`)
    .join('')
    .trim();
