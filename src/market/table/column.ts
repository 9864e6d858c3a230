import { groupBy } from '../../lib/collections.ts';
import { DAY_MS, isFuture, MINUTE_MS } from '../../lib/dates.ts';
import { LIMITS } from '../../lib/limits.ts';
import { ignoreDiskFull } from '../../runtime/database-failure.ts';
import { pause } from '../../runtime/event-loop.ts';
import type { ProviderDeps } from '../http/transport.ts';

/** One group's figures of one asset. Without `value`, the vendor was asked and had none. */
export interface Cell<T> {
  at: number;
  credit?: string;
  value?: T;
}

/** Cells are stored in parts, so that no read or write holds the event loop for long. */
const PARTS = Array.from({ length: 30 }, (_, part) => part);

export function partOf(symbol: string): number {
  let hash = 0;
  for (let i = 0; i < symbol.length; i++) hash = (hash * 31 + symbol.charCodeAt(i)) % 1_000_003;
  return hash % PARTS.length;
}

const REREAD_MS = 30 * MINUTE_MS;
const KEPT_MS = LIMITS.staleDataDays * DAY_MS;

/** One group of columns for one asset type. It lives in the database's cache, which replicas share, and in memory. */
export class Column<T> {
  readonly #key: string;
  readonly #deps: Pick<ProviderDeps, 'store' | 'now'>;
  readonly #cells: Map<string, Cell<T>> = new Map();
  /** Changes whenever a cell does. */
  version: number = 0;
  #read: { at: number; done: Promise<void> } | undefined;

  constructor(key: string, deps: Pick<ProviderDeps, 'store' | 'now'>) {
    this.#key = key;
    this.#deps = deps;
  }

  get(symbol: string): Cell<T> | undefined {
    const cell = this.#cells.get(symbol);
    const now = cell ? this.#deps.now() : 0;
    return cell && !isFuture(cell.at, now) && cell.at > now - KEPT_MS ? cell : undefined;
  }

  /** Takes in the stored cells that are newer than ours. */
  async #merge(part: number): Promise<void> {
    await pause();
    const stored = await this.#deps.store.cache.get<[string, Cell<T>][]>(`${this.#key}:${part}`);
    for (const [symbol, cell] of stored?.value ?? [])
      if (cell.at > (this.get(symbol)?.at ?? 0)) this.#set(symbol, cell);
  }

  #set(symbol: string, cell: Cell<T>): void {
    this.#cells.set(symbol, cell);
    this.version++;
  }

  async #mergeAll(parts: readonly number[]): Promise<void> {
    for (const part of parts) await this.#merge(part);
  }

  /** Reads what is stored, unless that was done a short while ago. */
  open(): Promise<void> {
    const at = this.#deps.now();
    if (this.#read && Math.abs(at - this.#read.at) < REREAD_MS) return this.#read.done;
    const done = this.#mergeAll(PARTS).catch((error: unknown) => {
      this.#read = undefined;
      throw error;
    });
    this.#read = { at, done };
    return done;
  }

  /** The symbols whose cells are missing or too old, once those that another replica has fetched are taken in. */
  async due(symbols: readonly string[], freshAfter: (symbol: string) => number): Promise<string[]> {
    const isDue = (symbol: string): boolean => (this.get(symbol)?.at ?? Number.NEGATIVE_INFINITY) < freshAfter(symbol);
    const due = symbols.filter(isDue);
    await this.#mergeAll([...new Set(due.map(partOf))]);
    // In this order, each batch that is fetched changes few parts.
    return due.filter(isDue).sort((a, b) => partOf(a) - partOf(b) || (a < b ? -1 : 1));
  }

  async put(cells: readonly (readonly [string, Cell<T>])[]): Promise<void> {
    const oldest = this.#deps.now() - KEPT_MS;
    for (const [part, some] of groupBy(cells, ([symbol]) => partOf(symbol))) {
      await this.#merge(part);
      for (const [symbol, cell] of some) this.#set(symbol, cell);
      const all = [...this.#cells].filter(([symbol, { at }]) => partOf(symbol) === part && at > oldest);
      await this.#deps.store.cache.set(`${this.#key}:${part}`, all, KEPT_MS).catch(ignoreDiskFull);
    }
  }
}
