import type { Services } from '../../core/services.ts';
import { toCsv } from '../../input/csv.ts';
import { unique } from '../../lib/collections.ts';
import { dateOf } from '../../lib/dates.ts';
import { ignoreUserError, UserError } from '../../lib/errors.ts';
import { listed } from '../../lib/format.ts';
import { mutualFundNames } from '../../market/facts.ts';
import { parseSymbol } from '../../market/symbols.ts';
import { mapSideBySide } from '../../runtime/event-loop.ts';
import { accountFor, accountOf, accountsIn, divided } from './accounts.ts';
import { type Balance, type Contents, changeContents, type Holding, isMutualFund, merged } from './holdings.ts';
import { type Change, changesBetween } from './import/changes.ts';
import type { Positions } from './import/positions.ts';
import { broughtUpToDate, dated } from './splits.ts';
import { ownCurrency as statedCurrency } from './valuation.ts';

/** A file that has been read and looked up. */
export interface FileContents extends Omit<Positions, 'positions'> {
  holdings: Holding[];
}

export interface Imported extends FileContents {
  /** The one that it went into, where the member named one. */
  account?: string;
  /** The others, which stay as they were. */
  otherAccounts: string[];
  /** How many holdings it took the place of. */
  replaced: number;
  changes: Change[];
}

/** Replaces one account, or with no name the whole portfolio. */
export async function storeImport(
  services: Services,
  user: string,
  read: FileContents,
  typed?: string,
): Promise<Imported> {
  const today = dateOf(services.now());
  const holdings = await mapSideBySide(read.holdings, (each) => dated(services.market, each, each.date ?? today));
  // Cash that names no currency is in that of the rest of its file, if there is just one.
  const currencies = unique(holdings.flatMap((each) => each.price?.currency ?? statedCurrency(each) ?? []));
  const cash = read.cash.map((each) => ({
    ...each,
    currency: each.currency ?? (currencies.length === 1 ? currencies[0] : undefined),
  }));
  let outcome: Imported = { ...read, otherAccounts: [], replaced: 0, changes: [] };
  await changeContents(services, user, (before) => {
    const account = typed === undefined ? undefined : accountFor(before, typed);
    const name = typed && accountOf({ account });
    const [gone, kept] = divided(before, name);
    const earlier = merged(gone.holdings);
    const changes = changesBetween(earlier, holdings);
    outcome = { ...read, cash, account: name, otherAccounts: accountsIn(kept), replaced: earlier.length, changes };
    return {
      holdings: [...kept.holdings, ...holdings.map((each) => ({ ...each, account }))],
      cash: [...kept.cash, ...cash.map((each) => ({ ...each, account }))],
    };
  });
  return outcome;
}

/** Sets an account's cash in one currency. Its bonds, and its cash in other currencies, stay. */
export async function setCash(
  services: Services,
  user: string,
  { amount, currency }: Required<Pick<Balance, 'amount' | 'currency'>>,
  { account: typed, ownCurrency }: { account?: string; ownCurrency: string },
): Promise<Pick<Imported, 'cash' | 'account'>> {
  let outcome: Pick<Imported, 'cash' | 'account'> = { cash: [] };
  await changeContents(services, user, (before) => {
    const account = accountFor(before, typed);
    const kept = before.cash.filter(
      (each) => each.account !== account || each.kind || (each.currency ?? ownCurrency) !== currency,
    );
    const cash = amount === 0 ? kept : [...kept, { label: 'Cash', amount, currency, account }];
    outcome = { cash };
    return { cash };
  });
  return outcome;
}

/** The currency of a cost that names none. It is unknown while the asset has no price. */
async function ownCurrency(
  { market }: Services,
  { asset, symbol }: Pick<Holding, 'asset' | 'symbol'>,
): Promise<string | undefined> {
  if (!asset) return isMutualFund({ symbol }) ? 'USD' : undefined;
  return (await market.read(asset, {}).catch(ignoreUserError))?.snapshot.price?.currency;
}

/** What was held before a lot was added, and whether the cost was lost in merging the two. */
function additionNotes(held: Holding, lot: Holding, total: Holding): string[] {
  const sum = `You had ${held.quantity}, and now have ${total.quantity}.`;
  const costs = [held, lot].flatMap(({ quantity, cost }) =>
    cost ? [`${quantity} at ${[cost.amount, cost.currency].filter(Boolean).join(' ')}`] : [],
  );
  if (total.cost || costs.length === 0) return [sum];
  const why = costs.length === 1 ? `only ${costs[0]} had one` : `${listed(costs)} are in different currencies`;
  return [
    sum,
    `The holding now has no average cost, since ${why}. To give it one, remove it and add all ${total.quantity} with a cost.`,
  ];
}

