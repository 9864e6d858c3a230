/** Turns a figure into 0..1 points: nothing at `zero`, full marks at `full`, linear between. */
export interface Ramp {
  readonly zero: number;
  readonly full: number;
  /** This is not inferred from `zero` and `full`, since a user's criterion may make them equal or swap their order. */
  readonly higherIsBetter: boolean;
}

export const rising = (zero: number, full: number): Ramp => ({ zero, full, higherIsBetter: true });
export const falling = (zero: number, full: number): Ramp => ({ zero, full, higherIsBetter: false });

export function ramp(x: number, { zero, full, higherIsBetter }: Ramp): number {
  // Testing for full marks first makes a ramp without width a plain pass or fail.
  if (higherIsBetter ? x >= full : x <= full) return 1;
  if (higherIsBetter ? x <= zero : x >= zero) return 0;
  return (x - zero) / (full - zero);
}

/** Makes every lost point cost `factor` times as much. */
export function penalize(points: number, factor: number): number {
  return factor === 1 ? points : Math.max(0, 1 - factor * (1 - points));
}
