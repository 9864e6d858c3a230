import { daysBetween } from '../../../lib/dates.ts';
import type { AssetType, Figures } from '../../../scoring/asset-type.ts';
import { ratio } from '../../../scoring/statistics.ts';
import type { CoinPairs } from '../../assets/crypto-prices.ts';
import type { AssetSource } from '../../assets/source.ts';
import type { Asset, Prefilter } from '../../provider.ts';
import { assetId } from '../../symbols.ts';
import type { Coin, Quote } from '../../vendors/vendor.ts';
import type { Lists } from './lists.ts';
import type { Found, VendorChain } from './vendor-chain.ts';

/** An asset as the bulk data describes it. Its figures are optimistic, so that no A+ asset is ruled out. */
export interface Candidate {
  asset: Asset;
  figures: Figures;
  quote?: Found<Quote>;
  coin?: Found<Coin>;
}

export interface CandidateList {
  lookedAt: number;
  candidates: Candidate[];
  /** Symbols in our own lists that no vendor knows. */
  dead: string[];
}

/** What a live read draws on. */
export interface Suppliers {
  vendors: VendorChain;
  lists: Lists;
  pairs: CoinPairs;
}

/** One run of the funnel. */
export interface Search extends Suppliers {
  type: AssetType;
  source: AssetSource;
  prefilter: Prefilter;
}

/** Whether an asset with these figures could still be A+. */
export type Promising = (figures: Figures) => boolean;

/** A margin for noise, added to each trend on top of the dividend yield, which quotes leave out. */
const TREND_SLACK = 0.02;
const ASSUMED_YIELD = 0.06;

export async function listingAsset(
  vendors: VendorChain,
  lists: Lists,
  { type, symbol, name, size, currency }: Quote,
): Promise<Asset> {
  return {
    id: assetId(type, symbol),
    type,
    symbol,
    name,
    isin: lists.ucits.get(symbol)?.isin,
    size: await vendors.inUsd(size, currency),
  };
}

async function fromQuote({ type, vendors, lists }: Search, quote: Found<Quote>, known: Figures): Promise<Candidate> {
  const {
    region,
    price,
    average50,
    average200,
    yearReturn,
    dividendYield = ASSUMED_YIELD,
    fee,
    firstTrade,
  } = quote.value;
  const asset = await listingAsset(vendors, lists, quote.value);
  const lifted = (value: number | undefined, base: number): number | undefined =>
    value === undefined ? undefined : value - base + dividendYield + TREND_SLACK;
  const figures = {
    ...known,
    region,
    [type.size]: asset.size,
    // Our list's fee rules nothing out, since the fund's profile may give a lower one.
    expense_ratio: fee,
    price_earnings: quote.value.priceEarnings,
    dividend_yield: quote.value.dividendYield,
    // A fund can be older than its listing, so its age only rules out the very young.
    history_years:
      'history_years' in type.metrics && firstTrade ? daysBetween(firstTrade, vendors.date) / 365.25 + 3 : undefined,
    price_vs_200d: lifted(ratio(price, average200), 1),
    ma50_vs_200d: lifted(ratio(average50, average200), 1),
    return_12m: lifted(yearReturn, 0),
  };
  return { asset, figures, quote };
}

/** `wanted` holds what is known of each symbol; `ours` are those that come from our lists. */
export async function quoted(
  search: Search,
  wanted: ReadonlyMap<string, Figures>,
  ours: readonly string[],
): Promise<Omit<CandidateList, 'lookedAt'>> {
  const quotes = await search.vendors.first((vendor, policy) => vendor.quotes?.([...wanted.keys()].sort(), policy));
  const candidates: Candidate[] = [];
  for (const [symbol, known] of wanted) {
    const quote = quotes?.value.get(symbol);
    const value = quote && search.source.claim?.(quote, search.lists);
    if (quotes && value) candidates.push(await fromQuote(search, { value, credit: quotes.credit }, known));
  }
  return { candidates, dead: ours.filter((symbol) => wanted.has(symbol) && !quotes?.value.has(symbol)) };
}
