import { groupBy } from '../../lib/collections.ts';
import { ignoreUserError, UserError } from '../../lib/errors.ts';
import type { Market } from '../../market/market.ts';
import type { Reading, ReadOptions, Snapshot } from '../../market/provider.ts';
import { mapSideBySide } from '../../runtime/event-loop.ts';
import { traitsOf } from '../../scoring/registry.ts';
import type { Settings } from '../../scoring/settings.ts';
import { sum } from '../../scoring/statistics.ts';
import { gradeReading, type Scored } from '../../screening/assess.ts';
import { type Balance, type Holding, keyOf, labelOf, merged, type Portfolio, type Target } from './holdings.ts';
import { type Resolution, resolveHolding } from './resolve.ts';
import { type Followed, followSplits } from './splits.ts';
import { type Totals, totalsOf } from './totals.ts';

interface UnitPrice {
  value: number;
  currency: string;
  /** A provider's price, else the one in the imported file, else what was paid. */
  basis: 'market' | 'file' | 'cost';
}

/** A holding at today's price. Amounts are in the preferred currency. */
export interface ValuedHolding {
  /** The sum of its lots, in today's shares. */
  holding: Holding;
  /** What each account holds of it, with any split that it followed. */
  lots?: Followed[];
  reading?: Reading;
  scored?: Scored;
  /** What `value` rests on. */
  price?: UnitPrice;
  value?: number;
  /** Of the holdings that have a value. */
  weight?: number;
  /** Of all the money, with the cash. */
  share?: number;
  /** Since it was bought. */
  gain?: number;
  /** Why it has no grade, or no value at today's price. */
  trouble?: string;
}

interface ValuedBalance extends Balance {
  /** In the preferred currency. It is absent where there is no exchange rate. */
  value?: number;
}

export interface Valuation {
  /** One for each asset, whatever accounts it is in, and largest first. */
  lines: ValuedHolding[];
  /** Money-market funds are among these, and not among the lines. */
  cash: ValuedBalance[];
  /** Of the lines alone. */
  totals: Totals;
  /** The value of the lines and the cash together. */
  whole: number;
  target?: Target;
  settings: Settings;
}

const STAND_INS = { file: 'it counts at the price in your file', cost: 'it counts at cost' } as const;

export async function convert(
  market: Market,
  amount: number,
  from: string,
  to: string,
  options: ReadOptions,
): Promise<number | undefined> {
  if (from === to) return amount;
  const rates = Promise.all([from, to].map((each) => market.exchangeRate(each, options)));
  const [fromRate, toRate] = (await rates.catch(ignoreUserError)) ?? [];
  return fromRate && toRate ? (amount / fromRate) * toRate : undefined;
}

/** What the providers know of a holding, before it is valued. */
async function lookUp(
  market: Market,
  given: readonly Holding[],
  settings: Settings,
  options: ReadOptions,
): Promise<ValuedHolding> {
  const resolved = await mapSideBySide(given, (lot) => resolveHolding(market, lot));
  const { holding: first, trouble } = resolved[0] as Resolution;
  const lots = await mapSideBySide(resolved, ({ holding: lot }) =>
    followSplits(market, { ...lot, asset: first.asset }),
  );
  const [holding = first] = merged(lots.map((lot) => lot.holding));
  if (!holding.asset) return { holding, lots, trouble: `unresolved: ${trouble}` };
  try {
    const reading = await market.read(holding.asset, options);
    const graded = gradeReading(reading, settings);
    return graded.graded
      ? { holding, lots, reading, scored: { snapshot: reading.snapshot, graded } }
      : { holding, lots, reading, trouble: graded.reason };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { holding, lots, trouble: error.message };
  }
}

/** An amount that names no currency is in the asset's own. Where the file is silent too, only a US listing's can be told. */
export function ownCurrency({ asset, symbol = asset?.symbol, isin, quotedIn }: Holding): string | undefined {
  if (quotedIn) return quotedIn;
  const isAmerican = isin ? isin.startsWith('US') : /^[A-Z]{1,5}(\.[A-E])?$/i.test(symbol ?? '');
  return isAmerican || traitsOf(asset?.type).onChain ? 'USD' : undefined;
}

const doubtOf = ({ reading }: ValuedHolding): string | undefined => reading?.snapshot.priceDoubt;

/** Nothing where the price is in doubt. */
export const quotedPrice = (line: ValuedHolding): Snapshot['price'] =>
  doubtOf(line) ? undefined : line.reading?.snapshot.price;

