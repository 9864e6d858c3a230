/** Edits between two words, where swapping two neighbours counts as one. */
export function editDistance(a: string, b: string): number {
  let twoBack: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const replaced = (previous[j - 1] as number) + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped =
        i > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? (twoBack[j - 2] as number) + 1 : replaced;
      row.push(Math.min(replaced, swapped, (previous[j] as number) + 1, (row[j - 1] as number) + 1));
    }
    twoBack = previous;
    previous = row;
  }
  return previous[b.length] as number;
}

/** The same as `editDistance(a, b) <= 1`, and fast enough to try on every asset of a market. */
export function withinOneEdit(a: string, b: string): boolean {
  if (Math.abs(a.length - b.length) > 1) return false;
  let start = 0;
  while (start < a.length && a[start] === b[start]) start++;
  let [endA, endB] = [a.length, b.length];
  while (endA > start && endB > start && a[endA - 1] === b[endB - 1]) {
    endA--;
    endB--;
  }
  if (endA - start <= 1 && endB - start <= 1) return true;
  return endA - start === 2 && endB - start === 2 && a[start] === b[start + 1] && a[start + 1] === b[start];
}

/** " Did you mean X?" for the nearest of `known`, or nothing where none is near. */
export function didYouMean(word: string, known: readonly string[], prefix: string = ''): string {
  if (word.length > 60) return '';
  const nearest = known
    .map((each) => ({ each, distance: word.length > 2 && each.includes(word) ? 1.5 : editDistance(word, each) }))
    .filter(({ distance }) => distance <= 2)
    .sort((a, b) => a.distance - b.distance)[0];
  return nearest ? ` Did you mean ${prefix}${nearest.each}?` : '';
}
