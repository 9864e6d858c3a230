import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../lib/dates.ts';
import type { Clock } from '../../../store/database.ts';
import type { FetchPolicy } from '../../http/fetch-policy.ts';
import type { Copy, Http } from '../../http/http.ts';
import { lastClosingTime, lastCompletedDay } from '../../sessions.ts';
import { unpack } from '../packed-series.ts';
import type { History } from '../vendor.ts';
import { append, lastDayOf, mayBeMended, overlapStart, since } from './append.ts';
import type { Chart, PackedHistory } from './chart.ts';
import { idleMaxAgeMs } from './max-age.ts';

export const YEARS = { recent: 5, long: 11 };
/** A history is fetched whole this often all the same, since Yahoo may correct a close from before the overlap. */
const WHOLE_EVERY_MS = 30 * DAY_MS;
/** A history that ends longer than this before a close is of a listing that has stopped trading. */
const LATE_DAYS = 7;
/** For this long after a close, a history that lacks it is fetched at every check. */
const EAGER_MS = 8 * HOUR_MS;
/** The reads of one check share a history, as funds share a benchmark. */
const ONE_CHECK_MS = MINUTE_MS;

interface Kept extends PackedHistory {
  years: number;
  /** When it was last fetched whole. */
  wholeAt: number;
}

type FetchChart = (symbol: string, query: Record<string, string>, policy: FetchPolicy) => Promise<Chart | undefined>;

/** Keeps one daily history for each symbol, which serves both spans, and adds the last days to it. */
export class Histories {
  readonly #http: Http;
  readonly #fetchChart: FetchChart;
  readonly #now: Clock;

  constructor(http: Http, fetchChart: FetchChart, now: Clock) {
    this.#http = http;
    this.#fetchChart = fetchChart;
    this.#now = now;
  }

  async get(symbol: string, span: 'recent' | 'long', policy: FetchPolicy): Promise<History | undefined> {
    const years = YEARS[span];
    const read = (): Promise<Kept | undefined> =>
      this.#http.cached<Kept | undefined>(
        `history-v3:${symbol}`,
        'prices',
        policy,
        (own, known) => this.#load(symbol, years, known, own),
        ({ value, storedAt }) => {
          if (!value && policy.idle) return storedAt >= this.#now() - idleMaxAgeMs(symbol, DAY_MS, true);
          // A copy from before payouts were asked for serves only in an outage.
          if (storedAt < policy.freshAfter('prices') || (value && !value.payouts)) return false;
          return !value || (value.years >= years && !this.#awaitsClose(symbol, { value, storedAt }, policy));
        },
      );
    let kept = await read();
    // This read may have shared the load of one that wanted fewer years.
    if (kept && kept.years < years && policy.stale.length === 0) kept = await read();
    if (!kept) return undefined;
    const [stale] = policy.stale;
    if (stale && lastDayOf(kept) === 0) throw stale.outage;
    if (kept.years < years) throw policy.stale.at(-1)?.outage ?? this.#http.down('its history was too short');
    const { years: _, wholeAt: __, ...history } = kept;
    const packed = kept.years > years ? since(history, this.#firstDay(years)) : history;
    const { closes, tradedCloses = packed.payouts && closes, tradedValues, volumes } = packed;
    if (closes[0].length === 0) return undefined;
    return {
      ...packed,
      closes: unpack(closes),
      tradedCloses: tradedCloses && unpack(tradedCloses),
      tradedValues: tradedValues && unpack(tradedValues),
      volumes: volumes && unpack(volumes),
    };
  }

  #firstDay(years: number): number {
    return Math.floor(this.#now() / DAY_MS) - years * 366;
  }

  /** Asks by dates, not by `range`, because Yahoo ignores the interval for its longest ranges. */
  async #fetchFrom(symbol: string, day: number, policy: FetchPolicy): Promise<PackedHistory | undefined> {
    const [period1, period2] = [(day * DAY_MS) / 1000, Math.floor((this.#now() + DAY_MS) / 1000)];
    const query = { period1: String(period1), period2: String(period2), events: 'div,splits,capitalGains' };
    const chart = await this.#fetchChart(symbol, query, policy);
    if (chart?.flaw) throw this.#http.down(chart.flaw);
    return chart?.history;
  }

  async #load(symbol: string, wanted: number, known: Kept | undefined, policy: FetchPolicy): Promise<Kept | undefined> {
    const years = Math.max(wanted, known?.years ?? 0);
    if (
      known?.payouts &&
      known.years === years &&
      this.#now() - known.wholeAt < WHOLE_EVERY_MS &&
      !mayBeMended(known)
    ) {
      const tail = await this.#fetchFrom(symbol, overlapStart(known), policy);
      const joined = tail && append(known, tail);
      if (joined) return { ...since(joined, this.#firstDay(years)), years, wholeAt: known.wholeAt };
    }
    const whole = await this.#fetchFrom(symbol, this.#firstDay(years), policy);
    if (whole) return { ...whole, years, wholeAt: this.#now() };
    // Prices that have just vanished may be back tomorrow, so they are kept as empty, and not as unknown for days.
    return known && lastDayOf(known) > 0
      ? { closes: [[], []], payouts: [], currency: known.currency, years, wholeAt: 0 }
      : undefined;
  }

  /**
   * Whether to ask again for a last close that the history lacks. Yahoo sometimes has none for hours. If its latest
   * trade does not show that the exchange was open, the day may have been a holiday: only a watch then asks again, and
   * after some hours each of its waits is twice the last.
   */
  #awaitsClose(symbol: string, { value, storedAt }: Copy<Kept>, policy: FetchPolicy): boolean {
    const now = this.#now();
    const type = symbol.endsWith('-USD') ? 'crypto' : 'stock';
    const closedAt = lastClosingTime(type, lastCompletedDay(type, now));
    const day = Math.floor((closedAt - 1) / DAY_MS);
    if (!policy.background || now - storedAt < ONE_CHECK_MS) return false;
    if (value.closes[0].includes(day) || lastDayOf(value) < day - LATE_DAYS) return false;
    const tradedOn = value.latest?.day ?? 0;
    if (tradedOn === day || (type === 'crypto' && tradedOn > day)) return true;
    const waited = storedAt - closedAt;
    return policy.urgency.priority === 'watch' && (waited < EAGER_MS || now - storedAt >= waited);
  }
}
