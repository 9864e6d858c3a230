/** The first of each list, then the second of each, and so on: funds that tie near 100 must not crowd out the rest. */
export function fairShare<T>(lists: readonly (readonly T[])[], places: number): T[] {
  return lists
    .flatMap((list) => list.slice(0, places).map((item, rank) => ({ item, rank })))
    .sort((a, b) => a.rank - b.rank)
    .slice(0, places)
    .map(({ item }) => item);
}
