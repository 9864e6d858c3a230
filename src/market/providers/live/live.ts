import type { Config, VendorName } from '../../../config.ts';
import { DAY_MS, HOUR_MS } from '../../../lib/dates.ts';
import type { Diagnostic } from '../../../lib/diagnostic.ts';
import { UserError } from '../../../lib/errors.ts';
import type { AssetType } from '../../../scoring/asset-type.ts';
import { traitsOf } from '../../../scoring/registry.ts';
import type { Series } from '../../../scoring/series.ts';
import { CoinPairs } from '../../assets/crypto-prices.ts';
import { ASSET_SOURCES, sourceOf } from '../../assets/index.ts';
import { AssetLoader, loadAll, loadPrices, together } from '../../assets/loader.ts';
import type { AssetSource } from '../../assets/source.ts';
import { currentListing } from '../../assets/stock.ts';
import type { CompanyInfo, Composition, Credited } from '../../composition.ts';
import { Directory } from '../../directory.ts';
import type { Filing, Headline } from '../../events.ts';
import type { ProviderDeps } from '../../http/transport.ts';
import { Urgency } from '../../http/urgency.ts';
import type { QuotedIndicator } from '../../indicators.ts';
import type {
  Asset,
  CheckOptions,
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
} from '../../provider.ts';
import type { Intraday, Quotes } from '../../quotes.ts';
import { assetId, type SymbolQuery } from '../../symbols.ts';
import { LiveTable } from '../../table/live-table.ts';
import { RowLoaders } from '../../table/row-loader.ts';
import type { MarketTable, TableOptions } from '../../table/table.ts';
import { checkVendor } from '../../vendors/checks/check-vendor.ts';
import { VENDORS } from '../../vendors/index.ts';
import type { Vendor } from '../../vendors/vendor.ts';
import { checkHistory } from './checked-history.ts';
import { checkLists } from './checks.ts';
import { findLive } from './find.ts';
import { runFunnel, runPreview, type Search } from './funnel.ts';
import { type Lists, readLists } from './lists.ts';
import { type MacroHistory, MacroLoader } from './macro-history.ts';
import { indicatorCloses, liveQuotes } from './quotes.ts';
import { SearchProgress } from './search-progress.ts';
import { UniverseCache } from './universe-cache.ts';
import { type Suppliers, VendorChain } from './vendor-chain.ts';

/** The vendors as one provider: an asset's prices, statements and profile each come from the first that has them. */
export class LiveProvider implements Provider {
  readonly name: string = 'live';
  readonly #vendors: readonly Vendor[];
  readonly #config: Config;
  readonly #deps: ProviderDeps;
  readonly #lists: Lists;
  readonly #universes: UniverseCache;
  readonly #pairs: CoinPairs;
  readonly #searches: SearchProgress;
  readonly #macro: MacroLoader = new MacroLoader();
  readonly #tables: Map<string, { table: LiveTable; loaders: RowLoaders }> = new Map();
  #directory: Directory | undefined;

  constructor(names: readonly VendorName[], config: Config, deps: ProviderDeps) {
    this.#vendors = names.map((name) => VENDORS[name](config, deps));
    this.#config = config;
    this.#deps = deps;
    this.#lists = readLists(config.DISCOVERY_LISTS_DIR);
    this.#pairs = new CoinPairs(deps.store.cache);
    this.#searches = new SearchProgress(deps.log);
    this.#universes = new UniverseCache(config, deps);
  }

  #chain(options: ReadOptions = {}, type: string = 'stock'): VendorChain {
    return new VendorChain({ vendors: this.#vendors, config: this.#config, now: this.#deps.now(), options, type });
  }

  /** Nothing for a type that none of these vendors serves. */
  #sourceOf(type: string): AssetSource | undefined {
    const source = sourceOf(type);
    return source && this.#vendors.some(source.isServedBy) ? source : undefined;
  }

  #suppliers(vendors: VendorChain): Suppliers {
    return { vendors, lists: this.#lists, pairs: this.#pairs };
  }

