import { groupBy } from '../../lib/collections.ts';
import { addDays, type IsoDate, toDay } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import type { Market } from '../../market/market.ts';
import { lastPriceDoubt, sinceLastDoubt } from '../../market/prices/doubts.ts';
import { sizeOf } from '../../market/prices/evidence.ts';
import type { Asset, ReadOptions, Snapshot } from '../../market/provider.ts';
import { closeBefore, type PriceQuote } from '../../market/quotes.ts';
import { lastDay, lastValue, upTo } from '../../scoring/series.ts';

type TableRow = Pick<Snapshot, 'asset' | 'figures' | 'price' | 'dayChange' | 'priceDoubt' | 'nextEarnings'>;

/** A company of $1bn or more, with its day. */
export interface Company {
  asset: Asset;
  size: number;
  sector?: string;
  price: number;
  currency: string;
  date: IsoDate;
  /** Unknown where its price is old or in doubt. */
  change?: number;
  nextEarnings?: Snapshot['nextEarnings'];
}

export type Mover = Company & { change: number };

export interface SectorMove {
  name: string;
  change: number;
  /** The market value of its companies, in USD. */
  size: number;
  companies: number;
}

const LEAST_SIZE = 1e9;
/** A company that reports is listed if it is among this many of the largest, and of this size. */
const REPORTERS = { largest: 150, leastSize: 1e10 } as const;
const REPORT_DAYS = 7;
/** The largest moves each way are quoted anew, with some that the table took for splits. Together they are one request. */
const REQUOTED = { moves: 18, unknown: 14 } as const;
/** A split of 6 for 5 shows as a larger fall than this, so a smaller move is no split. */
const SAFE_MOVE = 0.15;
/** Each check is a request, so a table full of bad prices is given up on after this many rounds. */
const MOST_ROUNDS = 4;

/** Whether the price was all but divided or multiplied by a whole number. */
function fitsSplit(change: number): boolean {
  const size = sizeOf(1 + change);
  return size > 1.5 && Math.abs(size / Math.round(size) - 1) < 0.03;
}

const hasMoved = (company: Company): company is Mover => company.change !== undefined;

/** Each class of a company's shares is listed with the whole company's value. */
const companyOf = ({ asset }: Company): string => asset.name.toLowerCase().replace(/\W*\b(class|series) [a-z]\b.*/, '');

/** The table's large companies, once each and largest first. Only those with a price of the latest day have a change. */
export function largeCompanies(rows: readonly TableRow[]): Company[] {
  const all = rows.flatMap(({ asset, figures, price, dayChange, priceDoubt, nextEarnings }): Company[] => {
    const size = Number(figures.market_cap);
    // A `kind` marks what is not a company's common shares, such as a warrant.
    if (!(size >= LEAST_SIZE) || !price || figures.kind) return [];
    const sector = typeof figures.sector === 'string' ? figures.sector : undefined;
    const { value, currency, date } = price;
    return [
      { asset, size, sector, price: value, currency, date, change: priceDoubt ? undefined : dayChange, nextEarnings },
    ];
  });
  const day = usualDate(all);
  const companies = all
    .map((company) => (company.date === day ? company : { ...company, change: undefined }))
    .sort((a, b) => b.size - a.size);
  return [...groupBy(companies, companyOf).values()].map(
    (classes) => classes.find(hasMoved) ?? (classes[0] as Company),
  );
}

/** The date that most prices are of. Europe's day begins while the US still has yesterday's closes. */
export const usualDate = (companies: readonly Company[]): IsoDate | undefined =>
  [...groupBy(companies, ({ date }) => date)].sort((a, b) => b[1].length - a[1].length)[0]?.[0];

/** The largest rises, or with a `sign` of -1 the largest falls. */
export const largestMoves = (companies: readonly Company[], sign: 1 | -1, most: number): Mover[] =>
  companies
    .filter(hasMoved)
    .filter(({ change }) => change * sign > 0)
    .sort((a, b) => (b.change - a.change) * sign)
    .slice(0, most);

const bothWays = (companies: readonly Company[], most: number): Mover[] => [
  ...largestMoves(companies, 1, most),
  ...largestMoves(companies, -1, most),
];

/** The companies whose quotes are worth fetching, as two lists: those that may report, and those that may be movers. */
export function worthQuoting(companies: readonly Company[], day: IsoDate): string[][] {
  const unknown = companies.filter((each) => !hasMoved(each) && each.date === day).slice(0, REQUOTED.unknown);
  const lists = [companies.slice(0, REPORTERS.largest), [...bothWays(companies, REQUOTED.moves), ...unknown]];
  return lists.map((some) => some.map(({ asset }) => asset.symbol));
}

