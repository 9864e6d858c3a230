import { percent } from '../../lib/format.ts';
import type { Snapshot } from '../../market/provider.ts';

/** Two yields are alike within a point, or within a third of the higher one. */
const YIELD_DIFFERENCE = 0.01;
const YIELD_SHARE = 1 / 3;
const MOST_VOLATILITY_RATIO = 1.35;
/** A holding's own fall raises its volatility, so a replacement may always be this much calmer. */
const CALMER_BY = 0.1;

function figure({ figures }: Snapshot, name: string): number | undefined {
  const value = figures[name];
  return typeof value === 'number' ? value : undefined;
}

function yieldsCompared(held: Snapshot, other: Snapshot): string | undefined {
  const [own, next] = [figure(held, 'dividend_yield'), figure(other, 'dividend_yield')];
  // Most sources leave the yield out where no dividend is paid.
  const [a, b] = [own ?? 0, next ?? 0];
  if (Math.abs(a - b) > Math.max(YIELD_DIFFERENCE, YIELD_SHARE * Math.max(a, b)) + 1e-9) return undefined;
  const shown = (value: number | undefined): string => (value === undefined ? 'none reported' : percent(value));
  return own === undefined && next === undefined ? 'Neither reports a yield' : `Yield ${shown(own)} → ${shown(next)}`;
}

function risksCompared(held: Snapshot, other: Snapshot): string | undefined {
  const [own, next] = [figure(held, 'volatility'), figure(other, 'volatility')];
  if (own === undefined) return 'there were no prices to compare their risk';
  const least = Math.min(own / MOST_VOLATILITY_RATIO, own - CALMER_BY);
  const isAlike = next !== undefined && next >= least && next <= own * MOST_VOLATILITY_RATIO;
  return isAlike ? `volatility ${percent(own)} → ${percent(next)}` : undefined;
}

/** Whether one stock does the job of another, and the figures that show it. */
export function stockLikeness(held: Snapshot, other: Snapshot): string | undefined {
  const { sector } = held.figures;
  if (sector === undefined || sector !== other.figures.sector) return undefined;
  const [yields, risks] = [yieldsCompared(held, other), risksCompared(held, other)];
  return yields && risks && `It is in the same sector, ${sector}. ${yields}, and ${risks}`;
}
