import { type Fact, type FactLine, fact, lowered, type Subjects } from '../../core/fact.ts';
import { plural } from '../../lib/format.ts';
import { showScore } from '../../scoring/grades.ts';
import { nameOf } from '../score/facts.ts';
import type { Alert } from './alert.ts';
import type { HistoryResult } from './history.ts';
import type { WatchlistResult } from './watch.ts';

const CHANGES_TOLD = 8;

const VERBS: Partial<Record<Alert['kind'], string>> = {
  a_plus_gained: 'gained A+ status',
  a_plus_lost: 'lost A+ status',
  status_rebased: 'changed status because the rules or the data changed',
};

function changeFact(subject: string, owner: string, { kind, date, from, to, reasons }: Alert): Fact {
  const move = from && to ? `, from ${from.grade} to ${to.grade}` : '';
  const causes = reasons.length > 0 ? `. What moved it: ${reasons.map(lowered).join('; ')}` : '';
  return fact(subject, `change_${date}`, `On ${date}, ${owner} ${VERBS[kind] ?? 'changed'}${move}${causes}`);
}

export function historyFacts({ asset, points, changes, settings }: HistoryResult, { asked }: Subjects): FactLine[] {
  const subject = asked(asset);
  const [first, last] = [points[0], points.at(-1)];
  if (!first || !last) return [fact(subject, 'history', `${subject} has no firm grade on record`)];
  const shown = ({ grade, score, date }: typeof first): string =>
    `${grade} (${showScore(score, settings.aPlusThreshold)}) on ${date}`;
  const sorted = points.toSorted((a, b) => a.score - b.score);
  const count = changes.length === 0 ? 'did not change' : `changed ${plural(changes.length, 'time')}`;
  return [
    `${subject} is ${nameOf(asset)}.`,
    fact(
      subject,
      'history',
      `${subject} went from ${shown(first)} to ${shown(last)}. Its A+ status ${count} in that time`,
    ),
    ...changes
      .slice(-CHANGES_TOLD)
      .toReversed()
      .map((change) => changeFact(subject, subject, change)),
    fact(
      subject,
      'grade_range',
      `${subject}'s lowest grade in that time was ${shown(sorted[0] ?? first)}, and its highest ${shown(sorted.at(-1) ?? last)}`,
    ),
  ];
}

export function watchlistFacts(
  { entries, threshold, recentChanges, recentDays }: WatchlistResult,
  { listed: subjectOf }: Subjects,
): FactLine[] {
  const changes = recentChanges
    .toReversed()
    .flatMap((change) => (change.asset ? [changeFact(subjectOf(change.asset), change.asset.symbol, change)] : []));
  const rows = entries.map(({ asset, state: { latest, trouble } }) => {
    const subject = subjectOf(asset);
    const grade =
      latest &&
      `${latest.grade}, with ${showScore(latest.score, threshold)} of 100, on ${latest.date}${trouble ? ', which is not firm' : ''}`;
    return fact(
      subject,
      'watched_grade',
      grade ? `${subject} was last graded ${grade}` : `${subject} has no grade yet`,
      latest?.grade ?? 'none',
    );
  });
  const happened =
    changes.length === 0
      ? 'No watched asset has gained or lost A+ status'
      : `Watched assets have had ${plural(changes.length, 'change')} of A+ status`;
  return [
    fact(
      'watchlist',
      'size',
      `This channel watches ${entries.length === 0 ? 'nothing' : plural(entries.length, 'asset')}`,
    ),
    fact('watchlist', 'changes', `${happened} in the last ${recentDays} days`),
    ...changes.slice(0, CHANGES_TOLD),
    ...rows,
  ];
}