/** A quote of another day than the table's would mix two days' moves, so it gives only the next report. */
export function withQuote(company: Company, quote: PriceQuote | undefined, day: IsoDate): Company {
  if (!quote) return company;
  const { price, change, date, currency, nextEarnings = company.nextEarnings } = quote;
  const isSameDay = date === day && currency === company.currency && change !== undefined;
  return { ...company, nextEarnings, ...(isSameDay && { price, change, date }) };
}

/** The move against the checked close before it, in which a split is repaired. It throws where there are no closes. */
async function checkedChange(
  { asset, price, date }: Mover,
  market: Market,
  options: ReadOptions,
): Promise<number | undefined> {
  const prices = await market.prices(asset, options);
  if (!prices) throw new UserError(`No data provider has closes for ${asset.symbol}.`, 'not_found');
  const day = toDay(date);
  const closes = upTo(prices.closes, day);
  // Without the day's own close, nothing has checked the move.
  if (lastDay(closes) !== day) throw new UserError(`${asset.symbol} has no close for ${date}.`, 'not_found');
  const before = closeBefore(upTo(sinceLastDoubt(prices), day), false);
  const agrees = Math.abs(price / (lastValue(closes) as number) - 1) < SAFE_MOVE;
  return before && agrees && !lastPriceDoubt(prices) ? price / before - 1 : undefined;
}

/**
 * Checks the moves that would be shown against each company's own closes, until the largest `most` each way hold.
 * A large move that cannot be checked, or that looks like a split, is left out, and its symbol is among `unconfirmed`.
 */
export async function confirmMoves(
  given: readonly Company[],
  most: number,
  market: Market,
  options: ReadOptions,
): Promise<{ companies: Company[]; unconfirmed: string[] }> {
  const checked = new Map<string, number | undefined>();
  const unconfirmed: string[] = [];
  const unchecked = ({ asset, change }: Mover): number | undefined => {
    if (Math.abs(change) < SAFE_MOVE) return change;
    unconfirmed.push(asset.symbol);
    return undefined;
  };
  const current = (): Company[] =>
    given.map((each) => (checked.has(each.asset.id) ? { ...each, change: checked.get(each.asset.id) } : each));
  for (let round = 0; ; round++) {
    const waiting = bothWays(current(), most).filter(({ asset }) => !checked.has(asset.id));
    if (waiting.length === 0) return { companies: current(), unconfirmed };
    await Promise.all(
      waiting.map(async (mover) => {
        const change =
          round < MOST_ROUNDS
            ? await checkedChange(mover, market, options).catch((error: unknown) => {
                if (!(error instanceof UserError)) throw error;
                return unchecked(mover);
              })
            : unchecked(mover);
        // The price check may believe a move of a split's very size on thin evidence, which is not enough for a headline.
        checked.set(mover.asset.id, change && fitsSplit(change) ? unchecked({ ...mover, change }) : change);
      }),
    );
  }
}

/** Each sector's change in market value, best first. A company counts by its value before the move, as in an index. */
export function sectorMoves(companies: readonly Company[]): SectorMove[] {
  const known = companies.filter(hasMoved).filter(({ sector, change }) => sector && change > -1);
  return [...groupBy(known, ({ sector }) => sector as string)]
    .map(([name, members]) => {
      const size = members.reduce((total, each) => total + each.size, 0);
      const before = members.reduce((total, each) => total + each.size / (1 + each.change), 0);
      return { name, change: size / before - 1, size, companies: members.length };
    })
    .sort((a, b) => b.change - a.change);
}

export type Reporter = Company & { nextEarnings: NonNullable<Company['nextEarnings']> };

/** The large companies that report in the week that begins on `date`, largest first. It is unknown without any dates. */
export function reportingSoon(companies: readonly Company[], date: IsoDate): Reporter[] | undefined {
  const dated = companies
    .slice(0, REPORTERS.largest)
    .filter((each): each is Reporter => each.nextEarnings !== undefined && each.size >= REPORTERS.leastSize);
  const end = addDays(date, REPORT_DAYS);
  return dated.length > 0
    ? dated.filter(({ nextEarnings }) => nextEarnings.date >= date && nextEarnings.date < end)
    : undefined;
}
