import type { IsoDate } from '../lib/dates.ts';
import type { Diagnostic } from '../lib/diagnostic.ts';
import type { AssetType, Figures } from '../scoring/asset-type.ts';
import type { Jump } from '../scoring/cautions.ts';
import type { Dispute } from '../scoring/disputes.ts';
import type { EarningsContext } from '../scoring/earnings-context.ts';
import type { IndicatorDates, Indicators } from '../scoring/regime.ts';
import type { Series } from '../scoring/series.ts';
import type { SourcedStatements, Statements } from '../scoring/statements.ts';
import type { CompanyInfo, Composition, Credited } from './composition.ts';
import type { Directory } from './directory.ts';
import type { Filing, Headline } from './events.ts';
import type { Urgency } from './http/urgency.ts';
import type { QuotedIndicator } from './indicators.ts';
import type { PriceDoubt, Split } from './prices/evidence.ts';
import type { Intraday, Quotes } from './quotes.ts';
import type { Returns } from './returns.ts';
import type { SymbolQuery } from './symbols.ts';
import type { MarketTable, TableOptions } from './table/table.ts';
import type { Valuation } from './valuation/valuation.ts';

export interface Asset {
  /** `stock:BRK.B`. The same with every provider, so it is what gets stored. */
  id: string;
  type: string;
  symbol: string;
  name: string;
  isin?: string;
  /** The vendor's own id, where a symbol alone is not enough. */
  ref?: string;
  /** Market value in USD. It decides between assets that share a symbol. */
  size?: number;
  /** The company's number and name at the SEC. They stay when its ticker changes. */
  filer?: { cik: number; name: string };
  /** The first day of its listing. It tells a company from an earlier holder of the same ticker. */
  firstTrade?: IsoDate;
}

/** An asset that resembles what a user typed. */
export interface Suggestion extends Asset {
  /** What was typed is its symbol, its name, or a whole word of its name. */
  named: boolean;
}

export const SERIES_NAMES = ['vix', 'sp500', 'cpi', 'policy_rate', 'yield_2y', 'yield_10y', 'dollar_index'] as const;
export type SeriesName = (typeof SERIES_NAMES)[number];

/** `facts` are what a vendor states outright: a sector, a fee, a size, a coin's supply. A `listing` names a market's assets. */
export type Input = 'prices' | 'statements' | 'facts' | 'benchmark' | 'listing' | SeriesName;

/** An input that an outage has left missing, past its shelf life, or supplied by a vendor that may measure it differently. */
export interface MissingInput {
  input: Input;
  /** Names the vendor and how it failed, as a sentence. */
  cause: string;
}

/** Without a profile, a bank would be graded as a factory, or a leveraged fund as a plain one. */
export const MISSING_PROFILE = 'its profile could not be fetched';

export interface Source {
  name: string;
  /** What came from it: "prices", "statements". */
  what: string;
  date?: IsoDate;
}

/** All that is known of one asset on one date. It is plain JSON. */
export interface Snapshot {
  asset: Asset;
  /** The date that it is graded for. */
  asOf: IsoDate;
  price?: { value: number; currency: string; date: IsoDate };
  /** Why `price` cannot be relied on. Such a price must value nothing and set off no alert. */
  priceDoubt?: string;
  /** True where a holiday of its exchange can explain why there has been no close for days. */
  exchangeShut?: boolean;
  jump?: Jump;
  /** The last price against the close before it, as a fraction. Absent where that close is missing. */
  dayChange?: number;
  figures: Figures;
  /** They can be searched, and change no grade. */
  returns?: Returns;
  /** By calendar year. */
  yearReturns?: Readonly<Record<number, number>>;
  /** The lowest and highest adjusted close of the last 52 weeks. */
  range?: { low: number; high: number };
  nextEarnings?: CompanyInfo['nextEarnings'];
  /** Flaws in the data that make its grade provisional. */
  doubts: string[];
  /** Amounts for which there are two values. */
  disputes?: Dispute[];
  gaps?: MissingInput[];
  /** The periods behind a stock's figures, so that a user can check them. */
  statements?: SourcedStatements;
  /** The fiscal years on file that are not among those. */
  earlierYears?: Statements;
  earnings?: EarningsContext;
  /** Its past market values and multiples. They change no grade. */
  valuation?: Valuation;
  sources: Source[];
}

export interface Macro {
  asOf: IsoDate;
  indicators: Indicators;
  dates: IndicatorDates;
  gaps?: MissingInput[];
  sources: Source[];
}

/** Where an answer came from, and what its reader must be told. */
export interface Origin {
  provider: string;
  /** From the starter table, and so not live. */
  builtIn?: boolean;
  /** An outage left no whole answer from the preferred provider: this is from the next one, unfinished or out of date. */
  fallback?: boolean;
  warnings: string[];
}

export interface Reading {
  snapshot: Snapshot;
  macro: Macro;
  origin: Origin;
}

export interface Universe {
  asOf: IsoDate;
  snapshots: readonly Snapshot[];
  macro: Macro;
  origin: Origin;
  /** Changes whenever any of the above does. */
  version: string;
  /** How many assets were screened. It is set only where a prefilter ruled some out, so `snapshots` holds the rest. */
  lookedAt?: number;
  /** The ids of assets that could not be read this time. */
  skipped?: string[];
  /** Says how `snapshots` were chosen, where a search with conditions went by the market table. */
  coverage?: string;
  /** How many assets pass on bulk figures, where those answer every condition. */
  bulkMatches?: number;
}

