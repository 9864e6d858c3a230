/** Takes the first of each list, then the second, and so on, so that funds near 100 do not crowd out other types. */
export function fairShare<T>(lists: readonly (readonly T[])[], places: number): T[] {
  return lists
    .flatMap((list) => list.slice(0, places).map((item, rank) => ({ item, rank })))
    .sort((a, b) => a.rank - b.rank)
    .slice(0, places)
    .map(({ item }) => item);
}
