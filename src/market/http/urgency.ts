import { type Caller, currentCaller } from '../../runtime/caller.ts';

/**
 * Who waits for a request, least urgent first. `idle` keeps searches warm in case someone asks, and `bulk` is other
 * background work, such as the search behind a feed. A user waits for a `search`, but its hundreds of requests must not
 * hold up the few of another command.
 */
const PRIORITIES = ['idle', 'bulk', 'watch', 'search', 'user'] as const;
export type Priority = (typeof PRIORITIES)[number];

export const rankOf = (priority: Priority): number => PRIORITIES.indexOf(priority);

/**
 * Who waits for a piece of work, and its priority. That rises when someone more urgent comes to wait for the work, and
 * never falls.
 */
export class Urgency {
  #priority: Priority;
  readonly #caller: Caller | undefined = currentCaller();
  readonly #served: Set<Urgency> = new Set();
  readonly #listeners: Set<() => void> = new Set();

  constructor(priority: Priority) {
    this.#priority = priority;
  }

  get priority(): Priority {
    return this.#priority;
  }

  /** The caller that began the work, and those that have come to wait for it. */
  get callers(): Caller[] {
    return [...(this.#caller ? [this.#caller] : []), ...[...this.#served].flatMap(({ callers }) => callers)];
  }

  /** Returns a function that ends the listening. */
  onRise(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** Stays at least as urgent as `caller` until `work` has settled. */
  serve<T>(caller: Urgency, work: () => Promise<T>): Promise<T> {
    const keepUp = (): void => {
      if (rankOf(caller.priority) <= rankOf(this.#priority)) return;
      this.#priority = caller.priority;
      for (const listener of this.#listeners) listener();
    };
    keepUp();
    const stop = caller.onRise(keepUp);
    this.#served.add(caller);
    return work().finally(() => {
      stop();
      this.#served.delete(caller);
    });
  }
}

export function urgencyOf(options: { urgency?: Urgency; background?: boolean; idle?: boolean }): Urgency {
  if (options.urgency) return options.urgency;
  if (options.idle) return new Urgency('idle');
  return new Urgency(options.background ? 'bulk' : 'user');
}
