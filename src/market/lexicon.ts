import { Directory, nameKey, plainName } from './directory.ts';
import { coinFacts, mutualFundNames, otherNames, stockNames, ucitsFunds } from './facts.ts';
import type { Asset } from './provider.ts';
import { assetId, normalizeSymbol } from './symbols.ts';
import { isIndex } from './ungraded.ts';

/** The most words that are tried as one name. */
const LONGEST_NAME = 8;
/** A name is compared without these, but next to one they may be a ticker or join two assets. */
const LOOSE_END = /^(se|sa|ag|nv|co|com|and|the|[^\p{L}\p{N}]*)$/iu;

const assetOf = (type: string, symbol: string, name: string): Asset => ({
  id: assetId(type, symbol),
  type,
  symbol,
  name,
});

let builtIn: Directory | undefined;
let byOtherName: ReadonlyMap<string, Asset> | undefined;

/** The assets of the lists that ship in `data/`. */
export function builtInDirectory(): Directory {
  builtIn ??= new Directory([
    ...[...stockNames()].map(([symbol, name]) => assetOf('stock', symbol, name)),
    ...[...ucitsFunds()].map(([symbol, name]) => assetOf('etf', symbol, name)),
    ...[...mutualFundNames()].map(([symbol, name]) => assetOf('mutual_fund', symbol, name)),
    ...[...coinFacts()].map(([symbol, { name }]) => assetOf('crypto', symbol, name)),
  ]);
  return builtIn;
}

/** The asset that goes by a short form or a former name, such as Disney or Facebook. */
export function alsoKnownAs(text: string): Asset | undefined {
  byOtherName ??= new Map(
    [...otherNames()].map(([name, { type, symbol }]) => [nameKey(name), assetOf(type, symbol, name)]),
  );
  const asset = byOtherName.get(nameKey(text));
  // PG and JJ are not P&G and J&J.
  return asset?.name.includes('&') && !plainName(text).includes(' ') ? undefined : asset;
}

/** Tells symbols and names from other words, at once and without the network. */
export class Lexicon {
  readonly #directories: readonly Directory[];

  constructor(directories: readonly Directory[]) {
    this.#directories = [...directories, builtInDirectory()];
  }

  withSymbol(word: string): Asset | undefined {
    const symbol = normalizeSymbol(word);
    return this.#directories.flatMap((directory) => directory.withCode(symbol))[0];
  }

  withName(text: string): Asset | undefined {
    return alsoKnownAs(text) ?? this.#directories.flatMap((directory) => directory.withName(text))[0];
  }

  /** How many of the words, from `start` on, make up the longest name of an asset or index. It is 1 if no two do. */
  nameLength(words: readonly string[], start: number): number {
    for (let length = Math.min(LONGEST_NAME, words.length - start); length > 1; length--) {
      if (this.#isOneName(words.slice(start, start + length))) return length;
    }
    return 1;
  }

  #isOneName(words: readonly string[]): boolean {
    const text = words.join(' ');
    if (/[$:]/.test(text)) return false;
    if (this.withSymbol(text)) return true;
    // D AX is two tickers, and a sign after an index joins it to the next asset.
    if (isIndex(text)) return /\w{3}|&/.test(text) && /^\w.*\w$/.test(text);
    const asset = this.withName(text);
    if (!asset) return false;
    const own = asset.name.toLowerCase().split(/[^\p{L}\p{N}]+/u);
    const ends = [words[0] ?? '', words.at(-1) ?? ''].map((word) => word.toLowerCase());
    if (ends.some((word, i) => LOOSE_END.test(word) && !own.includes(word) && (i > 0 || word !== 'the'))) return false;
    // MS CI is two tickers, although it spells MSCI.
    return (
      `${plainName(asset.name)} `.startsWith(`${plainName(text)} `) || !words.every((word) => this.withSymbol(word))
    );
  }
}
