import type { Config, VendorName } from '../../../config.ts';
import { DAY_MS, HOUR_MS } from '../../../lib/dates.ts';
import type { Diagnostic } from '../../../lib/diagnostic.ts';
import { UserError } from '../../../lib/errors.ts';
import { count } from '../../../lib/format.ts';
import type { AssetType } from '../../../scoring/asset-type.ts';
import type { Series } from '../../../scoring/series.ts';
import { Directory } from '../../directory.ts';
import { coinFacts } from '../../facts.ts';
import type { ProviderDeps } from '../../http/transport.ts';
import type {
  Asset,
  Macro,
  Origin,
  Prices,
  Provider,
  Reading,
  ReadOptions,
  Suggestion,
  Timeline,
  Universe,
} from '../../provider.ts';
import { assetId, type SymbolQuery } from '../../symbols.ts';
import { VENDORS } from '../../vendors/index.ts';
import type { Vendor } from '../../vendors/vendor.ts';
import { AssetLoader } from './asset-loader.ts';
import { CANDIDATE_LISTS } from './candidates.ts';
import { findCoins, findLive } from './find.ts';
import { runFunnel } from './funnel.ts';
import { type Lists, readLists } from './lists.ts';
import { loadMacroHistory } from './macro-history.ts';
import { UniverseCache } from './universe-cache.ts';
import { VendorChain } from './vendor-chain.ts';

/** Like `Promise.all`, but it waits for every promise to settle before it throws, so no request is left running. */
async function together<T extends readonly unknown[]>(...work: { [K in keyof T]: Promise<T[K]> }): Promise<T> {
  await Promise.allSettled(work);
  return Promise.all(work) as Promise<T>;
}

/** The vendors as one provider: an asset's prices, statements and profile each come from the first that has them. */
export class LiveProvider implements Provider {
  readonly name: string = 'live';
  readonly #vendors: readonly Vendor[];
  readonly #config: Config;
  readonly #deps: ProviderDeps;
  readonly #lists: Lists;
  readonly #universes: UniverseCache;
  #directory: Directory | undefined;

  constructor(names: readonly VendorName[], config: Config, deps: ProviderDeps) {
    this.#vendors = names.map((name) => VENDORS[name](config, deps));
    this.#config = config;
    this.#deps = deps;
    this.#lists = readLists(config.DISCOVERY_LISTS_DIR);
    this.#universes = new UniverseCache(config, deps);
  }

  #chain(options: ReadOptions = {}, type: string = 'stock'): VendorChain {
    return new VendorChain(this.#vendors, this.#config, this.#deps.now(), options, type);
  }

