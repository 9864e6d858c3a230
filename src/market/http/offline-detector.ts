import { setTimeout as sleep } from 'node:timers/promises';

const FIRST_CONTACT_MS = 1800;
const LEAST_WAIT_MS = 100;

/**
 * Tracks whether any vendor has answered yet. Until one has, the network may be absent, and a user should get the
 * built-in figures after one short wait, not after a time-out for each vendor.
 */
export class OfflineDetector {
  online: boolean;
  #deadline: number | undefined;

  /** With nothing to fall back on, there is no point in giving up early. */
  constructor(hasFallback: boolean) {
    this.online = !hasFallback;
  }

  /** Returns the result of `work`, or rejects if no vendor answers in time. `work` is not cancelled. */
  async within<T>(work: Promise<T>, giveUp: () => Error): Promise<T> {
    if (this.online) return work;
    this.#deadline ??= Date.now() + FIRST_CONTACT_MS;
    const wait = Math.max(LEAST_WAIT_MS, this.#deadline - Date.now());
    return Promise.race([
      work,
      sleep(wait, undefined, { ref: false }).then(() => (this.online ? work : Promise.reject(giveUp()))),
    ]);
  }
}
