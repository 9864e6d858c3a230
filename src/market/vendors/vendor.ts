import type { IsoDate } from '../../lib/dates.ts';
import type { Figures } from '../../scoring/asset-type.ts';
import type { Series } from '../../scoring/series.ts';
import type { Statements } from '../../scoring/statements.ts';
import type { CompanyInfo, Composition } from '../composition.ts';
import type { Filing, Headline } from '../events.ts';
import type { FetchPolicy } from '../http/fetch-policy.ts';
import type { Payout, Split } from '../prices/evidence.ts';
import type { Intraday } from '../quotes.ts';
import type { SecurityKind } from '../securities.ts';

// Symbols here are always ours (`BRK.B`, `NESN.SW`), and each vendor's module converts them. Ratios are fractions. A
// currency is a major unit: pence have become pounds. A method returns nothing for what its vendor does not have, and
// throws an `unavailable` UserError when the vendor is down.

/** Whether a profile is that of a company or of a fund. These words are part of cache keys. */
export type ProfileKind = 'stock' | 'etf';

/** `pre` and `post` are the hours of trading before and after the regular session. */
export type MarketState = 'pre' | 'open' | 'post' | 'closed';

export interface Quote {
  symbol: string;
  name: string;
  /** An asset type's name, or `other`; `kind` then says what it is, in the plural: "futures". */
  type: string;
  kind?: string;
  /** For a `stock` that is not a company's common shares. */
  security?: SecurityKind;
  /** `US`, `EU` (with the UK and Norway), `CH` or `other`. */
  region?: string;
  currency?: string;
  price?: number;
  date?: IsoDate;
  /** When `price` was traded, in milliseconds since 1970. It is a price of the regular session. */
  time?: number;
  /** The exchange's, such as `America/New_York`. */
  timeZone?: string;
  /** How late the exchange's prices reach the vendor. */
  delayMinutes?: number;
  marketState?: MarketState;
  /** The price against the close before it, as a fraction. Nothing has checked it for a missed split. */
  change?: number;
  previousClose?: number;
  dayHigh?: number;
  dayLow?: number;
  /** The extremes of trading in 52 weeks, not adjusted for dividends. */
  yearHigh?: number;
  yearLow?: number;
  priceToBook?: number;
  /** It is never before `date`. */
  nextEarnings?: { date: IsoDate; estimated: boolean };
  /** A company's market cap, or a fund's assets, in `currency`. */
  size?: number;
  /** Shares outstanding, of this class alone. */
  shares?: number;
  priceEarnings?: number;
  dividendYield?: number;
  fee?: number;
  firstTrade?: IsoDate;
  /** From closes that are not adjusted for dividends. All three are left out where they may hold a missed split. */
  average50?: number;
  average200?: number;
  yearReturn?: number;
  /** The 200-day average as the vendor gave it, which may show a split that its closes lack. */
  statedAverage?: number;
}

/** What a search by name says of a listing. */
export type Match = Pick<Quote, 'symbol' | 'name' | 'type' | 'kind' | 'security' | 'region'>;

export interface History {
  /** Daily, adjusted by the vendor and not yet checked, dated in the exchange's own time. The last may still be moving. */
  closes: Series;
  /** The same closes adjusted for splits alone, and so as they traded, in today's shares. */
  tradedCloses?: Series;
  /** Daily value traded, in `currency`. */
  tradedValues?: Series;
  /** Units traded each day. */
  volumes?: Series;
  splits?: readonly Split[];
  /** As the vendor reports them, unchecked. */
  payouts?: readonly Payout[];
  /** 100 where the exchange quotes in pence or cents. The prices here are in `currency` all the same. */
  minorUnits?: number;
  /** The latest trade, which the vendor keeps apart from its closes. */
  latest?: { day: number; price: number };
  marketCaps?: Series;
  currency: string;
  name?: string;
  firstTrade?: IsoDate;
}

export interface Profile {
  /** By metric name. A stock: `sector`, `industry`, `price_earnings`, `dividend_yield`. A fund: `expense_ratio`, `top10_weight`, `holds`, `focus`, `structure`, `ucits`. */
  figures: Figures;
  /** A company's market cap, or a fund's assets. */
  size?: { amount: number; currency: string };
  inception?: IsoDate;
}

export interface Coin {
  /** The vendor's id for the coin. */
  ref: string;
  symbol: string;
  name: string;
  /** In USD, as are the next two. */
  price?: number;
  marketCap?: number;
  volume?: number;
  circulatingShare?: number;
  /** The change in price over the hours or days up to now, as a fraction. */
  changes?: Partial<Record<'1d' | '1w' | '1m' | '1y', number>>;
}

export interface CoinDetails extends Coin {
  kind: 'coin' | 'meme' | 'stablecoin' | 'wrapped' | 'tracker';
  genesis?: IsoDate;
  /** The earliest day on which it is known to have had a price. */
  tradedBy?: IsoDate;
  commits?: number;
}

/** One filer's figures from bulk data, as favourable as that data allows. They rule assets out, and never grade one. */
export interface Filer {
  symbol: string;
  name: string;
  /** Some of `roe`, `lowest_roe`, `revenue_growth`, `profit_margin`, `debt_to_equity`, `negative_equity`. */
  figures: Figures;
  /** Its values in the bulk data, which order a search. */
  statements?: Statements;
}

