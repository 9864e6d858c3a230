import { MINUTE_MS } from '../../lib/dates.ts';
import type { Caller } from '../../runtime/caller.ts';
import type { ProviderDeps, VendorTerms } from './transport.ts';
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

/** Work of a priority starts only while less than this share of a limit is in use. The rest is kept for those above. */
const SHARES: Readonly<Record<Priority, number>> = { idle: 0.4, bulk: 0.4, watch: 0.8, search: 1, user: 1 };

/** The same for a command or a space that has many requests. */
const SHARE_OF_MANY = 0.8;

export const shareOf = (limit: number, { priority, isOneOfMany }: Standing): number =>
  Math.max(1, Math.floor(limit * Math.min(SHARES[priority], isOneOfMany ? SHARE_OF_MANY : 1)));

/** A cap on the requests of background work in any period of this length. Work that has spent it waits. */
export interface Budget {
  requests: number;
  perMs: number;
  /** The most urgent work that it holds back. */
  upTo: Priority;
}

/** A budget's requests are counted in slices of its period, so it frees each up to one slice late. */
const SLICES = 100;

/** One vendor's rate and budgets. Requests are counted in this process, and in the database that all processes share. */
export class RateLimit {
  readonly #terms: VendorTerms;
  readonly #deps: ProviderDeps;
  /** When this process sent its latest requests, oldest first. */
  #sent: number[] = [];

  constructor(terms: VendorTerms, deps: ProviderDeps) {
    this.#terms = terms;
    this.#deps = deps;
  }

  /** Counts a request and returns 0 if it may go now. Otherwise it returns the milliseconds until it may ask again. */
  async take(standing: Standing): Promise<number> {
    const { priority, isOneOfMany } = standing;
    const { name, rate, budgets = [] } = this.#terms;
    const { store, now, pace } = this.#deps;
    const windowMs = Math.ceil(rate.perMs * pace);
    const limit = shareOf(rate.requests, standing);
    const time = Date.now();
    this.#sent = this.#sent.filter((sentAt) => sentAt > time - windowMs && sentAt <= time);
    const blocking = this.#sent.at(-limit);
    if (blocking !== undefined) return blocking + windowMs - time;
    // Many requests are spread evenly. After a burst of them, a newcomer would wait a whole period for a place.
    const earliest = (this.#sent.at(-1) ?? 0) + Math.floor(windowMs / limit);
    if (isOneOfMany && time < earliest) return earliest - time;

    const binding = budgets.filter(({ upTo }) => rankOf(priority) <= rankOf(upTo));
    const prefixOf = ({ perMs }: Budget): string => `budget:${name}:${perMs}:`;
    for (const budget of binding)
      if ((await store.counters.total(prefixOf(budget), budget.perMs + budget.perMs / SLICES)) >= budget.requests)
        return Math.ceil((MINUTE_MS / 6) * pace);

    // The request counts here even if a full disk keeps it out of the shared count.
    this.#sent.push(time);
    if (!(await store.counters.take(`rate:${name}:${Math.floor(time / windowMs)}`, limit, 2 * rate.perMs))) {
      this.#sent.pop();
      return windowMs - (time % windowMs);
    }
    for (const budget of binding) {
      const sliceMs = budget.perMs / SLICES;
      await store.counters.take(
        prefixOf(budget) + Math.floor(now() / sliceMs),
        budget.requests,
        budget.perMs + sliceMs,
      );
    }
    return 0;
  }
}
