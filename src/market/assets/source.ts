import type { IsoDate } from '../../lib/dates.ts';
import type { UserError } from '../../lib/errors.ts';
import type { Figures } from '../../scoring/asset-type.ts';
import type { Series } from '../../scoring/series.ts';
import type { RawData } from '../measure.ts';
import type { Asset, Snapshot } from '../provider.ts';
import type { Lists } from '../providers/live/lists.ts';
import type { Suppliers, VendorChain } from '../providers/live/vendor-chain.ts';
import type { SymbolQuery } from '../symbols.ts';
import type { Listing } from '../table/row.ts';
import type { ColumnGroup } from '../table/table.ts';
import type { Match, ProfileKind, Vendor } from '../vendors/vendor.ts';
import type { AssetLoader } from './loader.ts';

/** What a search knows of an asset part of the way through its steps. */
export interface Outlook {
  /** Its figures so far. */
  figures(): Figures;
  /** Whether it could be A+ with these figures. */
  allows(figures: Figures): boolean;
}

type Load = (loader: AssetLoader) => Promise<void>;

/** One thing to fetch about an asset. */
export interface Step {
  load: Load;
  /** The load of an earlier step, whose result this one reads. */
  after?: Load;
  /** Where only prices are wanted, `prices` runs, and `evidence` follows if they hold a large move. */
  gives?: 'prices' | 'evidence';
  /** A search drops an asset that is without what this step should have brought. */
  lacks?(loader: AssetLoader): boolean;
  /** Set on a copy of a later step, which a search takes here if this is true. */
  early?(outlook: Outlook, loader: AssetLoader): boolean;
  /** A search for A+ assets stops after this step if this is true. */
  rulesOut?(outlook: Outlook, loader: AssetLoader): boolean;
}

/** What the look-up of a ticker gave: an asset, the reason why it gets no grade, nothing, or an error. */
export type TickerResult = PromiseSettledResult<Asset | UserError | undefined>;

/** How one asset type is found, listed, loaded and measured. */
export interface AssetSource {
  /** The name of its `AssetType`. */
  name: string;
  isServedBy(vendor: Vendor): boolean;
  /** Finds a type that has tickers. They share one look-up, and this returns a quote of its own type under its name. */
  claim?<Q extends Match>(quote: Q, lists: Lists): Q | undefined;
  /** Finds any other type. `ticker` is given where the query names no type, and so may mean either. */
  find?(vendors: VendorChain, query: SymbolQuery, ticker?: TickerResult): Promise<Asset[]>;
  /** What can be suggested without the network, by symbol. */
  builtIn?(lists: Lists): ReadonlyMap<string, { name: string; isin?: string }>;
  /** The rows of its market table. While the vendor's list stays the same, so must the entries. */
  list(suppliers: Suppliers): Promise<Listing>;
  /** The groups of columns that bulk calls can add to those rows. */
  columns: readonly ColumnGroup[];
  /** Its kind of profile, and the figures from it that the table keeps. */
  profile?: ProfileKind;
  described?: readonly string[];
  /** The symbols of a few assets to show while a search is still filling the table. */
  wellKnown?(lists: Lists): string[];
  /** In the order in which a search takes them. */
  steps: readonly Step[];
  /** What it adds to the figures from prices and those that are stated. Every provider uses this. */
  measure?(raw: RawData, closes: Series, date: IsoDate): Pick<Snapshot, 'figures'> & Partial<Snapshot>;
}
