import { daysBetween, type IsoDate } from '../../lib/dates.ts';
import type { AssetType, Figures } from '../../scoring/asset-type.ts';
import { figuresOf, periodsOf } from '../../scoring/statements.ts';
import { ratio } from '../../scoring/statistics.ts';
import { knownFigures } from '../measure.ts';
import type { Asset } from '../provider.ts';
import type { Found } from '../providers/live/vendor-chain.ts';
import type { Returns } from '../returns.ts';
import type { Coin, Filer, Quote } from '../vendors/vendor.ts';
import { type KeptCloses, mayBeSplit, type PriceReturns, returnsFrom } from './closes.ts';
import type { Cell } from './column.ts';
import type { ColumnGroup, MarketRow, RowFigures } from './table.ts';
import { SIZE_MARGIN, variantsOf } from './variants.ts';

/** An asset as its market's listing has it. */
export interface Entry extends Pick<RowFigures, 'figures' | 'price' | 'dayChange' | 'returns'> {
  asset: Asset;
  /** What its name or the listing suggests, and its profile may put otherwise. */
  guessed?: Figures;
  /** Figures that stay as they are, whatever else is loaded. */
  bounds?: Figures;
  builtIn?: boolean;
  coin?: Found<Coin>;
}

export interface Listing {
  entries: readonly Entry[];
  /** What is listed and by whom, as it reads after "The table lists". */
  covers: string;
  /** When it was fetched, where it has prices. */
  at?: number;
}

export interface Cells {
  statements?: Cell<Omit<Filer, 'symbol' | 'name'>>;
  quotes?: Cell<Quote & { usdSize?: number }> & { size?: number };
  closes?: Cell<KeptCloses>;
  profiles?: Cell<Figures>;
}

/** A margin for noise, added to each trend on top of the dividend yield, which quotes leave out. */
const TREND_SLACK = 0.02;
const ASSUMED_YIELD = 0.06;

function trendsOf({ price, average50, average200, yearReturn }: Quote, lift: number = 0): Figures {
  const lifted = (value: number | undefined, base: number): number | undefined =>
    value === undefined ? undefined : value - base + lift;
  return {
    price_vs_200d: lifted(ratio(price, average200), 1),
    ma50_vs_200d: lifted(ratio(average50, average200), 1),
    return_12m: lifted(yearReturn, 0),
  };
}

function quoteBounds(quote: Quote, date: IsoDate): Figures {
  return {
    expense_ratio: quote.fee,
    // A fund can be older than its listing, so its age only rules out the very young.
    history_years: quote.firstTrade && daysBetween(quote.firstTrade, date) / 365.25 + 3,
    ...trendsOf(quote, (quote.dividendYield ?? ASSUMED_YIELD) + TREND_SLACK),
  };
}

/** The returns on which every reading of the closes agrees. */
function agreed<T extends Returns | Record<number, number>>(first: T, second: T = first): T {
  const others = new Map(Object.entries(second));
  const same = Object.entries(first).filter(([key, value]) => Math.abs(value - (others.get(key) ?? 0)) < 1e-6);
  return Object.fromEntries(same) as T;
}

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => {
    made ??= make();
    return made;
  };
}

/** Joins what each group knows of an asset. */
export function rowOf(type: AssetType, entry: Entry, cells: Cells, date: IsoDate): MarketRow {
  const [quote, filer, closes] = [cells.quotes?.value, cells.statements?.value, cells.closes?.value];
  const size = quote?.usdSize ?? entry.asset.size ?? cells.quotes?.size;
  const isQuoted = quote?.price && quote.currency;
  const price = isQuoted
    ? { value: quote.price as number, currency: quote.currency as string, date: quote.date ?? date }
    : entry.price;
  const change = isQuoted ? quote.change : entry.dayChange;
  const isJump = change !== undefined && !type.traits.onChain && mayBeSplit(1 + change);

  const periods = filer?.statements && periodsOf(filer.statements.years, filer.statements.quarters ?? [], date);
  const readings: PriceReturns[] = closes
    ? returnsFrom(closes, price?.value, price?.date ?? date)
    : [{ returns: entry.returns ?? { '1y': quote?.yearReturn }, yearReturns: {} }];
  const [first, second] = readings as [PriceReturns, PriceReturns?];
  const stated = {
    kind: quote?.security,
    region: quote?.region,
    price_earnings: quote?.priceEarnings,
    dividend_yield: quote?.dividendYield,
  };
  const { id, symbol, name, isin, ref } = entry.asset;
  // A spread would give each row a shape of its own, which is slow to read.
  const row: MarketRow = {
    asset: { id, type: type.name, symbol, name: quote?.name ?? name, isin, ref, size },
    estimate: undefined,
    figures: knownFigures(
      type,
      entry.guessed ?? {},
      cells.profiles?.value ?? {},
      entry.figures,
      closes && closes.jumps.length === 0 ? closes.figures : {},
      quote ? { ...stated, expense_ratio: quote.fee, ...trendsOf(quote) } : {},
      periods ? { ...figuresOf(periods, 1) } : {},
      { [type.size]: size },
    ),
    price,
    dayChange: isJump ? undefined : change,
    returns: agreed(first.returns, second?.returns),
    yearReturns: agreed(first.yearReturns, second?.yearReturns),
    range: quote?.yearHigh && quote.yearLow ? { high: quote.yearHigh, low: quote.yearLow } : undefined,
    nextEarnings: quote?.nextEarnings && quote.nextEarnings.date >= date ? quote.nextEarnings : undefined,
    statements: periods && {
      source: cells.statements?.credit ?? '',
      currency: 'USD',
      years: periods.years.filter((year) => year !== undefined).reverse(),
      quarters: periods.trailing && [periods.trailing],
    },
  };
  const isDescribed = cells.profiles?.value !== undefined;
  const filled = (Object.keys(cells) as (keyof Cells)[]).filter((group) => cells[group]?.value);
  row.estimate = {
    variants: once(() => variantsOf(type, row, { readings, change, isDescribed, isQuoted: Boolean(isQuoted) })),
    bounds: knownFigures(
      type,
      {
        region: entry.figures.region,
        [type.size]: size && size * (1 + SIZE_MARGIN),
        ...entry.bounds,
        ...filer?.figures,
      },
      quote ? { ...stated, [type.size]: quote.usdSize, ...quoteBounds(quote, date) } : {},
    ),
    filled: ['listing', ...filled] satisfies ColumnGroup[],
    builtIn: entry.builtIn,
    quote: cells.quotes && quote && { value: quote, credit: cells.quotes.credit ?? '', at: cells.quotes.at },
    coin: entry.coin,
  };
  return row;
}
