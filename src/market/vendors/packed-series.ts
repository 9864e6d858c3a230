import { memoized } from '../../lib/collections.ts';
import type { Series } from '../../scoring/series.ts';

/** A series as plain JSON, for the cache. */
export type PackedSeries = [days: number[], values: number[]];

/** Eight digits are more than any price has, and halve the size of an adjusted close. */
export const pack = ({ days, values }: Series): PackedSeries => [
  [...days],
  Array.from(values, (value) => Number(value.toPrecision(8))),
];

/** Every grade reads the same market series, so each is unpacked once for as long as it stays in memory. */
export const unpack: (packed: PackedSeries) => Series = memoized(([days, values]: PackedSeries) => ({
  days: new Int32Array(days),
  values: new Float64Array(values),
}));
