import { UserError } from '../../../lib/errors.ts';
import { plainName } from '../../directory.ts';
import { coinFacts, shippedCoins } from '../../facts.ts';
import { isOutage } from '../../market.ts';
import type { Asset } from '../../provider.ts';
import { vendorSpelling } from '../../securities.ts';
import { assetId, type SymbolQuery } from '../../symbols.ts';
import type { Coin, Quote } from '../../vendors/vendor.ts';
import { hasCoinName, hasCoinPrice, isNumberedPair } from './coin-loader.ts';
import type { Lists } from './lists.ts';
import type { VendorChain } from './vendor-chain.ts';

const TICKER = /^[A-Z0-9][A-Z0-9.&-]{0,14}$/;
const NUMBERED = /^[A-Z0-9]*[A-Z]\d{3,}$/;
/** A word shorter than this is taken as a ticker, never as a name. */
const SHORTEST_NAME = 4;
/**
 * In USD, the size from which a company is taken to be larger than a coin with its symbol, while the coin's own size
 * is not at hand. The first is for the best-known coins, and the second for the other built-in ones.
 */
const LARGER_THAN_COIN = { famous: 10e9, builtIn: 1e9 };

/** `among` is sorted largest first. The largest coin with a symbol gets the plain id; others add the vendor's id. */
export function coinAsset({ ref, symbol, name, marketCap }: Coin, among: readonly Coin[]): Asset {
  const owns = (among.find((coin) => coin.symbol === symbol)?.ref ?? ref) === ref;
  return {
    id: assetId('crypto', owns ? symbol : `${symbol}@${ref}`),
    type: 'crypto',
    symbol,
    name,
    ref,
    size: marketCap,
  };
}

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

/** The coin behind one of Yahoo's numbered symbols, such as `UNI7083`. The number says nothing, so Yahoo is asked. */
async function findNumbered(vendors: VendorChain, symbol: string, largest: readonly Coin[]): Promise<Asset[]> {
  const pair = `${symbol}-USD`;
  const quote = (await vendors.first((vendor, policy) => vendor.lookUp?.(pair, policy)))?.value;
  if (quote?.type !== 'crypto') return [];
  const among = (coins: readonly Coin[]): Coin | undefined => {
    const paired = coins.filter((coin) => isNumberedPair(coin, pair));
    return (
      paired.find((coin) => hasCoinName(coin, quote.name)) ?? paired.find((coin) => hasCoinPrice(coin, quote.price))
    );
  };
  const name = quote.name.replace(/ USD$/, '');
  const searched = among(largest)
    ? undefined
    : await vendors.first((vendor, policy) => vendor.searchCoins?.(name, policy));
  const coins = [...largest, ...(searched?.value ?? [])];
  const coin = among(coins);
  return coin ? [coinAsset(coin, coins)] : [];
}

function fitting({
  text,
  symbol,
  ref,
}: SymbolQuery): (coin: { symbol: string; name: string; ref?: string }) => boolean {
  const name = plainName(text);
  return (coin) =>
    ref ? coin.ref === ref : coin.symbol === symbol || (name.length >= SHORTEST_NAME && plainName(coin.name) === name);
}

/** The fitting coins in the stored list of the largest, however old it is. Undefined if there is no such list. */
async function findStoredCoins(vendors: VendorChain, query: SymbolQuery): Promise<Asset[] | undefined> {
  const { answers } = await vendors.collect(
    (vendor, policy) => vendor.coins?.(policy),
    () => true,
    true,
  );
  const coins = answers[0]?.value;
  return coins?.filter(fitting(query)).map((coin) => coinAsset(coin, coins));
}

export async function findCoins(vendors: VendorChain, query: SymbolQuery): Promise<Asset[]> {
  const fits = fitting(query);
  let coins = (await vendors.first((vendor, policy) => vendor.coins?.(policy)))?.value ?? [];
  const isNumbered = !query.ref && NUMBERED.test(query.symbol) && !coins.some(fits);
  const numbered = isNumbered ? await findNumbered(vendors, query.symbol, coins) : [];
  if (numbered.length > 0) return numbered;
  // Nearly every word is some small coin's symbol, so those are searched only when a coin is asked for.
  if (query.type === 'crypto' && !coins.some(fits)) {
    coins = [
      ...coins,
      ...((await vendors.first((vendor, policy) => vendor.searchCoins?.(query.text, policy)))?.value ?? []),
    ];
  }
  return coins.filter(fits).map((coin) => coinAsset(coin, coins));
}

