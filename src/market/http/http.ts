import type { z } from 'zod';
import { LIMITS } from '../../limits.ts';
import { Lru } from '../../lru.ts';
import { DAY_MS } from '../../scoring/dates.ts';
import type { UserError } from '../../scoring/errors.ts';
import type { Cached } from '../../store/cache.ts';
import { isOutage } from '../market.ts';
import { type DataKind, doWithoutWrite, type Need } from './need.ts';
import { outage, type Policy, Transport, type Wiring } from './transport.ts';

const KEEP_MS = LIMITS.staleDataDays * DAY_MS;

/** Enough for the market's series, which every grade needs, to outlast the few values of one asset. */
const KEPT_PARSED = 16;

/** A provider's access to the network and to the cache. */
export class Http {
  readonly label: string;
  readonly #name: string;
  readonly #wiring: Wiring;
  readonly #transport: Transport;
  readonly #parsed: Lru<Cached<{ value: unknown }>> = new Lru(KEPT_PARSED);
  readonly #flights: Map<string, { need: Need; loading: Promise<unknown> }> = new Map();

  constructor(policy: Policy, wiring: Wiring) {
    this.label = policy.label;
    this.#name = policy.name;
    this.#wiring = wiring;
    this.#transport = new Transport(policy, wiring);
  }

  /** For a reply that turns out to be a refusal or nonsense. `cause` is shown to users. */
  down(cause: string): UserError {
    this.#wiring.telemetry.emit('providerError', this.#name);
    return outage(this.label, cause);
  }

  /** For a library that brings its own requests. */
  fetch(url: string | URL, init: RequestInit, need: Need): Promise<Response> {
    return this.#transport.send(url, init, need);
  }

  /** Undefined for a 404. Any other refusal is an outage. */
  async text(url: string, need: Need): Promise<string | undefined> {
    const response = await this.fetch(url, {}, need);
    if (response.status === 404) return undefined;
    if (!response.ok) throw this.down(`HTTP ${response.status}`);
    return response.text();
  }

  /** Checks a reply at the boundary. */
  parse<T>(schema: z.ZodType<T>, value: unknown): T {
    const parsed = schema.safeParse(value);
    if (parsed.success) return parsed.data;
    this.#wiring.log.warn(
      { provider: this.#name, at: parsed.error.issues[0]?.path.join('.') },
      'a reply had an unexpected shape',
    );
    throw this.down('its reply had an unexpected shape');
  }

  async json<T>(url: string, schema: z.ZodType<T>, need: Need): Promise<T | undefined> {
    const text = await this.text(url, need);
    if (text === undefined) return undefined;
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch {
      throw this.down('its reply was not JSON');
    }
    return this.parse(schema, value);
  }

  /** Concurrent callers with one key share one load. */
  #shared<T>(key: string, need: Need, load: (need: Need) => Promise<T>): Promise<T> {
    const flight = this.#flights.get(key);
    if (flight) {
      if (!need.background) this.#transport.hurry(flight.need);
      const loading = flight.loading as Promise<T>;
      return need.background
        ? loading
        : this.#wiring.contact.within(loading, () => outage(this.label, 'no connection'));
    }
    const own = { ...need };
    const loading = load(own).finally(() => this.#flights.delete(key));
    this.#flights.set(key, { need: own, loading });
    return loading;
  }

  async #stored<T>(key: string, freshAfter: number): Promise<Cached<{ value: T }> | undefined> {
    const parsed = this.#parsed.get(key) as Cached<{ value: T }> | undefined;
    if (parsed && parsed.storedAt >= freshAfter) return parsed;
    const stored = await this.#wiring.store.cache.get<{ value: T }>(key);
    if (stored && stored.storedAt >= freshAfter) this.#parsed.set(key, stored);
    return stored;
  }

  /**
   * The stored value while it is fresh, else what `load` gives, which must be plain JSON and never be changed.
   * "There is none" is an answer and is stored too. An outage is not: then an older value stands in, and `need.stale`
   * says so.
   */
  async cached<T>(name: string, kind: DataKind, need: Need, load: (need: Need) => Promise<T>): Promise<T> {
    const { store, telemetry } = this.#wiring;
    const key = `${this.#name}:${name}`;
    const freshAfter = need.freshAfter(kind);
    const stored = await this.#stored<T>(key, freshAfter);
    const fresh = stored !== undefined && stored.storedAt >= freshAfter;
    telemetry.emit('cacheLookup', this.#name, fresh);
    if (fresh) return stored.value.value;
    try {
      return await this.#shared(key, need, async (own) => {
        const value = await load(own);
        this.#parsed.delete(key);
        await store.cache.set(key, { value }, KEEP_MS).catch((error: unknown) => doWithoutWrite(own, error));
        return value;
      });
    } catch (error) {
      if (!isOutage(error) || stored?.value.value === undefined) throw error;
      need.stale.set(this.label, Math.min(stored.storedAt, need.stale.get(this.label) ?? stored.storedAt));
      return stored.value.value;
    }
  }
}
