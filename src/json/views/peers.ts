import type { Grade } from '../../scoring/grades.ts';
import type { Peers } from '../../views/peers.ts';
import { finalScore, rounded } from '../score.ts';

export interface PeersJson {
  group: string | null;
  count: number;
  sample: boolean;
  percentile: number | null;
  rank: number | null;
  metrics: Record<string, { value: number | null; median: number | null; known: number; higher: number | null }>;
  best: { symbol: string; name: string; grade: Grade; final_score: number; provisional: boolean }[];
}

/** Fees are in percent on the wire. */
const onTheWire = (metric: string, value: number | undefined): number | null =>
  rounded(value && metric === 'expense_ratio' ? value * 100 : value, 6);

export const peersJson = ({ group, count, sample, percentile, rank, figures, best }: Peers): PeersJson => ({
  group: group ?? null,
  count,
  sample,
  percentile: rounded(percentile, 1),
  rank: rank ?? null,
  metrics: Object.fromEntries(
    figures.map(({ metric, value, median, known, higher }) => [
      metric,
      { value: onTheWire(metric, value), median: onTheWire(metric, median), known, higher: higher ?? null },
    ]),
  ),
  best: best.map(({ snapshot: { asset }, graded }) => ({
    symbol: asset.symbol,
    name: asset.name,
    grade: graded.grade,
    final_score: finalScore(graded),
    provisional: graded.provisional,
  })),
});
