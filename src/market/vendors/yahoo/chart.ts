import { z } from 'zod';
import { DAY_MS, HOUR_MS, toDay } from '../../../lib/dates.ts';
import { seriesOf } from '../../../scoring/series.ts';
import type { Payout } from '../../prices/evidence.ts';
import { type PackedSeries, pack } from '../packed-series.ts';
import type { History, Quote } from '../vendor.ts';
import { dateAt, divided, figure, majorUnit, maybe, positive, text } from './fields.ts';
import { listingOf } from './listings.ts';

export interface PackedHistory
  extends Omit<History, 'closes' | 'tradedCloses' | 'tradedValues' | 'volumes' | 'marketCaps'> {
  closes: PackedSeries;
  /** Absent where they are the same as the adjusted closes. */
  tradedCloses?: PackedSeries;
  tradedValues?: PackedSeries;
  volumes?: PackedSeries;
}

export interface Chart {
  quote?: Quote;
  /** Absent where there are no prices. */
  history?: PackedHistory;
  /** Why the prices that are there cannot be used. */
  flaw?: string;
}

const column = maybe(z.array(z.number().nullable().catch(null)));

const split = z.object({ date: z.number(), numerator: z.number().positive(), denominator: z.number().positive() });

const payouts = maybe(z.record(z.string(), maybe(z.object({ date: z.number(), amount: z.number().positive() }))));

const result = z.object({
  meta: z.object({
    symbol: z.string(),
    instrumentType: text,
    exchangeName: text,
    longName: text,
    shortName: text,
    currency: text,
    dataGranularity: text,
    exchangeTimezoneName: text,
    gmtoffset: figure,
    firstTradeDate: figure,
    regularMarketPrice: positive,
    regularMarketTime: figure,
  }),
  timestamp: column,
  events: maybe(
    z.object({ splits: maybe(z.record(z.string(), maybe(split))), dividends: payouts, capitalGains: payouts }),
  ),
  indicators: maybe(
    z.object({
      quote: maybe(z.array(z.object({ close: column, volume: column }))),
      adjclose: maybe(z.array(z.object({ adjclose: column }))),
    }),
  ),
});

/** Gives the exchange's day for a time. `offsetSeconds` is today's, and was an hour off for half of each year. */
function calendar(timeZone: string | undefined, offsetSeconds: number): (seconds: number) => number {
  let format: Intl.DateTimeFormat | undefined;
  return (seconds) => {
    const local = (seconds + offsetSeconds) * 1000;
    const day = Math.floor(local / DAY_MS);
    const nearMidnight = Math.floor((local - HOUR_MS) / DAY_MS) !== Math.floor((local + HOUR_MS) / DAY_MS);
    if (!nearMidnight || !timeZone || timeZone === 'UTC') return day;
    try {
      format ??= new Intl.DateTimeFormat('en-US', { timeZone });
      return Date.parse(`${format.format(seconds * 1000)} UTC`) / DAY_MS;
    } catch {
      // A zone that this runtime does not know.
      return day;
    }
  };
}

function chartOf({ meta, timestamp = [], events, indicators }: z.infer<typeof result>): Chart {
  const name = meta.longName ?? meta.shortName;
  const listing = listingOf(meta.symbol, meta.instrumentType ?? '', [meta.longName, meta.shortName], meta.exchangeName);
  if (!listing || !meta.currency) return {};
  const [currency, perMajor] = majorUnit(meta.currency);
  const firstTrade = dateAt(meta.firstTradeDate, meta.gmtoffset);
  const price = divided(meta.regularMarketPrice, perMajor);
  const quote = { ...listing, currency, price, date: dateAt(meta.regularMarketTime, meta.gmtoffset), firstTrade };
  if (timestamp.length === 0) return { quote };
  if (meta.dataGranularity !== '1d') return { quote, flaw: 'its prices were not daily' };
  const adjusted = indicators?.adjclose?.[0]?.adjclose;
  if (!adjusted) return { quote, flaw: 'its prices were not adjusted' };

  const { close = [], volume = [] } = indicators?.quote?.[0] ?? {};
  const dayAt = calendar(meta.exchangeTimezoneName, meta.gmtoffset ?? 0);
  const closes: [number, number][] = [];
  const tradedCloses: [number, number][] = [];
  const traded: [number, number][] = [];
  const volumes: [number, number][] = [];
  let adjustment = 1;
  for (const [i, seconds] of timestamp.entries()) {
    const [value, paid, units] = [adjusted[i], close[i], volume[i]];
    if (seconds === null || !value || value < 0) continue;
    const day = dayAt(seconds);
    closes.push([day, value / perMajor]);
    // A bar that lacks its traded close is taken to be adjusted as the one before it.
    if (paid && paid > 0) adjustment = value / paid;
    tradedCloses.push([day, value / adjustment / perMajor]);
    if (typeof units === 'number' && listing.type !== 'crypto') volumes.push([day, units]);
    // A coin's volume is already an amount of money.
    if (paid && typeof units === 'number')
      traded.push([day, listing.type === 'crypto' ? units : (units * paid) / perMajor]);
  }
  if (closes.length === 0) return { quote };
  const tradedValues = listing.type !== 'other' && traded.length > 0 ? pack(seriesOf(traded)) : undefined;
  const splits = Object.values(events?.splits ?? {}).flatMap((each) =>
    each && dateAt(each.date) ? [{ day: dayAt(each.date), ratio: each.numerator / each.denominator }] : [],
  );
  const payoutsOf = (kind: Payout['kind'], reported: z.infer<typeof payouts> = {}): Payout[] =>
    Object.values(reported).flatMap((each) =>
      each && dateAt(each.date) ? [{ day: dayAt(each.date), amount: each.amount / perMajor, kind }] : [],
    );
  const paidOut = [...payoutsOf('dividend', events?.dividends), ...payoutsOf('capital_gain', events?.capitalGains)];
  const isAdjusted = closes.some(([, value], i) => value !== tradedCloses[i]?.[1]);
  return {
    quote,
    history: {
      closes: pack(seriesOf(closes)),
      tradedCloses: isAdjusted ? pack(seriesOf(tradedCloses)) : undefined,
      tradedValues,
      volumes: tradedValues && volumes.length > 0 ? pack(seriesOf(volumes)) : undefined,
      splits,
      payouts: paidOut.sort((a, b) => a.day - b.day),
      minorUnits: perMajor > 1 ? perMajor : undefined,
      latest: price && quote.date ? { day: toDay(quote.date), price } : undefined,
      currency,
      name,
      firstTrade,
    },
  };
}

export const chartReply: z.ZodType<Chart> = z
  .object({ chart: z.object({ result: z.array(result) }) })
  .transform(({ chart }) => (chart.result[0] ? chartOf(chart.result[0]) : {}));
