/** Values by day (days since 1970), oldest first, one a day. */
export interface Series {
  readonly days: Int32Array;
  readonly values: Float64Array;
}

export const EMPTY_SERIES: Series = { days: new Int32Array(0), values: new Float64Array(0) };

/** Sorts the points; where a day comes twice, the later point stands. */
export function seriesOf(points: Iterable<readonly [day: number, value: number]>): Series {
  const sorted = [...new Map(points)].sort((a, b) => a[0] - b[0]);
  return {
    days: Int32Array.from(sorted, (point) => point[0]),
    values: Float64Array.from(sorted, (point) => point[1]),
  };
}

/** The index of the last point on or before `day`, or -1. */
export function indexAt({ days }: Series, day: number): number {
  let low = 0;
  let high = days.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((days[middle] as number) <= day) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

export const valueAt = (series: Series, day: number): number | undefined => series.values[indexAt(series, day)];
export const lastDay = (series: Series): number | undefined => series.days.at(-1);
export const lastValue = (series: Series): number | undefined => series.values.at(-1);

/** A view, not a copy. */
export function slice(series: Series, start: number, end?: number): Series {
  return { days: series.days.subarray(start, end), values: series.values.subarray(start, end) };
}

export const upTo = (series: Series, day: number): Series => slice(series, 0, indexAt(series, day) + 1);

/** Both series, cut down to the days that they share. */
export function align(a: Series, b: Series): [Series, Series] {
  const size = Math.min(a.days.length, b.days.length);
  const days = new Int32Array(size);
  const left = new Float64Array(size);
  const right = new Float64Array(size);
  let count = 0;
  let j = Math.max(0, indexAt(b, a.days[0] ?? 0));
  for (let i = 0; i < a.days.length; i++) {
    const day = a.days[i] as number;
    while (j < b.days.length && (b.days[j] as number) < day) j++;
    if (b.days[j] !== day) continue;
    days[count] = day;
    left[count] = a.values[i] as number;
    right[count++] = b.values[j] as number;
  }
  return [slice({ days, values: left }, 0, count), slice({ days, values: right }, 0, count)];
}
