import type { Services } from '../../core/services.ts';
import { reading } from '../../input/values.ts';
import { groupBy, memoized, unique } from '../../lib/collections.ts';
import { dateOf } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import { listed, quoted, tidy } from '../../lib/format.ts';
import { LIMITS } from '../../lib/limits.ts';
import { splitAssets } from '../../market/asset-list.ts';
import { plainName } from '../../market/directory.ts';
import type { Lexicon } from '../../market/lexicon.ts';
import type { Market } from '../../market/market.ts';
import { parseSymbol, withoutLabels } from '../../market/symbols.ts';
import { mapSideBySide, pause } from '../../runtime/event-loop.ts';
import { accountOf, divided, requireAccount } from './accounts.ts';
import { type Balance, changeContents, type Holding, keyOf, labelOf, merged, portfolioOf } from './holdings.ts';
import { quantityOf, readLot } from './lot-text.ts';
import { broughtUpToDate } from './splits.ts';

interface Sale {
  name: string;
  /** Without one, the whole holding goes. */
  quantity?: number;
}

export interface Removal {
  /** Each with the quantity that was taken out. */
  holdings: Holding[];
  cash?: Balance[];
  notes: string[];
  account?: string;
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

function theOneNamed(holdings: readonly Holding[], name: string, lexicon: Lexicon): Holding {
  const [holding, ...others] = holdingsNamed(holdings, name, lexicon);
  if (!holding) throw new UserError(`${quoted(name)} is not in your portfolio, so nothing was removed.`, 'not_found');
  if (others.length > 0)
    throw new UserError(
      `${quoted(name)} could be ${listed([holding, ...others].map(keyOf), 'or')}. Name one of those.`,
    );
  return holding;
}

/** A difference has no more decimals than its terms, which takes the noise out of 1000.1 - 1000. */
function rest({ quantity }: Holding, sold: number): number {
  const decimals = 11 - Math.floor(Math.log10(quantity));
  return Number((quantity - sold).toFixed(Math.min(100, Math.max(0, decimals))));
}

/** Takes a quantity in today's shares out of one asset's lots, oldest first. */
async function sellPart(
  { market, now }: Services,
  lots: readonly Holding[],
  quantity: number,
): Promise<{ left: Holding[]; sold: Holding; notes: string[] }> {
  const followed = await mapSideBySide(lots, (lot) => broughtUpToDate(market, lot, dateOf(now())));
  const [held] = merged(followed.map(({ holding }) => holding)) as [Holding];
  const [label, accounts] = [labelOf(held), unique(lots.map(accountOf))];
  if (accounts.length > 1)
    throw new UserError(`You hold ${label} in ${listed(accounts)}. Say which, as in account="${accounts[0]}".`);
  if (quantity > held.quantity)
    throw new UserError(`You hold ${held.quantity} ${label}, not ${quantity}, so nothing was removed.`);
  let owed = quantity;
  const left = followed.flatMap(({ holding }) => {
    const part = Math.min(owed, holding.quantity);
    owed = tidy(owed - part);
    return part < holding.quantity && rest(holding, part) > 0 ? { ...holding, quantity: rest(holding, part) } : [];
  });
  const cost = held.cost && lots.length === 1 ? ' at the same average cost' : '';
  const remains =
    left.length > 0 ? [`You had ${held.quantity} ${label}, and now have ${rest(held, quantity)}${cost}.`] : [];
  return { left, sold: { ...held, quantity }, notes: [...followed.flatMap(({ note }) => note ?? []), ...remains] };
}

export async function removeAccount(services: Services, user: string, typed: string): Promise<Removal> {
  let removal: Removal = { holdings: [], notes: [] };
  await changeContents(services, user, (before) => {
    const account = requireAccount(before, typed);
    const [gone, kept] = divided(before, account);
    removal = { holdings: merged(gone.holdings), cash: gone.cash, notes: [], account };
    return kept;
  });
  return removal;
}

/** Removes all that `text` names, or nothing. A quantity, in the text or apart, sells a part and keeps its unit cost. */
export async function removeHoldings(
  services: Services,
  user: string,
  text: string,
  { quantity, account: typed }: { quantity?: number; account?: string } = {},
): Promise<Removal> {
  const { market } = services;
  const [portfolio, lexicon] = await Promise.all([portfolioOf(services, user), market.lexicon()]);
  const account = typed && requireAccount(portfolio, typed);
  const held = merged(divided(portfolio, account)[0].holdings);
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

  let removal: Removal = { holdings: [], notes: [] };
  await changeContents(services, user, async (before) => {
    const [{ holdings: inside }] = divided(before, account);
    const totals = merged(inside);
    // The whole of a holding is an infinite quantity of it.
    const wanted = new Map<Holding, number>();
    for (const { name, quantity: part = Number.POSITIVE_INFINITY } of sales) {
      await pause();
      const holding = theOneNamed(totals, name, lexicon);
      wanted.set(holding, (wanted.get(holding) ?? 0) + part);
    }
    removal = { holdings: [], notes: [], account };
    const lotsOf = groupBy(inside, keyOf);
    const remaining = new Map<Holding, Holding[]>();
    for (const [holding, part] of wanted) {
      const lots = lotsOf.get(keyOf(holding)) ?? [];
      const { left, sold, notes } = Number.isFinite(part)
        ? await sellPart(services, lots, tidy(part))
        : { left: [], sold: holding, notes: [] };
      for (const lot of lots) remaining.set(lot, lot === lots[0] ? left : []);
      removal.holdings.push(sold);
      removal.notes.push(...notes);
    }
    return { holdings: before.holdings.flatMap((lot) => remaining.get(lot) ?? lot) };
  });
  return removal;
}