/** Describes a search, so that a provider that cannot fetch every asset can skip the hopeless ones. */
export interface Prefilter {
  /** A cache key, equal for searches that rule out the same assets. */
  key: string;
  regions: readonly string[];
  /** The best score that an asset with these figures could reach; 0 if it is out of bounds. */
  ceiling(indicators: Indicators): (figures: Figures) => number;
  /** A ceiling under this rules out A+. */
  threshold: number;
}

/** Which dates a read is of. */
interface Period {
  /** Use only what was public by this date. Without it, the latest. */
  asOf?: IsoDate;
  /** Leave out closes after this date, which may still be moving. All other data is the latest. */
  closedBy?: IsoDate;
  /** Asks for at least ten years of prices, where a source has them. */
  span?: 'long';
}

/** How to fetch: how fresh, how urgently, and who is waiting. It never changes what is asked for. */
export interface FetchOptions {
  /** Use only what needs no fetching. */
  cachedOnly?: boolean;
  /** Fetch anew, however fresh the cache is. It is for checks of the vendors. */
  uncached?: boolean;
  /** Cached data up to this age will do, even where it would normally be fetched again. */
  maxAgeMs?: number;
  /** A report has been filed, so the filer's statements are fetched again unless they were stored at this time or later. */
  statementsAfter?: number;
  /** True when no user is waiting, so these requests queue behind those of commands. */
  background?: boolean;
  /** True for background work that only keeps the cache warm. It asks for as little as it can, and after all else. */
  idle?: boolean;
  /** The priority of its requests, where it is not simply a user's or that of bulk work in the background. */
  urgency?: Urgency;
  signal?: AbortSignal;
  progress?: (text: string) => void;
}

export type ReadOptions = Period & FetchOptions;

/** What only the read of a whole market takes. */
export interface SearchOptions extends Period, FetchOptions {
  prefilter?: Prefilter;
  /** A search that may be slow calls this once, with a function that gives what it has read so far. */
  follow?: (soFar: () => Universe | undefined) => void;
}

/** An asset as it was known on past dates. */
export interface Timeline {
  prices: Prices;
  /** The day it joined the provider's list. */
  inUniverseFrom?: IsoDate;
  at(date: IsoDate): Reading | undefined;
}

export interface Prices {
  /** Adjusted daily closes. */
  closes: Series;
  /** Adjusted for splits alone, and so in today's shares. It is absent, like `payouts`, where a source has none. */
  tradedCloses?: Series;
  splits?: readonly Split[];
  /** The cash really paid on each of today's shares, by the first day that they traded without it. */
  payouts?: readonly { day: number; amount: number }[];
  /** What nothing explains in the closes, oldest first. */
  doubts?: readonly PriceDoubt[];
  currency: string;
}

export interface CheckOptions {
  /** Also ask for every symbol in the built-in lists. */
  everySymbol?: boolean;
  /** Also make the calls that spend much of a scarce allowance. */
  everyCall?: boolean;
}

/**
 * A source of market data. A method returns nothing where the provider does not cover the asset, and throws a
 * UserError with the code `unavailable` where it is down. In both cases the next provider is asked.
 */
export interface Provider {
  readonly name: string;
  /** The assets that the query names exactly, by symbol, ISIN or name. */
  find(query: SymbolQuery): Promise<Asset[]>;
  /** Assets that are like the query, best first. It must answer at once, since it serves autocomplete. */
  suggest(query: SymbolQuery): Promise<Suggestion[]>;
  /** The assets that it can list without the network. They tell names from other words in what people type. */
  directory?(): Promise<Directory>;
  read(asset: Asset, options: ReadOptions): Promise<Reading | undefined>;
  universe(type: AssetType, options: SearchOptions): Promise<Universe | undefined>;
  /** Only a provider that cannot read every asset has this. The table of any other is its universe. */
  table?(type: AssetType, options: TableOptions): Promise<MarketTable | undefined>;
  macro(options: ReadOptions): Promise<{ macro: Macro; origin: Origin } | undefined>;
  prices(asset: Asset, options: ReadOptions): Promise<Prices | undefined>;
  /** The latest prices that it has. It leaves out what it lacks, and an outage is among the warnings. */
  quotes?(symbols: readonly string[], options: ReadOptions): Promise<Quotes>;
  intraday?(symbol: string, options: ReadOptions): Promise<Credited<Intraday> | undefined>;
  indicatorCloses?(indicator: QuotedIndicator, options: ReadOptions): Promise<Credited<Prices> | undefined>;
  timeline?(asset: Asset, options: ReadOptions): Promise<Timeline | undefined>;
  /** A fund's holdings and sectors. */
  composition?(asset: Asset, options: ReadOptions): Promise<Credited<Composition> | undefined>;
  company?(asset: Asset, options: ReadOptions): Promise<Credited<CompanyInfo> | undefined>;
  /** Newest first, as are headlines. */
  filings?(asset: Asset, options: ReadOptions): Promise<Credited<{ filings: Filing[] }> | undefined>;
  headlines?(asset: Asset, options: ReadOptions): Promise<Credited<{ headlines: Headline[] }> | undefined>;
  /** Tries the provider, for `aplus doctor`. */
  check(options?: CheckOptions): Promise<Diagnostic[]>;
  /** Daily closes of the S&P 500. */
  index?(): Promise<Series | undefined>;
  /** The same with dividends reinvested. */
  totalReturnIndex?(options: ReadOptions): Promise<Series | undefined>;
  /** Units of `currency` that one USD buys. */
  exchangeRate(currency: string, options: ReadOptions): Promise<number | undefined>;
}
