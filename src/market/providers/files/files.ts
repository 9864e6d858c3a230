import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { LRUCache } from 'lru-cache';
import { toDay } from '../../../lib/dates.ts';
import type { Diagnostic } from '../../../lib/diagnostic.ts';
import { UserError } from '../../../lib/errors.ts';
import { listed, plural } from '../../../lib/format.ts';
import { once } from '../../../lib/once.ts';
import { mapWithPauses, pause, whenLoaded } from '../../../runtime/event-loop.ts';
import type { AssetType } from '../../../scoring/asset-type.ts';
import { ASSET_TYPES, traitsOf, typeNamed } from '../../../scoring/registry.ts';
import { lastValue, type Series, upTo } from '../../../scoring/series.ts';
import type { Clock } from '../../../store/database.ts';
import type { Store } from '../../../store/store.ts';
import type { CompanyInfo, Composition, Credited } from '../../composition.ts';
import { Directory } from '../../directory.ts';
import type { QuotedIndicator } from '../../indicators.ts';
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
import type { PriceQuote, Quotes } from '../../quotes.ts';
import type { SymbolQuery } from '../../symbols.ts';
import { DataSet, describeBadRows, SOURCE } from './data-set.ts';
import { Folder } from './folder.ts';
import { indicatorCloses, lastClose } from './quotes.ts';
import { earlier, SnapshotCache } from './snapshot-cache.ts';
import { timelinesOf } from './timelines.ts';

/** What `aplus doctor` says of a folder. */
function checkFolder(data: DataSet, now: number): Diagnostic[] {
  const types = ASSET_TYPES.filter((type) => data.has(type));
  const warning = (text: string): Diagnostic => ({ status: 'warn', text: `Provider files: ${text}` });
  const misses = data.nearMisses(ASSET_TYPES).map(warning);
  if (types.length === 0) {
    return [
      ...misses,
      {
        status: 'fail',
        text: `Provider files: ${data.folder.path} holds no assets.csv.`,
        fix: 'Put it in a folder named for its type, such as stock/assets.csv.',
      },
    ];
  }
  const held = types.map(
    (type) => `${plural(data.assets(type).rows.size, ...type.labels)} to ${data.lastDate(type, now)}`,
  );
  const bad = new Set([
    ...types.flatMap((type) => data.badRows(type)),
    ...data.fundTables().flatMap((table) => table.bad),
  ]);
  return [
    { status: 'ok', text: `Provider files: ${listed(held)}.` },
    ...misses,
    ...[...bad].map(({ message }) => warning(message)),
  ];
}

/** Reads a folder of CSV files. */
export class FilesProvider implements Provider {
  readonly name: string = 'files';
  readonly data: DataSet;
  readonly #snapshots: SnapshotCache;
  readonly #now: Clock;
  readonly #directories: LRUCache<string, Promise<Directory>> = new LRUCache({ max: 1 });

