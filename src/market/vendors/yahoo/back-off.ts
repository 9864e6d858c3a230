import { MINUTE_MS } from '../../../lib/dates.ts';

/** The pause after each failure in a row. The last is under an hour, so that an hourly check always tries again. */
const PAUSE_MINUTES: readonly number[] = [1, 10, 50];

/** Remembers that something failed, and repeats its error for a while in place of another attempt. */
export class BackOff {
  #failures: number = 0;
  #until: number = Number.NEGATIVE_INFINITY;
  #error: unknown;
  #cutShort: boolean = false;

  get failing(): boolean {
    return this.#failures > 0;
  }

  /** The last failure's error. */
  get error(): unknown {
    return this.#error;
  }

  throwIfPaused(now: number): void {
    if (now < this.#until) throw this.#error;
  }

  /** Requests that were under way together count as one failure. */
  fail(error: unknown, now: number): void {
    if (now < this.#until) return;
    const minutes = PAUSE_MINUTES[Math.min(this.#failures++, PAUSE_MINUTES.length - 1)] as number;
    this.#until = now + minutes * MINUTE_MS;
    this.#error = error;
  }

  /** Allows one attempt ahead of time, once in each run of failures. */
  cutShort(): void {
    if (!this.failing || this.#cutShort) return;
    this.#cutShort = true;
    this.#until = Number.NEGATIVE_INFINITY;
  }

  succeed(): void {
    this.#failures = 0;
    this.#until = Number.NEGATIVE_INFINITY;
    this.#cutShort = false;
  }
}
