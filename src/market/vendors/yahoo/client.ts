import { setTimeout as sleep } from 'node:timers/promises';
import type { z } from 'zod';
import type { FetchPolicy } from '../../http/fetch-policy.ts';
import type { Http } from '../../http/http.ts';
import { Urgency } from '../../http/urgency.ts';
import { isOutage } from '../../market.ts';
import { BackOff } from './back-off.ts';
import { fetchSession, type Session } from './session.ts';

const API = 'https://query2.finance.yahoo.com';

/** How long a command waits for a crumb when the last exchange failed. A healthy exchange takes less. */
const PATIENCE_MS = 1000;

type Query = Readonly<Record<string, string>>;

/**
 * When a read began, on a clock that runs a fixed time behind the app's, which is enough to time a pause. It is infinite
 * for a check, which no pause holds back.
 */
const timeOf = (policy: FetchPolicy): number => policy.freshAfter('reference');

/** Only Yahoo's own failures begin a pause. One of ours, such as a database that is down, would be repeated all through it. */
function noteFailure(backOff: BackOff, error: unknown, policy: FetchPolicy): void {
  if (isOutage(error) && Number.isFinite(timeOf(policy))) backOff.fail(error, timeOf(policy));
}

/** Yahoo's JSON endpoints. Each method returns nothing where Yahoo says that it has no such data. */
export class YahooClient {
  readonly #http: Http;
  readonly #exchange: BackOff = new BackOff();
  /** By endpoint, since one may refuse every crumb while another takes them. */
  readonly #refusals: Map<string, BackOff> = new Map();
  #session: Promise<Session> | undefined;
  #route: number = 0;
  #wasDown: boolean = false;

  constructor(http: Http) {
    this.#http = http;
  }

  async get<T>(path: string, query: Query, schema: z.ZodType<T>, policy: FetchPolicy): Promise<T | undefined> {
    try {
      const value = await this.#read(await this.#send(path, query, {}, policy), schema);
      // When Yahoo as a whole comes back, the crumb probably has too.
      if (this.#wasDown) for (const backOff of [this.#exchange, ...this.#refusals.values()]) backOff.cutShort();
      this.#wasDown = false;
      return value;
    } catch (error) {
      this.#wasDown ||= isOutage(error);
      throw error;
    }
  }

  /** For the endpoints that want a cookie and its crumb. A refused crumb is replaced once, by the other route. */
  async getWithCrumb<T>(path: string, query: Query, schema: z.ZodType<T>, policy: FetchPolicy): Promise<T | undefined> {
    const endpoint = path.split('/', 4).join('/');
    const refusals = this.#refusals.get(endpoint) ?? new BackOff();
    this.#refusals.set(endpoint, refusals);
    for (let attempt = 1; ; attempt++) {
      refusals.throwIfPaused(timeOf(policy));
      const session = this.#currentSession(policy);
      const { crumb, cookie, route } = await this.#waitFor(session, policy);
      const response = await this.#send(path, { ...query, crumb }, { cookie }, policy);
      if (response.status !== 401) {
        refusals.succeed();
        return this.#read(response, schema);
      }
      if (attempt === 2) {
        const error = this.#http.down('HTTP 401');
        noteFailure(refusals, error, policy);
        throw error;
      }
      // Another request may have replaced the crumb already.
      if (this.#session === session) [this.#session, this.#route] = [undefined, route + 1];
    }
  }

  #currentSession(policy: FetchPolicy): Promise<Session> {
    if (this.#session) return this.#session;
    this.#exchange.throwIfPaused(timeOf(policy));
    // This never runs at background priority, since a user's command may come to wait for the same crumb.
    const session = fetchSession(
      this.#http,
      { ...policy, background: false, urgency: new Urgency('user') },
      this.#route,
    );
    session.then(
      () => this.#exchange.succeed(),
      (error: unknown) => {
        this.#session = undefined;
        noteFailure(this.#exchange, error, policy);
      },
    );
    this.#session = session;
    return session;
  }

  /** An exchange that failed last time will probably fail again, and slowly. It goes on after a command gives up. */
  #waitFor(session: Promise<Session>, policy: FetchPolicy): Promise<Session> {
    if (policy.background || !this.#exchange.failing) return session;
    const { error } = this.#exchange;
    return Promise.race([session, sleep(PATIENCE_MS, undefined, { ref: false }).then(() => Promise.reject(error))]);
  }

  /** A redirect is not followed, since it would leave the configured address. */
  #send(path: string, query: Query, headers: Query, policy: FetchPolicy): Promise<Response> {
    return this.#http.fetch(`${API}${path}?${new URLSearchParams(query)}`, { headers, redirect: 'manual' }, policy);
  }

  async #read<T>(response: Response, schema: z.ZodType<T>): Promise<T | undefined> {
    const body = await response.text();
    if (response.status === 404 || (response.status === 400 && body.includes("Data doesn't exist"))) return undefined;
    if (!response.ok) throw this.#http.down(`HTTP ${response.status}`);
    let value: unknown;
    try {
      value = JSON.parse(body);
    } catch {
      throw this.#http.down('its reply was not JSON');
    }
    return this.#http.parse(schema, value);
  }
}
