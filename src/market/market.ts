import { UserError } from '../lib/errors.ts';
import { listed, plural, quoted } from '../lib/format.ts';
import type { Log } from '../runtime/log.ts';
import type { AssetType } from '../scoring/asset-type.ts';
import { traitsOf, typeNamed } from '../scoring/registry.ts';
import type { Series } from '../scoring/series.ts';
import type { CompanyInfo, Composition, Credited } from './composition.ts';
import { isGeared, largestFirst } from './directory.ts';
import type { Filing, Headline } from './events.ts';
import { coinFacts } from './facts.ts';
import { findFromHome } from './home-listing.ts';
import type { QuotedIndicator } from './indicators.ts';
import { Lexicon } from './lexicon.ts';
import { operatorLog } from './operator-notes.ts';
import type {
  Asset,
  Macro,
  Origin,
  Prices,
  Provider,
  Reading,
  ReadOptions,
  SearchOptions,
  Suggestion,
  Timeline,
  Universe,
} from './provider.ts';
import type { Intraday, PriceQuote, Quotes } from './quotes.ts';
import { spellingsOf } from './spellings.ts';
import { parseSymbol, type SymbolQuery } from './symbols.ts';
import type { MarketTable, TableOptions } from './table/table.ts';
import { indexRefusal, isFundSymbol, meansIndex } from './ungraded.ts';

export interface Resolved {
  asset: Asset;
  /** Smaller assets that go by the same symbol. */
  others: Asset[];
}

export const isOutage = (error: unknown): error is UserError =>
  error instanceof UserError && error.code === 'unavailable';

export const notGraded = (symbol: string, reason: string): UserError =>
  new UserError(`No grade for ${symbol}: ${reason}.`, 'not_graded');

/** The providers, in order of preference, as one source. */
export class Market {
  readonly providers: readonly Provider[];
  readonly #logNotes: (warnings: readonly string[]) => void;

  constructor(providers: readonly Provider[], log?: Log) {
    this.providers = providers;
    this.#logNotes = operatorLog(log);
  }

