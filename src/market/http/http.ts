import type { z } from 'zod';
import { DAY_MS, isFuture } from '../../lib/dates.ts';
import type { UserError } from '../../lib/errors.ts';
import { LIMITS } from '../../lib/limits.ts';
import { Lru } from '../../lib/lru.ts';
import type { Cached } from '../../store/cache.ts';
import { isOutage } from '../market.ts';
import { type DataKind, doWithoutWrite, type FetchPolicy } from './fetch-policy.ts';
import { outage, type ProviderDeps, Transport, type VendorTerms } from './transport.ts';
import { Urgency } from './urgency.ts';

/** A monthly statistic is of use until two releases have been missed. */
const keepMs = (kind: DataKind): number => (kind === 'release' ? 110 : LIMITS.staleDataDays) * DAY_MS;

/** How many parsed values stay in memory. It is enough that one asset's data does not evict the macro series. */
const KEPT_PARSED = 16;

export type Copy<T> = Pick<Cached<T>, 'value' | 'storedAt'>;

/** One vendor's access to the network and to the cache. */
export class Http {
  readonly label: string;
  readonly #name: string;
  readonly #deps: ProviderDeps;
  readonly #transport: Transport;
  readonly #parsed: Lru<Copy<unknown>> = new Lru(KEPT_PARSED);
  readonly #flights: Map<string, { urgency: Urgency; loading: Promise<unknown> }> = new Map();

  constructor(terms: VendorTerms, deps: ProviderDeps) {
    this.label = terms.label;
    this.#name = terms.name;
    this.#deps = deps;
    this.#transport = new Transport(terms, deps);
  }

  /** Makes the outage error for a reply that is a refusal or is malformed. `cause` is shown to users. */
  down(cause: string): UserError {
    this.#deps.telemetry.emit('providerError', this.#name);
    this.#deps.telemetry.emit('providerState', this.#name, false);
    return outage(this.label, cause);
  }

  /** Sends a raw request under this vendor's limits, for a library that builds its own requests. */
  fetch(url: string | URL, init: RequestInit, policy: FetchPolicy): Promise<Response> {
    return this.#transport.send(url, init, policy);
  }

  /** Undefined for a 404. Any other refusal is an outage. */
  async text(url: string, policy: FetchPolicy): Promise<string | undefined> {
    const response = await this.fetch(url, {}, policy);
    if (response.status === 404) return undefined;
    if (!response.ok) throw this.down(`HTTP ${response.status}`);
    return response.text();
  }

  /** Checks a reply at the boundary. */
  parse<T>(schema: z.ZodType<T>, value: unknown): T {
    const parsed = schema.safeParse(value);
    if (parsed.success) return parsed.data;
    this.#deps.log.warn(
      { provider: this.#name, at: parsed.error.issues[0]?.path.join('.') },
      'a reply had an unexpected shape',
    );
    throw this.down('its reply had an unexpected shape');
  }

  async json<T>(url: string, schema: z.ZodType<T>, policy: FetchPolicy): Promise<T | undefined> {
    const text = await this.text(url, policy);
    if (text === undefined) return undefined;
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch {
      throw this.down('its reply was not JSON');
    }
    return this.parse(schema, value);
  }

  /** Concurrent callers with one key share one load, which is as urgent as the most urgent of them. */
  #shared<T>(key: string, policy: FetchPolicy, load: (policy: FetchPolicy) => Promise<T>): Promise<T> {
    const flight = this.#flights.get(key);
    if (flight) {
      const loading = flight.urgency.serve(policy.urgency, () => flight.loading as Promise<T>);
      return policy.background
        ? loading
        : this.#deps.offline.within(loading, () => outage(this.label, 'no connection'));
    }
    const urgency = new Urgency('idle');
    const loading = urgency
      .serve(policy.urgency, () => load({ ...policy, urgency }))
      .finally(() => this.#flights.delete(key));
    this.#flights.set(key, { urgency, loading });
    return loading;
  }

  async #stored<T>(key: string, isFresh: (copy: Copy<T>) => boolean): Promise<[Copy<T> | undefined, fresh: boolean]> {
    const parsed = this.#parsed.get(key) as Copy<T> | undefined;
    if (parsed && !isFuture(parsed.storedAt, this.#deps.now()) && isFresh(parsed)) return [parsed, true];
    const row = await this.#deps.store.cache.get<{ value: T }>(key);
    const stored = row && { value: row.value.value, storedAt: row.storedAt };
    const fresh = stored !== undefined && isFresh(stored);
    if (fresh) this.#parsed.set(key, stored);
    return [stored, fresh];
  }

  /**
   * Returns the cached value while it is fresh, and otherwise caches the result of `load`, which must be plain JSON and
   * must not be mutated. An empty result is cached too. An outage is not: an older value is returned in its place, and
   * `policy.stale` records that. `load` is given the older value, and `isFresh` replaces the lifetime of `kind`.
   */
  async cached<T>(
    name: string,
    kind: DataKind,
    policy: FetchPolicy,
    load: (policy: FetchPolicy, older: T | undefined) => Promise<T>,
    isFresh: (copy: Copy<T>) => boolean = ({ storedAt }) => storedAt >= policy.freshAfter(kind),
  ): Promise<T> {
    const { store, telemetry } = this.#deps;
    const key = `${this.#name}:${name}`;
    const [stored, fresh] = await this.#stored(key, isFresh);
    telemetry.emit('cacheLookup', this.#name, fresh);
    if (stored && fresh) return stored.value;
    try {
      if (policy.cachedOnly) throw outage(this.label, 'no answer yet');
      return await this.#shared(key, policy, async (own) => {
        const value = await load(own, stored?.value);
        this.#parsed.delete(key);
        await store.cache.set(key, { value }, keepMs(kind)).catch((error: unknown) => doWithoutWrite(own, error));
        return value;
      });
    } catch (error) {
      if (!isOutage(error) || stored?.value === undefined) throw error;
      policy.stale.push({ storedAt: stored.storedAt, outage: error });
      return stored.value;
    }
  }
}
