import { UserError } from '../../lib/errors.ts';
import { quoted } from '../../lib/format.ts';
import { symbolsByIsin } from '../../market/facts.ts';
import type { Market } from '../../market/market.ts';
import type { Asset } from '../../market/provider.ts';
import { yieldInOrder } from '../../runtime/event-loop.ts';
import { traitsOf } from '../../scoring/registry.ts';
import type { Holding } from './holdings.ts';
import { contradicts, couldName, hasForeignForm, NAMESAKE, namesOtherClass, undecorated } from './names.ts';

export interface Resolution {
  holding: Holding;
  /** Why it has no asset. */
  trouble?: string;
  /** What its owner should check: the ticker may be another company's. */
  doubt?: string;
}

/** Whether the holding's own price or cost is near the asset's price. Undefined where that cannot be told. */
export type PriceCheck = (holding: Holding, asset: Asset) => Promise<boolean | undefined>;

const UNKNOWN = 'no provider knows it';
/** The currencies that have one main exchange. */
const HOME_SUFFIXES: Readonly<Record<string, string>> = {
  GBP: '.L',
  CHF: '.SW',
  CAD: '.TO',
  AUD: '.AX',
  SEK: '.ST',
  NOK: '.OL',
  DKK: '.CO',
  PLN: '.WA',
  JPY: '.T',
  HKD: '.HK',
  INR: '.NS',
};
/** In these countries, a receipt for a fraction of a US share trades under that share's ticker and name. */
const RECEIPT_CURRENCIES: readonly string[] = ['CAD', 'ARS', 'BRL'];

async function lookUp(market: Market, text: string, holding: Holding): Promise<{ found: Asset[]; trouble?: string }> {
  try {
    // A file that says "fund" may mean either kind.
    const isFund = traitsOf(holding.type).hasHoldings;
    const { asset, others } = await market.resolve(text, isFund ? undefined : holding.type, { suggest: false });
    const found = [asset, ...others].filter(({ type }) =>
      isFund ? traitsOf(type).hasHoldings : !traitsOf(type).onChain || !(holding.isSecurity || holding.isin),
    );
    return found.length > 0 ? { found } : { found, trouble: UNKNOWN };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { found: [], trouble: error.code === 'not_found' ? UNKNOWN : error.message };
  }
}

const withAsset = ({ quotedIn, isSecurity, ...holding }: Holding, asset: Asset): Resolution => ({
  holding: { ...holding, asset },
});

async function byName(market: Market, holding: Holding, name: string): Promise<Resolution> {
  // In "Apple Inc. (AAPL)" the brackets hold a ticker only if its asset has that name.
  const [, words = '', ticker] = /^(.+) \(([A-Z.]{1,6})\)$/.exec(name) ?? [];
  const listed =
    ticker &&
    (await lookUp(market, ticker, holding)).found.find((each) => couldName(words, each) && !contradicts(words, each));
  if (listed) return withAsset(holding, listed);
  let { found, trouble } = await lookUp(market, name, holding);
  if (found.length === 0 && undecorated(name) !== name)
    ({ found, trouble } = await lookUp(market, undecorated(name), holding));
  const fitting = found.filter((each) => !contradicts(name, each) && !namesOtherClass(name, each));
  const asset = fitting.find((each) => each.name.toLowerCase() === name.toLowerCase()) ?? fitting[0];
  return asset ? withAsset(holding, asset) : { holding, trouble: trouble ?? `${found[0]?.name} is another security` };
}

/** A broker's ticker is its exchange's own, so beside an ISIN it serves only where the row agrees with what it finds. */
async function byIsin(market: Market, holding: Holding, isin: string): Promise<Resolution> {
  const { symbol, name, quotedIn } = holding;
  const { found, trouble } = await lookUp(market, isin, holding);
  if (found[0]) return withAsset(holding, found[0]);
  const hasSuffix = /\.\w/.test(symbol ?? '');
  const inUs = isin.startsWith('US');
  if (!symbol || !(inUs || hasSuffix || (quotedIn === 'USD' && name))) return { holding, trouble };
  const asset = (await lookUp(market, symbol, holding)).found.find((each) => {
    if (each.isin && each.isin !== isin && !hasSuffix) return false;
    const agrees = name ? couldName(name, each) && !contradicts(name, each) : undefined;
    return hasSuffix || (inUs ? agrees || (quotedIn ?? 'USD') === 'USD' : agrees && traitsOf(each.type).hasStatements);
  });
  return asset ? withAsset(holding, asset) : { holding, trouble };
}