  /** Returns the first provider's answer. If none answers and one was down, it throws, since the asset may exist. */
  async #first<T>(call: (provider: Provider) => Promise<T | undefined>): Promise<{ value?: T; outage?: UserError }> {
    let outage: UserError | undefined;
    for (const provider of this.providers) {
      try {
        const value = await call(provider);
        if (value !== undefined) return { value, outage };
      } catch (error) {
        if (!isOutage(error)) throw error;
        outage ??= error;
      }
    }
    if (outage) throw outage;
    return {};
  }

  async #sourced<T extends { origin: Origin }>(
    call: (provider: Provider) => Promise<T | undefined>,
    missing: string,
  ): Promise<T> {
    const { value, outage } = await this.#first(call);
    if (!value) throw new UserError(missing, 'not_found');
    this.#logNotes(value.origin.warnings);
    if (!outage) return value;
    return {
      ...value,
      origin: { ...value.origin, fallback: true, warnings: [outage.message, ...value.origin.warnings] },
    };
  }

  async #find(query: SymbolQuery): Promise<Resolved | undefined> {
    const { value: [asset, ...others] = [] } = await this.#first(async (provider) => {
      for (const { asked, accepts } of spellingsOf(query)) {
        const found = (await provider.find(asked)).filter(accepts);
        if (found.length > 0) return found.sort(largestFirst);
      }
      return undefined;
    });
    return asset && { asset, others };
  }

  /**
   * Near misses cost a search of every name, so a caller that shows none sets `suggest` to false. A function is asked
   * only if the text is unknown. With a `country`, a bare ticker may mean its listing there.
   */
  async resolve(
    text: string,
    type?: string,
    { suggest = true, country }: { suggest?: boolean | (() => boolean); country?: string } = {},
  ): Promise<Resolved> {
    const query = parseSymbol(text, type);
    const index = meansIndex(query) && indexRefusal(query.text);
    if (index) throw index;
    const found = await findFromHome(text, query, country, (each) => this.#find(each));
    if (!found) throw await this.#unknown(query, typeof suggest === 'function' ? suggest() : suggest);
    return found;
  }

  /** The asset that the text names, if any. It spends no time on suggestions, and throws only in an outage. */
  async lookUp(text: string): Promise<Asset | undefined> {
    try {
      const query = parseSymbol(text);
      return meansIndex(query) ? undefined : (await this.#find(query))?.asset;
    } catch (error) {
      if (error instanceof UserError && !isOutage(error)) return undefined;
      throw error;
    }
  }

  /** The symbols and names that are known without the network. */
  async lexicon(): Promise<Lexicon> {
    const lists = await Promise.allSettled(this.providers.map(async (provider) => provider.directory?.()));
    const directories = lists.flatMap((list) => (list.status === 'fulfilled' && list.value ? [list.value] : []));
    for (const directory of directories) await directory.prepareNames();
    return new Lexicon(directories);
  }

  async #unknown(query: SymbolQuery, suggest: boolean): Promise<UserError> {
    const kind = !query.type || traitsOf(query.type).onChain ? coinFacts().get(query.symbol)?.kind : undefined;
    const refusal = kind && typeNamed('crypto').refusal?.({ kind });
    if (refusal) return notGraded(query.symbol, refusal);
    const ungraded = traitsOf(query.type).onChain ? undefined : indexRefusal(query.text);
    if (ungraded) return ungraded;
    // With two vowels, a word in lower case is likelier to be a name, such as xerox.
    if (!traitsOf(query.type).onChain && isFundSymbol(query.symbol) && !/[aeiou].*[aeiou]/.test(query.text)) {
      const why = 'It looks like a mutual fund, and no data provider in use has it.';
      return new UserError(`No asset found for ${quoted(query.text)}. ${why}`, 'not_found');
    }
    // Suggestions come in autocomplete order. They are sorted again, since after a typo the largest asset is likelier.
    const near = (suggest ? await this.#suggest(query) : [])
      .filter((asset) => !traitsOf(asset.type).hasHoldings || !isGeared(asset.name) || isGeared(query.text))
      .sort((a, b) => Number(b.named) - Number(a.named) || largestFirst(a, b))
      .slice(0, 3);
    const what = query.type ? typeNamed(query.type).labels[0] : 'asset';
    const hint =
      near.length > 0
        ? `Did you mean ${listed(
            near.map((asset) => `${asset.symbol} (${asset.name})`),
            'or',
          )}?`
        : `Check the spelling, or try its name or ISIN.${query.text.includes(' ') ? ' In a list, put commas between assets.' : ''}`;
    const scope = this.providers.every((provider) => provider.name === 'starter')
      ? ' Only the built-in table of well-known assets is in use; set DISCOVERY_DATA_PROVIDERS for more.'
      : '';
    return new UserError(`No ${what} found for ${quoted(query.text)}. ${hint}${scope}`, 'not_found');
  }

  async #suggest(query: SymbolQuery): Promise<Suggestion[]> {
    const lists = await Promise.allSettled(this.providers.map((provider) => provider.suggest(query)));
    const assets = lists.flatMap((list) => (list.status === 'fulfilled' ? list.value : []));
    return assets.filter((asset, i) => assets.findIndex((other) => other.id === asset.id) === i);
  }

  /** For autocomplete and search. Text that cannot be a symbol has no matches. */
  async suggest(text: string, type?: string): Promise<Asset[]> {
    try {
      return await this.#suggest(text.trim() ? parseSymbol(text, type) : { text: '', symbol: '', type });
    } catch (error) {
      if (error instanceof UserError) return [];
      throw error;
    }
  }

  read(asset: Asset, options: ReadOptions): Promise<Reading> {
    return this.#sourced(
      (provider) => provider.read(asset, options),
      `No data provider has figures for ${asset.symbol}.`,
    );
  }

  universe(type: AssetType, options: SearchOptions): Promise<Universe> {
    return this.#sourced(
      (provider) => provider.universe(type, options),
      `No data provider lists any ${type.labels[1]}.`,
    );
  }

  /** One row for every asset of a type. */
  table(type: AssetType, options: TableOptions): Promise<MarketTable> {
    return this.#sourced(async (provider) => {
      if (provider.table) return provider.table(type, options);
      const universe = await provider.universe(type, options);
      if (!universe) return undefined;
      const { snapshots: rows, asOf, origin } = universe;
      const held = plural(rows.length, ...type.labels);
      return {
        rows,
        asOf,
        origin,
        universe,
        coverage: `${origin.builtIn ? 'The built-in table has' : 'The files have'} ${held}, as of ${asOf}.`,
      };
    }, `No data provider lists any ${type.labels[1]}.`);
  }

  macro(options: ReadOptions): Promise<{ macro: Macro; origin: Origin }> {
    return this.#sourced((provider) => provider.macro(options), 'No data provider has market indicators.');
  }

  async prices(asset: Asset, options: ReadOptions): Promise<Prices | undefined> {
    return (await this.#first((provider) => provider.prices(asset, options))).value;
  }

  /**
   * The latest prices of listings, of coins written as `BTC-USD`, and of indicators. Each provider is asked for what
   * those before it lacked. An outage leaves symbols out and adds a warning, and built-in figures never stand in.
   */
  async quotes(symbols: readonly string[], options: ReadOptions): Promise<Quotes> {
    const quotes = new Map<string, PriceQuote>();
    const warnings: string[] = [];
    let first: string | undefined;
    for (const provider of this.providers) {
      const missing = symbols.filter((symbol) => !quotes.has(symbol));
      const found = missing.length > 0 ? await provider.quotes?.(missing, options) : undefined;
      for (const [symbol, quote] of found?.quotes ?? []) quotes.set(symbol, quote);
      warnings.push(...(found?.origin.warnings ?? []));
      if (quotes.size > 0) first ??= provider.name;
    }
    return { quotes, origin: { provider: first ?? 'none', warnings } };
  }

  /** The latest session's prices. Only live vendors have them. */
  async intraday(symbol: string, options: ReadOptions): Promise<Credited<Intraday> | undefined> {
    return (await this.#first(async (provider) => provider.intraday?.(symbol, options))).value;
  }

  async indicatorCloses(indicator: QuotedIndicator, options: ReadOptions): Promise<Credited<Prices> | undefined> {
    return (await this.#first(async (provider) => provider.indicatorCloses?.(indicator, options))).value;
  }

  async timeline(asset: Asset, options: ReadOptions): Promise<Timeline | undefined> {
    return (await this.#first(async (provider) => provider.timeline?.(asset, options))).value;
  }

  /** A fund's holdings and sectors, as far as they are known. With `asOf`, only a list of that day or earlier counts. */
  async composition(asset: Asset, options: ReadOptions): Promise<Credited<Composition> | undefined> {
    return (await this.#first(async (provider) => provider.composition?.(asset, options))).value;
  }

  async company(asset: Asset, options: ReadOptions): Promise<Credited<CompanyInfo> | undefined> {
    return (await this.#first(async (provider) => provider.company?.(asset, options))).value;
  }

  /** A company's latest filings that matter, newest first. Only the SEC has them. */
  async filings(asset: Asset, options: ReadOptions): Promise<Credited<{ filings: Filing[] }> | undefined> {
    return (await this.#first(async (provider) => provider.filings?.(asset, options))).value;
  }

  async headlines(asset: Asset, options: ReadOptions): Promise<Credited<{ headlines: Headline[] }> | undefined> {
    return (await this.#first(async (provider) => provider.headlines?.(asset, options))).value;
  }

  async index(): Promise<Series | undefined> {
    return (await this.#first(async (provider) => provider.index?.())).value;
  }

  async totalReturnIndex(options: ReadOptions): Promise<Series | undefined> {
    return (await this.#first(async (provider) => provider.totalReturnIndex?.(options))).value;
  }

  async exchangeRate(currency: string, options: ReadOptions): Promise<number | undefined> {
    return currency === 'USD' ? 1 : (await this.#first((provider) => provider.exchangeRate(currency, options))).value;
  }
}
