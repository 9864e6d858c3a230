import { fromDay, toDay } from '../../../lib/dates.ts';
import { tidy } from '../../../lib/format.ts';
import { toDigits } from '../../../lib/rounding.ts';
import type { Market } from '../../../market/market.ts';
import { sizeOf } from '../../../market/prices/evidence.ts';
import type { Asset } from '../../../market/provider.ts';
import { traitsOf } from '../../../scoring/registry.ts';
import type { Holding } from '../holdings.ts';
import { NAMESAKE } from '../names.ts';
import { type Resolution, resolveHolding } from '../resolve.ts';
import { Balance } from './history/replay.ts';
import type { Trade } from './positions.ts';
import { type Comparison, type PriceEvidence, priceEvidence } from './price-check.ts';
import { isKnownCoin } from './symbols.ts';

export interface Match extends Resolution {
  /** Whether the file's prices bear out the asset. It is absent where they cannot tell. */
  agrees?: boolean;
}

/** Nothing but its ticker says which asset it is. */
export const isBare = ({ symbol = '', name, isin, type }: Holding): boolean =>
  /^\w+$/.test(symbol) && !(name ?? isin ?? type);

/** The name keeps it from being matched later, also after an export. */
export const asNamesake = (lot: Holding, asset: Asset): Holding => ({ ...lot, name: `${NAMESAKE} ${asset.name}` });

function clashOf({ trade: { line, day }, ratio }: Comparison, { name }: Asset): string {
  if (Number.isNaN(ratio)) return `line ${line} is older than the listing of ${name}`;
  const close = day === undefined ? 'latest close' : `close on ${fromDay(day)}`;
  return `the price on line ${line} is ${toDigits(ratio, 2)} times ${name}'s ${close}`;
}

/** The holding in today's shares. It is absent where a row has no price to tell which side of a split it is on. */
function restated(holding: Holding, trades: readonly Trade[], evidence: PriceEvidence): Holding | undefined {
  const splits = new Map(evidence.comparisons.map(({ trade, split }) => [trade, split]));
  const balance = new Balance();
  for (const trade of trades) {
    const split = splits.get(trade);
    if (!split) return undefined;
    const cost = trade.cost && { ...trade.cost, amount: trade.cost.amount / split };
    if (balance.move({ kind: 'move', line: trade.line, asset: {}, units: trade.units * split, cost })) return undefined;
  }
  const { units: quantity, cost } = balance;
  const price = holding.price && { ...holding.price, amount: (holding.price.amount * holding.quantity) / quantity };
  const date = fromDay(evidence.day);
  return quantity > 0
    ? { ...holding, quantity, cost: cost && { ...cost, amount: tidy(cost.amount) }, price, date }
    : undefined;
}

/** Finds a lot's asset, and holds the file's prices against that asset's closes. */
export async function matchLot(market: Market, lot: Holding, line: number, history?: readonly Trade[]): Promise<Match> {
  const { symbol = '', quantity: units, price, cost, date, quotedIn } = lot;
  const trades = history ?? [{ line, units, price, cost, day: date ? toDay(date) : undefined }];
  const weigh = (asset: Asset, given = trades): Promise<PriceEvidence> => priceEvidence(market, asset, given, quotedIn);
  // A cost was paid on some unknown day, so it only helps to choose between assets.
  const hints = trades.map((trade) => (trade.price || history ? trade : { line, units, price: cost }));
  const fits = async (asset: Asset): Promise<boolean> =>
    (await weigh(asset, hints)).comparisons.some(
      ({ ratio, split = 1, isGuess }) => !isGuess && sizeOf(ratio / split) <= (price ? 1.5 : 2),
    );
  const found = await resolveHolding(market, lot, (_, asset) => fits(asset));
  const { asset } = found.holding;
  if (!asset) return found;
  const evidence = await weigh(asset);
  const { comparisons, unchecked } = evidence;
  const isCoin = traitsOf(asset.type).onChain;
  const odd = comparisons.find(({ split }) => split !== 1);
  const agrees = comparisons.some(({ split, isGuess }) => split && !isGuess);

  if (
    isBare(lot) &&
    !agrees &&
    !lot.isSecurity &&
    (isCoin || isKnownCoin(symbol)) &&
    hints.some((each) => each.price)
  ) {
    const twin = await resolveHolding(market, { ...lot, ...(isCoin ? { isSecurity: true } : { type: 'crypto' }) });
    const other = twin.holding.asset;
    if (other ? (await fits(other)) && !(await fits(asset)) : !isCoin && odd?.isImpossible) {
      const readAs = other?.name ?? 'a coin';
      return { ...twin, doubt: `${symbol} was read as ${readAs}, since its price is far from that of ${asset.name}.` };
    }
  }
  const check = `Check ${asset.symbol}:`;
  if (!odd) {
    const doubt =
      unchecked &&
      `${check} line ${unchecked.line} is older than the known prices of ${asset.name}, so a split or another owner of the ticker would not show.`;
    // Prices in today's shares show that every split so far is in the quantity.
    const isCurrent = date && agrees && !unchecked && toDay(date) < evidence.day;
    const holding = isCurrent ? { ...found.holding, date: fromDay(evidence.day) } : found.holding;
    return { holding, doubt: found.doubt ?? doubt, agrees: agrees || undefined };
  }
  const clash = clashOf(odd, asset);
  if (isBare(lot) && !isCoin && comparisons.every(({ isImpossible }) => isImpossible)) {
    const doubt = `${symbol} is not matched: ${clash}. Give its ISIN, its name or its exchange's suffix.`;
    return { holding: asNamesake(lot, asset), doubt, agrees: false };
  }
  // A fund's payouts can look like a split, and so can another company's price, or another day's.
  const isSure =
    !comparisons.some(({ isGuess }) => isGuess) ||
    (traitsOf(asset.type).hasStatements && !odd.trade.isDayUnsure && (agrees || !isBare(lot)));
  const holding = isSure ? restated(found.holding, trades, evidence) : undefined;
  if (!holding) return { ...found, doubt: `${check} ${clash}. It may have split since, or be another asset.` };
  const doubt = `${check} ${clash}, as after a split. Its ${units} units were taken to be ${holding.quantity} today.`;
  return { holding, doubt, agrees: true };
}
