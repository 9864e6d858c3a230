import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { LRUCache } from 'lru-cache';
import { DAY_MS, type IsoDate } from '../../../lib/dates.ts';
import { UserError } from '../../../lib/errors.ts';
import { LIMITS } from '../../../lib/limits.ts';
import { once } from '../../../lib/once.ts';
import { ignoreDiskFull } from '../../../runtime/database-failure.ts';
import { asHeavyWork, mapWithPauses, pause, whenLoaded } from '../../../runtime/event-loop.ts';
import { packageFile } from '../../../runtime/paths.ts';
import type { AssetType } from '../../../scoring/asset-type.ts';
import { ASSET_TYPES } from '../../../scoring/registry.ts';
import { batches, type Clock } from '../../../store/database.ts';
import type { Store } from '../../../store/store.ts';
import type { Asset, Macro, Origin, Reading, ReadOptions, Snapshot, Universe } from '../../provider.ts';
import { type DataSet, describeBadRows } from './data-set.ts';

const KEEP_MS = LIMITS.cachedMetricsDays * DAY_MS;
const STORED_AT_ONCE = 200;

export const earlier = (date: IsoDate, other: IsoDate = date): IsoDate => (other < date ? other : date);

/** What all of a type's assets share on one date. */
interface Frame {
  asOf: IsoDate;
  macro: Macro;
  origin: Origin;
  warningsBySymbol: [symbol: string, warnings: string[]][];
}

/**
 * Measures a folder's assets. What it works out for the latest date is kept in the store, so a second command reads no
 * prices. What it works out for a past date is kept only in memory, since users can name any number of those.
 */
export class SnapshotCache {
  readonly #data: DataSet;
  readonly #store: Store;
  readonly #now: Clock;
  readonly #universes: LRUCache<string, Promise<Universe>> = new LRUCache({ max: ASSET_TYPES.length + 1 });
  readonly #pastUniverses: LRUCache<string, Promise<Universe>> = new LRUCache({ max: ASSET_TYPES.length });
  readonly #frames: LRUCache<string, Promise<Frame>> = new LRUCache({ max: 4 * ASSET_TYPES.length });
  /** Part of the cache's version, so that stored figures are recomputed when this code or the coin facts change. */
  readonly #build: string = [import.meta.filename, packageFile('data', 'crypto-facts.csv')]
    .map((file) => statSync(file).ctimeMs)
    .join();

  constructor(data: DataSet, store: Store, now: Clock) {
    this.#data = data;
    this.#store = store;
    this.#now = now;
  }

  /** Changes with the files of these types, with the date and with the code. */
  version(types: readonly AssetType[], date?: string): string {
    const parts = [
      this.#build,
      this.#data.folder.path,
      date,
      ...types.flatMap((type) => [type.name, this.#data.stamp(type)]),
    ];
    return `files:${createHash('sha256').update(parts.join('\n')).digest('base64url').slice(0, 22)}`;
  }

  /** The cache version for a read. If the files end before `closedBy`, as they mostly do, it is the latest version. */
  async #versionFor(type: AssetType, options: ReadOptions): Promise<string> {
    const version = this.version([type], options.asOf);
    if (options.asOf || !options.closedBy) return version;
    const { asOf } = await this.#frame(type, version, { progress: options.progress });
    return asOf <= options.closedBy ? version : this.version([type], `closed by ${options.closedBy}`);
  }

  /** The value in the store under `key`, which is made first if there is none. */
  async stored<T>(key: string, make: () => Promise<T>): Promise<T> {
    const cached = await this.#store.cache.get<T>(key);
    if (cached) return cached.value;
    const value = await make();
    await this.#store.cache.set(key, value, KEEP_MS).catch(ignoreDiskFull);
    return value;
  }

  #frame(type: AssetType, version: string, options: ReadOptions): Promise<Frame> {
    const make = async (): Promise<Frame> => {
      options.progress?.(`Reading the files on ${type.labels[1]}`);
      await this.#data.load(type);
      const asOf = options.asOf ?? earlier(this.#data.lastDate(type, this.#now()), options.closedBy);
      return {
        asOf,
        macro: this.#data.macro(asOf),
        origin: { provider: 'files', warnings: describeBadRows(this.#data.badRows(type)) },
        warningsBySymbol: this.#data.warningsBySymbol(type),
      };
    };
    return whenLoaded(
      once(this.#frames, version, () => (options.asOf ? make() : this.stored(`${version}:frame`, make))),
    );
  }

  async read(type: AssetType, asset: Asset, options: ReadOptions): Promise<Reading | undefined> {
    const version = await this.#versionFor(type, options);
    const { asOf, macro, warningsBySymbol } = await this.#frame(type, version, options);
    const warnings = warningsBySymbol.flatMap(([symbol, own]) => (symbol === '' || symbol === asset.symbol ? own : []));
    const origin = { provider: 'files', warnings };
    const stored = options.asOf ? undefined : await this.#store.assetMetrics.get<Snapshot>(version, asset.id);
    if (stored) return { snapshot: stored, macro, origin };
    await this.#data.load(type);
    const row = this.#data.assets(type).rows.get(asset.symbol);
    if (!row || asset.id !== row.asset.id) return undefined;
    const snapshot = this.#data.measurer(type)(row, asOf, !options.asOf);
    if (!snapshot)
      throw new UserError(`The files hold nothing on ${asset.symbol} from ${asOf} or earlier.`, 'not_graded');
    if (!options.asOf) await this.#store.assetMetrics.put(version, [snapshot]).catch(ignoreDiskFull);
    return { snapshot, macro, origin };
  }

  async universe(type: AssetType, options: ReadOptions): Promise<Universe> {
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
    await this.#data.load(type);
    const [measure, rows] = [this.#data.measurer(type), [...this.#data.assets(type).rows.values()]];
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
}
