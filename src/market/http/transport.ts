import { setTimeout as sleep } from 'node:timers/promises';
import {
  BrokenCircuitError,
  type CircuitBreakerPolicy,
  CircuitState,
  ConsecutiveBreaker,
  circuitBreaker,
  handleWhen,
} from 'cockatiel';
import { readCapped, showBytes } from '../../input/files.ts';
import { DAY_MS, dateOf } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import { LIMITS } from '../../lib/limits.ts';
import type { Log } from '../../runtime/log.ts';
import type { Telemetry } from '../../runtime/telemetry.ts';
import type { Clock } from '../../store/database.ts';
import type { Store } from '../../store/store.ts';
import { doWithoutWrite, type FetchPolicy } from './fetch-policy.ts';
import type { OfflineDetector } from './offline-detector.ts';
import { Pauses } from './pauses.ts';
import { type Budget, RateLimit, Shares } from './rate-limit.ts';
import { RequestQueue } from './request-queue.ts';

/** One vendor's identity and limits. */
export interface VendorTerms {
  /** The vendor's name in `DISCOVERY_DATA_PROVIDERS`. */
  name: string;
  /** The name that users see. */
  label: string;
  /** Replaces the origin of every address. */
  baseUrl?: string;
  rate: { requests: number; perMs: number };
  budgets?: readonly Budget[];
  allowance?: { requests: number; per: 'day' | 'month' };
  headers?: Readonly<Record<string, string>>;
  /** The wait for one reply, where `LIMITS.providerTimeoutSeconds` does not suit it. */
  timeoutSeconds?: number;
  /** Matches the body by which it says that it has no such data. Anyone else's 404, such as a proxy's, is an outage. */
  notFound?: RegExp;
  /**
   * For a vendor that limits its endpoints separately, the path of the one that matters most. A 429 there pauses the
   * whole vendor, and a 429 at another pauses only that other. Without this, any 429 pauses the whole vendor.
   */
  mainEndpoint?: string;
}

/** The dependencies that all providers and vendors share. */
export interface ProviderDeps {
  store: Store;
  now: Clock;
  log: Log;
  fetch: typeof fetch;
  offline: OfflineDetector;
  /** Ends every request, when the app closes. */
  closed: AbortSignal;
  /** Scales every wait and rate. Tests run at a small fraction of 1. */
  pace: number;
  telemetry: Telemetry;
}

/** The vendor is down. An outage is never reported as "unknown symbol", and it is never cached. */
export const outage = (label: string, cause: string): UserError =>
  new UserError(`${label} is down or refusing requests (${cause}).`, 'unavailable');

class Failure extends Error {
  /** Whether another attempt might help. */
  readonly isPassing: boolean;

  /** No further attempt will be made. */
  isFinal: boolean = false;

  constructor(cause: string, isPassing: boolean = false) {
    super(cause);
    this.isPassing = isPassing;
  }
}

const ATTEMPTS = 3;
const BACK_OFF_MS = 500;
const BREAK_AFTER_FAILURES = 5;
const BREAK_MS = 30_000;

/** The header holds a number of seconds or a date. */
function retryAfterMs({ headers }: Response, now: number): number | undefined {
  const header = headers.get('retry-after') ?? '';
  const wait = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - now;
  return wait > 0 ? wait : undefined;
}

/** The start of an address's path, without the last part, which is often a symbol: `/v8/finance/chart`. */
const endpointOf = (url: string): string => new URL(url).pathname.split('/').slice(0, -1).slice(0, 4).join('/');

const tooLarge = (): Failure => new Failure(`its reply was over ${showBytes(LIMITS.providerReplyBytes)}`);

/** Every request to a vendor goes through here: rate limit, quota, pauses, time-out, retries, breaker and a cap on size. */
export class Transport {
  readonly #terms: VendorTerms;
  readonly #deps: ProviderDeps;
  readonly #queue: RequestQueue;
  /** One for each endpoint, so that one that fails does not shut off the others. */
  readonly #breakers: Map<string, CircuitBreakerPolicy> = new Map();
  readonly #pauses: Pauses;
  #lastCause: string = '';

  constructor(terms: VendorTerms, deps: ProviderDeps) {
    this.#terms = terms;
    this.#deps = deps;
    const shares = new Shares(terms.rate.requests, terms.rate.perMs * deps.pace);
    this.#queue = new RequestQueue(new RateLimit(terms, deps), shares, deps.closed);
    this.#pauses = new Pauses(deps.now, deps.store.cache);
  }

