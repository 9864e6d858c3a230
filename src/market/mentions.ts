import { nameKey, plainName } from './directory.ts';
import type { Lexicon } from './lexicon.ts';
import type { Market } from './market.ts';
import type { Asset } from './provider.ts';
import { isIndex } from './ungraded.ts';
import { isEveryday, isTradeWord } from './vocabulary.ts';

/** The most symbols and names that one text may have looked up, since each can cost a vendor's request. */
const MOST_LOOKUPS = 20;
const MOST_WORDS = 1000;
/** A fund this large, in USD, is known well enough that its ticker in lower case is no accident. */
const WELL_KNOWN = 1e10;

/** Links, addresses, and a platform's mentions and emoji. */
const MARKUP = /https?:\/\/\S+|<[^\s<>]{1,200}>|\S{1,64}@\S+|:\w{1,64}:/g;
const WORD = /\$?[\p{L}\p{N}]+(?:[.&'’-][\p{L}\p{N}]+)*|[^\s*_~`]/gu;
const CASHTAG = /^\$[a-z][a-z0-9]{0,9}([.-][a-z]{1,4})?$/i;
const CAPITALS = /^[A-Z]{2,5}([.-][A-Z]{1,4})?$|^[A-Z]{2,6}USD[TC]?$|^[A-Z]{2}[A-Z0-9]{9}\d$/;

/** "Micron" is enough for Micron Technology, but in a sentence "Charles" is not Charles Schwab. */
function isPlainName(word: string, lexicon: Lexicon): boolean {
  const name = lexicon.withName(word)?.name;
  if (name === undefined) return false;
  return nameKey(name) === nameKey(word) || plainName(name).split(' ').slice(1).every(isTradeWord);
}

function namesAsset(word: string, before: string | undefined, lexicon: Lexicon): boolean {
  if (CASHTAG.test(word)) return true;
  if (isEveryday(word)) {
    // "Target" within a sentence is the company. At its start, or in lower case, it is a word.
    const isWithin =
      before !== undefined && /^[^.!?:;]/.test(before) && (isEveryday(before) || !/^[A-Z][a-z]/.test(before));
    return isWithin && /^[A-Z][a-z]+$/.test(word) && isPlainName(word, lexicon);
  }
  if (CAPITALS.test(word) || isPlainName(word, lexicon)) return true;
  const asset = word.length > 2 ? lexicon.withSymbol(word) : undefined;
  // Few tickers of three letters are safe from being a word, so in lower case they must be known by nearly everyone.
  return asset !== undefined && (asset.size ?? 0) >= (word.length > 3 ? WELL_KNOWN : 10 * WELL_KNOWN);
}

/** An asset that a text names, with the words that name it. */
export interface Mention {
  asset: Asset;
  text: string;
}

/**
 * The assets that free text plainly names, in order and once each: cashtags, tickers, and whole names of companies and
 * coins. An everyday word counts only as a cashtag, or as a capitalized name within a sentence. It throws only if a
 * provider is down and nothing was found.
 */
export async function mentionsIn(text: string, market: Market): Promise<Mention[]> {
  const lexicon = await market.lexicon();
  const words = (text.replace(MARKUP, ' ; ').match(WORD) ?? []).slice(0, MOST_WORDS);
  const bare = words.map((word) => (lexicon.withName(word) ? word : word.replace(/['’]s$/i, '')));
  const named = new Set<string>();
  for (let at = 0; at < bare.length && named.size < MOST_LOOKUPS; ) {
    // A name does not run across a comma or the end of a clause.
    const ahead = bare.slice(at, at + 8);
    const stop = ahead.findIndex((word) => /^[,;:!?()/]$/.test(word));
    const length = lexicon.nameLength(stop < 0 ? ahead : ahead.slice(0, stop), 0);
    const phrase = ahead.slice(0, length).join(' ');
    // "best buy" and "the target" are often just words.
    const isName = length > 1 && (/[A-Z]/.test(phrase.slice(1)) || !ahead.slice(0, length).every(isEveryday));
    if (!isIndex(phrase) && (length > 1 ? isName : namesAsset(phrase, bare[at - 1], lexicon))) named.add(phrase);
    at += length;
  }
  const outcomes = await Promise.allSettled(
    [...named].map(async (each) => ({ text: each, asset: await market.lookUp(each) })),
  );
  const mentions = new Map<string, Mention>();
  for (const outcome of outcomes) {
    const { asset, text: said = '' } = outcome.status === 'fulfilled' ? outcome.value : {};
    if (asset && !mentions.has(asset.id)) mentions.set(asset.id, { asset, text: said });
  }
  const failure = outcomes.find((outcome) => outcome.status === 'rejected');
  if (failure && mentions.size === 0) throw failure.reason;
  return [...mentions.values()];
}