const isCash = ({ reading }: ValuedHolding): boolean => reading?.snapshot.figures.holds === 'cash';

/** Best first. */
function pricesOf(line: ValuedHolding): UnitPrice[] {
  const quoted = quotedPrice(line);
  const standIn = (given: Holding['cost'], basis: UnitPrice['basis']): UnitPrice[] => {
    const currency = given?.currency ?? quoted?.currency ?? ownCurrency(line.holding);
    return given && currency ? [{ value: given.amount, currency, basis }] : [];
  };
  return [
    ...(quoted ? [{ value: quoted.value, currency: quoted.currency, basis: 'market' as const }] : []),
    ...standIn(line.holding.price, 'file'),
    ...standIn(line.holding.cost, 'cost'),
    // A US money-market fund keeps its shares at one dollar.
    ...(isCash(line) && ownCurrency(line.holding) === 'USD' ? standIn({ amount: 1, currency: 'USD' }, 'file') : []),
  ];
}

async function valued(
  market: Market,
  line: ValuedHolding,
  currency: string,
  options: ReadOptions,
): Promise<ValuedHolding> {
  const doubt = doubtOf(line);
  // The price in the file and the cost are no stand-ins here, since a split would have outdated them too.
  if (doubt) return { ...line, trouble: `its price is in doubt, so it is not valued: ${doubt}` };
  const prices = pricesOf(line);
  const [best] = prices;
  const cost = prices.find(({ basis }) => basis === 'cost');
  const lack =
    best?.basis === 'market' ? `there is no exchange rate from ${best.currency} to ${currency}` : 'there is no price';
  const troubleWith = (outcome: string): string =>
    [line.trouble?.replace(/\.$/, ''), `${lack}, so ${outcome}`].filter(Boolean).join('; ');
  const paid =
    best && cost && best !== cost && (await convert(market, cost.value, cost.currency, best.currency, options));
  const mayHaveSplit = line.lots?.some((lot) => lot.doubt === 'split');
  const gain = paid && !mayHaveSplit ? best.value / paid - 1 : undefined;
  for (const price of prices) {
    const value = await convert(market, price.value * line.holding.quantity, price.currency, currency, options);
    if (value === undefined) continue;
    const trouble = price.basis === 'market' ? line.trouble : troubleWith(STAND_INS[price.basis]);
    return { ...line, price, value, gain, trouble };
  }
  return { ...line, gain, trouble: troubleWith('it has no weight') };
}

/** The value of each account's part of a line. */
export const valuesByAccount = ({
  holding,
  lots = [{ holding }],
  value,
}: ValuedHolding): { account?: string; value?: number }[] =>
  lots.map(({ holding: { account, quantity } }) => ({
    account,
    value: value && (value * quantity) / holding.quantity,
  }));

function asBalances(line: ValuedHolding): ValuedBalance[] {
  const { holding, lots = [{ holding }], price } = line;
  return valuesByAccount(line).map((part, at) => ({
    ...part,
    label: labelOf(holding),
    amount: (lots[at]?.holding.quantity ?? 0) * (price?.value ?? 1),
    currency: price?.currency,
  }));
}

/** Every holding stays listed. One that cannot be graded or priced says why. */
export async function valuePortfolio(
  market: Market,
  portfolio: Portfolio,
  settings: Settings,
  { asOf, progress }: ReadOptions,
): Promise<Valuation> {
  const holdings = [...groupBy(portfolio.holdings, keyOf).values()];
  let done = 0;
  const found = await mapSideBySide(holdings, async (lots) => {
    const line = await valued(market, await lookUp(market, lots, settings, { asOf }), settings.currency, { asOf });
    progress?.(`Valued ${++done} of ${holdings.length}`);
    return line;
  });
  const { currency } = settings;
  const cash: ValuedBalance[] = [
    ...(await mapSideBySide(portfolio.cash, async (balance) => ({
      ...balance,
      value: await convert(market, balance.amount, balance.currency ?? currency, currency, { asOf }),
    }))),
    ...found.filter(isCash).flatMap(asBalances),
  ];
  const held = found.filter((line) => !isCash(line));
  const totals = totalsOf(held);
  const whole = totals.value + sum(cash.map(({ value = 0 }) => value));
  const lines = held
    .map((line) =>
      line.value === undefined
        ? line
        : { ...line, weight: line.value / (totals.value || 1), share: line.value / (whole || 1) },
    )
    .sort((a, b) => (b.value ?? -1) - (a.value ?? -1));
  return { lines, cash, totals, whole, target: portfolio.target, settings };
}