/** Of the assets that share a symbol, the one that the row names. Other words than a coin's name mean the security. */
function likeliest(found: readonly Asset[], name: string | undefined): Asset | undefined {
  if (!name || name.toUpperCase() === found[0]?.symbol) return found[0];
  const securities = found.filter(({ type }) => !traitsOf(type).onChain);
  const named = found.filter((each) => couldName(name, each));
  return (
    found.find((each) => each.name.toLowerCase() === name.toLowerCase()) ??
    named.find(({ type }) => !traitsOf(type).onChain) ??
    (/\b(etf|trust|tr|fund|inc|corp)\b/i.test(name) ? undefined : named[0]) ??
    securities[0] ??
    found[0]
  );
}

const isHouseholdTicker = (symbol: string): boolean =>
  symbol.length > 3 && [...symbolsByIsin().values()].includes(symbol);

/**
 * A ticker with no suffix finds the US listing, which may be another company's: DTE is Deutsche Telekom in Frankfurt and
 * DTE Energy in New York. The row's name, currency and price tell which.
 */
async function bySymbol(market: Market, holding: Holding, symbol: string, check?: PriceCheck): Promise<Resolution> {
  // A name in another script can neither agree nor conflict.
  const name = /[a-z\d]/i.test(holding.name ?? '') ? holding.name : undefined;
  const { found, trouble } = await lookUp(market, symbol, holding);
  const asset = likeliest(found, name);
  const currency = holding.quotedIn ?? holding.cost?.currency;
  const isAbroad = (currency ?? 'USD') !== 'USD';
  const written = asset ? withAsset(holding, asset) : { holding, trouble };
  const isUsListing = !asset || (!traitsOf(asset.type).onChain && asset.symbol === symbol.toUpperCase());
  if (!/^\w+$/.test(symbol) || !isUsListing || traitsOf(holding.type).onChain || !(name || isAbroad)) return written;
  const agrees =
    asset && name !== undefined && couldName(name, asset) && (currency === 'USD' || !contradicts(name, asset));
  if (agrees && (!isAbroad || (holding.type && name === asset.name))) return written;

  const named = name
    ? (await lookUp(market, undecorated(name), holding)).found.filter((each) => !contradicts(name, each))
    : [];
  const isNamed = named.some(({ id }) => id === asset?.id);
  const abroad = isNamed ? undefined : named.find((each) => each.symbol.startsWith(`${symbol.toUpperCase()}.`));
  if (abroad) return withAsset(holding, abroad);
  // Where receipts trade, a name proves nothing, and only a like price does.
  const hasReceipts = RECEIPT_CURRENCIES.includes(currency ?? '');
  if (asset && (agrees || isNamed) && (!hasReceipts || (await check?.(holding, asset)))) return written;

  const suffix = HOME_SUFFIXES[currency ?? ''];
  const [home] = suffix ? (await lookUp(market, symbol + suffix, holding)).found : [];
  if (home && (name ? couldName(name, home) : !asset)) return withAsset(holding, home);
  if (!asset) return written;

  const says = name && !agrees ? `says ${quoted(name)}` : `is in ${currency}`;
  const clash = `that ticker is ${asset.name}, but the row ${says}`;
  const doubt = `Check ${symbol}: ${clash}. For a listing outside the US, give its ISIN or its suffix, such as ${suffix ?? '.DE'}.`;
  // A dollar price, or a description that is no company's name, is too little to rule out the US listing.
  const isRemark =
    name !== undefined &&
    !hasForeignForm(name) &&
    (traitsOf(asset.type).hasHoldings || / \p{Ll}{4}|^\p{Ll}/u.test(name));
  if (!isAbroad && (currency === 'USD' || isRemark)) return { ...written, doubt };
  if (!name && !hasReceipts && isHouseholdTicker(asset.symbol)) return written;
  const mayBePriced = name ? holding.price && !hasForeignForm(name) && !agrees : !home;
  if (mayBePriced && (await check?.(holding, asset))) return { ...written, doubt };
  return { holding, trouble: clash, doubt: `${doubt} For the US one, write NYSE:${symbol}.` };
}

/** The holding with its asset, or why it has none. Only an import checks prices, so a later move changes nothing. */
export async function resolveHolding(market: Market, holding: Holding, check?: PriceCheck): Promise<Resolution> {
  if (holding.asset) return { holding };
  await yieldInOrder();
  const { symbol, isin, name = '' } = holding;
  if (name.startsWith(NAMESAKE)) return { holding, trouble: 'its price showed that the ticker is another asset' };
  if (isin) return byIsin(market, holding, isin);
  return symbol ? bySymbol(market, holding, symbol, check) : byName(market, holding, name);
}
