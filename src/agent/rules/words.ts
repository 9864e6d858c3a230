import { isExpression } from '../../fields/expression.ts';
import { editDistance } from '../../input/spelling.ts';
import type { IsoDate } from '../../lib/dates.ts';
import { indicatorNamed } from '../../market/indicators.ts';
import { builtInDirectory, type Lexicon } from '../../market/lexicon.ts';
import type { Asset } from '../../market/provider.ts';
import { isEveryday } from '../../market/vocabulary.ts';
import { traitsOf } from '../../scoring/registry.ts';
import { isSector } from '../../screening/sectors.ts';
import { periodOf } from './periods.ts';
import { ARTICLE, keyOf, type Meaning, vocabulary } from './vocabulary.ts';

/** One or more words of a question, with what they mean. A word that is not an `asset` may still carry one that it spells. */
export interface Word extends Meaning {
  text: string;
}

interface Token {
  text: string;
  /** The article before it, if any. */
  article?: string;
}

const MARKUP = /https?:\/\/\S+|<[@#!:a][^\s<>]{1,200}>|:[a-z_]{2,64}:/g;
const TOKEN =
  /\d{4}-\d\d-\d\d|(?:(?<![\w%])-)?\$?\d+(?:,\d{3})*(?:\.\d+)?(?:%|(?![\p{L}\p{N}]))|\$?[\p{L}\p{N}]+(?:[.&'/-][\p{L}\p{N}]+)*\+?|[<>]=?|[,&/€£]/gu;
const NUMBER =
  /^(-?)(\$?)(\d[\d,]*(?:\.\d+)?) ?(%|percent|k|grand|m|mil|million|b|bn|billion|t|tn|trillion|x)?( dollars| bucks| usd)?$/;
const LONGEST_PHRASE = 6;
/** An asset this large, in USD, is meant by its ticker in lower case. */
const KNOWN_SIZE = 2e9;

export const isKnown = ({ id, symbol, size = 0 }: Asset): boolean =>
  size >= KNOWN_SIZE ||
  builtInDirectory()
    .withCode(symbol)
    .some((each) => each.id === id);

const isCapitals = (text: string): boolean => /^[A-Z][A-Z0-9.-]*$/.test(text);

function tokensOf(question: string, lexicon: Lexicon): Token[] {
  const plain = question
    .replace(MARKUP, ' ')
    .replace(/[’‘]/g, "'")
    .replace(/\b(do|does|did|is|are|has|have)n'?t\b/gi, '$1 not')
    .replace(/(?<=\w)'(m|ve|d|re)\b/gi, '');
  const found: string[] = plain.match(TOKEN) ?? [];
  // Where every word starts with a capital, case does not tell a name from a word.
  const isShouted = found.filter((text) => text.length > 1 && isEveryday(text)).length > 1 && !/\b[a-z]{2}/.test(plain);
  const texts = found
    .map((text) =>
      isShouted && (isEveryday(text) || vocabulary().has(keyOf(text)) || text === 'A') ? text.toLowerCase() : text,
    )
    .flatMap((text) => {
      if (!/['/-]/.test(text) || /^(-|\d{4}-\d\d-)/.test(text)) return text;
      const isName = /'s$/i.test(text) ? /'s\b/.test(lexicon.withName(text)?.name ?? '') : lexicon.withName(text);
      if (isName || lexicon.withSymbol(text) || (text.includes('/') && (isExpression(text) || indicatorNamed(text))))
        return text;
      const stem = text.replace(/'s$/i, '');
      return stem === text ? text.split(/-|(\/)/).filter(Boolean) : stem;
    });
  const isArticle = (text: string = '', at: number): boolean =>
    ARTICLE.test(at === 0 ? text.toLowerCase() : text.replace('The', 'the'));
  return texts.flatMap((text, at) =>
    isArticle(text, at) ? [] : { text, article: isArticle(texts[at - 1], at - 1) ? texts[at - 1] : undefined },
  );
}

function numberOf(key: string): Meaning | undefined {
  const [, sign, dollar, digits, unit = '', named] = NUMBER.exec(key) ?? [];
  if (!digits) return undefined;
  const suffix = { percent: '%', grand: 'k', mil: 'm', x: '' }[unit] ?? unit;
  return { kind: 'number', value: `${sign}${dollar || named ? '$' : ''}${digits.replaceAll(',', '')}${suffix}` };
}

/** A slip of one letter in a long word, or two letters swapped in a shorter one. */
function mended(key: string): Meaning | undefined {
  const letters = (word: string): string => [...word].sort().join('');
  const isNear = (word: string): boolean =>
    word[0] === key[0] &&
    Math.abs(word.length - key.length) <= 1 &&
    (word.length > 6 || letters(word) === letters(key)) &&
    editDistance(word, key) === 1;
  return key.length > 4 ? [...vocabulary()].find(([word]) => isNear(word))?.[1] : undefined;
}

function phraseOf(
  tokens: readonly Token[],
  before: Word | undefined,
  after: string,
  today: IsoDate,
): Meaning | undefined {
  const text = tokens.map((token) => token.text).join(' ');
  const key = /^-?\d/.test(text) ? text.toLowerCase() : keyOf(text);
  const article = tokens[0]?.article;
  if (/^a\+$/i.test(text) || (/^[A-F]\+?$/.test(text) && (article || /^(only|rated|graded)$/.test(before?.text ?? ''))))
    return /^[A-F]/i.test(text) && article !== 'the' ? { kind: 'letter', value: text.toUpperCase() } : undefined;
  if (tokens.some((token) => /^a\+?$/i.test(token.text))) return undefined;
  // "Bigger than 10bn" is a limit, and "bigger than Apple" is not.
  if (key.endsWith(' than') && !/^(other|no) /.test(key) && !/^[-$\d]/.test(after)) return undefined;
  if (text === 'US') return { kind: 'region', value: text };
  const isLimit = before?.kind === 'compare' && before.value !== '>=' && /^\d+m?$/.test(key);
  const period = isLimit ? undefined : periodOf(key, article === 'the', today);
  if (period) return { kind: 'period', value: period };
  const known =
    vocabulary().get(key) ?? (key.length > 3 ? vocabulary().get(key.replace(/(?<!s)s$|(?<=ch|ss)es$/, '')) : undefined);
  if (known) return known;
  const isWordy = tokens.every((token) => /^[\w^]/.test(token.text));
  const indicator = isWordy && !/^(GOLD|DOW|dollars?)$/.test(text) && indicatorNamed(text);
  if (indicator) return { kind: 'indicator', value: text };
  if (isWordy && isSector(text) && tokens.every((token) => token.text.length > 1))
    return { kind: 'sector', value: text.toLowerCase() };
  return numberOf(key) ?? (/^\S+\/\S+$/.test(text) && isExpression(text) ? { kind: 'field', value: text } : undefined);
}

/** An everyday word is an asset only where its capitals say so. Anything else that spells a known asset is that asset. */
function wordOf({ text }: Token, meaning: Meaning | undefined, isFirst: boolean, lexicon: Lexicon): Word {
  const spelled = (word: string): Asset | undefined =>
    isCapitals(word)
      ? (lexicon.withSymbol(word) ?? lexicon.withName(word))
      : (lexicon.withName(word) ?? lexicon.withSymbol(word));
  if (/^\$[a-z]/i.test(text)) return { text, kind: 'asset', value: text };
  const asset = /^\p{L}/u.test(text) ? spelled(text) : undefined;
  if (meaning)
    return {
      text,
      ...meaning,
      asset: asset && isKnown(asset) && !traitsOf(asset.type).hasHoldings ? asset : undefined,
    };
  const isName = asset && lexicon.withName(text) === asset;
  const isSure = isEveryday(text)
    ? isCapitals(text) || (isName && !isFirst && /^[A-Z]/.test(text))
    : isCapitals(text) || isName || (asset && text.length > 1 && isKnown(asset));
  if (asset && isSure) return { text, kind: 'asset', value: text, asset };
  // People leave the apostrophe out of "nvdas" and "teslas".
  const stem = /^(.{3,})s$/.exec(text)?.[1];
  const owner = !asset && stem && !isEveryday(stem) ? spelled(stem) : undefined;
  if (stem && owner && isKnown(owner)) return { text, kind: 'asset', value: stem, asset: owner };
  return { text, kind: 'unknown', value: text, asset, ...(!asset && !isCapitals(text) && mended(keyOf(text))) };
}

/** A word such as COST or F is a ticker where it stands in a list of assets, or where the question has no other subject. */
function withTickers(words: readonly Word[]): Word[] {
  const hasSubject = words.some(
    ({ kind, text }) => ['asset', 'group'].includes(kind) || (kind === 'type' && text.endsWith('s')),
  );
  const mayBeAsset = (word?: Word): boolean =>
    word?.kind === 'asset' ||
    (word?.asset !== undefined &&
      (['unknown', 'talk'].includes(word.kind) ||
        isCapitals(word.text) ||
        (/^(cost|low)$/.test(word.text) && words.length === 3)));
  return words.map((word, at) => {
    const { kind, text, asset } = word;
    if (
      kind === 'asset' &&
      /^[A-F]$/.test(text) &&
      words[at - 1]?.kind === 'asset' &&
      at === words.length - 1 &&
      words[0]?.kind === 'why'
    )
      return { text, kind: 'letter', value: text };
    if (!asset || !mayBeAsset(word) || kind === 'asset' || text === 'I') return word;
    const isListed = [-1, 1].some((side) => words[at + side]?.kind === 'join' && mayBeAsset(words[at + 2 * side]));
    const isJargon =
      ['cannot', 'region', 'period', 'letter'].includes(kind) ||
      (kind === 'field' && (!isEveryday(text) || /^(fcf|eps|roe|pe|rsi)$/i.test(text)));
    const isAlone = !hasSubject && isCapitals(text) && words.length > 1;
    return !isJargon && (isListed || isAlone) ? { text, kind: 'asset', value: text, asset } : word;
  });
}

/** In "the biggest dividend" and "the largest by revenue", the adjective only gives another field its order. */
const withDegrees = (words: readonly Word[]): Word[] =>
  words.map((word, at) => {
    const isField = (each?: Word): boolean => each?.kind === 'field' && !each.order;
    const isDegree = words.some(
      (each, i) => isField(each) && (i === at + 1 || (i > at && words[i - 1]?.text === 'by')),
    );
    return word.value === 'size' && word.order && isDegree ? { ...word, kind: 'order', value: word.order } : word;
  });

/** Reads from left to right, taking the longest phrase or name at each place. It needs no network. */
export function wordsOf(question: string, lexicon: Lexicon, today: IsoDate): Word[] {
  const tokens = tokensOf(question, lexicon);
  const texts = tokens.map(({ text }) => text);
  const words: Word[] = [];
  for (let at = 0; at < tokens.length; ) {
    let length = Math.min(LONGEST_PHRASE, tokens.length - at);
    let meaning: Meaning | undefined;
    for (; length > 0 && !meaning; length--)
      meaning = phraseOf(tokens.slice(at, at + length), words.at(-1), texts[at + length] ?? '', today);
    length += 1;
    const ahead = texts.slice(at, at + LONGEST_PHRASE);
    const parts = ahead.slice(
      0,
      lexicon.nameLength(ahead.includes(',') ? ahead.slice(0, ahead.indexOf(',')) : ahead, 0),
    );
    const name = parts.join(' ');
    // "Best Buy" is a company, and "best buy" is two words of a question.
    const isProse = !/^[A-Z].* [A-Z][a-z]/.test(name) && parts.every((part) => vocabulary().has(keyOf(part)));
    const asset = parts.length > length && !isProse ? lexicon.withName(name) : undefined;
    const text = texts.slice(at, at + length).join(' ');
    if (asset) words.push({ text: name, kind: 'asset', value: name, asset });
    else
      words.push(
        meaning && length > 1 ? { text, ...meaning } : wordOf(tokens[at] as Token, meaning, at === 0, lexicon),
      );
    at += asset ? parts.length : length;
  }
  return withDegrees(withTickers(words));
}
