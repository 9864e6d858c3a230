import { LRUCache } from 'lru-cache';
import type { z } from 'zod';
import { DAY_MS, isFuture } from '../../lib/dates.ts';
import type { UserError } from '../../lib/errors.ts';
import { LIMITS } from '../../lib/limits.ts';
import type { Cached } from '../../store/cache.ts';
import { isOutage } from '../market.ts';
import { type DataKind, doWithoutWrite, type FetchPolicy } from './fetch-policy.ts';
import { SharedRuns } from './shared-runs.ts';
import { outage, type ProviderDeps, Transport, type VendorTerms } from './transport.ts';

/** A monthly statistic is of use until two releases have been missed. */
const keepMs = (kind: DataKind): number => (kind === 'release' ? 110 : LIMITS.staleDataDays) * DAY_MS;

/** How many parsed values stay in memory. It is enough that one asset's data does not evict the macro series. */
const KEPT_PARSED = 16;

export type Copy<T> = Pick<Cached<T>, 'value' | 'storedAt'>;

/** One vendor's access to the network and to the cache. */
export class Http {
  readonly label: string;
  readonly #name: string;
  readonly #notFound: RegExp | undefined;
  readonly #deps: ProviderDeps;
  readonly #transport: Transport;
  readonly #parsed: LRUCache<string, Copy<unknown>> = new LRUCache({ max: KEPT_PARSED });
  readonly #loads: SharedRuns<unknown> = new SharedRuns();

  constructor(terms: VendorTerms, deps: ProviderDeps) {
    this.label = terms.label;
    this.#name = terms.name;
    this.#notFound = terms.notFound;
    this.#deps = deps;
    this.#transport = new Transport(terms, deps);
  }

  /** Makes the outage error for a reply that is a refusal or is malformed. `cause` is shown to users. */
  down(cause: string): UserError {
    this.#deps.telemetry.emit('providerError', this.#name);
    this.#deps.telemetry.emit('providerState', this.#name, false);
    return outage(this.label, cause);
  }

  /** Sends a raw request under this vendor's limits, for a caller that needs the reply's status or headers. */
  fetch(url: string | URL, init: RequestInit, policy: FetchPolicy): Promise<Response> {
    return this.#transport.send(url, init, policy);
  }

  /** Undefined where the vendor says, in its own words, that it has no such data. Any other refusal is an outage. */
  async #read(response: Response): Promise<string | undefined> {
    const body = await response.text();
    if (response.ok) return body;
    if (this.#notFound?.test(body.slice(0, 1000))) return undefined;
    throw this.down(`HTTP ${response.status}`);
  }

  async text(url: string, policy: FetchPolicy): Promise<string | undefined> {
    return this.#read(await this.fetch(url, {}, policy));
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
    return this.readJson(await this.fetch(url, {}, policy), schema);
  }

  async readJson<T>(response: Response, schema: z.ZodType<T>): Promise<T | undefined> {
    const text = await this.#read(response);
    if (text === undefined) return undefined;
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch {
      throw this.down('its reply was not JSON');
    }
    return this.parse(schema, value);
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
    const { store, telemetry, offline } = this.#deps;
    const key = `${this.#name}:${name}`;
    const [stored, fresh] = await this.#stored(key, isFresh);
    telemetry.emit('cacheLookup', this.#name, fresh);
    if (stored && fresh) return stored.value;
    try {
      if (policy.cachedOnly) throw outage(this.label, 'no answer yet');
      const loading = this.#loads.join(key, { urgency: policy.urgency }, async ({ urgency }) => {
        const value = await load({ ...policy, urgency }, stored?.value);
        this.#parsed.delete(key);
        await store.cache.set(key, { value }, keepMs(kind)).catch((error: unknown) => doWithoutWrite(policy, error));
        return value;
      }) as Promise<T>;
      // The load may be a background one, which would wait out every time-out on a silent network.
      return await (policy.background ? loading : offline.within(loading, () => outage(this.label, 'no connection')));
    } catch (error) {
      if (!isOutage(error) || stored?.value === undefined) throw error;
      policy.stale.push({ storedAt: stored.storedAt, outage: error });
      return stored.value;
    }
  }
}
