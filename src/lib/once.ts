/** A `Map`, or a cache that is like one. */
interface Memory<V> {
  get(key: string): V | undefined;
  set(key: string, value: V): unknown;
  delete(key: string): unknown;
}

/** Keeps what `load` gives for a key, from the moment that it starts. A failure is not kept. */
export function once<V>(memory: Memory<Promise<V>>, key: string, load: () => Promise<V>): Promise<V> {
  const known = memory.get(key);
  if (known) return known;
  const loading = load();
  memory.set(key, loading);
  loading.catch(() => memory.delete(key));
  return loading;
}