  find(query: SymbolQuery): Promise<Asset[]> {
    // Which asset a symbol names hardly changes in a day.
    return findLive(this.#chain({ maxAgeMs: this.#config.DISCOVERY_CACHE_TTL_HOURS * HOUR_MS }), this.#lists, query);
  }

  /** From the built-in lists alone: autocomplete cannot wait for the network. */
  async suggest(query: SymbolQuery): Promise<Suggestion[]> {
    const builtIn = ({ name: type }: AssetSource): Asset[] =>
      Array.from(this.#sourceOf(type)?.builtIn?.(this.#lists) ?? [], ([symbol, { name, isin }]) => ({
        id: assetId(type, symbol),
        type,
        symbol,
        name,
        isin,
      }));
    this.#directory ??= new Directory(ASSET_SOURCES.flatMap(builtIn));
    return this.#directory.suggest(query);
  }

  async #load(known: Asset, vendors: VendorChain, span?: 'long'): Promise<AssetLoader | undefined> {
    const source = this.#sourceOf(known.type);
    if (!source) return undefined;
    const asset = known.filer ? await currentListing(vendors, known) : known;
    const loader = new AssetLoader(asset, this.#suppliers(vendors), { span });
    await loadAll(loader, source.steps);
    return loader.isKnown ? loader : undefined;
  }

  #loadWithMacro(asset: Asset, vendors: VendorChain, span?: 'long'): Promise<[AssetLoader | undefined, MacroHistory]> {
    const loading = this.#load(asset, vendors, span);
    return together(loading, this.#macro.load(vendors, span ?? (vendors.past ? 'long' : 'recent'), loading));
  }

  async read(asset: Asset, options: ReadOptions): Promise<Reading | undefined> {
    const vendors = this.#chain(options, asset.type);
    options.progress?.(`Fetching ${asset.symbol}`);
    const [loader, macroHistory] = await this.#loadWithMacro(asset, vendors, options.span);
    return (
      loader && {
        snapshot: loader.snapshot(macroHistory),
        macro: macroHistory.at(vendors.date),
        origin: vendors.origin(),
      }
    );
  }

  #requireToday(options: ReadOptions): void {
    if (this.#chain(options).past) {
      throw new UserError(
        'Live providers list only the market of today. To search a past date, use the files provider.',
        'not_graded',
      );
    }
  }

  /** The table of a type, and the means to load its rows. */
  #market(type: AssetType, source: AssetSource, options: ReadOptions): Pick<Search, 'table' | 'loader'> {
    const suppliersFor = (own: ReadOptions): Suppliers => this.#suppliers(this.#chain(own, type.name));
    const table = this.#tables.get(type.name)?.table ?? new LiveTable(type, source, this.#deps, suppliersFor);
    const loaders = this.#tables.get(type.name)?.loaders ?? new RowLoaders(table, source, this.#deps.now);
    this.#tables.set(type.name, { table, loaders });
    return {
      table: (asked) => table.read(asked),
      loader: async (busyUntil) => {
        const suppliers = suppliersFor(options);
        return loaders.open(suppliers, await this.#macro.load(suppliers.vendors, 'search', busyUntil));
      },
    };
  }

  async table(type: AssetType, options: TableOptions): Promise<MarketTable | undefined> {
    const source = this.#sourceOf(type.name);
    if (source) this.#requireToday(options);
    const market = source && this.#market(type, source, options);
    return market && { ...(await market.table(options)), loader: () => market.loader() };
  }

  async universe(type: AssetType, options: SearchOptions): Promise<Universe | undefined> {
    const { prefilter } = options;
    const source = this.#sourceOf(type.name);
    if (!prefilter || !source) return undefined;
    const searchWith = (own: ReadOptions): Search => ({
      type,
      prefilter,
      options: own,
      ...this.#market(type, source, own),
    });
    const preview = source.wellKnown?.(this.#lists);
    this.#requireToday(options);
    const key = JSON.stringify([type.name, prefilter.key, options.closedBy]);
    const urgency = options.urgency ?? (options.background ? undefined : new Urgency('search'));
    const result = this.#universes.get(type.name, { ...options, urgency }, (shared) =>
      this.#searches.run(key, (findings) => runFunnel(searchWith(shared), findings)),
    );
    options.follow?.(
      this.#searches.follow(
        key,
        result,
        preview && ((findings, signal) => runPreview(searchWith({ signal }), preview, findings)),
      ),
    );
    return result;
  }

  async macro(options: ReadOptions): Promise<{ macro: Macro; origin: Origin } | undefined> {
    const vendors = this.#chain(options);
    const macro = (await this.#macro.load(vendors, vendors.past ? 'long' : 'recent')).at(vendors.date);
    if (macro.sources.length > 0) return { macro, origin: vendors.origin() };
    if (vendors.warnings.size > 0) throw new UserError(vendors.origin().warnings.join(' '), 'unavailable');
    return undefined;
  }

  async prices(asset: Asset, options: ReadOptions): Promise<Prices | undefined> {
    const source = this.#sourceOf(asset.type);
    if (!source) return undefined;
    const loader = new AssetLoader(asset, this.#suppliers(this.#chain(options, asset.type)), { span: options.span });
    await loadPrices(loader, source.steps);
    return loader.prices();
  }

  quotes(symbols: readonly string[], options: ReadOptions): Promise<Quotes> {
    return liveQuotes(this.#chain(options), symbols);
  }

  async intraday(symbol: string, options: ReadOptions): Promise<Credited<Intraday> | undefined> {
    const vendors = this.#chain(options);
    const found = vendors.past ? undefined : await vendors.first((vendor, policy) => vendor.intraday?.(symbol, policy));
    return found && { ...found.value, source: found.credit, origin: vendors.origin() };
  }

  indicatorCloses(indicator: QuotedIndicator, options: ReadOptions): Promise<Credited<Prices> | undefined> {
    return indicatorCloses(this.#chain(options), indicator);
  }

  async timeline(asset: Asset, options: ReadOptions): Promise<Timeline | undefined> {
    const vendors = this.#chain({ ...options, maxAgeMs: DAY_MS }, asset.type);
    const [loader, macroHistory] = await this.#loadWithMacro(asset, vendors, 'long');
    const prices = loader?.prices();
    if (!loader || !prices) return undefined;
    const origin = vendors.origin();
    return {
      prices,
      at: (date) => ({ snapshot: loader.snapshot(macroHistory, date, true), macro: macroHistory.at(date), origin }),
    };
  }

  /** Vendors give only a fund's present holdings, so there are none for a past date. */
  async composition({ type, symbol }: Asset, options: ReadOptions): Promise<Credited<Composition> | undefined> {
    const vendors = this.#chain(options, type);
    if (!traitsOf(type).hasHoldings || vendors.past) return undefined;
    const found = await vendors.first((vendor, policy) => vendor.composition?.(symbol, policy));
    return found && { ...found.value, source: found.credit, origin: vendors.origin() };
  }

  async company({ type, symbol }: Asset, options: ReadOptions): Promise<Credited<CompanyInfo> | undefined> {
    const vendors = this.#chain(options, type);
    const found = await vendors.first((vendor, policy) => vendor.companyInfo?.(symbol, policy));
    const coming = vendors.past && { nextEarnings: undefined, dividend: undefined };
    return found && { ...found.value, ...coming, source: found.credit, origin: vendors.origin() };
  }

  async filings(asset: Asset, options: ReadOptions): Promise<Credited<{ filings: Filing[] }> | undefined> {
    if (!traitsOf(asset.type).hasStatements) return undefined;
    const vendors = this.#chain(options, asset.type);
    const found = await vendors.first((vendor, policy) => vendor.filings?.(asset.symbol, asset.filer?.cik, policy));
    const filings = found?.value.filter(({ date }) => !vendors.past || date <= vendors.date) ?? [];
    return found && { filings, source: found.credit, origin: vendors.origin() };
  }

  /** Vendors have only the latest, so there are none for a past date. */
  async headlines(asset: Asset, options: ReadOptions): Promise<Credited<{ headlines: Headline[] }> | undefined> {
    const vendors = this.#chain(options, asset.type);
    const symbol = traitsOf(asset.type).onChain ? `${asset.symbol}-USD` : asset.symbol;
    const found = vendors.past
      ? undefined
      : await vendors.first((vendor, policy) => vendor.headlines?.(symbol, policy));
    return found && { headlines: found.value, source: found.credit, origin: vendors.origin() };
  }

  async index(): Promise<Series | undefined> {
    return (await this.#chain().first((vendor, policy) => vendor.series?.('sp500', policy)))?.value;
  }

  async totalReturnIndex(options: ReadOptions): Promise<Series | undefined> {
    const vendors = this.#chain(options);
    const history = await vendors.first((vendor, policy) => vendor.history?.('^SP500TR', 'long', policy));
    return history && checkHistory(history.value, {}, vendors.date, vendors.past).closes;
  }

  async exchangeRate(currency: string): Promise<number | undefined> {
    return (await this.#chain().first((vendor, policy) => vendor.exchangeRate?.(currency, policy)))?.value;
  }

  async check({ everySymbol, everyCall }: CheckOptions = {}): Promise<Diagnostic[]> {
    // This check reports on the network, so it must not give up early when the network seems absent.
    this.#deps.offline.online = true;
    const checks = this.#vendors.map((vendor) => checkVendor(vendor, this.#deps.now(), everyCall));
    const diagnostics = (await Promise.all(checks)).flat();
    return [...diagnostics, ...(everySymbol ? [await checkLists(this.#chain({ uncached: true }), this.#lists)] : [])];
  }
}