  #breakerFor(url: string): CircuitBreakerPolicy {
    const endpoint = endpointOf(url);
    // Only a request's last attempt counts, or the retries of one bad symbol would be enough to open it.
    const breaker =
      this.#breakers.get(endpoint) ??
      circuitBreaker(
        handleWhen((error) => error instanceof Failure && error.isFinal),
        {
          breaker: new ConsecutiveBreaker(BREAK_AFTER_FAILURES),
          halfOpenAfter: BREAK_MS * this.#deps.pace,
        },
      );
    this.#breakers.set(endpoint, breaker);
    return breaker;
  }

  async #spendAllowance(): Promise<void> {
    const { name, label, allowance } = this.#terms;
    const { store, now } = this.#deps;
    const period = dateOf(now()).slice(0, allowance?.per === 'month' ? 7 : 10);
    if (allowance && !(await store.counters.take(`allowance:${name}:${period}`, allowance.requests, 32 * DAY_MS))) {
      throw outage(label, `its allowance of ${allowance.requests} requests a ${allowance.per} is used up`);
    }
  }

  async #exchange(url: string, init: RequestInit): Promise<Response> {
    const { fetch, offline, closed, pace } = this.#deps;
    const headers = new Headers(this.#terms.headers);
    for (const [name, value] of new Headers(init.headers)) headers.set(name, value);
    const ended = new AbortController();
    const end = (): void => ended.abort();
    const { timeoutSeconds = LIMITS.providerTimeoutSeconds } = this.#terms;
    const timer = setTimeout(end, Math.max(1000, timeoutSeconds * 1000 * pace));
    closed.addEventListener('abort', end);
    try {
      const response = await fetch(url, { ...init, headers, signal: ended.signal });
      offline.online = true;
      const body = await readCapped(response, LIMITS.providerReplyBytes, tooLarge);
      return new Response(body.length > 0 ? body : null, { status: response.status, headers: response.headers });
    } catch (error) {
      if (error instanceof Failure) throw error;
      // The error's own text is not passed on, since it may hold the URL and with it an API key.
      throw ended.signal.aborted ? new Failure('no answer in time') : new Failure('no connection', offline.online);
    } finally {
      clearTimeout(timer);
      closed.removeEventListener('abort', end);
    }
  }

  /** The name of the pause that a refusal at this address begins. */
  #pauseFor(url: string): string {
    const { name, mainEndpoint } = this.#terms;
    const isSeparate = mainEndpoint !== undefined && !new URL(url).pathname.includes(mainEndpoint);
    return isSeparate ? `${name}${endpointOf(url)}/` : name;
  }

  /** A 429, or a server's error that names a time to come back, begins a pause and is not tried again. */
  async #heed(url: string, response: Response): Promise<Response> {
    const { label, name } = this.#terms;
    const { status } = response;
    const askedMs = retryAfterMs(response, this.#deps.now());
    if (status === 429 || (status >= 500 && askedMs)) {
      const error = outage(label, `HTTP ${status}`);
      this.#deps.log.info({ provider: name, path: new URL(url).pathname, status }, 'a provider asked for a pause');
      await this.#pauses.begin(this.#pauseFor(url), error, askedMs);
      throw error;
    }
    if (status >= 500) throw new Failure(`HTTP ${status}`, true);
    await this.#pauses.noteSuccess(this.#pauseFor(url));
    return response;
  }

  #attempt(url: string, init: RequestInit, policy: FetchPolicy, isLast: boolean): Promise<Response> {
    const { name } = this.#terms;
    const { telemetry } = this.#deps;
    const pauses = new Set([name, this.#pauseFor(url)]);
    const throwIfPaused = (): void => {
      for (const pause of pauses) this.#pauses.throwIfPaused(pause);
    };
    const send = async (): Promise<Response> => {
      for (const pause of pauses) await this.#pauses.load(pause);
      throwIfPaused();
      const breaker = this.#breakerFor(url);
      return breaker.execute(async () => {
        await this.#spendAllowance().catch((error: unknown) => doWithoutWrite(policy, error));
        telemetry.emit('providerCall', name);
        try {
          return await this.#heed(url, await this.#exchange(url, init));
        } catch (error) {
          telemetry.emit('providerError', name);
          if (error instanceof Failure)
            error.isFinal = isLast || !error.isPassing || breaker.state === CircuitState.HalfOpen;
          throw error;
        }
      });
    };
    return this.#queue.run(policy, send, throwIfPaused);
  }

  async #retrying(url: string, init: RequestInit, policy: FetchPolicy): Promise<Response> {
    const { label, name } = this.#terms;
    const { log, pace, closed } = this.#deps;
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.#attempt(url, init, policy, attempt === ATTEMPTS);
      } catch (error) {
        if (closed.aborted) throw outage(label, 'Aplus is stopping');
        if (error instanceof BrokenCircuitError)
          throw outage(label, `it failed several times in a row, last with ${this.#lastCause}`);
        if (!(error instanceof Failure)) throw error;
        this.#lastCause = error.message;
        log.info(
          { provider: name, path: new URL(url).pathname, attempt, cause: error.message },
          'a provider request failed',
        );
        if (error.isFinal) throw outage(label, error.message);
        await sleep(BACK_OFF_MS * 2 ** (attempt - 1) * pace);
      }
    }
  }

  /** Returns any reply with a status under 500 except 429, with its body already read. All else is an outage. */
  send(address: string | URL, init: RequestInit, policy: FetchPolicy): Promise<Response> {
    const { baseUrl, label, name } = this.#terms;
    const { pathname, search, href } = new URL(address);
    const work = this.#retrying(
      baseUrl && !href.startsWith(`${baseUrl}/`) ? baseUrl + pathname + search : href,
      init,
      policy,
    );
    const report = (answers: boolean): void => void this.#deps.telemetry.emit('providerState', name, answers);
    work.then(
      ({ status }) => report(status < 400 || status === 404),
      // Any other error is ours, such as a database that is down, and says nothing of the vendor.
      (error: unknown) => error instanceof UserError && report(false),
    );
    return policy.background ? work : this.#deps.offline.within(work, () => outage(label, 'no connection'));
  }
}
