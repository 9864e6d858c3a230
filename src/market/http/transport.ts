import { setTimeout as sleep } from 'node:timers/promises';
import {
  BrokenCircuitError,
  type CircuitBreakerPolicy,
  ConsecutiveBreaker,
  circuitBreaker,
  handleType,
} from 'cockatiel';
import PQueue from 'p-queue';
import { readCapped, showBytes } from '../../input/files.ts';
import { LIMITS } from '../../limits.ts';
import type { Log } from '../../log.ts';
import { DAY_MS, dateOf } from '../../scoring/dates.ts';
import { UserError } from '../../scoring/errors.ts';
import type { Clock } from '../../store/database.ts';
import type { Store } from '../../store/store.ts';
import type { Telemetry } from '../../telemetry.ts';
import type { Contact } from './contact.ts';
import { doWithoutWrite, type Need } from './need.ts';

/** One provider's terms. */
export interface Policy {
  /** As in `DISCOVERY_DATA_PROVIDERS`. */
  name: string;
  /** As users know it. */
  label: string;
  /** Replaces the origin of every address. */
  baseUrl?: string;
  rate: { requests: number; perMs: number };
  allowance?: { requests: number; per: 'day' | 'month' };
  headers?: Readonly<Record<string, string>>;
}

/** What all providers share. */
export interface Wiring {
  store: Store;
  now: Clock;
  log: Log;
  fetch: typeof fetch;
  contact: Contact;
  /** Ends every request, when the app closes. */
  closed: AbortSignal;
  /** Scales every wait, pause and rate. Tests run at a small fraction of 1. */
  pace: number;
  telemetry: Telemetry;
}

/** The provider is down. That is never "unknown symbol", and it is never cached. */
export const outage = (label: string, cause: string): UserError =>
  new UserError(`${label} is down or refusing requests (${cause}).`, 'unavailable');

class Failure extends Error {
  /** How long to wait before another attempt. Undefined where one would not help. */
  readonly retryAfterMs: number | undefined;

  constructor(cause: string, retryAfterMs?: number) {
    super(cause);
    this.retryAfterMs = retryAfterMs;
  }
}

const ATTEMPTS = 3;
const BACK_OFF_MS = 500;
const AT_ONCE = 6;
const BREAK_AFTER_FAILURES = 5;
const BREAK_MS = 30_000;
/** The longest pause that is sat out. After a longer `Retry-After`, requests fail at once until it is over. */
const LONGEST_WAIT_MS = { user: 5000, background: 120_000 };

function retryAfter(header: string | null): number {
  const wait = /^\d+$/.test(header ?? '') ? Number(header) * 1000 : Date.parse(header ?? '') - Date.now();
  return wait > 0 ? Math.min(wait, DAY_MS) : 0;
}

const tooLarge = (): Failure => new Failure(`its reply was over ${showBytes(LIMITS.providerReplyBytes)}`);

/** The one way out to a data provider: rate limit, allowance, time-out, retries, breaker and a cap on size. */
export class Transport {
  readonly #policy: Policy;
  readonly #wiring: Wiring;
  readonly #queue: PQueue;
  readonly #breaker: CircuitBreakerPolicy;
  /** The ids of queued requests, and whose they are. */
  readonly #queued: Map<string, Need> = new Map();
  #requests: number = 0;
  #pausedUntil: number = 0;

