import { bullets, type Card, card, lines } from '../../core/card.ts';
import { type CardOptions, customCriteria, detailsButton, inTerminal, NOT_ADVICE } from '../../core/card-parts.ts';
import { linesPanel } from '../../core/charts/lines.ts';
import { type Chart, COLORS } from '../../core/charts/svg.ts';
import { toDay } from '../../lib/dates.ts';
import { count, plural } from '../../lib/format.ts';
import { LIMITS } from '../../lib/limits.ts';
import { showScore } from '../../scoring/grades.ts';
import { METHOD_VERSION } from '../../scoring/method.ts';
import { typeNamed } from '../../scoring/registry.ts';
import { seriesOf } from '../../scoring/series.ts';
import { isRebase } from './alert.ts';
import type { HistoryResult } from './history.ts';
import { moveOf } from './notice-card.ts';

const SPARKS = '▁▂▃▄▅▆▇█';
const SPARK_WIDTH = 24;

/** Draws the scores as a one-line sparkline, for where there is no picture. */
function sparkline(scores: readonly number[], low: number, high: number): string {
  const width = Math.min(SPARK_WIDTH, scores.length);
  return Array.from({ length: width }, (_, i) => {
    const score = scores[Math.round((i * (scores.length - 1)) / Math.max(1, width - 1))] as number;
    return SPARKS[Math.round(((score - low) / (high - low || 1)) * (SPARKS.length - 1))];
  }).join('');
}

export function historyCard(
  { asset, recordedFrom, points, changes, settings, details }: HistoryResult,
  options: CardOptions,
): Card {
  const newestFirst = changes.toReversed();
  const shown = details || inTerminal(options) ? newestFirst : newestFirst.slice(0, 1);
  const show = (score: number): string => showScore(score, settings.aPlusThreshold);
  const scores = points.map(({ score }) => score);
  const [first, last, low, high] = [points[0], points.at(-1), Math.min(...scores), Math.max(...scores)];
  const older = points.findLast(({ method }) => method !== METHOD_VERSION);
  return card({
    title: `${asset.symbol}: ${changes.length === 0 ? 'no change' : plural(changes.length, 'change')} of A+ status since ${first?.date ?? changes[0]?.date}`,
    subtitle: last && `${asset.name} · ${last.grade} ${show(last.score)} on ${last.date}`,
    sections: [
      {
        rows: lines(
          points.length > 1 &&
            `${inTerminal(options) ? `${sparkline(scores, low, high)} low` : 'Low'} ${show(low)}, high ${show(high)}`,
          older && `Grades up to ${older.date} are from an earlier version of the method.`,
          customCriteria(settings, [typeNamed(asset.type)]),
        ),
      },
      ...shown.map((alert) => ({
        heading: `${alert.date}: ${isRebase(alert) ? 'regraded' : alert.kind === 'a_plus_gained' ? 'gained' : 'lost'}, ${moveOf(alert)}`,
        rows: bullets(alert.reasons),
      })),
    ],
    footer: [
      recordedFrom
        ? `Recorded since ${recordedFrom}${first && first.date < recordedFrom ? ', and worked out from past data before that' : ''}. History is kept for ${count(LIMITS.historyDays)} days.`
        : 'Worked out now from what was known on each day. No alert was sent for these.',
      NOT_ADVICE,
    ],
    buttons:
      shown.length < changes.length
        ? [detailsButton(`All ${changes.length} changes`, ['/history', `"${asset.id}"`], {})]
        : [],
  });
}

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
