import { fromDay, type IsoDate, toDay } from '../lib/dates.ts';
import type { AssetType, Figures } from '../scoring/asset-type.ts';
import { beta, priceFigures } from '../scoring/indicators.ts';
import { lastDay, lastValue, type Series } from '../scoring/series.ts';
import type { SourcedStatements } from '../scoring/statements.ts';
import { sourceOf } from './assets/index.ts';
import { until } from './assets/measures.ts';
import { lastPriceDoubt, priceDoubts, sinceLastDoubt } from './prices/doubts.ts';
import type { PriceDoubt } from './prices/evidence.ts';
import type { Asset, Snapshot, Source } from './provider.ts';
import { FRESH_PRICE_DAYS, rangeOf, returnsOf, yearReturnsOf } from './returns.ts';
import { isOnHoliday } from './sessions.ts';

/** What a provider gathered about an asset. Series may run past the date graded; nothing after it is read. */
export interface RawData {
  asset: Asset;
  /** Figures that the provider states outright: sector, fee, size. */
  stated: Figures;
  currency: string;
  closes?: Series;
  /** What the price check could not explain in `closes`. */
  priceDoubts?: readonly PriceDoubt[];
  /** The closes of its exchange's main index, which tell a holiday from a halt. */
  exchangeIndex?: Series;
  /** Daily value traded, in USD. */
  tradedValues?: Series;
  marketCaps?: Series;
  inception?: IsoDate;
  /** A day on which it already existed, where its inception is unknown. */
  existedBy?: IsoDate;
  /** Only those that were public on the date graded. */
  statements?: SourcedStatements;
  usdPerStatementUnit?: number;
  valuation?: Snapshot['valuation'];
  nextEarnings?: Snapshot['nextEarnings'];
  sp500?: Series;
  benchmark?: { name: string; closes: Series };
  doubts?: readonly string[];
  sources: Source[];
}

/** The months of prices that a tracking error reads. */
export const MONTHS_TRACKED = 36;

/** Keeps the figures that are known and that this type has a use for. Later ones replace earlier ones. */
export function knownFigures(type: AssetType, ...sets: Figures[]): Figures {
  const known: Record<string, Figures[string]> = {};
  for (const figures of sets) {
    for (const name in figures) {
      const value = figures[name];
      if (value !== undefined && name in type.metrics && (typeof value !== 'number' || Number.isFinite(value))) {
        known[name] = value;
      }
    }
  }
  return known;
}

/** The figures with those that follow from them. A derived figure that is unknown takes the given one away. */
export function deriveFigures(type: AssetType, figures: Figures): Figures {
  const derived = type.derive?.(figures);
  for (const name in derived) {
    if (derived[name] !== figures[name]) return knownFigures(type, Object.assign({}, figures, derived));
  }
  return figures;
}

function doubtsAbout(raw: RawData, closes: Series, date: IsoDate, isShut: boolean): string[] {
  const doubts = [...(raw.doubts ?? [])];
  const last = lastDay(closes);
  if (last === undefined) doubts.push('there are no prices');
  else if (toDay(date) - last > FRESH_PRICE_DAYS)
    doubts.push(`the last price is from ${fromDay(last)}${isShut ? ' (its exchange seems to be on holiday)' : ''}`);
  return [...doubts, ...priceDoubts({ closes, doubts: raw.priceDoubts }, raw.benchmark ? MONTHS_TRACKED : 12)];
}

/** A long weekend separates two sessions by four days. Coins trade every day. */
function dayChangeOf(type: AssetType, { days, values }: Series): number | undefined {
  const [before, last] = [values.at(-2), values.at(-1)];
  const daysApart = (days.at(-1) ?? 0) - (days.at(-2) ?? 0);
  return before && last && daysApart <= (type.traits.tradesAtWeekends ? 1 : 4) ? last / before - 1 : undefined;
}

/** Turns raw data into the figures that are graded. Every provider, and the backtest, goes through here. */
export function measure(type: AssetType, raw: RawData, date: IsoDate): Snapshot {
  const closes = until(raw.closes, date);
  const fromPrices = { ...priceFigures(closes), beta: 'beta' in type.metrics ? beta(closes, raw.sp500) : undefined };
  const { figures: own = {}, ...evidence } = sourceOf(type.name)?.measure?.(raw, closes, date) ?? {};
  const figures = deriveFigures(type, knownFigures(type, raw.stated, fromPrices, own));
  const day = lastDay(closes);
  const checked = { closes, doubts: raw.priceDoubts };
  const trusted = sinceLastDoubt(checked);
  const returns = day === undefined ? undefined : returnsOf(trusted, date);
  const isShut = day !== undefined && isOnHoliday(raw.asset.symbol, day, toDay(date), raw.exchangeIndex);
  return {
    asset: raw.asset,
    asOf: date,
    price:
      day === undefined
        ? undefined
        : { value: lastValue(closes) as number, currency: raw.currency, date: fromDay(day) },
    priceDoubt: lastPriceDoubt(checked),
    exchangeShut: isShut || undefined,
    dayChange: dayChangeOf(type, trusted),
    figures,
    returns,
    yearReturns: returns && yearReturnsOf(trusted),
    range: returns?.['1y'] === undefined ? undefined : rangeOf(trusted),
    nextEarnings: raw.nextEarnings && raw.nextEarnings.date >= date ? raw.nextEarnings : undefined,
    valuation: raw.valuation,
    doubts: doubtsAbout(raw, closes, date, isShut),
    ...evidence,
    sources: raw.sources,
  };
}
