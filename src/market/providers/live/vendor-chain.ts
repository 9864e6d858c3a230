import type { Config } from '../../../config.ts';
import { unique } from '../../../lib/collections.ts';
import { dateOf, type IsoDate } from '../../../lib/dates.ts';
import { UserError } from '../../../lib/errors.ts';
import { showAge } from '../../../lib/format.ts';
import type { CoinPairs } from '../../assets/crypto-prices.ts';
import { type FetchPolicy, fetchPolicyOf, type StaleCopy } from '../../http/fetch-policy.ts';
import { isOutage } from '../../market.ts';
import type { Input, MissingInput, Origin, ReadOptions } from '../../provider.ts';
import { lastClosingTime, lastCompletedDay } from '../../sessions.ts';
import type { Vendor } from '../../vendors/vendor.ts';
import type { Lists } from './lists.ts';

export interface Found<T> {
  value: T;
  /** The vendor's name, as a card shows it among the sources. */
  credit: string;
}

export type VendorCall<T> = (vendor: Vendor, policy: FetchPolicy) => Promise<T | undefined> | undefined;

export interface Answer<T> extends Found<T> {
  /** Set if the vendor is down, and this is an older copy of its answer. */
  stale?: StaleCopy;
}

/** What a live read draws on. */
export interface Suppliers {
  vendors: VendorChain;
  lists: Lists;
  pairs: CoinPairs;
}

/** What a chain is made from. */
export interface ChainParts {
  vendors: readonly Vendor[];
  config: Config;
  now: number;
  options: ReadOptions;
  /** The asset type, whose exchanges decide when a trading day is over. */
  type: string;
}

export const causeOf = (outages: readonly UserError[]): string =>
  unique(outages.map(({ message }) => message)).join(' ');

/** Asks the vendors in order of preference, for one read, and records what their outages cost it. */
export class VendorChain {
  readonly options: ReadOptions;
  /** The date that the answer is for. */
  readonly date: IsoDate;
  /** True for a past date, where today's snapshot figures must not be used. */
  readonly past: boolean;
  readonly missing: MissingInput[] = [];
  readonly warnings: Set<string>;
  readonly #parts: ChainParts;
  #policy: FetchPolicy | undefined;

  constructor(parts: ChainParts, warnings: Set<string> = new Set()) {
    const { options, now } = parts;
    this.#parts = parts;
    this.warnings = warnings;
    this.options = options;
    this.past = options.asOf !== undefined && options.asOf < dateOf(now);
    this.date = (this.past ? options.asOf : options.closedBy) ?? dateOf(now);
  }

  /** A chain for one part of this read, such as one asset of a search. It has its own missing inputs, and shares the warnings. */
  branch(): VendorChain {
    return new VendorChain(this.#parts, this.warnings);
  }

  /** Asks one vendor after another until `isEnough` accepts an answer. It returns every answer and outage on the way. */
  async collect<T>(
    call: VendorCall<T>,
    isEnough: (answer: Answer<T>) => boolean,
    cachedOnly?: boolean,
  ): Promise<{ answers: Answer<T>[]; outages: UserError[] }> {
    const { vendors, config, now, options, type } = this.#parts;
    const [answers, outages]: [Answer<T>[], UserError[]] = [[], []];
    this.#policy ??= fetchPolicyOf(config, now, options, type);
    for (const vendor of vendors) {
      const policy: FetchPolicy = { ...this.#policy, cachedOnly, stale: [] };
      try {
        const value = await call(vendor, policy);
        if (value === undefined) continue;
        const [stale] = policy.stale.sort((a, b) => a.storedAt - b.storedAt);
        answers.push({ value, credit: vendor.credit, stale });
        if (isEnough({ value, credit: vendor.credit, stale })) break;
      } catch (error) {
        if (!isOutage(error)) throw error;
        outages.push(error);
      }
    }
    return { answers, outages };
  }

  /** Tells the reader that an answer is an older copy, and why. */
  warnIfStale({ stale }: Answer<unknown>): void {
    if (stale)
      this.warnings.add(`${stale.outage.message} Its data here is ${showAge(this.#parts.now - stale.storedAt)} old.`);
  }

  /** Prices keep until the next close. Anything else keeps for as long as the cache holds it, which is 30 days. */
  #isWithinShelfLife(input: Input | undefined, { stale }: Answer<unknown>): boolean {
    const { now, type } = this.#parts;
    if (!stale || input !== 'prices') return true;
    return stale.storedAt >= lastClosingTime(type, this.past ? this.date : lastCompletedDay(type, now));
  }

  /**
   * The first answer that is within its shelf life, or else the newest copy. If there is none and a vendor was down, it
   * throws that outage. `input` names what a grade would lack without it.
   */
  async first<T>(call: VendorCall<T>, input?: Input): Promise<Answer<T> | undefined> {
    const keeps = (answer: Answer<T>): boolean => this.#isWithinShelfLife(input, answer);
    const { answers, outages } = await this.collect(call, keeps);
    const answer =
      answers.find(keeps) ?? answers.toSorted((a, b) => (b.stale?.storedAt ?? 0) - (a.stale?.storedAt ?? 0))[0];
    if (!answer && outages.length > 0) throw new UserError(causeOf(outages), 'unavailable');
    if (!answer) return undefined;

    const passedOver = [...answers.flatMap((each) => (each !== answer && each.stale?.outage) || []), ...outages];
    for (const { message } of passedOver) this.warnings.add(message);
    this.warnIfStale(answer);
    // Vendors agree on a close. They do not agree on statements, and one that stands in for facts has fewer of them.
    const standsIn = passedOver.length > 0 && input !== 'prices' && input !== 'benchmark';
    const causes = [...(answer.stale ? [answer.stale.outage] : []), ...passedOver];
    if (input && (standsIn || !keeps(answer))) this.missing.push({ input, cause: causeOf(causes) });
    return answer;
  }

  /** Like `first`, for data that a grade can do without. An outage is recorded, not thrown. */
  optional<T>(call: VendorCall<T>, input?: Input): Promise<Answer<T> | undefined> {
    return this.unlessDown(this.first(call, input), input);
  }

  /** Records an outage of any work, in place of throwing it. */
  async unlessDown<T>(work: Promise<T>, input?: Input): Promise<T | undefined> {
    try {
      return await work;
    } catch (error) {
      if (!isOutage(error)) throw error;
      this.warnings.add(error.message);
      if (input) this.missing.push({ input, cause: error.message });
      return undefined;
    }
  }

  /** What one unit of `currency` is worth in USD. */
  async usdPer(currency: string | undefined): Promise<number | undefined> {
    if (currency === 'USD') return 1;
    const rate = currency
      ? (await this.optional((vendor, policy) => vendor.exchangeRate?.(currency, policy), 'facts'))?.value
      : undefined;
    return rate ? 1 / rate : undefined;
  }

  async inUsd(amount: number | undefined, currency: string | undefined): Promise<number | undefined> {
    const rate = amount === undefined ? undefined : await this.usdPer(currency);
    return amount === undefined || rate === undefined ? undefined : amount * rate;
  }

  /** A vendor that failed in several ways is named once, with the age of its data if an older copy was used. */
  origin(): Origin {
    const all = [...this.warnings];
    return {
      provider: 'live',
      warnings: all.filter((text) => !all.some((other) => other !== text && other.includes(text))),
    };
  }
}
