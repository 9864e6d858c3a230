import type { Config } from '../../config.ts';
import { DAY_MS, dateOf, type IsoDate, toDay } from '../../scoring/dates.ts';
import { UserError } from '../../scoring/errors.ts';
import { plural } from '../../scoring/format.ts';
import type { DataKind, Need } from '../http/need.ts';
import { isOutage } from '../market.ts';
import type { Ask, Origin } from '../provider.ts';
import { closingTime } from '../sessions.ts';
import type { LiveSource } from './sources.ts';

const MINUTE_MS = 60_000;
const HOUR_MS = 60 * MINUTE_MS;

export interface Found<T> {
  value: T;
  /** Whom the card credits. */
  credit: string;
}

/** `toleranceMs` lets bulk work reuse quotes and prices that a single score would fetch again. */
export function needOf(config: Config, now: number, ask: Ask, type: string, toleranceMs: number = 0): Need {
  const lifetimes: Record<DataKind, number> = {
    quote: 10 * MINUTE_MS,
    prices: 30 * MINUTE_MS,
    report: config.DISCOVERY_CACHE_TTL_HOURS * HOUR_MS,
    reference: 7 * DAY_MS,
  };
  // For a finished day, whatever was fetched after its close will do, and nothing from before it.
  const closed = ask.closedBy && Math.min(now, closingTime(type, toDay(ask.closedBy)));
  return {
    background: ask.background === true,
    freshAfter: (kind) =>
      closed && (kind === 'quote' || kind === 'prices') ? closed : now - Math.max(lifetimes[kind], toleranceMs),
    stale: new Map(),
  };
}

export function showAge(ms: number): string {
  if (ms < 2 * HOUR_MS) return plural(Math.max(1, Math.round(ms / MINUTE_MS)), 'minute');
  return ms < 2 * DAY_MS ? plural(Math.round(ms / HOUR_MS), 'hour') : plural(Math.round(ms / DAY_MS), 'day');
}

/** One question put to the live sources. It asks them in order, and remembers which were down. */
export class Inquiry {
  readonly need: Need;
  /** The date that the answer is for. */
  readonly date: IsoDate;
  /** True for a past date, where today's snapshot figures must not be used. */
  readonly past: boolean;
  readonly outages: Set<string> = new Set();
  readonly sources: readonly LiveSource[];
  readonly #now: number;

  constructor(sources: readonly LiveSource[], need: Need, now: number, ask: Ask) {
    this.sources = sources;
    this.need = need;
    this.#now = now;
    this.past = ask.asOf !== undefined && ask.asOf < dateOf(now);
    this.date = (this.past ? ask.asOf : ask.closedBy) ?? dateOf(now);
  }

  /** The first source's answer. With none, an outage on the way is thrown. */
  async first<T>(
    ask: (source: LiveSource, need: Need) => Promise<T | undefined> | undefined,
  ): Promise<Found<T> | undefined> {
    const down: UserError[] = [];
    for (const source of this.sources) {
      try {
        const value = await ask(source, this.need);
        if (value === undefined) continue;
        for (const { message } of down) this.outages.add(message);
        return { value, credit: source.credit };
      } catch (error) {
        if (!isOutage(error)) throw error;
        down.push(error);
      }
    }
    if (down.length > 0) throw new UserError(down.map(({ message }) => message).join(' '), 'unavailable');
    return undefined;
  }

  /** As `first`, for what an answer can do without. An outage is noted, not thrown. */
  async optional<T>(
    ask: (source: LiveSource, need: Need) => Promise<T | undefined> | undefined,
  ): Promise<Found<T> | undefined> {
    try {
      return await this.first(ask);
    } catch (error) {
      if (!isOutage(error)) throw error;
      this.outages.add(error.message);
      return undefined;
    }
  }

  /** What one unit of `currency` is worth in USD. */
  async usdPer(currency: string | undefined): Promise<number | undefined> {
    if (currency === 'USD') return 1;
    const rate = currency
      ? (await this.optional((source, need) => source.exchangeRate?.(currency, need)))?.value
      : undefined;
    return rate ? 1 / rate : undefined;
  }

  async inUsd(amount: number | undefined, currency: string | undefined): Promise<number | undefined> {
    const rate = amount === undefined ? undefined : await this.usdPer(currency);
    return amount === undefined || rate === undefined ? undefined : amount * rate;
  }

  /** Anything short of fresh data from the preferred sources is a fallback, which moves no alert. */
  origin(): Origin {
    const stale = [...this.need.stale].map(
      ([label, at]) => `${label} is down, so its data here is ${showAge(this.#now - at)} old.`,
    );
    const warnings = [...this.outages, ...stale];
    return { provider: 'live', fallback: warnings.length > 0 || undefined, warnings };
  }
}
