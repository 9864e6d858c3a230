import { doWithoutWrite, type FetchPolicy } from './fetch-policy.ts';
import { byTurn, type RateLimit, type Shares, type Standing, shareOf } from './rate-limit.ts';

const AT_ONCE = 8;

interface Waiting {
  policy: FetchPolicy;
  throwIfPaused(): void;
  start(): void;
  fail(error: unknown): void;
}

/**
 * Starts one vendor's requests as its rate allows: the most urgent first, and spaces in turn. A request that waits holds
 * no place among those in flight, so work that is out of its share stands in nobody's way.
 */
export class RequestQueue {
  readonly #limit: RateLimit;
  readonly #shares: Shares;
  readonly #closed: AbortSignal;
  readonly #waiting: Set<Waiting> = new Set();
  #inFlight: number = 0;
  #timer: NodeJS.Timeout | undefined;
  #looking: boolean = false;
  #changed: boolean = false;

  constructor(limit: RateLimit, shares: Shares, closed: AbortSignal) {
    this.#limit = limit;
    this.#shares = shares;
    this.#closed = closed;
    closed.addEventListener('abort', () => this.#wake());
  }

  /** A request whose vendor is paused fails at once, also if the pause begins while it waits. */
  async run<T>(policy: FetchPolicy, send: () => Promise<T>, throwIfPaused: () => void): Promise<T> {
    throwIfPaused();
    const stopListening = policy.urgency.onRise(() => this.#wake());
    await new Promise<void>((start, fail) => {
      this.#waiting.add({ policy, throwIfPaused, start, fail });
      this.#wake();
    }).finally(stopListening);
    try {
      return await send();
    } finally {
      this.#inFlight--;
      this.#wake();
    }
  }

  #wake(): void {
    this.#changed = true;
    if (!this.#looking) void this.#look();
  }

  async #look(): Promise<void> {
    this.#looking = true;
    while (this.#changed) {
      this.#changed = false;
      clearTimeout(this.#timer);
      let next: [Waiting, Standing] | undefined;
      for (const each of this.#waiting) {
        const standing = this.#shares.standingOf(each.policy.urgency);
        if (!next || byTurn(standing, next[1]) < 0) next = [each, standing];
      }
      if (next) await this.#offerTurn(...next);
    }
    this.#looking = false;
  }

  async #offerTurn(next: Waiting, standing: Standing): Promise<void> {
    try {
      this.#closed.throwIfAborted();
      next.throwIfPaused();
      if (this.#inFlight >= shareOf(AT_ONCE, standing)) return;
      const wait = await this.#limit.take(standing).catch((error: unknown) => doWithoutWrite(next.policy, error));
      if (wait) {
        this.#timer = setTimeout(() => this.#wake(), wait);
        return;
      }
      this.#inFlight++;
      this.#shares.count(next.policy.urgency);
      next.start();
    } catch (error) {
      next.fail(error);
    }
    this.#waiting.delete(next);
    this.#changed = true;
  }
}
