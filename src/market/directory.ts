import { editDistance } from '../input/spelling.ts';
import type { Asset, Suggestion } from './provider.ts';
import type { SymbolQuery } from './symbols.ts';
import { isEveryday, isTradeWord } from './vocabulary.ts';

const LEGAL_WORDS =
  /\b(the|inc|incorporated|corp|corporation|co|company|companies|plc|ltd|limited|ag|sa|se|nv|com|holdings?|group|class [a-c])\b/g;
const MOST_SUGGESTIONS = 25;
/** The longest a ticker is without its suffix. */
const TICKER_LETTERS = 5;
/** The words by which a fund's name shows that it is a bet on the thing that it names, and not that thing. */
const GEARED =
  /\b(\d+x|bull|bear|leveraged?|inverse|ultra(pro|short)?|yieldmax|yieldboost|weeklypay|option income|options etp|daily (long|short))\b/;

/** A name as people say it: "Apple Inc." is "apple". */
export function plainName(name: string): string {
  return name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\p{M}'’]/gu, '')
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .replace(LEGAL_WORDS, '')
    .replace(/ +/g, ' ')
    .trim();
}

const squeezed = (plain: string): string => plain.replace(/\band\b| /g, '');

/** The same for every way of spacing a name, such as "Exxon Mobil" and "ExxonMobil". */
export const nameKey = (name: string): string => squeezed(plainName(name));

export const isGeared = (name: string): boolean => GEARED.test(name.toLowerCase());

/** Whether one plain name has the other as whole words: "gold" is in a gold fund's name, and not in Goldman's. */
const saysWord = (name: string, word: string): boolean => word.length > 3 && ` ${name} `.includes(` ${word} `);

export const largestFirst = (a: Asset, b: Asset): number => (b.size ?? 0) - (a.size ?? 0);

interface Entry {
  asset: Asset;
  name: string;
}

interface Names {
  entries: Entry[];
  whole: Map<string, Entry[]>;
  /** The first words of the names of companies and coins. */
  starts: Map<string, Entry[]>;
}

function file<T>(index: Map<string, T[]>, key: string, item: T): void {
  const items = index.get(key);
  if (items) items.push(item);
  else index.set(key, [item]);
}

function indexNames(assets: readonly Asset[]): Names {
  const entries = assets.map((asset) => ({ asset, name: plainName(asset.name) }));
  const names: Names = { entries, whole: new Map(), starts: new Map() };
  for (const entry of entries) {
    file(names.whole, squeezed(entry.name), entry);
    const words = entry.name.split(' ');
    const keyOf = (count: number): string => squeezed(words.slice(0, count).join(' '));
    if (entry.asset.type !== 'etf') {
      for (let count = 1; count < words.length; count++) {
        if (!/^(of|and)$/.test(words[count - 1] ?? '')) file(names.starts, keyOf(count), entry);
      }
    } else if (words.length > 3 && words.at(-1) === 'etf') file(names.whole, keyOf(-1), entry);
  }
  return names;
}

/** Finds assets in a list by symbol, ISIN or name. */
export class Directory {
  readonly #assets: readonly Asset[];
  readonly #byCode: Map<string, Asset[]> = new Map();
  #index: Names | undefined;

  constructor(assets: readonly Asset[]) {
    this.#assets = [...assets].sort(largestFirst);
    for (const asset of this.#assets) {
      for (const code of new Set([asset.symbol, asset.isin ?? asset.symbol])) file(this.#byCode, code, asset);
    }
  }

  get assets(): readonly Asset[] {
    return this.#assets;
  }

  /** Names are prepared on first use, since most queries are symbols. */
  get #names(): Names {
    this.#index ??= indexNames(this.#assets);
    return this.#index;
  }

  #named({ type }: SymbolQuery): Entry[] {
    return type ? this.#names.entries.filter(({ asset }) => asset.type === type) : this.#names.entries;
  }

  /** The assets with this symbol or ISIN, largest first. */
  withCode(code: string): readonly Asset[] {
    return this.#byCode.get(code) ?? [];
  }

  /** The assets that have this name, or else the one company or coin whose name starts with it. */
  withName(text: string, type?: string): Asset[] {
    const name = plainName(text);
    // A short word is a ticker. HP is not HP Inc., whose ticker is HPQ, and guessing would grade the wrong company.
    if (name === '' || (/^[a-z]{1,3}$/.test(name) && !/ (inc|corp|corporation|plc)\b/i.test(text))) return [];
    const under = (index: Map<string, Entry[]>): Entry[] =>
      (index.get(squeezed(name)) ?? []).filter(({ asset }) => !type || asset.type === type);
    const whole = under(this.#names.whole);
    if (whole.length > 0) return whole.map((entry) => entry.asset);
    const started = under(this.#names.starts);
    const [first] = started;
    if (!first || started.some((entry) => entry.name !== first.name) || isEveryday(name) || name.length <= 3) return [];
    // A word that could be a ticker is a name only if it is not in capitals, and the rest is just a line of business.
    const isEnough =
      name.length > TICKER_LETTERS ||
      (text !== text.toUpperCase() && first.name.split(' ').slice(1).every(isTradeWord));
    return isEnough ? started.map((entry) => entry.asset) : [];
  }

  find(query: SymbolQuery): Asset[] {
    const coded = this.withCode(query.symbol).filter(
      (asset) => (!query.type || asset.type === query.type) && (!query.ref || asset.ref === query.ref),
    );
    if (query.ref) return coded;
    // A fund's ticker may spell the name of a company or coin, which is what a word in lower case means.
    const mayBeName = !query.isTicker && query.text !== query.text.toUpperCase() && coded[0]?.type === 'etf';
    if (coded.length > 0 && !mayBeName) return coded;
    return [...new Set([...coded, ...this.withName(query.text, query.type)])];
  }

  suggest(query: SymbolQuery): Suggestion[] {
    const { symbol } = query;
    const name = plainName(query.text);
    const words = name.split(' ');
    const near = (a: string, b: string): boolean =>
      a.length > 2 && Math.abs(a.length - b.length) <= 1 && editDistance(a, b) <= 1;
    const naming: ((entry: Entry) => boolean)[] = [
      (entry) => entry.asset.symbol === symbol || entry.asset.isin === symbol || entry.name === name,
      (entry) => saysWord(entry.name, name) && !isGeared(entry.name),
    ];
    const resembling: typeof naming = [
      (entry) => entry.asset.symbol.startsWith(symbol) || (name !== '' && entry.name.startsWith(name)),
      (entry) => near(symbol, entry.asset.symbol) || near(name, entry.name),
      (entry) => name.length > 2 && words.every((word) => entry.name.includes(word)),
    ];
    const entries = this.#named(query);
    const found = new Map<Asset, Suggestion>();
    for (const test of [...naming, ...resembling]) {
      for (const entry of entries) {
        if (found.size === MOST_SUGGESTIONS) break;
        if (!found.has(entry.asset) && test(entry))
          found.set(entry.asset, { ...entry.asset, named: naming.includes(test) });
      }
    }
    return [...found.values()];
  }
}