/** A company's common shares on a US exchange. Amounts are in USD. */
export interface ListedStock {
  symbol: string;
  name: string;
  price?: number;
  /** On the day, as a fraction. Nothing has checked it for a split. */
  change?: number;
  marketCap?: number;
  sector?: string;
  industry?: string;
}

/** One outside service. It has methods only for what it supplies, and the live provider asks vendors in order. */
export interface Vendor {
  /** The vendor's name in `DISCOVERY_DATA_PROVIDERS`. */
  name: string;
  /** The name that cards show among their sources. */
  credit: string;
  /** Its allowance is a few requests a day, so it fills gaps and is not asked for a second opinion. */
  scarce?: boolean;

  /** Any number of symbols, in as few requests as the vendor allows. Unknown ones are left out. */
  quotes?(symbols: readonly string[], policy: FetchPolicy): Promise<Map<string, Quote>>;
  /** The same, at most a minute old while a market is open, and by whatever endpoint answers. */
  currentQuotes?(symbols: readonly string[], policy: FetchPolicy): Promise<Map<string, Quote>>;
  intraday?(symbol: string, policy: FetchPolicy): Promise<Intraday | undefined>;
  /** One symbol, by whatever endpoint knows it. */
  lookUp?(symbol: string, policy: FetchPolicy): Promise<Quote | undefined>;
  /** By name or ISIN, best match first. */
  search?(text: string, policy: FetchPolicy): Promise<Match[]>;
  /** `recent` is at least four years, and `long` at least ten. A coin's symbol is `BTC-USD`; an index's is `^GSPC`. */
  history?(symbol: string, span: 'recent' | 'long', policy: FetchPolicy): Promise<History | undefined>;
  /** `debt` is total borrowings, short and long, without leases. It is 0 only on evidence that there are none. */
  statements?(symbol: string, policy: FetchPolicy): Promise<Statements | undefined>;
  profile?(symbol: string, kind: ProfileKind, policy: FetchPolicy): Promise<Profile | undefined>;
  /** A fund's present holdings and sectors. No grade needs this or the next, so only a view asks for them. */
  composition?(symbol: string, policy: FetchPolicy): Promise<Composition | undefined>;
  companyInfo?(symbol: string, policy: FetchPolicy): Promise<CompanyInfo | undefined>;
  /** The latest that matter, newest first, of the company with the number `cik`, or else of the owner of `symbol`. */
  filings?(symbol: string, cik: number | undefined, policy: FetchPolicy): Promise<Filing[] | undefined>;
  /** Only those that are about the symbol, newest first. */
  headlines?(symbol: string, policy: FetchPolicy): Promise<Headline[] | undefined>;
  /** Units of `currency` that one USD buys. */
  exchangeRate?(currency: string, policy: FetchPolicy): Promise<number | undefined>;
  /**
   * `vix`, `sp500`, `cpi`, `policy_rate`, `yield_2y`, `yield_10y` or `dollar_index`. Rates are in percent.
   * `recent` is at least 14 months, and `long`, the default, at least ten years.
   */
  series?(name: string, policy: FetchPolicy, span?: 'recent' | 'long'): Promise<Series | undefined>;

  /** The company with the number `cik`, under its present ticker. If it has none, or without `cik`, the owner of `symbol`. */
  company?(
    symbol: string,
    cik: number | undefined,
    policy: FetchPolicy,
  ): Promise<{ symbol: string; cik: number; name: string } | undefined>;
  /** Every company with a US ticker whose figures are in the bulk data. A `sample` has few figures, and costs little. */
  filers?(policy: FetchPolicy, extent?: 'sample'): Promise<Filer[]>;
  /** Every company on a US exchange, and when the list was fetched. */
  stocks?(policy: FetchPolicy): Promise<{ at: number; stocks: ListedStock[] }>;
  /** Every company with a US ticker, by name alone. */
  companies?(policy: FetchPolicy): Promise<readonly ListedStock[]>;
  /** Five years of daily closes for any number of symbols, in the unit that the exchange quotes, without dividends. */
  closes?(symbols: readonly string[], policy: FetchPolicy): Promise<Map<string, Series>>;
  /** Every ETF that trades in the US. */
  funds?(policy: FetchPolicy): Promise<{ symbol: string; name: string }[]>;

  /** The 250 largest, largest first. */
  coins?(policy: FetchPolicy): Promise<Coin[]>;
  /** Largest first. */
  searchCoins?(text: string, policy: FetchPolicy): Promise<Coin[]>;
  coin?(ref: string, policy: FetchPolicy): Promise<CoinDetails | undefined>;
  /** Up to a year, with `tradedValues` and `marketCaps`. A close is dated by the UTC day that it ends. */
  coinHistory?(ref: string, policy: FetchPolicy): Promise<History | undefined>;
}

/**
 * Once a company's newest report is this old, another vendor may have a newer one, and a grade would use that. It is a
 * quarter, and the 90 days that a small company has for its annual report.
 */
export const OVERDUE_DAYS = 185;
