import type { Services } from '../../core/services.ts';
import { reading } from '../../input/values.ts';
import { memoized } from '../../lib/collections.ts';
import { UserError } from '../../lib/errors.ts';
import { listed, quoted, tidy } from '../../lib/format.ts';
import { LIMITS } from '../../lib/limits.ts';
import { splitAssets } from '../../market/asset-list.ts';
import { plainName } from '../../market/directory.ts';
import type { Lexicon } from '../../market/lexicon.ts';
import type { Market } from '../../market/market.ts';
import { parseSymbol, withoutLabels } from '../../market/symbols.ts';
import { mapSideBySide, pause } from '../../runtime/event-loop.ts';
import { changeHoldings, type Holding, holdingsOf, keyOf, labelOf } from './holdings.ts';
import { quantityOf, readLot } from './lot-text.ts';

interface Sale {
  name: string;
  /** Without one, the whole holding goes. */
  quantity?: number;
}

export interface Removal {
  /** Each with the quantity that was taken out. */
  holdings: Holding[];
  notes: string[];
}

/** A comma between two digits belongs to a number, and the one in "Nike, Inc." to a name. */
const BETWEEN_SALES = /[;\n]|(?<!\d),(?! (?:inc|ltd|corp)\b)|,(?!\d| (?:inc|ltd|corp)\b)/i;

/** Worked out once for each holding, since a list of hundreds of names is held against every one. */
const spellingsOf = memoized(({ asset, symbol, isin, name }: Holding) => {
  const texts = [asset?.id, asset?.symbol, asset?.name, symbol, isin, name].flatMap((text) => text || []);
  return { upper: texts.map((text) => text.toUpperCase()), plain: texts.map((text) => plainName(text) || text) };
});

function holdingsNamed(holdings: readonly Holding[], input: string, lexicon: Lexicon): Holding[] {
  const [upper, plain] = [input.toUpperCase(), plainName(input)];
  const direct = holdings.filter((holding) => {
    const own = spellingsOf(holding);
    return own.upper.includes(upper) || own.plain.includes(plain);
  });
  if (direct.length > 0 || input.length > LIMITS.symbolCharacters) return direct;
  const { symbol, isTicker } = parseSymbol(input);
  const bySymbol = holdings.filter((holding) => labelOf(holding) === symbol);
  const known = isTicker ? undefined : lexicon.withName(input.replace(/ (?:shares?|stock)$/i, ''));
  return bySymbol.length > 0 || !known ? bySymbol : holdings.filter(({ asset }) => asset?.id === known.id);
}

/** A name that ends in a number, such as Phillips 66, is tried whole before the number is taken for a quantity. */
async function salesIn(text: string, holdings: readonly Holding[], market: Market): Promise<Sale[]> {
  const lexicon = await market.lexicon();
  const isHeld = (name: string): boolean => holdingsNamed(holdings, name, lexicon).length > 0;
  const whole = text.replace(/^["“](.*)["”]$/, (all, inside: string) => (/["“”]/.test(inside) ? all : inside));
  if (isHeld(whole)) return [{ name: whole }];
  const { symbol, quantity } = readLot(text.replace(/["“”]/g, ''));
  if (symbol && quantity && isHeld(symbol)) {
    if (isHeld(quantity))
      throw new UserError(
        `${quantity} could be a quantity or your holding. Put a comma before it, or write quantity=.`,
      );
    return [{ name: symbol, quantity: reading('quantity', () => quantityOf(quantity)) }];
  }
  const names = await splitAssets(text, market, { most: LIMITS.portfolioHoldings });
  if (!quantity || names.every(isHeld)) return names.map((name) => ({ name }));
  if (names.filter(isHeld).length > 1)
    throw new UserError('With quantities, put commas between the holdings, as in AAPL 5, MSFT 2.');
  return [{ name: symbol ?? text }];
}

async function sell(
  holdings: readonly Holding[],
  sales: readonly Sale[],
  lexicon: Lexicon,
): Promise<Map<Holding, number>> {
  const sold = new Map<Holding, number>();
  for (const { name, quantity } of sales) {
    await pause();
    const [holding, ...others] = holdingsNamed(holdings, name, lexicon);
    if (!holding) throw new UserError(`${quoted(name)} is not in your portfolio, so nothing was removed.`, 'not_found');
    if (others.length > 0) {
      const keys = listed([holding, ...others].map(keyOf), 'or');
      throw new UserError(`${quoted(name)} could be ${keys}. Name one of those.`);
    }
    const total = quantity === undefined ? holding.quantity : tidy((sold.get(holding) ?? 0) + quantity);
    if (total > holding.quantity)
      throw new UserError(`You hold ${holding.quantity} ${labelOf(holding)}, not ${total}, so nothing was removed.`);
    sold.set(holding, total);
  }
  return sold;
}

/** A difference has no more decimals than its terms, which takes the noise out of 1000.1 - 1000. */
function rest({ quantity }: Holding, sold: number): number {
  const decimals = 11 - Math.floor(Math.log10(quantity));
  return Number((quantity - sold).toFixed(Math.min(100, Math.max(0, decimals))));
}

/** Removes all that `text` names, or nothing. A quantity, in the text or apart, sells a part and keeps its unit cost. */
export async function removeHoldings(
  services: Services,
  user: string,
  text: string,
  quantity?: number,
): Promise<Removal> {
  const { market } = services;
  const [held, lexicon] = await Promise.all([holdingsOf(services, user), market.lexicon()]);
  const parts = withoutLabels(text)
    .split(BETWEEN_SALES)
    .flatMap((part) => part.trim() || []);
  let sales = (await mapSideBySide(parts, (part) => salesIn(part, held, market))).flat();
  if (sales.length === 0) throw new UserError('Name a holding, as in /portfolio remove AAPL.');
  if (quantity !== undefined) {
    if (sales.length > 1) throw new UserError('quantity goes with one holding. For several, write AAPL 5, MSFT 2.');
    if (sales[0]?.quantity !== undefined) throw new UserError('quantity is given twice.');
    sales = sales.map(({ name }) => ({ name, quantity }));
  }

  let sold = new Map<Holding, number>();
  await changeHoldings(services, user, async (before) => {
    sold = await sell(before, sales, lexicon);
    return before.flatMap((holding) => {
      const part = sold.get(holding);
      const left = part === undefined ? holding.quantity : rest(holding, part);
      return left > 0 && part !== holding.quantity ? { ...holding, quantity: left } : [];
    });
  });
  return {
    holdings: [...sold].map(([holding, part]) => ({ ...holding, quantity: part })),
    notes: [...sold]
      .filter(([holding, part]) => part < holding.quantity)
      .map(
        ([holding, part]) =>
          `You had ${holding.quantity} ${labelOf(holding)}, and now have ${rest(holding, part)}${holding.cost ? ' at the same average cost' : ''}.`,
      ),
  };
}