  constructor(policy: Policy, wiring: Wiring) {
    this.#policy = policy;
    this.#wiring = wiring;
    this.#queue = new PQueue({
      concurrency: AT_ONCE,
      intervalCap: policy.rate.requests,
      interval: this.#windowMs,
      strict: true,
    });
    this.#breaker = circuitBreaker(handleType(Failure), {
      breaker: new ConsecutiveBreaker(BREAK_AFTER_FAILURES),
      halfOpenAfter: BREAK_MS * wiring.pace,
    });
  }

  get #windowMs(): number {
    return Math.ceil(this.#policy.rate.perMs * this.#wiring.pace);
  }

  /** A user now waits for what `need` began in the background. */
  hurry(need: Need): void {
    need.background = false;
    for (const [id, owner] of this.#queued) if (owner === need) this.#queue.setPriority(id, 1);
  }

  /** The queue paces this process. These counts are in the database, so they also hold across processes. */
  async #takeTurn(): Promise<void> {
    const { name, label, rate, allowance } = this.#policy;
    const { store, now, closed } = this.#wiring;
    const size = this.#windowMs;
    while (
      !(await store.counters.take(`rate:${name}:${Math.floor(Date.now() / size)}`, rate.requests, 2 * rate.perMs))
    ) {
      await sleep(size - (Date.now() % size), undefined, { signal: closed });
    }
    const period = dateOf(now()).slice(0, allowance?.per === 'month' ? 7 : 10);
    if (allowance && !(await store.counters.take(`allowance:${name}:${period}`, allowance.requests, 32 * DAY_MS))) {
      throw outage(label, `its allowance of ${allowance.requests} requests a ${allowance.per} is used up`);
    }
  }

  async #exchange(url: string, init: RequestInit): Promise<Response> {
    const { fetch, contact, closed, pace } = this.#wiring;
    const headers = new Headers(this.#policy.headers);
    for (const [name, value] of new Headers(init.headers)) headers.set(name, value);
    const ended = new AbortController();
    const end = (): void => ended.abort();
    const timer = setTimeout(end, Math.max(1000, LIMITS.providerTimeoutSeconds * 1000 * pace));
    closed.addEventListener('abort', end);
    try {
      const response = await fetch(url, { ...init, headers, signal: ended.signal });
      contact.made = true;
      const body = await readCapped(response, LIMITS.providerReplyBytes, tooLarge);
      const { status } = response;
      if (status === 429 || status >= 500)
        throw new Failure(`HTTP ${status}`, retryAfter(response.headers.get('retry-after')));
      return new Response(body.length > 0 ? body : null, { status, headers: response.headers });
    } catch (error) {
      if (error instanceof Failure) throw error;
      // The error's own text may hold the address, and so a key.
      throw ended.signal.aborted
        ? new Failure('no answer in time')
        : new Failure('no connection', contact.made ? 0 : undefined);
    } finally {
      clearTimeout(timer);
      closed.removeEventListener('abort', end);
    }
  }

  #attempt(url: string, init: RequestInit, need: Need): Promise<Response> {
    const id = String(this.#requests++);
    const { name } = this.#policy;
    const { telemetry, closed } = this.#wiring;
    const send = async (): Promise<Response> => {
      this.#queued.delete(id);
      // What was queued before a 429 must sit out its pause too.
      await this.#sitOutPause(need);
      return this.#breaker.execute(async () => {
        await this.#takeTurn().catch((error: unknown) => doWithoutWrite(need, error));
        telemetry.emit('providerCall', name);
        return this.#exchange(url, init).catch((error: unknown) => {
          telemetry.emit('providerError', name);
          if (error instanceof Failure && error.retryAfterMs)
            this.#pausedUntil = Date.now() + error.retryAfterMs * this.#wiring.pace;
          throw error;
        });
      });
    };
    this.#queued.set(id, need);
    return this.#queue
      .add(send, { id, priority: need.background ? 0 : 1, signal: closed })
      .finally(() => this.#queued.delete(id));
  }

  async #sitOutPause(need: Need): Promise<void> {
    const { pace, closed } = this.#wiring;
    const wait = this.#pausedUntil - Date.now();
    if (wait > LONGEST_WAIT_MS[need.background ? 'background' : 'user'] * pace)
      throw new Failure(`it asked for a pause of ${Math.ceil(wait / 1000 / pace)} s`);
    if (wait > 0) await sleep(wait, undefined, { signal: closed });
  }

  async #retrying(url: string, init: RequestInit, need: Need): Promise<Response> {
    const { label, name } = this.#policy;
    const { log, pace, closed } = this.#wiring;
    for (let attempt = 1; ; attempt++) {
      try {
        await this.#sitOutPause(need);
        return await this.#attempt(url, init, need);
      } catch (error) {
        if (closed.aborted) throw outage(label, 'Aplus is stopping');
        if (error instanceof BrokenCircuitError) throw outage(label, 'it failed several times in a row');
        if (!(error instanceof Failure)) throw error;
        log.info(
          { provider: name, path: new URL(url).pathname, attempt, cause: error.message },
          'a provider request failed',
        );
        if (error.retryAfterMs === undefined || attempt === ATTEMPTS) throw outage(label, error.message);
        await sleep(BACK_OFF_MS * 2 ** (attempt - 1) * pace);
      }
    }
  }

  /** Any reply under 500 but a 429, with its body already read. All else is an outage. */
  send(address: string | URL, init: RequestInit, need: Need): Promise<Response> {
    const { baseUrl, label } = this.#policy;
    const { pathname, search, href } = new URL(address);
    const work = this.#retrying(
      baseUrl && !href.startsWith(`${baseUrl}/`) ? baseUrl + pathname + search : href,
      init,
      need,
    );
    return need.background ? work : this.#wiring.contact.within(work, () => outage(label, 'no connection'));
  }
}
