import { type IsoDate, toDay } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import type { Figures } from '../../scoring/asset-type.ts';
import { annualVolatility, MIN_CLOSES } from '../../scoring/indicators.ts';
import { lastValue, type Series, seriesOf } from '../../scoring/series.ts';
import { coinFacts, factsOfCoin, shippedCoins } from '../facts.ts';
import type { RawData } from '../measure.ts';
import type { Found, Suppliers, VendorChain } from '../providers/live/vendor-chain.ts';
import type { Entry, Listing } from '../table/row.ts';
import { movesLikeTracker } from '../trackers.ts';
import type { Coin, CoinDetails } from '../vendors/vendor.ts';
import { coinOrigin, loadCoinHistory } from './crypto-prices.ts';
import { coinAsset, findCrypto } from './crypto-search.ts';
import type { AssetLoader } from './loader.ts';
import { ageInYears, recentVolume, until } from './measures.ts';
import type { AssetSource } from './source.ts';

/** The age at which every ramp gives full points under the default criteria. */
const MATURE_YEARS = 6;

async function list({ vendors }: Suppliers): Promise<Listing> {
  const { value: all = [], credit = '' } = (await vendors.first((vendor, policy) => vendor.coins?.(policy))) ?? {};
  const entries = all.map((coin): Entry => {
    const { '1d': dayChange, ...returns } = coin.changes ?? {};
    const kind = shippedCoins().get(coin.ref)?.kind;
    // One day's volume says little about the month's median, so it is not used.
    const figures = { kind, market_cap: coin.marketCap ?? 0, circulating_share: coin.circulatingShare };
    const price = coin.price === undefined ? undefined : { value: coin.price, currency: 'USD', date: vendors.date };
    return {
      asset: coinAsset(coin, all),
      figures,
      bounds: figures,
      price,
      dayChange,
      returns,
      coin: { value: coin, credit },
    };
  });
  return { entries, covers: `the ${all.length} largest coins` };
}

/**
 * All that is stated about a coin. `listed` is its entry among the largest coins. With that and its shipped facts, no
 * request is needed, and details that happen to be cached add the commit count.
 */
async function loadCoinDetails(
  vendors: VendorChain,
  { ref, symbol, name }: Pick<Coin, 'ref' | 'symbol' | 'name'>,
  listed?: Found<Coin>,
): Promise<Found<CoinDetails> | undefined> {
  const shipped = shippedCoins().get(ref);
  const own = vendors.branch();
  const details =
    shipped && listed
      ? (await vendors.collect((vendor, policy) => vendor.coin?.(ref, policy), Boolean, true)).answers[0]
      : await own.optional((vendor, policy) => vendor.coin?.(ref, policy), 'facts');
  vendors.missing.push(...own.missing);
  // Only its details tell a stablecoin from a coin, unless it is shipped or was graded before.
  if (own.missing[0] && !shipped && !vendors.options.closedBy) throw new UserError(own.missing[0].cause, 'unavailable');
  // With no figures at all, another vendor's prices can still show a fall.
  const bare = own.missing.length > 0 ? { credit: 'Built-in coin list', value: { ref, symbol, name } } : undefined;
  const stated = listed ?? details ?? bare;
  if (!stated) return undefined;
  const facts = shipped && { kind: shipped.kind, genesis: shipped.launched, tradedBy: shipped.tradedBy };
  return { credit: stated.credit, value: { kind: 'coin', ...details?.value, ...stated.value, ...facts } };
}

/** The vendor's id of the coin, and its entry among the largest coins. */
async function identify({ asset, vendors, candidate }: AssetLoader): Promise<{ ref?: string; listed?: Found<Coin> }> {
  if (candidate?.coin) return { ref: candidate.coin.value.ref, listed: candidate.coin };
  const { id, symbol, type } = asset;
  const ref =
    asset.ref ?? (await findCrypto(vendors, { text: symbol, symbol, type })).find((coin) => coin.id === id)?.ref;
  const largest = await vendors.optional((vendor, policy) => vendor.coins?.(policy));
  const value = largest?.value.find((coin) => coin.ref === ref);
  return { ref, listed: largest && value && { ...largest, value } };
}

async function addCoin(loader: AssetLoader): Promise<void> {
  const { asset, type, vendors, span, pairs } = loader;
  const { ref, listed } = await identify(loader);
  const details = ref && (await loadCoinDetails(vendors, { ...asset, ref }, listed));
  if (!details) return;
  const coin = details.value;
  Object.assign(loader.identity, { ref, symbol: coin.symbol, name: coin.name });
  const figures = {
    kind: coin.kind,
    commits_4w: coin.commits,
    circulating_share: coin.circulatingShare,
    market_cap: coin.marketCap,
  };
  loader.state(figures, { name: details.credit, what: 'coin data' });
  if (type.refusal?.(figures)) {
    // A token that gets no grade still has today's price, for a portfolio that holds it.
    const closes = coin.price && !vendors.past ? seriesOf([[toDay(vendors.date), coin.price]]) : undefined;
    loader.history = closes && { credit: details.credit, value: { closes, currency: 'USD' } };
    return;
  }
  loader.history = await loadCoinHistory(vendors, coin, span, pairs);
  const history = loader.history?.value;
  // Today's market cap comes from the coin's details, so the series is needed only for past dates.
  Object.assign(loader.raw, {
    tradedValues: history?.tradedValues,
    marketCaps: vendors.past ? history?.marketCaps : undefined,
    ...coinOrigin(coin, history?.firstTrade),
  });
}

function coinFigures(raw: RawData, closes: Series, date: IsoDate): Figures {
  const facts = factsOfCoin(raw.asset);
  const stated = facts?.kind ?? raw.stated.kind ?? 'coin';
  const kind = stated === 'coin' && !facts && movesLikeTracker(closes) ? 'tracker' : stated;
  const years = ageInYears(raw, closes, date, MATURE_YEARS);
  return {
    kind,
    market_cap: lastValue(until(raw.marketCaps, date)),
    daily_volume: recentVolume(raw, date),
    age_months: years === undefined ? undefined : years * 12,
    institutional_adoption: facts?.adoptedFrom !== undefined && facts.adoptedFrom <= date,
    real_utility: facts?.usefulFrom ? facts.usefulFrom <= date : kind !== 'meme',
    // Coins trade every day, and their volatility shifts quickly, so it is measured over 90 days, not a year.
    volatility: closes.values.length < MIN_CLOSES ? undefined : annualVolatility(closes.values.subarray(-91), 365),
  };
}

export const crypto: AssetSource = {
  name: 'crypto',
  isServedBy: (vendor) => vendor.coins !== undefined,
  find: findCrypto,
  builtIn: coinFacts,
  list,
  columns: [],
  steps: [{ load: addCoin, gives: 'prices', lacks: ({ isKnown }) => !isKnown }],
  measure: (raw, closes, date) => ({ figures: coinFigures(raw, closes, date) }),
};
