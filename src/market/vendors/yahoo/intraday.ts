import { z } from 'zod';
import { ratio } from '../../../scoring/statistics.ts';
import type { Intraday } from '../../quotes.ts';
import type { MarketState } from '../vendor.ts';
import { dateAt, divided, figure, majorUnit, maybe, positive, text } from './fields.ts';
import { listingOf } from './listings.ts';

const column = maybe(z.array(z.number().nullable().catch(null)));
const hours = maybe(z.object({ start: z.number(), end: z.number() }));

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
    regularMarketPrice: positive,
    regularMarketTime: figure,
    regularMarketDayHigh: positive,
    regularMarketDayLow: positive,
    fiftyTwoWeekHigh: positive,
    fiftyTwoWeekLow: positive,
    previousClose: positive,
    // This is the close before the first bar, and so the previous close only in a chart of one day.
    chartPreviousClose: positive,
    currentTradingPeriod: maybe(z.object({ pre: hours, regular: hours, post: hours })),
  }),
  timestamp: column,
  indicators: maybe(z.object({ quote: maybe(z.array(z.object({ close: column }))) })),
});

type Result = z.infer<typeof result>;

function stateAt(now: number, periods: Result['meta']['currentTradingPeriod']): MarketState | undefined {
  const within = (span: z.infer<typeof hours>): boolean => !!span && span.start <= now / 1000 && now / 1000 < span.end;
  if (!periods?.regular) return undefined;
  if (within(periods.regular)) return 'open';
  if (within(periods.pre)) return 'pre';
  return within(periods.post) ? 'post' : 'closed';
}

function intradayOf({ meta, timestamp = [], indicators }: Result, now: number): Intraday | undefined {
  const listing = listingOf(meta.symbol, meta.instrumentType ?? '', [meta.longName, meta.shortName], meta.exchangeName);
  if (!listing || !meta.currency) return undefined;
  const [currency, perMajor] = majorUnit(meta.currency);
  const previous = meta.previousClose ?? meta.chartPreviousClose;
  const growth = ratio(meta.regularMarketPrice, previous);
  const date = dateAt(meta.regularMarketTime, meta.gmtoffset);
  const closes = meta.dataGranularity?.endsWith('m') ? (indicators?.quote?.[0]?.close ?? []) : [];
  return {
    points: timestamp.flatMap((seconds, i) => {
      const price = divided(closes[i] ?? undefined, perMajor);
      return seconds && dateAt(seconds) && price && price > 0 ? [{ time: seconds * 1000, price }] : [];
    }),
    quote: {
      ...listing,
      currency,
      price: divided(meta.regularMarketPrice, perMajor),
      date,
      change: growth && growth - 1,
      previousClose: divided(previous, perMajor),
      dayHigh: divided(meta.regularMarketDayHigh, perMajor),
      dayLow: divided(meta.regularMarketDayLow, perMajor),
      yearHigh: divided(meta.fiftyTwoWeekHigh, perMajor),
      yearLow: divided(meta.fiftyTwoWeekLow, perMajor),
      time: date ? (meta.regularMarketTime as number) * 1000 : undefined,
      timeZone: meta.exchangeTimezoneName,
      marketState: stateAt(now, meta.currentTradingPeriod),
    },
  };
}

/** A chart of one day. It needs no crumb, so its quote also stands in while the crumb is refused. */
export const intradayReply = (now: number): z.ZodType<Intraday | undefined> =>
  z
    .object({ chart: z.object({ result: z.array(result) }) })
    .transform(({ chart }) => chart.result[0] && intradayOf(chart.result[0], now));
