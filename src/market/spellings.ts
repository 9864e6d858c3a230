import { findType, traitsOf } from '../scoring/registry.ts';
import { listingSymbol } from './exchanges.ts';
import { coinFacts, symbolsByIsin, ucitsIsins } from './facts.ts';
import { alsoKnownAs, builtInDirectory } from './lexicon.ts';
import type { Asset } from './provider.ts';
import { normalizeSymbol, type SymbolQuery } from './symbols.ts';
import { isEveryday } from './vocabulary.ts';

/** One thing to ask a provider for, and which of its answers count. */
interface Spelling {
  asked: SymbolQuery;
  accepts: (asset: Asset) => boolean;
}

const PAIR = /^([A-Z0-9]{3,10}?|[A-Z]{2}(?=USDT|USDC|[-/]))[-/]?(?:USDT|USDC|USD|EUR|GBP)$/;
/** Stablecoins whose symbols read like the pair of another coin. */
const NO_PAIR = /^(CRV|FRX|MIM|SOLO|STAR)USD$/;
const WITH_TYPE = /^(.+) (stock|shares?|coin|token|crypto|etf)$/i;

const bySymbol = (symbol: string, type?: string): Spelling => ({
  asked: { text: symbol, symbol, type },
  accepts: (asset) => asset.symbol === symbol && asset.type === (type ?? asset.type),
});

/** A fund has a ticker on each exchange, and a provider may list it under any of them or under its ISIN. */
function* listingsOf({ type, symbol }: Pick<Asset, 'type' | 'symbol'>): Generator<Spelling> {
  yield bySymbol(symbol, type);
  const isin = traitsOf(type).hasHoldings && ucitsIsins().get(symbol);
  if (isin) yield { asked: { text: isin, symbol: isin, isin }, accepts: (asset) => traitsOf(asset.type).hasHoldings };
}

function* fallbacksOf(query: SymbolQuery): Generator<Spelling> {
  const { text, symbol, type, isin } = query;
  const listed = isin && symbolsByIsin().get(isin);
  if (listed) yield { asked: { text: listed, symbol: listed }, accepts: (asset) => !traitsOf(asset.type).onChain };
  const fund = [...ucitsIsins().keys()].find((each) => each === symbol || each.startsWith(`${symbol}.`));
  if (fund && (!type || traitsOf(type).hasHoldings)) yield* listingsOf({ type: type ?? 'etf', symbol: fund });

  const coin = PAIR.exec(symbol)?.[1];
  // No type is asked for, since that would bring in small coins, of which one has almost any symbol.
  if (coin && (!type || traitsOf(type).onChain) && !coinFacts().has(symbol) && !NO_PAIR.test(symbol))
    yield {
      asked: { text: coin, symbol: coin },
      accepts: (asset) => traitsOf(asset.type).onChain && asset.symbol === coin,
    };

  const [known] = builtInDirectory().withName(text, type);
  if (known) yield* listingsOf(known);

  const [, name = '', word = ''] = WITH_TYPE.exec(text) ?? [];
  const said = findType(word)?.name;
  if (said && (type ?? said) === said && (name === name.toUpperCase() || !isEveryday(name)))
    yield* spellingsOf({ text: name, symbol: normalizeSymbol(name), type: said });
}

/** The ways to read what was typed, likeliest first. Each is worked out only if those before it found nothing. */
export function* spellingsOf(query: SymbolQuery): Generator<Spelling> {
  const symbol = normalizeSymbol(listingSymbol(query.symbol));
  if (symbol !== query.symbol && !traitsOf(query.type).onChain && !query.ref) {
    const asked = { text: symbol, symbol, type: query.type, namesListing: () => true };
    yield { asked, accepts: (asset) => asset.symbol === symbol && !traitsOf(asset.type).onChain };
  }
  const namesListing = (): boolean =>
    symbol !== query.symbol ||
    [alsoKnownAs(query.text), ...Array.from(fallbacksOf(query), ({ asked }) => asked)].some(
      (each) => each?.type && !traitsOf(each.type).onChain,
    );
  const asTyped: Spelling = { asked: { ...query, namesListing }, accepts: () => true };
  // COKE is a bottler's ticker, and "coke" is Coca-Cola.
  const tickerFirst = query.isTicker || query.ref !== undefined || /^[A-Z.]{1,6}$/.test(query.text);
  if (tickerFirst) yield asTyped;
  if (query.ref) return;
  const other = query.isTicker ? undefined : alsoKnownAs(query.text);
  if (other && (query.type ?? other.type) === other.type) yield* listingsOf(other);
  if (!tickerFirst) yield asTyped;
  yield* fallbacksOf(query);
}
