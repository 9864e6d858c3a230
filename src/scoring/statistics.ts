type Numbers = Float64Array | readonly number[];

export function sum(values: Numbers): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i] as number;
  return total;
}

export const mean = (values: Numbers): number => sum(values) / values.length;

export function median(values: Numbers): number | undefined {
  if (values.length === 0) return undefined;
  const sorted = Float64Array.from(values).sort();
  return ((sorted[(sorted.length - 1) >> 1] as number) + (sorted[sorted.length >> 1] as number)) / 2;
}

/** The value that `share` of them lie below, between the two nearest where it falls between. */
export function quantile(values: Numbers, share: number): number {
  const sorted = Float64Array.from(values).sort();
  const at = (sorted.length - 1) * share;
  const [below, above] = [sorted[Math.floor(at)] as number, sorted[Math.ceil(at)] as number];
  return below + (above - below) * (at % 1);
}

/** Sample covariance of two lists of the same length. */
export function covariance(a: Numbers, b: Numbers): number {
  const meanA = mean(a);
  const meanB = mean(b);
  let total = 0;
  for (let i = 0; i < a.length; i++) total += ((a[i] as number) - meanA) * ((b[i] as number) - meanB);
  return total / (a.length - 1);
}

export const deviation = (values: Numbers): number => Math.sqrt(covariance(values, values));

export function logReturns(closes: Float64Array): Float64Array {
  const returns = new Float64Array(Math.max(0, closes.length - 1));
  for (let i = 0; i < returns.length; i++) returns[i] = Math.log((closes[i + 1] as number) / (closes[i] as number));
  return returns;
}

/** The largest fall from a peak, as a positive fraction. */
export function maxDrawdown(closes: Numbers): number {
  let peak = 0;
  let worst = 0;
  for (let i = 0; i < closes.length; i++) {
    const close = closes[i] as number;
    if (close > peak) peak = close;
    else worst = Math.max(worst, 1 - close / peak);
  }
  return worst;
}

/** `a / b`, unknown where either is, or where `b` is not positive. */
export function ratio(a: number | undefined, b: number | undefined): number | undefined {
  return a === undefined || b === undefined || b <= 0 ? undefined : a / b;
}