  constructor(path: string, store: Store, now: Clock) {
    this.data = new DataSet(new Folder(resolve(path)));
    this.#snapshots = new SnapshotCache(this.data, store, now);
    this.#now = now;
    if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
      throw new UserError(`DISCOVERY_DATA_DIR is ${path}, which is not a folder.`);
    }
  }

  /** A misnamed list may hold what was asked for. It counts as an outage, so that the next provider is still asked. */
  #reportNearMisses(types: readonly AssetType[]): void {
    const misses = this.data.nearMisses(types);
    if (misses.length > 0) throw new UserError(`In the data folder, ${misses.join(' ')}`, 'unavailable');
  }

  async #list(type: AssetType): Promise<Asset[]> {
    // A coin's market cap is in the price table. Other types' price tables are too large to read just to list assets.
    const sizedByPrices = type.traits.onChain;
    await Promise.all([
      this.data.loadMacro(),
      sizedByPrices ? this.data.load(type) : this.data.loadTable(type, 'assets'),
    ]);
    return mapWithPauses([...this.data.assets(type).rows.values()], (row) => {
      const caps = sizedByPrices ? this.data.prices(type).marketCaps.get(row.asset.symbol) : undefined;
      const size = caps ? lastValue(caps) : this.data.figuresInUsd(type, row)[type.size];
      return { ...row.asset, size: typeof size === 'number' ? size : undefined };
    });
  }

  directory(): Promise<Directory> {
    const key = `${this.#snapshots.version(ASSET_TYPES)}:assets`;
    const list = async (): Promise<Asset[]> => (await Promise.all(ASSET_TYPES.map((type) => this.#list(type)))).flat();
    const open = async (): Promise<Directory> => {
      const assets = await this.#snapshots.stored(key, list);
      await pause();
      return new Directory(assets);
    };
    return whenLoaded(once(this.#directories, key, open));
  }

  async find(query: SymbolQuery): Promise<Asset[]> {
    const found = await (await this.directory()).search(query);
    if (found.length > 0) return found;
    await Promise.all(ASSET_TYPES.map((type) => this.data.loadTable(type, 'assets')));
    const skipped = ASSET_TYPES.flatMap((type) => this.data.assets(type).bad).find(
      (bad) => bad.subject.toUpperCase() === query.symbol,
    );
    if (skipped) throw new UserError(skipped.message);
    this.#reportNearMisses(query.type ? [typeNamed(query.type)] : ASSET_TYPES);
    return [];
  }

  async suggest(query: SymbolQuery): Promise<Suggestion[]> {
    return (await this.directory()).suggest(query);
  }

  async read(asset: Asset, options: ReadOptions): Promise<Reading | undefined> {
    const type = typeNamed(asset.type);
    return this.data.has(type) ? this.#snapshots.read(type, asset, options) : undefined;
  }

  async universe(type: AssetType, options: ReadOptions): Promise<Universe | undefined> {
    this.#reportNearMisses([type]);
    return this.data.has(type) ? this.#snapshots.universe(type, options) : undefined;
  }

  async macro({ asOf, closedBy }: ReadOptions): Promise<{ macro: Macro; origin: Origin } | undefined> {
    await this.data.loadMacro();
    const last = this.data.lastMacroDate();
    if (!last) return undefined;
    return {
      macro: this.data.macro(asOf ?? earlier(last, closedBy)),
      origin: { provider: this.name, warnings: describeBadRows(this.data.macroTable().bad) },
    };
  }

  async prices(asset: Asset, { asOf }: ReadOptions): Promise<Prices | undefined> {
    const type = typeNamed(asset.type);
    await this.data.load(type);
    const row = this.data.assets(type).rows.get(asset.symbol);
    const { closes, doubts } = this.data.closesReader(type)(asset.symbol, asOf) ?? {};
    return row && closes && { closes: asOf ? upTo(closes, toDay(asOf)) : closes, doubts, currency: row.currency };
  }

  async quotes(symbols: readonly string[], { asOf, closedBy }: ReadOptions): Promise<Quotes> {
    const quotes = new Map<string, PriceQuote>();
    for (const symbol of symbols) {
      const quote = await lastClose(this.data, symbol, asOf ?? closedBy);
      if (quote) quotes.set(symbol, quote);
      await pause();
    }
    return { quotes, origin: { provider: this.name, warnings: [] } };
  }

  async indicatorCloses(indicator: QuotedIndicator, { asOf }: ReadOptions): Promise<Credited<Prices> | undefined> {
    const prices = await indicatorCloses(this.data, indicator, asOf);
    return prices && { ...prices, source: SOURCE, origin: { provider: this.name, warnings: [] } };
  }

  async check(): Promise<Diagnostic[]> {
    return checkFolder(this.data, this.#now());
  }

  async timeline(asset: Asset): Promise<Timeline | undefined> {
    const type = typeNamed(asset.type);
    await this.data.load(type);
    return timelinesOf(this.data, type, { provider: this.name, warnings: [] })(asset.symbol);
  }

  async composition({ type, symbol }: Asset, { asOf }: ReadOptions): Promise<Credited<Composition> | undefined> {
    if (!traitsOf(type).hasHoldings) return undefined;
    const { bad, ...found } = await this.data.composition(symbol, asOf);
    if (found.holdings.length + found.sectors.length + bad.length === 0) return undefined;
    return { ...found, source: SOURCE, origin: { provider: this.name, warnings: describeBadRows(bad) } };
  }

  async company(asset: Asset, { asOf }: ReadOptions): Promise<Credited<CompanyInfo> | undefined> {
    const type = typeNamed(asset.type);
    await this.data.loadTable(type, 'assets');
    const row = this.data.assets(type).rows.get(asset.symbol);
    const date = !asOf || (row?.asOf && row.asOf <= asOf) ? row?.nextEarnings : undefined;
    if (!row?.description && !date) return undefined;
    const origin = { provider: this.name, warnings: [] };
    return { description: row?.description, nextEarnings: date ? { date } : undefined, source: SOURCE, origin };
  }

  async index(): Promise<Series | undefined> {
    await this.data.loadMacro();
    return this.data.macroTable().series.sp500;
  }

  async totalReturnIndex(): Promise<Series | undefined> {
    await this.data.loadMacro();
    return this.data.macroTable().series.sp500_total_return;
  }

  async exchangeRate(currency: string, { asOf }: ReadOptions): Promise<number | undefined> {
    await this.data.loadMacro();
    return this.data.exchangeRate(currency, asOf);
  }
}
