import { isRebase } from '../../alerts/alert.ts';
import { count, plural } from '../../lib/format.ts';
import { LIMITS } from '../../lib/limits.ts';
import { showScore } from '../../scoring/grades.ts';
import { METHOD_VERSION } from '../../scoring/method.ts';
import { typeNamed } from '../../scoring/registry.ts';
import type { HistoryResult } from '../../tools/results.ts';
import { bullets, type Card, card, lines } from '../card.ts';
import { customCriteria, NOT_ADVICE } from './common.ts';
import { moveOf } from './notice.ts';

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

export function historyCard({ asset, recordedFrom, points, changes, settings }: HistoryResult): Card {
  const show = (score: number): string => showScore(score, settings.aPlusThreshold);
  const scores = points.map(({ score }) => score);
  const [first, last, low, high] = [points[0], points.at(-1), Math.min(...scores), Math.max(...scores)];
  const older = points.findLast(({ method }) => method !== METHOD_VERSION);
  return card({
    title: `${asset.symbol}: ${changes.length === 0 ? 'no change' : plural(changes.length, 'change')} of A+ status since ${first?.date ?? changes[0]?.date}`,
    sections: [
      {
        rows: lines(
          last && `${asset.name} · ${last.grade} ${show(last.score)} on ${last.date}`,
          points.length > 1 && `${sparkline(scores, low, high)} low ${show(low)}, high ${show(high)}`,
          older && `Grades up to ${older.date} are from an earlier version of the method.`,
          customCriteria(settings, [typeNamed(asset.type)]),
        ),
      },
      ...changes.toReversed().map((alert) => ({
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
  });
}
