import { shippedCoins } from '../../../market/facts.ts';
import { builtInDirectory } from '../../../market/lexicon.ts';
import { isIsin } from '../../../market/symbols.ts';
import { traitsOf } from '../../../scoring/registry.ts';
import { CURRENCIES } from './columns.ts';

export const TICKER = /^[A-Z][A-Z\d]{0,5}([./ -][A-Z]{1,3})?$/i;
/** Only the shape is checked, so a mistyped ISIN is kept and shows as unresolved. */
export const ISIN = /\b[A-Z]{2}[A-Z\d]{9}\d\b/;
export const CUSIP = /^\d{3}[A-Z\d]{5}\d$/;
export const CURRENCY = new RegExp(`^(${CURRENCIES})$`, 'i');

/** The US ISIN of a share's or a fund's CUSIP. A bond's has letters in its issue number, and gets none. */
export function isinOfCusip(cusip: string): string | undefined {
  if (!/^\d{3}[A-Z\d]{3}\d{3}$/.test(cusip)) return undefined;
  return [...'0123456789'].map((digit) => `US${cusip}${digit}`).find(isIsin);
}

export const builtInTypes = (symbol: string): string[] =>
  builtInDirectory()
    .withCode(symbol.toUpperCase())
    .map(({ type }) => type);

/** Coins that stand for a dollar. */
export const DOLLAR_COIN = /^(USDT|USDC|BUSD|FDUSD|TUSD|DAI)$/i;
let coinSymbols: ReadonlySet<string> | undefined;

export function isKnownCoin(symbol: string): boolean {
  coinSymbols ??= new Set([...[...shippedCoins().values()].map((coin) => coin.symbol), 'ETH2']);
  return (
    coinSymbols.has(symbol.toUpperCase()) ||
    DOLLAR_COIN.test(symbol) ||
    builtInTypes(symbol).some((type) => traitsOf(type).onChain)
  );
}

/** Kraken writes Bitcoin as XXBT, the euro as ZEUR, and a staked coin with a suffix, as in DOT.S or DOT28.S. */
export function coinCode(code: string): string {
  const bare = code
    .toUpperCase()
    .replace(/(\d\d)?\.(S|M|F|B|P|HOLD)$/, '')
    .replace(/^X(XBT|ETH|LTC|XRP|XLM|XMR|ZEC|ETC|XDG|REP|MLN)$|^Z(USD|EUR|GBP|CAD|AUD|JPY)$/, '$1$2');
  return bare === 'XBT' ? 'BTC' : bare === 'XDG' ? 'DOGE' : bare;
}

const QUOTES = `${CURRENCIES}|FDUSD|USDT|USDC|BUSD|DAI|BTC|XBT|ETH|BNB`;
const SPLIT_PAIR = new RegExp(`^([A-Z\\d.]{1,10})[-/_](${QUOTES}|GBX)$`, 'i');
const KRAKEN_PAIR = /^(X[A-Z]{3})([XZ][A-Z]{3})$/;
const JOINED_PAIR = new RegExp(`^([A-Z\\d]{2,10}?)(${QUOTES})$`, 'i');

/** Takes apart `ETH/BTC` and, in a column of pairs, `ETHBTC`. */
export function pairIn(code: string, mayBeJoined: boolean): { base: string; quote: string } | undefined {
  const [, base, quote] =
    SPLIT_PAIR.exec(code) ?? (mayBeJoined ? (KRAKEN_PAIR.exec(code) ?? JOINED_PAIR.exec(code)) : undefined) ?? [];
  return base && quote ? { base, quote: coinCode(quote) } : undefined;
}
