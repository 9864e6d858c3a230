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
import { type Budget, RateLimit } from './rate-limit.ts';
import { RequestQueue } from './request-queue.ts';
import { rankOf } from './urgency.ts';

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
  /** Scales every wait, pause and rate. Tests run at a small fraction of 1. */
  pace: number;
  telemetry: Telemetry;
}

/** The vendor is down. An outage is never reported as "unknown symbol", and it is never cached. */
export const outage = (label: string, cause: string): UserError =>
  new UserError(`${label} is down or refusing requests (${cause}).`, 'unavailable');

class Failure extends Error {
  /** How long to wait before another attempt. Undefined where one would not help. */
  readonly retryAfterMs: number | undefined;

  /** No further attempt will be made. */
  isFinal: boolean = false;

  constructor(cause: string, retryAfterMs?: number) {
    super(cause);
    this.retryAfterMs = retryAfterMs;
  }
}

const ATTEMPTS = 3;
const BACK_OFF_MS = 500;
const BREAK_AFTER_FAILURES = 5;
const BREAK_MS = 30_000;
/** The longest `Retry-After` that requests wait for. During a longer one, they fail at once. */
const LONGEST_WAIT_MS = { user: 5000, background: 120_000 };

function retryAfter(header: string | null): number {
  const wait = /^\d+$/.test(header ?? '') ? Number(header) * 1000 : Date.parse(header ?? '') - Date.now();
  return wait > 0 ? Math.min(wait, DAY_MS) : 0;
}

/** The start of an address's path, without the last part, which is often a symbol: `/v8/finance/chart`. */
const endpointOf = (url: string): string => new URL(url).pathname.split('/').slice(0, -1).slice(0, 4).join('/');

const tooLarge = (): Failure => new Failure(`its reply was over ${showBytes(LIMITS.providerReplyBytes)}`);

/** Every request to a vendor goes through here: rate limit, quota, time-out, retries, breaker and a cap on size. */
export class Transport {
  readonly #terms: VendorTerms;
  readonly #deps: ProviderDeps;
  readonly #queue: RequestQueue;
  /** One for each endpoint, so that one that fails does not shut off the others. */
  readonly #breakers: Map<string, CircuitBreakerPolicy> = new Map();
  #pausedUntil: number = 0;
  #lastCause: string = '';

  constructor(terms: VendorTerms, deps: ProviderDeps) {
    this.#terms = terms;
    this.#deps = deps;
    this.#queue = new RequestQueue(new RateLimit(terms, deps), deps.closed);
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
    const timer = setTimeout(end, Math.max(1000, LIMITS.providerTimeoutSeconds * 1000 * pace));
    closed.addEventListener('abort', end);
    try {
      const response = await fetch(url, { ...init, headers, signal: ended.signal });
      offline.online = true;
      const body = await readCapped(response, LIMITS.providerReplyBytes, tooLarge);
      const { status } = response;
      if (status === 429 || status >= 500)
        throw new Failure(`HTTP ${status}`, retryAfter(response.headers.get('retry-after')));
      return new Response(body.length > 0 ? body : null, { status, headers: response.headers });
    } catch (error) {
      if (error instanceof Failure) throw error;
      // The error's own text is not passed on, since it may hold the URL and with it an API key.
      throw ended.signal.aborted
        ? new Failure('no answer in time')
        : new Failure('no connection', offline.online ? 0 : undefined);
    } finally {
      clearTimeout(timer);
      closed.removeEventListener('abort', end);
    }
  }

  #attempt(url: string, init: RequestInit, policy: FetchPolicy, isLast: boolean): Promise<Response> {
    const { name } = this.#terms;
    const { telemetry } = this.#deps;
    const send = async (): Promise<Response> => {
      // A request that was queued before a 429 must also wait until the pause is over.
      await this.#sitOutPause(policy);
      const breaker = this.#breakerFor(url);
      return breaker.execute(async () => {
        await this.#spendAllowance().catch((error: unknown) => doWithoutWrite(policy, error));
        telemetry.emit('providerCall', name);
        return this.#exchange(url, init).catch((error: unknown) => {
          telemetry.emit('providerError', name);
          if (error instanceof Failure)
            error.isFinal = isLast || error.retryAfterMs === undefined || breaker.state === CircuitState.HalfOpen;
          if (error instanceof Failure && error.retryAfterMs)
            this.#pausedUntil = Date.now() + error.retryAfterMs * this.#deps.pace;
          throw error;
        });
      });
    };
    return this.#queue.run(policy, send);
  }

  async #sitOutPause(policy: FetchPolicy): Promise<void> {
    const { pace, closed } = this.#deps;
    const wait = this.#pausedUntil - Date.now();
    const isAwaited = rankOf(policy.urgency.priority) >= rankOf('search');
    if (wait > LONGEST_WAIT_MS[isAwaited ? 'user' : 'background'] * pace)
      throw new Failure(`it asked for a pause of ${Math.ceil(wait / 1000 / pace)} s`);
    if (wait > 0) await sleep(wait, undefined, { signal: closed });
  }

  async #retrying(url: string, init: RequestInit, policy: FetchPolicy): Promise<Response> {
    const { label, name } = this.#terms;
    const { log, pace, closed } = this.#deps;
    for (let attempt = 1; ; attempt++) {
      try {
        await this.#sitOutPause(policy);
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
        if (error.isFinal || error.retryAfterMs === undefined) throw outage(label, error.message);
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
