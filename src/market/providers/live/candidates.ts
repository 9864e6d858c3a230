import { daysBetween } from '../../../lib/dates.ts';
import type { AssetType, Figures } from '../../../scoring/asset-type.ts';
import { ratio } from '../../../scoring/statistics.ts';
import { shippedCoins } from '../../facts.ts';
import type { Asset, Prefilter } from '../../provider.ts';
import type { Coin, Quote } from '../../vendors/vendor.ts';
import type { CoinPairs } from './coin-pairs.ts';
import { coinAsset, listingAsset } from './find.ts';
import type { Lists } from './lists.ts';
import type { Found, VendorChain } from './vendor-chain.ts';

/** An asset as the bulk data describes it. Its figures are optimistic, so that no A+ asset is ruled out. */
export interface Candidate {
  asset: Asset;
  figures: Figures;
  quote?: Found<Quote>;
  coin?: Found<Coin>;
}

interface CandidateList {
  lookedAt: number;
  candidates: Candidate[];
  /** Symbols in our own lists that no vendor knows. */
  dead: string[];
}

/** One run of the funnel. */
export interface Search {
  type: AssetType;
  prefilter: Prefilter;
  vendors: VendorChain;
  lists: Lists;
  pairs: CoinPairs;
}

/** Whether an asset with these figures could still be A+. */
type Promising = (figures: Figures) => boolean;

/** A margin for noise, added to each trend on top of the dividend yield, which quotes leave out. */
const TREND_SLACK = 0.02;
const ASSUMED_YIELD = 0.06;

async function fromQuote({ vendors, lists }: Search, quote: Found<Quote>, known: Figures): Promise<Candidate> {
  const {
    region,
    price,
    average50,
    average200,
    yearReturn,
    dividendYield = ASSUMED_YIELD,
    fee,
    firstTrade,
    type,
  } = quote.value;
  const asset = await listingAsset(vendors, lists, quote.value);
  const lifted = (value: number | undefined, base: number): number | undefined =>
    value === undefined ? undefined : value - base + dividendYield + TREND_SLACK;
  const figures = {
    ...known,
    region,
    [type === 'etf' ? 'aum' : 'market_cap']: asset.size,
    // Our list's fee rules nothing out, since the fund's profile may give a lower one.
    expense_ratio: fee,
    price_earnings: quote.value.priceEarnings,
    dividend_yield: quote.value.dividendYield,
    // A fund can be older than its listing, so its age only rules out the very young.
    history_years: type === 'etf' && firstTrade ? daysBetween(firstTrade, vendors.date) / 365.25 + 3 : undefined,
    price_vs_200d: lifted(ratio(price, average200), 1),
    ma50_vs_200d: lifted(ratio(average50, average200), 1),
    return_12m: lifted(yearReturn, 0),
  };
  return { asset, figures, quote };
}

/** `wanted` holds what is known of each symbol; `ours` are those that come from our lists. */
async function quoted(
  search: Search,
  wanted: ReadonlyMap<string, Figures>,
  ours: readonly string[],
): Promise<Omit<CandidateList, 'lookedAt'>> {
  const quotes = await search.vendors.first((vendor, policy) => vendor.quotes?.([...wanted.keys()].sort(), policy));
  const candidates: Candidate[] = [];
  for (const [symbol, known] of wanted) {
    const value = quotes?.value.get(symbol);
    if (quotes && value?.type === search.type.name)
      candidates.push(await fromQuote(search, { value, credit: quotes.credit }, known));
  }
  return { candidates, dead: ours.filter((symbol) => wanted.has(symbol) && !quotes?.value.has(symbol)) };
}

