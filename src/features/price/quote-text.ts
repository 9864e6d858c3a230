import { z } from 'zod';
import type { Cell } from '../../core/card.ts';
import { date, known, rounded, text } from '../../core/schemas.ts';
import { count, money, plural } from '../../lib/format.ts';
import type { MarketIndicator } from '../../market/indicators.ts';
import type { PriceQuote } from '../../market/quotes.ts';
import type { MarketState } from '../../market/vendors/vendor.ts';

type Kind = MarketIndicator['kind'] | undefined;

/** A price as people quote it: an index in points, a yield in percent, a currency to four decimals. */
export function showLevel(value: number, kind: Kind, currency?: string): string {
  if (kind === 'yield') return `${value.toFixed(2)}%`;
  if (kind !== 'index' && kind !== 'currency') return money(value, currency).replace(/(?<=\d\d,\d{3})\.\d\d$/, '');
  if (value >= 1000) return count(value);
  return value >= 10 || kind === 'index' ? value.toFixed(2) : value.toPrecision(5);
}

function signed(value: number, unit: string): string {
  const size = Math.abs(value).toFixed(2);
  return `${Number(size) === 0 ? '' : value < 0 ? '-' : '+'}${size}${unit}`;
}

/** A day's moves are small, so they keep two decimals. */
export const showMove = (fraction: number): string => signed(fraction * 100, '%');

/** The way from one price to another. A yield moves in percentage points, not in percent of itself. */
export const showStep = (from: number, to: number, kind: Kind): string =>
  kind === 'yield' ? signed(to - from, ' pt') : showMove(to / from - 1);

export function showChange({ price, change, previousClose }: PriceQuote, kind: Kind): string | undefined {
  if (kind === 'yield') return previousClose === undefined ? undefined : showStep(previousClose, price, kind);
  return change === undefined ? undefined : showMove(change);
}

export function changeCell(shown: string | undefined): Cell {
  if (shown?.startsWith('+')) return { text: shown, tone: 'excellent' };
  return shown?.startsWith('-') ? { text: shown, tone: 'poor' } : { text: shown ?? '?' };
}

/** The time of day in a zone, as `15:42`. A zone that this runtime does not know has none. */
export function clockIn(timeZone: string, time: number): string | undefined {
  try {
    return new Intl.DateTimeFormat('en-GB', { timeZone, timeStyle: 'short' }).format(time);
  } catch {
    return undefined;
  }
}

export const zoneName = (timeZone: string): string =>
  timeZone.includes('/') ? `${timeZone.slice(timeZone.lastIndexOf('/') + 1).replaceAll('_', ' ')} time` : timeZone;

/** "2026-08-21, 15:42 New York time", or "the close of 2026-08-21". */
export function showTime({ date, time, timeZone }: PriceQuote): string {
  if (time === undefined) return `the close of ${date}`;
  const clock = timeZone && clockIn(timeZone, time);
  return clock ? `${date}, ${clock} ${zoneName(timeZone)}` : date;
}

export const STATE_WORDS: Readonly<Record<MarketState, string>> = {
  pre: 'not open yet',
  open: 'open',
  post: 'closed',
  closed: 'closed',
};

/** How late the prices of open markets are. It says nothing where all of them are closed. */
export function showDelay(quotes: readonly PriceQuote[]): string | undefined {
  const delays = quotes.filter(({ marketState }) => marketState === 'open').map(({ delayMinutes }) => delayMinutes);
  if (delays.length === 0) return undefined;
  const longest = Math.max(...delays.map((each) => each ?? 0));
  if (longest > 0)
    return `${delays.every((each) => each === longest) ? '' : 'up to '}${plural(longest, 'minute')} late`;
  return delays.includes(undefined) ? 'possibly delayed' : 'not delayed';
}

export const marketStateSchema = z.enum(['pre', 'open', 'post', 'closed']).nullable();

/** When a price is of, and how it moved. */
export const quoteFields = {
  change: known.describe('On the day, as a fraction'),
  previous_close: known,
  currency: text.nullable(),
  date,
  time: z.iso.datetime().nullable().describe('Null for a daily close'),
  delay_minutes: known,
  market_state: marketStateSchema,
};

export const quoteJson = (quote: PriceQuote): z.output<z.ZodObject<typeof quoteFields>> => ({
  change: rounded(quote.change, 6),
  previous_close: quote.previousClose ?? null,
  currency: quote.currency ?? null,
  date: quote.date,
  time: quote.time === undefined ? null : new Date(quote.time).toISOString(),
  delay_minutes: quote.delayMinutes ?? null,
  market_state: quote.marketState ?? null,
});
