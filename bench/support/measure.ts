import { appendFileSync } from 'node:fs';

/** By nearest rank. */
const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];
export const median = (values) => percentile(values, 0.5);
export const p95 = (values) => percentile(values, 0.95);

export const shown = (value) => value.toLocaleString('en', { maximumSignificantDigits: 3 });
export const spread = (values, unit) =>
  `${shown(median(values))} ${unit}, p95 ${shown(p95(values))} (n=${values.length})`;

/** In milliseconds. */
export async function timed(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

/** A missed target is reported, and fails nothing: a benchmark fails only if the work that it timed was wrong. */
export function report(work, measured, target, met) {
  appendFileSync(process.env.BENCH_REPORT, `| ${work} | ${measured} | ${target} | ${met ? 'yes' : '**no**'} |\n`);
}

/** `waits` are the milliseconds until each command was acknowledged. */
export function reportAcknowledgements(work, waits) {
  const slowest = Math.max(...waits);
  report(work, `${spread(waits, 'ms')}, slowest ${shown(slowest)}`, 'all in 1 s', slowest <= 1000);
}
