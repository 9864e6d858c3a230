import { editDistance } from '../input/spelling.ts';
import type { Asset, Suggestion } from './provider.ts';
import type { SymbolQuery } from './symbols.ts';

const LEGAL_WORDS =
  /\b(the|inc|incorporated|corp|corporation|co|company|companies|plc|ltd|limited|ag|sa|se|nv|com|holdings?|group|class [a-c])\b/g;
const MOST_SUGGESTIONS = 25;
/** Companies that are better known by a former name. */
const RENAMED: ReadonlyMap<string, string> = new Map([
  ['google', 'alphabet'],
  ['facebook', 'meta platforms'],
]);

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

/** Whether one plain name has the other as whole words: "gold" is in a gold fund's name, and not in Goldman's. */
const saysWord = (name: string, word: string): boolean => word.length > 3 && ` ${name} `.includes(` ${word} `);

export const largestFirst = (a: Asset, b: Asset): number => (b.size ?? 0) - (a.size ?? 0);

interface Entry {
  asset: Asset;
  name: string;
}

/** Finds assets in a list by symbol, ISIN or name. */
export class Directory {
  readonly #assets: readonly Asset[];
  readonly #byCode: Map<string, Asset[]> = new Map();
  #entries: Entry[] | undefined;

  constructor(assets: readonly Asset[]) {
    this.#assets = [...assets].sort(largestFirst);
    for (const asset of this.#assets) {
      for (const code of new Set([asset.symbol, asset.isin ?? asset.symbol])) {
        this.#byCode.set(code, [...(this.#byCode.get(code) ?? []), asset]);
      }
    }
  }

  /** Names are prepared on first use, since most queries are symbols. */
  #named({ type }: SymbolQuery): Entry[] {
    this.#entries ??= this.#assets.map((asset) => ({ asset, name: plainName(asset.name) }));
    return type ? this.#entries.filter(({ asset }) => asset.type === type) : this.#entries;
  }

  find(query: SymbolQuery): Asset[] {
    const coded = (this.#byCode.get(query.symbol) ?? []).filter(
      (asset) => (!query.type || asset.type === query.type) && (!query.ref || asset.ref === query.ref),
    );
    const name = plainName(query.text);
    // A short word is a ticker. HP is not HP Inc., whose ticker is HPQ, and guessing would grade the wrong company.
    if (coded.length > 0 || name.length <= 3 || query.ref) return coded;
    const entries = this.#named(query);
    const exact = entries.filter((entry) => entry.name === name || entry.name === RENAMED.get(name));
    if (exact.length > 0) return exact.map((entry) => entry.asset);
    // "berkshire" is enough, as long as it starts only one company's name.
    const started = entries.filter((entry) => entry.asset.type !== 'etf' && entry.name.startsWith(`${name} `));
    return name.length > 5 && new Set(started.map((entry) => entry.name)).size === 1
      ? started.map((entry) => entry.asset)
      : [];
  }

  suggest(query: SymbolQuery): Suggestion[] {
    const { symbol } = query;
    const name = plainName(query.text);
    const words = name.split(' ');
    const near = (a: string, b: string): boolean =>
      a.length > 2 && Math.abs(a.length - b.length) <= 1 && editDistance(a, b) <= 1;
    const naming: ((entry: Entry) => boolean)[] = [
      (entry) => entry.asset.symbol === symbol || entry.asset.isin === symbol || entry.name === name,
      (entry) => saysWord(entry.name, name),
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
