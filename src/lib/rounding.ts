// `toFixed` and `toPrecision` go through text, which was a fifth of the cost of a score. These give the same results by
// arithmetic, and use text only for a value so near a tie that a product's own rounding could decide it.

const POWERS_OF_TEN: readonly number[] = Array.from({ length: 23 }, (_, i) => Number(`1e${i}`));
const LARGEST_SCALED = 1e12;
const NEAR_TIE = 0.001;

function roundedQuickly(value: number, decimals: number): number | undefined {
  const scale = POWERS_OF_TEN[Math.abs(decimals)];
  if (scale === undefined) return undefined;
  const scaled = decimals < 0 ? value / scale : value * scale;
  const whole = Math.round(scaled);
  if (!(Math.abs(scaled) <= LARGEST_SCALED && 0.5 - Math.abs(scaled - whole) > NEAR_TIE)) return undefined;
  return decimals < 0 ? whole * scale : whole / scale;
}

export const toDecimals = (value: number, decimals: number): number =>
  roundedQuickly(value, decimals) ?? Number(value.toFixed(decimals));

export function toDigits(value: number, digits: number): number {
  if (value === 0) return 0;
  return (
    roundedQuickly(value, digits - 1 - Math.floor(Math.log10(Math.abs(value)))) ?? Number(value.toPrecision(digits))
  );
}

/** As `toFixed(1)` writes a value that is not negative. */
export function oneDecimal(value: number): string {
  const rounded = toDecimals(value, 1);
  return Number.isInteger(rounded) ? `${rounded}.0` : `${rounded}`;
}
