import { UserError } from '../../lib/errors.ts';
import { traitsOf } from '../../scoring/registry.ts';
import { plainName, SHORTEST_NAME } from '../directory.ts';
import { coinFacts, shippedCoins } from '../facts.ts';
import { isOutage } from '../market.ts';
import type { Asset } from '../provider.ts';
import type { VendorChain } from '../providers/live/vendor-chain.ts';
import { assetId, type SymbolQuery } from '../symbols.ts';
import type { Coin } from '../vendors/vendor.ts';
import { hasCoinName, hasCoinPrice, isNumberedPair } from './crypto-prices.ts';
import type { TickerResult } from './source.ts';

const NUMBERED = /^[A-Z0-9]*[A-Z]\d{3,}$/;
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

async function findCoins(vendors: VendorChain, query: SymbolQuery): Promise<Asset[]> {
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
  const size =
    listing instanceof UserError || (isFamous && !traitsOf(listing?.type).hasStatements) ? 0 : (listing?.size ?? 0);
  if (!isBuiltIn || size >= LARGER_THAN_COIN[isFamous ? 'famous' : 'builtIn']) return [];
  return findCoins(vendors, query).catch((error: unknown) => {
    // The listing may be a mere namesake, such as the fund BTC for Bitcoin.
    if (isFamous || !isOutage(error)) throw error;
    return [];
  });
}

export async function findCrypto(vendors: VendorChain, query: SymbolQuery, ticker?: TickerResult): Promise<Asset[]> {
  if (!ticker) return findCoins(vendors, query);
  const fits = fitting(query);
  const isFamous = [...coinFacts()].some(([symbol, { name }]) => fits({ symbol, name }));
  if (ticker.status === 'fulfilled') return findRivalCoins(vendors, query, ticker.value, isFamous);
  // While listings cannot be looked up, any other coin may be a namesake of the stock that was meant.
  return isFamous && isOutage(ticker.reason) ? findCoins(vendors, query) : [];
}
