import { fromDay, type IsoDate, toDay } from '../../lib/dates.ts';
import { ignoreUserError } from '../../lib/errors.ts';
import { listed, tidy } from '../../lib/format.ts';
import { toDigits } from '../../lib/rounding.ts';
import type { Market } from '../../market/market.ts';
import { type Split, sizeOf } from '../../market/prices/evidence.ts';
import type { Prices } from '../../market/provider.ts';
import { FRESH_PRICE_DAYS } from '../../market/returns.ts';
import { traitsOf } from '../../scoring/registry.ts';
import { indexAt, lastDay } from '../../scoring/series.ts';
import { splitSince } from '../alerts/conditions/splits.ts';
import { accountOf } from './accounts.ts';
import { type Holding, labelOf } from './holdings.ts';

/** A holding in today's shares. */
export interface Followed {
  holding: Holding;
  /** Tells the member of a split. */
  note?: string;
  /** The quantity may be out of date, so the holding keeps its own date. */
  doubt?: 'split' | 'outage';
}

/** No release kept a portfolio before this, so a holding with no date was entered later. */
const EARLIEST_ENTRY = '2026-01-01';
/** Over the years, dividends alone can restate a folder's adjusted closes by less. */
const LEAST_UNBOOKED = 1.5;
/** A price within this factor of a close is one of the same shares. */
const SAME_SHARES = 1.2;

/** Vendors book a spin-off as a split with odd terms, such as 1,281 for 1,000, though it changes no quantity. */
function termsOf(ratio: number): string | undefined {
  const size = sizeOf(ratio);
  const few = [1, 2, 3, 4, 5, 10, 20].find((each) => Math.abs(size * each - Math.round(size * each)) < 1e-4 * size);
  if (!few) return undefined;
  const many = Math.round(size * few);
  return ratio > 1 ? `${many} for ${few}` : `${few} for ${many}`;
}

const describe = (splits: readonly Split[]): string =>
  listed(splits.map(({ day, ratio }) => `${termsOf(ratio)} on ${fromDay(day)}`));

function scaled(holding: Holding, ratio: number): Holding {
  const each = (money: Holding['cost']): Holding['cost'] => money && { ...money, amount: tidy(money.amount / ratio) };
  return { ...holding, quantity: tidy(holding.quantity * ratio), cost: each(holding.cost), price: each(holding.price) };
}

const historyOf = async (market: Market, { asset }: Holding): Promise<Prices | undefined> =>
  asset && !traitsOf(asset.type).onChain ? market.prices(asset, {}) : undefined;

/** Applies the splits after the holding's date. Nothing is stored, so no split can be applied twice. */
export async function followSplits(market: Market, holding: Holding): Promise<Followed> {
  const history = await historyOf(market, holding).catch((error: unknown) => ignoreUserError(error) ?? null);
  if (!history) return { holding, doubt: history === null ? 'outage' : undefined };
  const { date, close, quantity, account } = holding;
  const symbol = labelOf(holding);
  const [first, last] = [toDay(date ?? EARLIEST_ENTRY), lastDay(history.closes) ?? 0];
  const splits = (history.splits ?? []).filter(({ day, ratio }) => day > first && day <= last && termsOf(ratio));
  const where = account ? ` in ${accountOf(holding)}` : '';
  if (!date) {
    if (splits.length === 0) return { holding };
    const after = scaled(
      holding,
      splits.reduce((all, { ratio }) => all * ratio, 1),
    ).quantity;
    const note = `${symbol} split ${describe(splits)}, and it is not known when you entered your ${quantity}${where}. If it was earlier, you have ${after}: import or enter it again.`;
    return { holding, note, doubt: 'split' };
  }
  const anchor = { date, close: history.splits ? undefined : close };
  const ratio = splitSince(anchor, { ...history, splits }) ?? 1;
  if (ratio === 1 || (!history.splits && (sizeOf(ratio) < LEAST_UNBOOKED - 1e-9 || !termsOf(ratio))))
    return { holding };
  const now = scaled(holding, ratio);
  const what = splits.length > 0 ? `split ${describe(splits)}` : `has prices restated for a split of ${termsOf(ratio)}`;
  const cost = now.cost ? ` at a cost of ${toDigits(now.cost.amount, 6)} each` : '';
  return { holding: now, note: `${symbol} ${what}, so your ${quantity}${where} count as ${now.quantity}${cost}.` };
}

/**
 * Gives a holding its date. A folder books no splits, so the close of that day is kept too: a later split restates it.
 * A stale close is kept only if the holding's own price shows that it is of the same shares.
 */
export async function dated(market: Market, holding: Holding, date: IsoDate): Promise<Holding> {
  const isFolder = market.providers[0]?.name === 'files';
  const history = isFolder ? await historyOf(market, holding).catch(ignoreUserError) : undefined;
  const closes = history?.tradedCloses ?? history?.closes;
  const at = closes ? indexAt(closes, toDay(date)) : -1;
  const [day, value] = [closes?.days[at], closes?.values[at]];
  const own = (holding.price ?? holding.cost)?.amount;
  const isUsable =
    day && value && (toDay(date) - day <= FRESH_PRICE_DAYS || (own && sizeOf(own / value) < SAME_SHARES));
  return { ...holding, date, close: isUsable ? { day, value } : undefined };
}

/** For an edit, which is in today's shares. */
export async function broughtUpToDate(market: Market, holding: Holding, today: IsoDate): Promise<Followed> {
  const followed = await followSplits(market, holding);
  return followed.doubt ? followed : { ...followed, holding: await dated(market, followed.holding, today) };
}
