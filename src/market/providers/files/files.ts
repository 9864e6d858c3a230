import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { DAY_MS, type IsoDate, toDay } from '../../../lib/dates.ts';
import type { Diagnostic } from '../../../lib/diagnostic.ts';
import { UserError } from '../../../lib/errors.ts';
import { listed, plural } from '../../../lib/format.ts';
import { LIMITS } from '../../../lib/limits.ts';
import { Lru, once } from '../../../lib/lru.ts';
import { ignoreDiskFull } from '../../../runtime/disk-full.ts';
import { asHeavyWork, mapWithPauses, pause, whenLoaded } from '../../../runtime/event-loop.ts';
import { packageFile } from '../../../runtime/paths.ts';
import type { AssetType } from '../../../scoring/asset-type.ts';
import { ASSET_TYPES, typeNamed } from '../../../scoring/registry.ts';
import { lastValue, type Series, upTo } from '../../../scoring/series.ts';
import { batches, type Clock } from '../../../store/database.ts';
import type { Store } from '../../../store/store.ts';
import type { CompanyInfo, Composition, Credited } from '../../composition.ts';
import { Directory } from '../../directory.ts';
import type {
  Asset,
  Macro,
  Origin,
  Prices,
  Provider,
  Reading,
  ReadOptions,
  Snapshot,
  Suggestion,
  Timeline,
  Universe,
} from '../../provider.ts';
import type { SymbolQuery } from '../../symbols.ts';
import { DataSet, describeBadRows, SOURCE } from './data-set.ts';
import { Folder } from './folder.ts';
import { timelinesOf } from './timelines.ts';

const KEEP_MS = LIMITS.cachedMetricsDays * DAY_MS;
const STORED_AT_ONCE = 200;

const earlier = (date: IsoDate, other: IsoDate = date): IsoDate => (other < date ? other : date);

/** What all of a type's assets share on one date. */
interface Frame {
  asOf: IsoDate;
  macro: Macro;
  origin: Origin;
  warningsBySymbol: [symbol: string, warnings: string[]][];
}

/**
 * Reads a folder of CSV files. What it works out for the latest date is kept in the store, so a second command reads no
 * prices. What it works out for a past date is kept only in memory, since users can name any number of those.
 */
export class FilesProvider implements Provider {
  readonly name: string = 'files';
  readonly data: DataSet;
  readonly #store: Store;
  readonly #now: Clock;
  readonly #directories: Lru<Promise<Directory>> = new Lru(1);
  readonly #universes: Lru<Promise<Universe>> = new Lru(ASSET_TYPES.length + 1);
  readonly #pastUniverses: Lru<Promise<Universe>> = new Lru(ASSET_TYPES.length);
  readonly #frames: Lru<Promise<Frame>> = new Lru(4 * ASSET_TYPES.length);
  /** Part of the cache's version, so that stored figures are recomputed when this code or the coin facts change. */
  readonly #build: string = [import.meta.filename, packageFile('data', 'crypto-facts.csv')]
    .map((file) => statSync(file).ctimeMs)
    .join();