  #covers(type: string): boolean {
    return (
      type in CANDIDATE_LISTS && this.#vendors.some((vendor) => (type === 'crypto' ? vendor.coins : vendor.quotes))
    );
  }

  find(query: SymbolQuery): Promise<Asset[]> {
    // Which asset a symbol names hardly changes in a day.
    return findLive(this.#chain({ maxAgeMs: this.#config.DISCOVERY_CACHE_TTL_HOURS * HOUR_MS }), this.#lists, query);
  }

  /** From the built-in lists alone: autocomplete cannot wait for the network. */
  async suggest(query: SymbolQuery): Promise<Suggestion[]> {
    const assets = (type: string, rows: Iterable<[string, { name: string; isin?: string }]>): Asset[] =>
      this.#covers(type)
        ? [...rows].map(([symbol, { name, isin }]) => ({ id: assetId(type, symbol), type, symbol, name, isin }))
        : [];
    this.#directory ??= new Directory([
      ...assets('stock', this.#lists.stocks),
      ...assets('etf', this.#lists.ucits),
      ...assets('crypto', coinFacts()),
    ]);
    return this.#directory.suggest(query);
  }

  async #loadCoin(loader: AssetLoader, vendors: VendorChain): Promise<boolean> {
    const { symbol, ref: stored } = loader.asset;
    const ref =
      stored ??
      (await findCoins(vendors, { text: symbol, symbol, type: 'crypto' })).find((coin) => coin.id === loader.asset.id)
        ?.ref;
    const listed = (await vendors.first((vendor, policy) => vendor.coins?.(policy)))?.value.find(
      (coin) => coin.ref === ref,
    );
    return ref !== undefined && loader.addCoin(ref, listed);
  }

  async #load(asset: Asset, vendors: VendorChain, span?: 'long'): Promise<AssetLoader | undefined> {
    if (!this.#covers(asset.type)) return undefined;
    const loader = new AssetLoader(asset, vendors, this.#lists, span);
    if (asset.type === 'crypto') return (await this.#loadCoin(loader, vendors)) ? loader : undefined;
    const isStock = asset.type === 'stock';
    const [quoted, priced] = await together(
      loader.addQuote().then(async (found) => {
        await loader.addProfile();
        return found;
      }),
      loader.addPrices(),
      isStock ? loader.addStatements().then(() => loader.statements.addWitnesses()) : loader.addBenchmark(),
    );
    return quoted || priced ? loader : undefined;
  }

  async read(asset: Asset, options: ReadOptions): Promise<Reading | undefined> {
    const vendors = this.#chain(options, asset.type);
    options.progress?.(`Fetching ${asset.symbol}`);
    const [loader, macroHistory] = await together(this.#load(asset, vendors), loadMacroHistory(vendors));
    return (
      loader && {
        snapshot: loader.snapshot(macroHistory),
        macro: macroHistory.at(vendors.date),
        origin: vendors.origin(),
      }
    );
  }

  async universe(type: AssetType, options: ReadOptions): Promise<Universe | undefined> {
    const { prefilter } = options;
    if (!prefilter || !this.#covers(type.name)) return undefined;
    if (this.#chain(options).past) {
      throw new UserError(
        'Live providers list only the market of today. To search a past date, use the files provider.',
        'not_graded',
      );
    }
    return this.#universes.get(type.name, options, (shared) =>
      runFunnel({ type, prefilter, lists: this.#lists, vendors: this.#chain(shared, type.name) }),
    );
  }

  async macro(options: ReadOptions): Promise<{ macro: Macro; origin: Origin } | undefined> {
    const vendors = this.#chain(options);
    const macro = (await loadMacroHistory(vendors)).at(vendors.date);
    if (macro.sources.length > 0) return { macro, origin: vendors.origin() };
    if (vendors.outages.size > 0) throw new UserError([...vendors.outages].join(' '), 'unavailable');
    return undefined;
  }

  async prices(asset: Asset, options: ReadOptions): Promise<Prices | undefined> {
    if (!this.#covers(asset.type)) return undefined;
    const vendors = this.#chain(options, asset.type);
    const loader = new AssetLoader(asset, vendors, this.#lists);
    if (asset.type === 'crypto') await this.#loadCoin(loader, vendors);
    else if (await loader.addPrices()) await loader.addPriceWitnesses();
    return loader.prices();
  }

  async timeline(asset: Asset, options: ReadOptions): Promise<Timeline | undefined> {
    const vendors = this.#chain({ ...options, maxAgeMs: DAY_MS }, asset.type);
    const [loader, macroHistory] = await together(this.#load(asset, vendors, 'long'), loadMacroHistory(vendors));
    const prices = loader?.prices();
    if (!loader || !prices) return undefined;
    const origin = vendors.origin();
    return {
      prices,
      at: (date) => ({ snapshot: loader.snapshot(macroHistory, date, true), macro: macroHistory.at(date), origin }),
    };
  }

  async index(): Promise<Series | undefined> {
    return (await this.#chain().first((vendor, policy) => vendor.series?.('sp500', policy)))?.value;
  }

  async exchangeRate(currency: string): Promise<number | undefined> {
    return (await this.#chain().first((vendor, policy) => vendor.exchangeRate?.(currency, policy)))?.value;
  }

  async #checkLists(vendors: VendorChain): Promise<Diagnostic[]> {
    const { stocks, ucits, benchmarks } = this.#lists;
    const symbols = [
      ...new Set([
        ...stocks.keys(),
        ...ucits.keys(),
        ...[...benchmarks].flatMap(([fund, { symbol }]) => [fund, symbol]),
      ]),
    ].sort();
    const quotes = await vendors.first((vendor, policy) => vendor.quotes?.(symbols, policy));
    if (!quotes)
      return [
        {
          status: 'fail',
          text: 'Lists: no provider here gives quotes.',
          fix: 'Add yahoo to DISCOVERY_DATA_PROVIDERS.',
        },
      ];
    const dead = symbols.filter((symbol) => !quotes.value.has(symbol));
    const text = `Lists: ${count(symbols.length - dead.length)} of ${count(symbols.length)} symbols are known.`;
    return [
      dead.length === 0
        ? { status: 'ok', text }
        : {
            status: 'warn',
            text: `${text} These are not: ${dead.join(', ')}.`,
            fix: 'Discovery skips them. Add their new symbols in DISCOVERY_LISTS_DIR.',
          },
    ];
  }

  async check(everySymbol?: boolean): Promise<Diagnostic[]> {
    // This check reports on the network, so it must not give up early when the network seems absent.
    this.#deps.offline.online = true;
    const vendors = this.#chain();
    vendors.policy.freshAfter = () => Number.POSITIVE_INFINITY;
    const failed =
      (name: string) =>
      (error: Error): Diagnostic => ({
        status: 'fail',
        text: `${name}: ${error.message}`,
        fix: 'Check the network, and the key or address if it has one.',
      });
    const diagnostics = await Promise.all(
      this.#vendors.map((vendor) =>
        vendor.check({ ...vendors.policy, stale: new Map() }).catch(failed(`Provider ${vendor.name}`)),
      ),
    );
    return [
      ...diagnostics,
      ...(everySymbol ? await this.#checkLists(vendors).catch((error: Error) => [failed('Lists')(error)]) : []),
    ];
  }
}
