export const unique = <T>(items: readonly T[]): T[] => [...new Set(items)];

/** Groups are in the order of their first members. */
export function groupBy<T, K>(items: readonly T[], keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key) ?? [];
    group.push(item);
    groups.set(key, group);
  }
  return groups;
}

/** Remembers what `make` returns for each object, for as long as that object lives. */
export function memoized<K extends object, V, Rest extends unknown[]>(
  make: (key: K, ...rest: Rest) => V,
): (key: K, ...rest: Rest) => V {
  const made = new WeakMap<K, V>();
  return (key, ...rest) => made.get(key) ?? (made.set(key, make(key, ...rest)).get(key) as V);
}
