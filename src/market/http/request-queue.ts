import { doWithoutWrite, type FetchPolicy } from './fetch-policy.ts';
import { type RateLimit, shareOf } from './rate-limit.ts';
import { rankOf } from './urgency.ts';

const AT_ONCE = 8;

interface Waiting {
  policy: FetchPolicy;
  start(): void;
  fail(error: unknown): void;
}

const rank = ({ policy }: Waiting): number => rankOf(policy.urgency.priority);

/**
 * Starts one vendor's requests, the most urgent first, as its rate allows. A request that waits holds no place among
 * those in flight, so background work that is out of its share stands in nobody's way.
 */
export class RequestQueue {
  readonly #limit: RateLimit;
  readonly #closed: AbortSignal;
  readonly #waiting: Set<Waiting> = new Set();
  #inFlight: number = 0;
  #timer: NodeJS.Timeout | undefined;
  #looking: boolean = false;
  #changed: boolean = false;

  constructor(limit: RateLimit, closed: AbortSignal) {
    this.#limit = limit;
    this.#closed = closed;
    closed.addEventListener('abort', () => this.#wake());
  }

  async run<T>(policy: FetchPolicy, send: () => Promise<T>): Promise<T> {
    const stopListening = policy.urgency.onRise(() => this.#wake());
    await new Promise<void>((start, fail) => {
      this.#waiting.add({ policy, start, fail });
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
      let next: Waiting | undefined;
      for (const each of this.#waiting) if (!next || rank(each) > rank(next)) next = each;
      if (next) await this.#offerTurn(next);
    }
    this.#looking = false;
  }

  async #offerTurn(next: Waiting): Promise<void> {
    const { priority } = next.policy.urgency;
    try {
      this.#closed.throwIfAborted();
      if (this.#inFlight >= shareOf(AT_ONCE, priority)) return;
      const wait = await this.#limit.take(priority).catch((error: unknown) => doWithoutWrite(next.policy, error));
      if (wait) {
        this.#timer = setTimeout(() => this.#wake(), wait);
        return;
      }
      this.#inFlight++;
      next.start();
    } catch (error) {
      next.fail(error);
    }
    this.#waiting.delete(next);
    this.#changed = true;
  }
}