  constructor(path: string, store: Store, now: Clock) {
    this.data = new DataSet(new Folder(resolve(path)));
    this.#store = store;
    this.#now = now;
    if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
      throw new UserError(`DISCOVERY_DATA_DIR is ${path}, which is not a folder.`);
    }
  }

  #version(types: readonly AssetType[], date?: string): string {
    const parts = [
      this.#build,
      this.data.folder.path,
      date,
      ...types.flatMap((type) => [type.name, this.data.stamp(type)]),
    ];
    return `files:${createHash('sha256').update(parts.join('\n')).digest('base64url').slice(0, 22)}`;
  }

  /** The cache version for a read. If the files end before `closedBy`, as they mostly do, it is the latest version. */
  async #versionFor(type: AssetType, options: ReadOptions): Promise<string> {
    const version = this.#version([type], options.asOf);
    if (options.asOf || !options.closedBy) return version;
    const { asOf } = await this.#frame(type, version, { progress: options.progress });
    return asOf <= options.closedBy ? version : this.#version([type], `closed by ${options.closedBy}`);
  }

  async #stored<T>(key: string, make: () => Promise<T>): Promise<T> {
    const cached = await this.#store.cache.get<T>(key);
    if (cached) return cached.value;
    const value = await make();
    await this.#store.cache.set(key, value, KEEP_MS).catch(ignoreDiskFull);
    return value;
  }

  #has(type: AssetType): boolean {
    return this.data.folder.has(`${type.name}/assets`);
  }

  #nearMisses(types: readonly AssetType[]): string[] {
    return types.flatMap(({ name }) => this.data.folder.nearMiss(`${name}/assets`) ?? []);
  }

  /** A misnamed list may hold what was asked for. It counts as an outage, so that the next provider is still asked. */
  #reportNearMisses(types: readonly AssetType[]): void {
    const misses = this.#nearMisses(types);
    if (misses.length > 0) throw new UserError(`In the data folder, ${misses.join(' ')}`, 'unavailable');
  }

  async #list(type: AssetType): Promise<Asset[]> {
    // A coin's market cap is in the price table. Other types' price tables are too large to read just to list assets.
    const sizedByPrices = type.name === 'crypto';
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
    const key = `${this.#version(ASSET_TYPES)}:assets`;
    const list = async (): Promise<Asset[]> => (await Promise.all(ASSET_TYPES.map((type) => this.#list(type)))).flat();
    const open = async (): Promise<Directory> => {
      const assets = await this.#stored(key, list);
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

  #frame(type: AssetType, version: string, options: ReadOptions): Promise<Frame> {
    const make = async (): Promise<Frame> => {
      options.progress?.(`Reading the files on ${type.labels[1]}`);
      await this.data.load(type);
      const asOf = options.asOf ?? earlier(this.data.lastDate(type, this.#now()), options.closedBy);
      return {
        asOf,
        macro: this.data.macro(asOf),
        origin: { provider: this.name, warnings: describeBadRows(this.data.badRows(type)) },
        warningsBySymbol: this.data.warningsBySymbol(type),
      };
    };
    return whenLoaded(
      once(this.#frames, version, () => (options.asOf ? make() : this.#stored(`${version}:frame`, make))),
    );
  }

  async read(asset: Asset, options: ReadOptions): Promise<Reading | undefined> {
    const type = typeNamed(asset.type);
    if (!this.#has(type)) return undefined;
    const version = await this.#versionFor(type, options);
    const { asOf, macro, warningsBySymbol } = await this.#frame(type, version, options);
    const warnings = warningsBySymbol.flatMap(([symbol, own]) => (symbol === '' || symbol === asset.symbol ? own : []));
    const origin = { provider: this.name, warnings };
    const stored = options.asOf ? undefined : await this.#store.assetMetrics.get<Snapshot>(version, asset.id);
    if (stored) return { snapshot: stored, macro, origin };
    await this.data.load(type);
    const row = this.data.assets(type).rows.get(asset.symbol);
    if (!row || asset.id !== row.asset.id) return undefined;
    const snapshot = this.data.measurer(type)(row, asOf, !options.asOf);
    if (!snapshot)
      throw new UserError(`The files hold nothing on ${asset.symbol} from ${asOf} or earlier.`, 'not_graded');
    if (!options.asOf) await this.#store.assetMetrics.put(version, [snapshot]).catch(ignoreDiskFull);
    return { snapshot, macro, origin };
  }

  async universe(type: AssetType, options: ReadOptions): Promise<Universe | undefined> {
    this.#reportNearMisses([type]);
    if (!this.#has(type)) return undefined;
    const version = await this.#versionFor(type, options);
    return once(options.asOf ? this.#pastUniverses : this.#universes, version, async () => {
      const { asOf, macro, origin } = await this.#frame(type, version, options);
      const snapshots = await (options.asOf
        ? this.#measureAll(type, asOf, false)
        : this.#latestSnapshots(type, version, asOf));
      return { asOf, macro, origin, snapshots, version };
    });
  }

  async #measureAll(type: AssetType, asOf: IsoDate, latest: boolean): Promise<Snapshot[]> {
    await this.data.load(type);
    const [measure, rows] = [this.data.measurer(type), [...this.data.assets(type).rows.values()]];
    const measured = await asHeavyWork(() => mapWithPauses(rows, (row) => measure(row, asOf, latest)));
    const snapshots = measured.filter((snapshot) => snapshot !== undefined);
    if (snapshots.length === 0)
      throw new UserError(`The files hold no ${type.labels[1]} from ${asOf} or earlier.`, 'not_found');
    return snapshots;
  }

  async #latestSnapshots(type: AssetType, version: string, asOf: IsoDate): Promise<Snapshot[]> {
    const { cache, assetMetrics } = this.#store;
    const expected = (await cache.get<number>(`${version}:count`))?.value;
    const stored = expected ? await assetMetrics.all<Snapshot>(version) : [];
    if (stored.length === expected) return stored;
    const snapshots = await this.#measureAll(type, asOf, true);
    for (const batch of batches(snapshots, STORED_AT_ONCE)) {
      await pause();
      await assetMetrics.put(version, batch).catch(ignoreDiskFull);
    }
    await cache.set(`${version}:count`, snapshots.length, KEEP_MS).catch(ignoreDiskFull);
    return snapshots;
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
    const closes = row && this.data.closesReader(type)(asset.symbol, asOf)?.closes;
    return closes && { closes: asOf ? upTo(closes, toDay(asOf)) : closes, currency: row.currency };
  }

  async check(): Promise<Diagnostic[]> {
    const types = ASSET_TYPES.filter((type) => this.#has(type));
    const warning = (text: string): Diagnostic => ({ status: 'warn', text: `Provider files: ${text}` });
    const misses = this.#nearMisses(ASSET_TYPES).map(warning);
    if (types.length === 0) {
      return [
        ...misses,
        {
          status: 'fail',
          text: `Provider files: ${this.data.folder.path} holds no assets.csv.`,
          fix: 'Put it in a folder named for its type, such as stock/assets.csv.',
        },
      ];
    }
    const held = types.map(
      (type) =>
        `${plural(this.data.assets(type).rows.size, ...type.labels)} to ${this.data.lastDate(type, this.#now())}`,
    );
    const bad = new Set([
      ...types.flatMap((type) => this.data.badRows(type)),
      ...this.data.fundTables().flatMap((table) => table.bad),
    ]);
    return [
      { status: 'ok', text: `Provider files: ${listed(held)}.` },
      ...misses,
      ...[...bad].map(({ message }) => warning(message)),
    ];
  }

  async timeline(asset: Asset): Promise<Timeline | undefined> {
    const type = typeNamed(asset.type);
    await this.data.load(type);
    return timelinesOf(this.data, type, { provider: this.name, warnings: [] })(asset.symbol);
  }

  async composition({ type, symbol }: Asset, { asOf }: ReadOptions): Promise<Credited<Composition> | undefined> {
    if (type !== 'etf') return undefined;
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
