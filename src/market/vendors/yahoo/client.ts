import { setTimeout as sleep } from 'node:timers/promises';
import type { z } from 'zod';
import type { UserError } from '../../../lib/errors.ts';
import type { Clock } from '../../../store/database.ts';
import type { FetchPolicy } from '../../http/fetch-policy.ts';
import type { Http } from '../../http/http.ts';
import { Pauses } from '../../http/pauses.ts';
import { Urgency } from '../../http/urgency.ts';
import { isOutage } from '../../market.ts';
import { fetchSession, type Session } from './session.ts';

const API = 'https://query2.finance.yahoo.com';

/** How long a command waits for a crumb when the last exchange failed. A healthy exchange takes less. */
const PATIENCE_MS = 1000;

const EXCHANGE = 'exchange';

type Query = Readonly<Record<string, string>>;

/** Yahoo's JSON endpoints. Each method returns nothing where Yahoo says that it has no such data. */
export class YahooClient {
  readonly #http: Http;
  /** For an exchange that failed, and for each endpoint that refuses every crumb. A crumb is one process's own, and so are these. */
  readonly #pauses: Pauses;
  #session: Promise<Session> | undefined;
  /** Why the last exchange failed, if it did. */
  #failure: UserError | undefined;
  #route: number = 0;
  #wasDown: boolean = false;
  #mayCutShort: boolean = true;

  constructor(http: Http, now: Clock) {
    this.#http = http;
    this.#pauses = new Pauses(now);
  }

  async get<T>(path: string, query: Query, schema: z.ZodType<T>, policy: FetchPolicy): Promise<T | undefined> {
    try {
      const value = await this.#http.readJson(await this.#send(path, query, {}, policy), schema);
      // When Yahoo as a whole comes back, the crumb probably has too. That is tried once in each run of failures.
      if (this.#wasDown && this.#mayCutShort) {
        this.#pauses.cutShort();
        this.#mayCutShort = false;
      }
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
    for (let attempt = 1; ; attempt++) {
      this.#pauses.throwIfPaused(endpoint);
      const session = this.#currentSession(policy);
      const { crumb, cookie, route } = await this.#waitFor(session, policy);
      const response = await this.#send(path, { ...query, crumb }, { cookie }, policy);
      if (response.status !== 401) {
        this.#mayCutShort = true;
        await this.#pauses.noteSuccess(endpoint);
        return this.#http.readJson(response, schema);
      }
      if (attempt === 2) {
        const error = this.#http.down('HTTP 401');
        await this.#pauses.begin(endpoint, error);
        throw error;
      }
      // Another request may have replaced the crumb already.
      if (this.#session === session) [this.#session, this.#route] = [undefined, route + 1];
    }
  }

  #currentSession(policy: FetchPolicy): Promise<Session> {
    if (!this.#session) this.#pauses.throwIfPaused(EXCHANGE);
    this.#session ??= this.#openSession(policy);
    return this.#session;
  }

  async #openSession(policy: FetchPolicy): Promise<Session> {
    try {
      // This never runs at background priority, since a user's command may come to wait for the same crumb.
      const urgent = { ...policy, background: false, urgency: new Urgency('user') };
      const session = await fetchSession(this.#http, urgent, this.#route);
      this.#failure = undefined;
      await this.#pauses.noteSuccess(EXCHANGE);
      return session;
    } catch (error) {
      this.#session = undefined;
      // Only Yahoo's own failures begin a pause. One of ours, such as a database that is down, would last all through it.
      if (isOutage(error)) {
        this.#failure = error;
        await this.#pauses.begin(EXCHANGE, error);
      }
      throw error;
    }
  }

  /** An exchange that failed last time will probably fail again, and slowly. It goes on after a command gives up. */
  #waitFor(session: Promise<Session>, policy: FetchPolicy): Promise<Session> {
    const failure = this.#failure;
    if (policy.background || !failure) return session;
    return Promise.race([session, sleep(PATIENCE_MS, undefined, { ref: false }).then(() => Promise.reject(failure))]);
  }

  /** A redirect is not followed, since it would leave the configured address. */
  #send(path: string, query: Query, headers: Query, policy: FetchPolicy): Promise<Response> {
    return this.#http.fetch(`${API}${path}?${new URLSearchParams(query)}`, { headers, redirect: 'manual' }, policy);
  }
}