/** A mutual fund that no provider lists is held by its symbol alone. */
async function identify(
  { market }: Services,
  input: string,
  type: string | undefined,
  country: string | undefined,
): Promise<Pick<Holding, 'asset' | 'symbol'>> {
  try {
    return { asset: (await market.resolve(input, type, { country })).asset };
  } catch (error) {
    if (!(error instanceof UserError) || error.code !== 'not_found') throw error;
    const { text, symbol } = parseSymbol(input);
    // In lower case, an unknown word may as well be a mistyped name.
    if (isMutualFund({ symbol: mutualFundNames().has(symbol) ? symbol : text, type })) return { symbol };
    throw error;
  }
}

/** Returns the holding as it now stands, with what was there before. */
export async function addHolding(
  services: Services,
  user: string,
  input: string,
  { country, ...lot }: Pick<Holding, 'type' | 'quantity' | 'cost'> & { country?: string },
  typed?: string,
): Promise<Pick<Imported, 'holdings' | 'notes' | 'account'>> {
  const identity = await identify(services, input, lot.type, country);
  const { asset, symbol } = identity;
  const isSame = (holding: Holding): boolean =>
    holding.asset
      ? holding.asset.id === asset?.id
      : isMutualFund(identity) && holding.symbol === (asset?.symbol ?? symbol);
  const unquoted = `No provider quotes ${symbol}, so it is kept as a mutual fund at what you paid for it.`;
  const remarks = asset ? [] : [lot.cost ? unquoted : `No provider quotes ${symbol}. Without a cost, it has no value.`];
  const today = dateOf(services.now());
  let outcome: Pick<Imported, 'holdings' | 'notes' | 'account'> = { holdings: [], notes: [] };
  await changeContents(services, user, async (contents) => {
    const account = accountFor(contents, typed);
    const lots = contents.holdings.filter((each) => each.account === account && isSame(each));
    const followed = await mapSideBySide(lots, (each) =>
      broughtUpToDate(services.market, { ...identity, ...each }, today),
    );
    // A lot that may have missed a split stays apart, since one date must hold for the whole of a quantity.
    const joining = followed.flatMap(({ holding, doubt }) => (doubt ? [] : holding));
    const apart = followed.flatMap(({ holding, doubt }) => (doubt ? holding : []));
    const earlier = lots[0]?.cost;
    const own =
      earlier && lot.cost && earlier.currency !== lot.cost.currency ? await ownCurrency(services, identity) : undefined;
    const priced = (holding: Holding): Holding =>
      holding.cost ? { ...holding, cost: { ...holding.cost, currency: holding.cost.currency ?? own } } : holding;
    // A fund may be stored with no asset, or under its ISIN, and the new lot must still join it.
    const known = asset ? undefined : lots[0];
    const added = await dated(services.market, priced({ ...known, ...lot, ...identity, account }), today);
    const after = [...apart.map(priced), ...merged([...joining.map(priced), added])];
    const [[held], [total = added]] = [merged([...apart, ...joining].map(priced)), merged(after)];
    const splits = followed.flatMap(({ note }) => note ?? []);
    const notes = [...splits, ...(held ? additionNotes(held, added, total) : []), ...remarks];
    const hasOthers = accountsIn(contents).some((name) => name !== accountOf({ account }));
    outcome = { holdings: [total], notes, account: hasOthers ? accountOf({ account }) : account };
    const inPlace = contents.holdings.flatMap((each) => (each === lots[0] ? after : lots.includes(each) ? [] : each));
    return { holdings: lots.length > 0 ? inPlace : [...inPlace, ...after] };
  });
  return outcome;
}

/** In a layout that an import reads back. */
export function portfolioCsv(holdings: readonly Holding[], cash: Contents['cash'] = []): string {
  const rows = holdings.map(({ asset, symbol, isin, name, type, quantity, cost, quotedIn }) => [
    asset ? asset.id.slice(asset.type.length + 1) : symbol,
    asset ? undefined : isin,
    asset?.name ?? name,
    asset?.type ?? type,
    quantity,
    cost?.amount,
    cost ? cost.currency : quotedIn,
  ]);
  const sums = cash.map(({ label, amount, currency, kind }) => [
    '',
    '',
    label,
    kind ? 'bond' : 'cash',
    amount,
    1,
    currency,
  ]);
  return toCsv([['symbol', 'isin', 'name', 'asset_type', 'quantity', 'average_cost', 'currency'], ...rows, ...sums]);
}
