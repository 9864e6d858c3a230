import { ignoreUserError } from '../../lib/errors.ts';
import type { Market } from '../../market/market.ts';
import type { FundQuote, ReadOptions } from '../../market/provider.ts';
import { traitsOf } from '../../scoring/registry.ts';
import type { Holding } from './holdings.ts';

/** For a holding that no provider lists. Nasdaq gives mutual funds five letters that end in X. */
export const isMutualFund = ({ symbol = '', type }: Pick<Holding, 'symbol' | 'type'>): boolean =>
  !traitsOf(type).onChain && /^[A-Z]{4}X$/.test(symbol);

/** An outage counts as no quote, since the holding can still be valued from its file or its cost. */
export async function fundQuoteOf(
  market: Market,
  { symbol, isin, type }: Pick<Holding, 'symbol' | 'isin' | 'type'>,
  options: ReadOptions,
): Promise<FundQuote | undefined> {
  // Beside a foreign ISIN, a ticker could be that of some US fund.
  const code = isin && !isin.startsWith('US') ? isin : (symbol ?? isin);
  return code && !traitsOf(type).onChain
    ? market.fundQuote(code.toUpperCase(), options).catch(ignoreUserError)
    : undefined;
}
