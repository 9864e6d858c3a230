import { toDay } from '../../lib/dates.ts';
import { seriesOf } from '../../scoring/series.ts';
import type { HistoryResult } from '../../tools/results.ts';
import { linesPanel } from './lines.ts';
import { type Chart, COLORS } from './svg.ts';

export function historyChart({ asset, points, changes, settings }: HistoryResult): Chart | undefined {
  if (points.length < 2) return undefined;
  const scores = seriesOf(points.map(({ date, score }) => [toDay(date), score * 100]));
  const line = { days: scores.days, values: scores.values.map(() => settings.aPlusThreshold * 100) };
  const dots = changes
    .filter(({ date }) => toDay(date) >= (scores.days[0] as number))
    .map(({ date, to }) => ({
      day: toDay(date),
      value: (to?.score ?? 0) * 100,
      color: to?.grade === 'A+' ? COLORS.good : COLORS.poor,
    }));
  const lines = [
    { label: `${asset.symbol} score`, series: scores },
    {
      label: dots.length > 0 ? 'A+ line; dots mark changes' : 'A+ line',
      series: line,
      color: COLORS.good,
      thin: true,
      dashed: true,
    },
  ];
  return {
    panels: linesPanel(lines, String, dots),
    alt: `The score of ${asset.symbol} over time, against the A+ line`,
  };
}