async function findQuote(vendors: VendorChain, lists: Lists, query: SymbolQuery): Promise<Quote | undefined> {
  const lookUp = async (symbol: string): Promise<Quote | undefined> => {
    const quote = (await vendors.first((vendor, policy) => vendor.lookUp?.(symbol, policy)))?.value;
    // An operator's list of funds is believed over a vendor that calls one an equity. That vendor's size is no fund's.
    return quote?.type === 'stock' && lists.ucits.has(symbol) ? { ...quote, type: 'etf', size: undefined } : quote;
  };
  const name = plainName(query.text);
  const listed = [...lists.ucits.values(), ...lists.stocks.values()].find((each) =>
    query.isin ? each.isin === query.isin : name.length >= SHORTEST_NAME && plainName(each.name) === name,
  );
  const symbol = vendorSpelling(query.symbol);
  const exact = !query.isin && TICKER.test(symbol) ? await lookUp(symbol) : undefined;
  if (exact ?? listed) return exact ?? (listed && lookUp(listed.symbol));
  if (name.length < SHORTEST_NAME) return undefined;
  const matches = (await vendors.first((vendor, policy) => vendor.search?.(query.text, policy)))?.value ?? [];
  // A search returns whatever is near. Only the name itself, or the start of a company's, is taken as meant.
  const meant = matches.find(
    (match) =>
      (query.type ? match.type === query.type : match.type === 'stock' || match.type === 'etf') &&
      (query.isin ||
        plainName(match.name) === name ||
        (match.type === 'stock' && name.length > 5 && plainName(match.name).startsWith(`${name} `))),
  );
  return meant && lookUp(meant.symbol);
}

/** A stock or fund, or the reason why what is listed under this symbol gets no grade. */
async function findListing(
  vendors: VendorChain,
  lists: Lists,
  query: SymbolQuery,
): Promise<Asset | UserError | undefined> {
  const quote = await findQuote(vendors, lists, query);
  if (quote?.type === 'other')
    return new UserError(`${quote.symbol}: ${quote.kind ?? 'such listings'} are not graded.`, 'not_graded');
  const isWanted = (quote?.type === 'stock' || quote?.type === 'etf') && (query.type ?? quote.type) === quote.type;
  return isWanted ? listingAsset(vendors, lists, quote) : undefined;
}

/**
 * The coins that compete with a listing for the query. Their vendor is asked only if its answer could change which
 * asset is meant, since it is often slow or refusing and a stock's card must not wait for it.
 */
async function findRivalCoins(
  vendors: VendorChain,
  query: SymbolQuery,
  listing: Asset | UserError | undefined,
  isFamous: boolean,
): Promise<Asset[]> {
  const isBuiltIn = isFamous || [...shippedCoins().values()].some(fitting(query));
  if (!listing && (isBuiltIn || !query.namesListing?.())) return findCoins(vendors, query);
  const stored = await findStoredCoins(vendors, query);
  if (stored) return stored;
  const size = listing instanceof UserError || (isFamous && listing?.type !== 'stock') ? 0 : (listing?.size ?? 0);
  if (!isBuiltIn || size >= LARGER_THAN_COIN[isFamous ? 'famous' : 'builtIn']) return [];
  return findCoins(vendors, query).catch((error: unknown) => {
    // The listing may be a mere namesake, such as the fund BTC for Bitcoin.
    if (isFamous || !isOutage(error)) throw error;
    return [];
  });
}

export async function findLive(vendors: VendorChain, lists: Lists, query: SymbolQuery): Promise<Asset[]> {
  if (query.type === 'crypto' || query.ref)
    return (query.type ?? 'crypto') === 'crypto' ? findCoins(vendors, query) : [];
  const mayBeCoin = !query.type && !query.isin;
  const isFamous = mayBeCoin && [...coinFacts()].some(([symbol, { name }]) => fitting(query)({ symbol, name }));
  let listing: Asset | UserError | undefined;
  try {
    listing = await findListing(vendors, lists, query);
  } catch (error) {
    // While listings cannot be looked up, any other coin may be a namesake of the stock that was meant.
    const coins = isFamous && isOutage(error) ? await findCoins(vendors, query) : [];
    if (coins.length === 0) throw error;
    return coins;
  }
  const coins = mayBeCoin ? await findRivalCoins(vendors, query, listing, isFamous) : [];
  if (!(listing instanceof UserError)) return listing ? [listing, ...coins] : coins;
  if (coins.length === 0) throw listing;
  return coins;
}
