import { UserError } from '../../../lib/errors.ts';
import { plainName } from '../../directory.ts';
import { coinFacts } from '../../facts.ts';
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
    const fitting = coins.filter((coin) => isNumberedPair(coin, pair));
    return (
      fitting.find((coin) => hasCoinName(coin, quote.name)) ?? fitting.find((coin) => hasCoinPrice(coin, quote.price))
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

export async function findCoins(vendors: VendorChain, query: SymbolQuery): Promise<Asset[]> {
  const name = plainName(query.text);
  const fits = (coin: Coin): boolean =>
    query.ref
      ? coin.ref === query.ref
      : coin.symbol === query.symbol || (name.length >= SHORTEST_NAME && plainName(coin.name) === name);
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

export async function findLive(vendors: VendorChain, lists: Lists, query: SymbolQuery): Promise<Asset[]> {
  const [quote, coins] = await Promise.allSettled([
    query.type === 'crypto' || query.ref ? undefined : findQuote(vendors, lists, query),
    (query.type ?? 'crypto') === 'crypto' && !query.isin ? findCoins(vendors, query) : [],
  ]);
  // If the stock or the coin lookup is down, the other's match may be a namesake, such as the fund BTC for Bitcoin.
  const knownCoin = [...coinFacts()].some(
    ([symbol, { name }]) => symbol === query.symbol || plainName(name) === plainName(query.text),
  );
  if (
    coins.status === 'rejected' &&
    (!isOutage(coins.reason) || knownCoin || quote.status === 'rejected' || !quote.value)
  )
    throw quote.status === 'rejected' && !knownCoin ? quote.reason : coins.reason;
  const found = coins.status === 'fulfilled' ? coins.value : [];
  if (quote.status === 'rejected') {
    if (!isOutage(quote.reason) || !knownCoin || found.length === 0) throw quote.reason;
    return found;
  }
  const listing = quote.value;
  if (listing?.type === 'other' && found.length === 0)
    throw new UserError(`${listing.symbol}: ${listing.kind ?? 'such listings'} are not graded.`, 'not_graded');
  const graded =
    listing && (listing.type === 'stock' || listing.type === 'etf') && (query.type ?? listing.type) === listing.type;
  return graded ? [await listingAsset(vendors, lists, listing), ...found] : found;
}
