import { DAY_MS, MINUTE_MS } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import { ignoreDiskFull } from '../../runtime/database-failure.ts';
import type { Cache } from '../../store/cache.ts';
import type { Clock } from '../../store/database.ts';

/** The pause after each refusal in a row. The last is under an hour, so that an hourly check always tries again. */
const PAUSE_MINUTES: readonly number[] = [1, 10, 50];
const LONGEST_MS = DAY_MS;

interface Pause {
  since: number;
  until: number;
  /** The outage that callers are told of meanwhile. */
  message: string;
  /** How many pauses came before it with no success between. */
  earlier: number;
}

/** What is to be left alone for a while, by name: a vendor, or a part of one. With a cache, replicas share the pauses. */
export class Pauses {
  readonly #now: Clock;
  readonly #cache: Cache | undefined;
  readonly #latest: Map<string, Pause> = new Map();

  constructor(now: Clock, cache?: Cache) {
    this.#now = now;
    this.#cache = cache;
  }

  /** A pause that begins in the future was set while the clock was ahead, and does not count. */
  #known(name: string): Pause | undefined {
    const pause = this.#latest.get(name);
    return pause && pause.since <= this.#now() + MINUTE_MS ? pause : undefined;
  }

  #running(name: string): Pause | undefined {
    const pause = this.#known(name);
    return pause && this.#now() < pause.until ? pause : undefined;
  }

  /** Learns of a pause that another process began. */
  async load(name: string): Promise<void> {
    const stored = (await this.#cache?.get<Pause>(`pause:${name}:`))?.value;
    if (stored && stored.until > (this.#known(name)?.until ?? 0)) this.#latest.set(name, stored);
  }

  throwIfPaused(name: string): void {
    const pause = this.#running(name);
    if (pause) throw new UserError(pause.message, 'unavailable');
  }

  /** `askedMs` is the wait that the vendor named. Requests that were under way together count as one refusal. */
  async begin(name: string, { message }: UserError, askedMs?: number): Promise<void> {
    const [since, running] = [this.#now(), this.#running(name)];
    const earlier = running?.earlier ?? (this.#known(name)?.earlier ?? -1) + 1;
    const usualMs = (PAUSE_MINUTES[Math.min(earlier, PAUSE_MINUTES.length - 1)] as number) * MINUTE_MS;
    const until = since + Math.min(askedMs ?? usualMs, LONGEST_MS);
    if (running && (askedMs === undefined || until <= running.until)) return;
    const pause = { since, until, message, earlier };
    this.#latest.set(name, pause);
    await this.#cache?.set(`pause:${name}:`, pause, LONGEST_MS).catch(ignoreDiskFull);
  }

  /** Lets the next pause be a short one again. A request that was sent before a running pause says nothing of it. */
  async noteSuccess(name: string): Promise<void> {
    if (!this.#running(name) && this.#latest.delete(name))
      await this.#cache?.forget(`pause:${name}:`).catch(ignoreDiskFull);
  }

  /** Ends this process's pauses now. One that begins again is as long as it would have been. */
  cutShort(): void {
    for (const pause of this.#latest.values()) pause.until = pause.since;
  }
}
