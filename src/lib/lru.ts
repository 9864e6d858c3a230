/** A map that forgets its least recently used entries past `capacity`. */
export class Lru<V> {
  readonly #entries: Map<string, V> = new Map();
  readonly #capacity: number;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  get(key: string): V | undefined {
    const value = this.#entries.get(key);
    if (value !== undefined) this.set(key, value);
    return value;
  }

  set(key: string, value: V): V {
    this.#entries.delete(key);
    this.#entries.set(key, value);
    if (this.#entries.size > this.#capacity) this.#entries.delete(this.#entries.keys().next().value as string);
    return value;
  }

  delete(key: string): void {
    this.#entries.delete(key);
  }
}

/** Runs `load` once for a key, however many callers wait on it. A failure is not kept. */
export function once<V>(memory: Lru<Promise<V>>, key: string, load: () => Promise<V>): Promise<V> {
  const known = memory.get(key);
  if (known) return known;
  const loading = memory.set(key, load());
  loading.catch(() => memory.delete(key));
  return loading;
}
