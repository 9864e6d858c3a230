import { ignoreUserError } from '../../../lib/errors.ts';
import type { Market } from '../../../market/market.ts';
import type { Asset } from '../../../market/provider.ts';
import { mapSideBySide } from '../../../runtime/event-loop.ts';
import { traitsOf } from '../../../scoring/registry.ts';
import type { Holding } from '../holdings.ts';
import { type Resolution, resolveHolding } from '../resolve.ts';
import { builtInTypes, isKnownCoin } from './symbols.ts';

/** How far a file's price may be from today's, and its cost, for the two to be of the same listing. */
const PRICE_FACTOR = 1.5;
const COST_FACTOR = 2;
/** A price this far off is another asset's, unless the file is years old. */
const FAR_FACTOR = 3;

/** By what factor the holding's price, or else its cost, differs from the asset's price today. */
async function priceFactor(
  market: Market,
  { price, cost, quotedIn }: Holding,
  asset: Asset,
): Promise<number | undefined> {
  const given = price ?? cost;
  if (!given) return undefined;
  try {
    const today = (await market.read(asset, {})).snapshot.price;
    if (!today) return undefined;
    const [from, to] = await Promise.all(
      [given.currency ?? quotedIn ?? today.currency, today.currency].map((each) => market.exchangeRate(each, {})),
    );
    if (!from || !to) return undefined;
    const ratio = ((given.amount / from) * to) / today.value;
    return Math.max(ratio, 1 / ratio);
  } catch (error) {
    return ignoreUserError(error);
  }
}

export async function isPricedLike(market: Market, holding: Holding, asset: Asset): Promise<boolean | undefined> {
  const factor = await priceFactor(market, holding, asset);
  return factor === undefined ? undefined : factor <= (holding.price ? PRICE_FACTOR : COST_FACTOR);
}

/**
 * Checks each bare ticker that found a security against the rest of its file. Beside coins it may be a coin's, and
 * beside many unknown tickers it may be from another country's market.
 */
export function withSecondLook(
  market: Market,
  lots: readonly Holding[],
  resolutions: readonly Resolution[],
): Promise<Resolution[]> {
  const share = (test: (asset?: Asset) => boolean): number =>
    resolutions.filter(({ holding }) => test(holding.asset)).length / resolutions.length;
  const coins = share((asset) => traitsOf(asset?.type).onChain);
  const unknown = share((asset) => asset === undefined);
  return mapSideBySide([...resolutions.entries()], async ([i, resolution]): Promise<Resolution> => {
    const [lot, { asset }] = [lots[i], resolution.holding];
    if (!lot?.symbol || !asset || traitsOf(asset.type).onChain || (lot.name ?? lot.isin ?? lot.type)) return resolution;
    const { symbol, price, isSecurity } = lot;
    const mayBeCoin = coins > 0 && !isSecurity;
    if (!/^\w+$/.test(symbol) || !(mayBeCoin || unknown >= 0.5)) return resolution;
    const factor = price && (await priceFactor(market, lot, asset));
    if (factor && factor <= FAR_FACTOR) return resolution;
    if (factor && mayBeCoin && (isKnownCoin(symbol) || coins >= 0.5)) {
      const coin = await resolveHolding(market, { ...lot, type: 'crypto' });
      return { ...coin, doubt: `${symbol} was read as a coin, since its price is far from that of ${asset.name}.` };
    }
    const readAs = `Check ${symbol}: it was read as ${asset.name}`;
    if (factor)
      return {
        ...resolution,
        doubt: `${readAs}, whose price is far from the file's. For a listing outside the US, give its ISIN or its suffix.`,
      };
    const isLikelyCoin = mayBeCoin && (isKnownCoin(symbol) || (coins > 0.7 && builtInTypes(symbol).length === 0));
    return isLikelyCoin ? { ...resolution, doubt: `${readAs}. For the coin, write crypto:${symbol}.` } : resolution;
  });
}
