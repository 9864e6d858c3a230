import { UserError } from '../../../lib/errors.ts';
import { traitsOf } from '../../../scoring/registry.ts';
import { ASSET_SOURCES } from '../../assets/index.ts';
import type { TickerResult } from '../../assets/source.ts';
import { plainName, SHORTEST_NAME } from '../../directory.ts';
import type { Asset } from '../../provider.ts';
import { vendorSpelling } from '../../securities.ts';
import type { SymbolQuery } from '../../symbols.ts';
import { assetId } from '../../symbols.ts';
import type { Match, Quote } from '../../vendors/vendor.ts';
import type { Lists } from './lists.ts';
import type { VendorChain } from './vendor-chain.ts';

const TICKER = /^[A-Z0-9][A-Z0-9.&-]{0,14}$/;

const claimed = <Q extends Match>(quote: Q, lists: Lists): Q | undefined =>
  ASSET_SOURCES.flatMap(({ claim }) => claim?.(quote, lists) ?? [])[0];

async function findQuote(vendors: VendorChain, lists: Lists, query: SymbolQuery): Promise<Quote | undefined> {
  const lookUp = async (symbol: string): Promise<Quote | undefined> =>
    (await vendors.first((vendor, policy) => vendor.lookUp?.(symbol, policy)))?.value;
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
  const meant = matches
    .flatMap((match) => claimed(match, lists) ?? [])
    .find(
      (match) =>
        (query.type ?? match.type) === match.type &&
        (query.isin ||
          plainName(match.name) === name ||
          (traitsOf(match.type).hasStatements && name.length > 5 && plainName(match.name).startsWith(`${name} `))),
    );
  return meant && lookUp(meant.symbol);
}

/** An asset with a ticker, or the reason why what is listed under this symbol gets no grade. */
async function findTicker(
  vendors: VendorChain,
  lists: Lists,
  query: SymbolQuery,
): Promise<Asset | UserError | undefined> {
  const quote = await findQuote(vendors, lists, query);
  const own = quote && claimed(quote, lists);
  if (own) return (query.type ?? own.type) === own.type ? listingAsset(vendors, lists, own) : undefined;
  if (quote?.type !== 'other') return undefined;
  return new UserError(`${quote.symbol}: ${quote.kind ?? 'such listings'} are not graded.`, 'not_graded');
}

/** The ticker is looked up first, so that the types with a search of their own can tell whether it is worth a request. */
export async function findLive(vendors: VendorChain, lists: Lists, query: SymbolQuery): Promise<Asset[]> {
  const searching = ASSET_SOURCES.filter(({ name, find }) => find && (query.type ?? name) === name);
  const search = async (ticker?: TickerResult): Promise<Asset[]> =>
    (await Promise.all(searching.map(({ find }) => find?.(vendors, query, ticker) ?? []))).flat();
  if (query.ref || (query.type && searching.length > 0)) return search();
  const [ticker] = await Promise.allSettled([findTicker(vendors, lists, query)]);
  const others = query.isin ? [] : await search(ticker);
  if (ticker.status === 'fulfilled' && !(ticker.value instanceof UserError))
    return ticker.value ? [ticker.value, ...others] : others;
  if (others.length === 0) throw ticker.status === 'fulfilled' ? ticker.value : ticker.reason;
  return others;
}

async function listingAsset(
  vendors: VendorChain,
  lists: Lists,
  { type, symbol, name, size, currency }: Quote,
): Promise<Asset> {
  const isin = lists.ucits.get(symbol)?.isin;
  return { id: assetId(type, symbol), type, symbol, name, isin, size: await vendors.inUsd(size, currency) };
}
