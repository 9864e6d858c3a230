import type { Config } from '../../../config.ts';
import { dateOf, type IsoDate } from '../../../lib/dates.ts';
import { UserError } from '../../../lib/errors.ts';
import { showAge } from '../../../lib/format.ts';
import type { FetchPolicy } from '../../http/fetch-policy.ts';
import { fetchPolicyOf } from '../../http/fetch-policy.ts';
import { isOutage } from '../../market.ts';
import type { Origin, ReadOptions } from '../../provider.ts';
import type { Vendor } from '../../vendors/vendor.ts';

export interface Found<T> {
  value: T;
  /** The vendor's name, as a card shows it among the sources. */
  credit: string;
}

/** Asks the vendors in order of preference, for one read, and remembers which were down. */
export class VendorChain {
  readonly options: ReadOptions;
  readonly policy: FetchPolicy;
  /** The date that the answer is for. */
  readonly date: IsoDate;
  /** True for a past date, where today's snapshot figures must not be used. */
  readonly past: boolean;
  readonly outages: Set<string> = new Set();
  readonly #vendors: readonly Vendor[];
  readonly #now: number;

  constructor(vendors: readonly Vendor[], config: Config, now: number, options: ReadOptions, type: string) {
    this.#vendors = vendors;
    this.options = options;
    this.policy = fetchPolicyOf(config, now, options, type);
    this.#now = now;
    this.past = options.asOf !== undefined && options.asOf < dateOf(now);
    this.date = (this.past ? options.asOf : options.closedBy) ?? dateOf(now);
  }

  /** Returns the first vendor's answer. If none answers and one was down, it throws that outage. */
  async first<T>(
    call: (vendor: Vendor, policy: FetchPolicy) => Promise<T | undefined> | undefined,
  ): Promise<Found<T> | undefined> {
    const down: UserError[] = [];
    for (const vendor of this.#vendors) {
      try {
        const value = await call(vendor, this.policy);
        if (value === undefined) continue;
        for (const { message } of down) this.outages.add(message);
        return { value, credit: vendor.credit };
      } catch (error) {
        if (!isOutage(error)) throw error;
        down.push(error);
      }
    }
    if (down.length > 0) throw new UserError(down.map(({ message }) => message).join(' '), 'unavailable');
    return undefined;
  }

  /** Like `first`, for data that a grade can do without. An outage is recorded, not thrown. */
  async optional<T>(
    call: (vendor: Vendor, policy: FetchPolicy) => Promise<T | undefined> | undefined,
  ): Promise<Found<T> | undefined> {
    try {
      return await this.first(call);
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
      ? (await this.optional((vendor, policy) => vendor.exchangeRate?.(currency, policy)))?.value
      : undefined;
    return rate ? 1 / rate : undefined;
  }

  async inUsd(amount: number | undefined, currency: string | undefined): Promise<number | undefined> {
    const rate = amount === undefined ? undefined : await this.usdPer(currency);
    return amount === undefined || rate === undefined ? undefined : amount * rate;
  }

  /** Anything short of fresh data from the preferred vendors is a fallback, which never triggers an alert. */
  origin(): Origin {
    const stale = [...this.policy.stale].map(
      ([label, at]) => `${label} is down, so its data here is ${showAge(this.#now - at)} old.`,
    );
    const warnings = [...this.outages, ...stale];
    return { provider: 'live', fallback: warnings.length > 0 || undefined, warnings };
  }
}
