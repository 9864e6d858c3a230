import type { Match, Screen } from './screen.ts';

/** The matches of several types as one list, in the order that was asked for. `of` picks each screen's part. */
export function mergeMatches(screens: readonly Screen[], of: (screen: Screen) => readonly Match[]): Match[] {
  const all = screens.flatMap(of);
  if (screens.length === 1) return all;
  const { sort, order } = screens[0]?.query ?? {};
  if (!sort)
    return all.sort(
      ({ graded: a }, { graded: b }) => Number(a.provisional) - Number(b.provisional) || b.score - a.score,
    );
  const sign = order === 'asc' ? 1 : -1;
  const key = ({ values, graded }: Match): number | string | boolean =>
    sort.graded ? graded.score : (values[0]?.value ?? 0);
  return all.sort((a, b) => (key(a) === key(b) ? 0 : key(a) < key(b) ? -sign : sign));
}
