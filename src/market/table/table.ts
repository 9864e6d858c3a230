import type { IsoDate } from '../../lib/dates.ts';
import type { Figures } from '../../scoring/asset-type.ts';
import type { Asset, Macro, Origin, ReadOptions, Snapshot, Universe } from '../provider.ts';
import type { Found } from '../providers/live/vendor-chain.ts';
import type { Coin, Quote } from '../vendors/vendor.ts';

/** The figures that a row and a loaded asset have in common. */
export type RowFigures = Pick<
  Snapshot,
  | 'figures'
  | 'price'
  | 'dayChange'
  | 'returns'
  | 'range'
  | 'yearReturns'
  | 'statements'
  | 'earlierYears'
  | 'nextEarnings'
>;

/** Each group has its own source and age. `listing` is always there, and `profiles` has what loaded assets have told. */
export type ColumnGroup = 'listing' | 'statements' | 'quotes' | 'closes' | 'profiles';

/** How far a row from bulk data can be trusted. */
export interface Estimate {
  /** The row with its figures at the low and the high end of what loading the asset may give, and in other sectors. */
  variants(): readonly RowFigures[];
  /** Figures that are at least as good as the asset's own, so that they rule out nothing that is A+. */
  bounds: Figures;
  /** The groups that have an answer for it. */
  filled: readonly ColumnGroup[];
  /** It is in one of the built-in lists, or the operator's. */
  builtIn?: boolean;
  quote?: Found<Quote> & { at: number };
  coin?: Found<Coin>;
}

/** One asset. A move that may be a split is left out of `dayChange` and `returns`. */
export interface MarketRow extends RowFigures {
  asset: Asset;
  /** Absent where the row is the whole asset, as it is with `files` and `starter`. */
  estimate?: Estimate;
}

export interface TableOptions extends ReadOptions {
  /** The groups to bring up to date. A row also has whatever is stored of the others. */
  columns?: readonly ColumnGroup[];
  /** Says which rows are worth a request. It is asked before quotes and again before closes, and the table still has the other rows. */
  wanted?(row: MarketRow): boolean;
  /** The day's moves matter, so quotes must be minutes old while the exchanges are open. */
  current?: boolean;
}

/** Loads the assets behind rows, by the steps that `/score` takes. */
export interface RowLoader {
  macro: Macro;
  /** Nothing for an asset without data, or one that `promising` rules out on the way. */
  load(row: MarketRow, promising?: (figures: Figures) => boolean): Promise<Snapshot | undefined>;
  /** The row with its own sector, or with what the fund holds. It costs one request, which `load` then saves. */
  describe(row: MarketRow): Promise<MarketRow>;
  origin(): Origin;
}

/** A whole market of one asset type. */
export interface MarketTable {
  rows: readonly MarketRow[];
  asOf: IsoDate;
  /** When the oldest of the wanted prices was fetched, in milliseconds. Files and the built-in table have only `asOf`. */
  updatedAt?: number;
  /** What it lists, from where and how old that is, in whole sentences. */
  coverage: string;
  origin: Origin;
  /** Symbols of the built-in lists that no vendor knows. */
  dead?: readonly string[];
  /** Set where the rows are whole assets. */
  universe?: Universe;
  /** Set where they are not. */
  loader?(): Promise<RowLoader>;
}

/** As `wanted`, it asks for the table as it is stored. */
export const NO_ROWS = (): boolean => false;