async function stocks(search: Search, promising: Promising): Promise<CandidateList> {
  const {
    vendors,
    lists,
    prefilter: { regions },
  } = search;
  const filers = regions.includes('US')
    ? ((await vendors.optional((vendor, policy) => vendor.filers?.(policy), 'listing'))?.value ?? [])
    : [];
  const known = new Map<string, Figures>(filers.map(({ symbol, figures }) => [symbol, figures]));
  const ours = [...lists.stocks.values()]
    .filter(({ symbol, region }) => regions.includes(region) && !known.has(symbol))
    .map(({ symbol }) => symbol);
  for (const symbol of ours) known.set(symbol, {});
  const wanted = new Map([...known].filter(([, figures]) => promising(figures)));
  return { lookedAt: known.size, ...(await quoted(search, wanted, ours)) };
}

async function funds(search: Search): Promise<CandidateList> {
  const {
    vendors,
    lists,
    prefilter: { regions },
  } = search;
  const wanted = new Map<string, Figures>();
  const ucits = [...lists.ucits.values()].filter(({ region }) => regions.includes(region));
  if (regions.includes('US')) {
    const directory = (await vendors.optional((vendor, policy) => vendor.funds?.(policy), 'listing'))?.value;
    for (const symbol of directory?.map((fund) => fund.symbol) ?? lists.benchmarks.keys())
      wanted.set(symbol, { ucits: false });
  }
  for (const { symbol, figures } of ucits) wanted.set(symbol, figures);
  const { candidates, dead } = await quoted(
    search,
    wanted,
    ucits.map(({ symbol }) => symbol),
  );
  // Many new and tiny US funds are quoted with neither fee nor size, and a fund without those has no firm grade.
  const stated = ({ asset, figures }: Candidate): boolean =>
    lists.ucits.has(asset.symbol) ||
    lists.benchmarks.has(asset.symbol) ||
    figures.aum !== undefined ||
    figures.expense_ratio !== undefined;
  return { lookedAt: wanted.size, candidates: candidates.filter(stated), dead };
}

async function coins({ vendors }: Search): Promise<CandidateList> {
  const { value: all = [], credit = '' } = (await vendors.first((vendor, policy) => vendor.coins?.(policy))) ?? {};
  const candidates = all.map((coin): Candidate => {
    const asset = coinAsset(coin, all);
    const kind = shippedCoins().get(coin.ref)?.kind;
    // One day's volume says little about the month's median, so it is not used.
    return {
      asset,
      coin: { value: coin, credit },
      figures: { kind, market_cap: coin.marketCap ?? 0, circulating_share: coin.circulatingShare },
    };
  });
  return { lookedAt: all.length, candidates, dead: [] };
}

/** How many of a built-in list's first symbols a head start looks at. One request quotes them all. */
const WELL_KNOWN = 100;

async function wellKnown(search: Search, listed: [string, Figures][]): Promise<CandidateList> {
  const wanted = new Map(listed.slice(0, WELL_KNOWN));
  return { lookedAt: wanted.size, ...(await quoted(search, wanted, [])) };
}

function wellKnownStocks(search: Search): Promise<CandidateList> {
  const listed = [...search.lists.stocks.values()].filter(({ region }) => search.prefilter.regions.includes(region));
  return wellKnown(
    search,
    listed.map(({ symbol }) => [symbol, {}]),
  );
}

function wellKnownFunds(search: Search): Promise<CandidateList> {
  const { ucits, benchmarks } = search.lists;
  const american = [...benchmarks.keys()].filter((symbol) => !ucits.has(symbol));
  return wellKnown(search, [
    ...american.map((symbol): [string, Figures] => [symbol, { ucits: false }]),
    ...[...ucits.values()].map(({ symbol, figures }): [string, Figures] => [symbol, figures]),
  ]);
}

export type ListCandidates = (search: Search, promising: Promising) => Promise<CandidateList>;

/** Short lists that need no bulk data, for the types whose market is slow to list. */
export const HEAD_START_LISTS: Readonly<Record<string, ListCandidates>> = {
  stock: wellKnownStocks,
  etf: wellKnownFunds,
};

export const CANDIDATE_LISTS: Readonly<Record<string, ListCandidates>> = {
  stock: stocks,
  etf: funds,
  crypto: coins,
};
