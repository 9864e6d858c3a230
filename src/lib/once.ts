import type { LRUCache } from 'lru-cache';

/** Keeps what `load` gives for a key, from the moment that it starts. A failure is not kept. */
export function once<V>(memory: LRUCache<string, Promise<V>>, key: string, load: () => Promise<V>): Promise<V> {
  const known = memory.get(key);
  if (known) return known;
  const loading = load();
  memory.set(key, loading);
  loading.catch(() => memory.delete(key));
  return loading;
}
