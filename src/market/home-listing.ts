import { countryOf } from '../input/countries.ts';
import { ignoreUserError } from '../lib/errors.ts';
import { traitsOf } from '../scoring/registry.ts';
import { plainName } from './directory.ts';
import { stockNames } from './facts.ts';
import type { Resolved } from './market.ts';
import type { Asset } from './provider.ts';
import type { SymbolQuery } from './symbols.ts';

/** With no prefix, `$` or suffix. */
const BARE_TICKER = /^\s*[a-z\d&]{1,12}\s*$/i;

/** Many exchanges list a receipt or a tracker of a large US company under its ticker, and few who type it mean that. */
function goesFirst(usual: Asset, local: Asset, typed: string): boolean {
  if (traitsOf(usual.type).onChain || usual.symbol !== typed) return true;
  const [word = ''] = plainName(usual.name).split(' ');
  return stockNames().has(usual.symbol) && plainName(local.name).split(' ').includes(word);
}

/** What a ticker means to someone in `country`: BA is BAE Systems in the UK. The other meaning stays among `others`. */
export async function findFromHome(
  typed: string,
  query: SymbolQuery,
  country: string | undefined,
  find: (query: SymbolQuery) => Promise<Resolved | undefined>,
): Promise<Resolved | undefined> {
  const suffix = countryOf(country)?.suffix;
  if (!suffix || !BARE_TICKER.test(typed) || query.isin || traitsOf(query.type).onChain) return find(query);
  const symbol = query.symbol + suffix;
  const [usual, local] = await Promise.allSettled([
    find(query),
    find({ text: symbol, symbol, type: query.type, isTicker: true, namesListing: () => true }),
  ]);
  // In an outage, the ticker must not come to mean another company.
  if (local.status === 'rejected') throw local.reason;
  const home = local.value?.asset.symbol.endsWith(suffix) ? local.value.asset : undefined;
  if (usual.status === 'rejected' && !home) throw usual.reason;
  const found = usual.status === 'fulfilled' ? usual.value : ignoreUserError(usual.reason);
  if (!home || home.id === found?.asset.id) return found;
  if (found && goesFirst(found.asset, home, query.symbol)) return { ...found, others: [home, ...found.others] };
  return { asset: home, others: found ? [found.asset, ...found.others] : [] };
}
