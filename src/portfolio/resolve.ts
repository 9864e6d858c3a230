import { UserError } from '../lib/errors.ts';
import { quoted } from '../lib/format.ts';
import { plainName } from '../market/directory.ts';
import type { Market } from '../market/market.ts';
import type { Asset } from '../market/provider.ts';
import type { Holding } from './holdings.ts';

export interface Resolution {
  holding: Holding;
  /** Why it has no asset. */
  trouble?: string;
  /** What its owner should check: the ticker may be another company's. */
  doubt?: string;
}

async function lookUp(market: Market, text: string, type?: string): Promise<{ found: Asset[]; trouble?: string }> {
  try {
    const { asset, others } = await market.resolve(text, type);
    return { found: [asset, ...others] };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { found: [], trouble: error.code === 'not_found' ? 'no provider knows it' : error.message };
  }
}

async function asWritten(market: Market, holding: Holding): Promise<Resolution> {
  const { symbol, isin, name, type } = holding;
  let trouble: string | undefined;
  // A broker's ticker is its exchange's own, so beside a foreign ISIN it could be some other company's US ticker.
  const tickerServes = !isin || isin.startsWith('US') || /\.\w/.test(symbol ?? '');
  for (const text of [isin, tickerServes ? symbol : undefined, symbol || isin ? undefined : name]) {
    if (!text) continue;
    const { found, trouble: why } = await lookUp(market, text, type);
    const named = found.find((each) => each.name.toLowerCase() === name?.toLowerCase());
    // A statement that describes a row in other words than a coin's name means the security: BTC, the fund.
    const listed = name ? found.find((each) => each.type !== 'crypto') : undefined;
    if (found[0]) return { holding: { ...holding, asset: named ?? listed ?? found[0] } };
    trouble = why;
  }
  return { holding, trouble };
}

/** Brokers shorten names, so it is enough that one holds the start of the other. A bare ticker proves nothing. */
function couldName(text: string, asset: Asset): boolean {
  const [given = '', known = ''] = [text, asset.name].map((name) => plainName(name).replaceAll(' ', ''));
  return (
    [given, known].includes(asset.symbol.toLowerCase()) ||
    given.includes(known.slice(0, 4)) ||
    known.includes(given.slice(0, 4))
  );
}

/**
 * The holding with its asset, or why it has none. A ticker with no suffix finds the US listing, which may be another
 * company's: DTE is Deutsche Telekom in Frankfurt and DTE Energy in New York. The row's name and currency tell which.
 */
export async function resolveHolding(market: Market, holding: Holding): Promise<Resolution> {
  if (holding.asset) return { holding };
  const written = await asWritten(market, holding);
  const { asset } = written.holding;
  const { symbol = '', isin, name, type, cost } = holding;
  if (isin || !name || !/^\w+$/.test(symbol) || asset?.type === 'crypto') return written;
  const paidAbroad = (cost?.currency ?? 'USD') !== 'USD';
  const agrees = asset && couldName(name, asset);
  if (agrees && !paidAbroad) return written;

  const { found } = await lookUp(market, name, type);
  if (found.some(({ id }) => id === asset?.id)) return written;
  const abroad = found.find((each) => each.symbol.startsWith(`${symbol.toUpperCase()}.`));
  if (abroad) return { holding: { ...holding, asset: abroad } };
  if (!asset || agrees) return written;

  const clash = `that ticker is ${asset.name}, but the row says ${quoted(name)}`;
  const doubt = `Check ${symbol}: ${clash}. For a listing outside the US, give its ISIN or its suffix, such as .DE.`;
  return paidAbroad ? { holding, trouble: clash, doubt } : { ...written, doubt };
}
