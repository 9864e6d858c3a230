import { withinOneEdit } from '../input/spelling.ts';
import { mapWithPauses, whenLoaded, yieldInOrder } from '../runtime/event-loop.ts';
import { traitsOf } from '../scoring/registry.ts';
import type { Asset, Suggestion } from './provider.ts';
import type { SymbolQuery } from './symbols.ts';
import { isEveryday, isTradeWord } from './vocabulary.ts';

const LEGAL_WORDS =
  /\b(the|inc|incorporated|corp|corporation|co|company|companies|plc|ltd|limited|ag|sa|se|nv|com|holdings?|group|class [a-c])\b/g;
/** A vendor is asked for a word that is shorter than this as a ticker, never as a name. */
export const SHORTEST_NAME = 4;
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

/** The type and the codes are copied from the asset, so that a scan of the whole list reads objects of one shape. */
interface Entry extends Pick<Asset, 'type' | 'symbol' | 'isin'> {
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

function addName(names: Names, asset: Asset): void {
  const entry = { asset, name: plainName(asset.name), type: asset.type, symbol: asset.symbol, isin: asset.isin };
  names.entries.push(entry);
  file(names.whole, squeezed(entry.name), entry);
  const words = entry.name.split(' ');
  const keyOf = (count: number): string => squeezed(words.slice(0, count).join(' '));
  if (!traitsOf(asset.type).hasHoldings) {
    for (let count = 1; count < words.length; count++) {
      if (!/^(of|and)$/.test(words[count - 1] ?? '')) file(names.starts, keyOf(count), entry);
    }
  } else if (words.length > 3 && entry.name.endsWith(' etf')) file(names.whole, keyOf(-1), entry);
}

/** Up to this likeness, the text names the asset. Past it, the text only resembles the asset. */
const NAMED = 1;

const isNear = (typed: string, known: string): boolean => typed.length > 2 && withinOneEdit(typed, known);

/** From 0 for the very symbol or name, to 4 for a name that merely has the words in it. Undefined for no likeness. */
function likenessOf(
  entry: Entry,
  { symbol, name, words }: { symbol: string; name: string; words: readonly string[] },
): number | undefined {
  if (entry.symbol === symbol || entry.isin === symbol || entry.name === name) return 0;
  const hasWords = name !== '' && words.every((word) => entry.name.includes(word));
  if (hasWords && saysWord(entry.name, name) && !isGeared(entry.name)) return NAMED;
  if (entry.symbol.startsWith(symbol) || (hasWords && entry.name.startsWith(name))) return 2;
  if (isNear(symbol, entry.symbol) || isNear(name, entry.name)) return 3;
  return hasWords && name.length > 2 ? 4 : undefined;
}

/** Finds assets in a list by symbol, ISIN or name. */
export class Directory {
  readonly #assets: readonly Asset[];
  readonly #byCode: Map<string, Asset[]> = new Map();
  readonly #index: Names = { entries: [], whole: new Map(), starts: new Map() };
  #preparing: Promise<unknown> | undefined;

  constructor(assets: readonly Asset[]) {
    this.#assets = [...assets].sort(largestFirst);
    for (const asset of this.#assets) {
      file(this.#byCode, asset.symbol, asset);
      if (asset.isin && asset.isin !== asset.symbol) file(this.#byCode, asset.isin, asset);
    }
  }

  get assets(): readonly Asset[] {
    return this.#assets;
  }

  /** Names are prepared on first use, since most queries are symbols. */
  get #names(): Names {
    while (this.#index.entries.length < this.#assets.length) this.#addNextName();
    return this.#index;
  }

  #addNextName(): void {
    const next = this.#assets[this.#index.entries.length];
    if (next) addName(this.#index, next);
  }

  /** Prepares the names in slices, so that their first use does not hold the event loop. */
  async prepareNames(): Promise<void> {
    this.#preparing ??= mapWithPauses(this.#assets, () => this.#addNextName());
    await whenLoaded(this.#preparing);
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

  /** The assets that have the query's code, and whether those with it as their name count too. */
  #byCodeAlone(query: SymbolQuery): { coded: Asset[]; mayBeName: boolean } {
    const coded = this.withCode(query.symbol).filter(
      (asset) => (!query.type || asset.type === query.type) && (!query.ref || asset.ref === query.ref),
    );
    // A fund's ticker may spell the name of a company or coin, which is what a word in lower case means.
    const spellsName =
      !query.isTicker && query.text !== query.text.toUpperCase() && traitsOf(coded[0]?.type).hasHoldings;
    return { coded, mayBeName: !query.ref && (coded.length === 0 || spellsName) };
  }

  find(query: SymbolQuery): Asset[] {
    const { coded, mayBeName } = this.#byCodeAlone(query);
    return mayBeName ? [...new Set([...coded, ...this.withName(query.text, query.type)])] : coded;
  }

  /** As `find`, for a list that is too long to prepare its names without a pause. */
  async search(query: SymbolQuery): Promise<Asset[]> {
    if (this.#byCodeAlone(query).mayBeName) await this.prepareNames();
    return this.find(query);
  }

  async suggest(query: SymbolQuery): Promise<Suggestion[]> {
    await this.prepareNames();
    // This reads every name, and many users may be typing at once.
    await yieldInOrder();
    const name = plainName(query.text);
    const typed = { symbol: query.symbol, name, words: name.split(' ') };
    const byLikeness: Suggestion[][] = [[], [], [], [], []];
    for (const entry of this.#names.entries) {
      if (query.type && entry.type !== query.type) continue;
      const likeness = likenessOf(entry, typed);
      const alike = likeness === undefined ? undefined : byLikeness[likeness];
      if (alike && alike.length < MOST_SUGGESTIONS) alike.push({ ...entry.asset, named: Number(likeness) <= NAMED });
    }
    return byLikeness.flat().slice(0, MOST_SUGGESTIONS);
  }
}
