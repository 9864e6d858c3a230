import type { Caller } from '../../runtime/caller.ts';
import { type Priority, rankOf, type Urgency } from './urgency.ts';

/** No single card needs more requests than this from one vendor, even with an empty cache. */
const FEW_REQUESTS = 12;
/** A space's requests are remembered for this many periods of the vendor's rate. */
const PERIODS = 10;

/** Where a request stands in its vendor's queue. */
export interface Standing {
  priority: Priority;
  /** How many requests its space has sent of late. */
  sent: number;
  /** It is one of many from a command or a space, so it must leave room for whoever comes next. */
  isOneOfMany: boolean;
}

/** Negative if `a` goes first: the more urgent does, and then the one whose space has had less. */
export const byTurn = (a: Standing, b: Standing): number => rankOf(b.priority) - rankOf(a.priority) || a.sent - b.sent;

/** How much of one vendor's rate each space and each command has used in this process. */
export class Shares {
  readonly #few: number;
  readonly #memoryMs: number;
  /** The times of each space's latest requests, oldest first. */
  readonly #bySpace: Map<string, number[]> = new Map();
  readonly #byCaller: WeakMap<Caller, number> = new WeakMap();

  constructor(requests: number, perMs: number) {
    this.#few = Math.max(FEW_REQUESTS, 2 * requests);
    this.#memoryMs = PERIODS * perMs;
  }

  #recent(space: string): number[] {
    const times = this.#bySpace.get(space) ?? [];
    const oldest = performance.now() - this.#memoryMs;
    while ((times[0] ?? oldest) < oldest) times.shift();
    if (times.length === 0) this.#bySpace.delete(space);
    return times;
  }

  count({ callers }: Urgency): void {
    for (const caller of new Set(callers)) this.#byCaller.set(caller, (this.#byCaller.get(caller) ?? 0) + 1);
    for (const space of new Set(callers.map((caller) => caller.space)))
      this.#bySpace.set(space, [...this.#recent(space), performance.now()]);
  }

  /** Work that several callers wait for stands as well as the best placed of them. */
  standingOf({ priority, callers }: Urgency): Standing {
    const standings = callers.map((caller): Standing => {
      const sent = this.#recent(caller.space).length;
      const isLong = (this.#byCaller.get(caller) ?? 0) >= this.#few;
      // A long command takes turns with searches, behind the short commands of every space, its own too.
      return {
        priority: isLong && priority === 'user' ? 'search' : priority,
        sent,
        isOneOfMany: isLong || sent >= this.#few,
      };
    });
    return standings.sort(byTurn)[0] ?? { priority, sent: 0, isOneOfMany: false };
  }
}
