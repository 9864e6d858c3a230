import type { Services } from '../../../core/services.ts';
import { addDays, daysBetween, type IsoDate } from '../../../lib/dates.ts';
import { percent, shortAmount } from '../../../lib/format.ts';
import { deriveFigures } from '../../../market/measure.ts';
import type { Reading, ReadOptions } from '../../../market/provider.ts';
import { SAME_PERIOD_DAYS } from '../../../market/providers/live/merge-statements.ts';
import { roundScore, showScore } from '../../../scoring/grades.ts';
import { typeNamed } from '../../../scoring/registry.ts';
import type { Settings } from '../../../scoring/settings.ts';
import { isStatementFigure } from '../../../scoring/statement-inputs.ts';
import { revenueOf, type Statement } from '../../../scoring/statements.ts';
import { gradeReading } from '../../../screening/assess.ts';
import type { Alert } from '../alert.ts';
import { readFirsthand } from './watched.ts';

/** A source that gives no day of filing is taken to have had a report only later than this. */
const UNFILED_DAYS = 89;

export const isLaterPeriod = (end: IsoDate, than: IsoDate): boolean => daysBetween(than, end) > SAME_PERIOD_DAYS;

export const newestStatement = ({ snapshot: { statements } }: Reading): Statement | undefined =>
  statements?.quarters?.at(-1) ?? statements?.years.at(-1);

/** The company as it was known on the eve of its newest report. */
export async function readBeforeReport(
  services: Services,
  after: Reading,
  today: IsoDate,
  options: ReadOptions,
): Promise<Reading | undefined> {
  const newest = newestStatement(after);
  if (!newest) return undefined;
  const eve = newest.filed ? addDays(newest.filed, -1) : addDays(newest.periodEnd, UNFILED_DAYS);
  const asOf = eve < today ? eve : addDays(today, -1);
  const before = await readFirsthand(services, after.snapshot.asset, { ...options, asOf });
  const older = before && newestStatement(before);
  const sameCurrency = before?.snapshot.statements?.currency === after.snapshot.statements?.currency;
  return older && sameCurrency && isLaterPeriod(newest.periodEnd, older.periodEnd) ? before : undefined;
}

/** Today's reading with the older statements' figures, so that no move of the price is put down to the report. */
function withoutReport(after: Reading, { snapshot: older }: Reading): Reading {
  const { snapshot } = after;
  const figures = Object.fromEntries([
    ...Object.entries(snapshot.figures).filter(([name]) => !isStatementFigure(name)),
    ...Object.entries(older.figures).filter(([name]) => isStatementFigure(name)),
  ]);
  const derived = deriveFigures(typeNamed(snapshot.asset.type), figures);
  return { ...after, snapshot: { ...snapshot, figures: derived, disputes: older.disputes } };
}

function amountLine(label: string, currency: string, to?: number, from?: number): string {
  if (to === undefined) return `${label}: not known`;
  if (from === undefined) return `${label}: ${shortAmount(to, currency)}`;
  // A percentage of a loss means nothing.
  const change =
    from > 0 && to > 0 && to !== from ? ` (${to > from ? 'up' : 'down'} ${percent(Math.abs(to / from - 1))})` : '';
  return `${label}: ${shortAmount(from, currency)} → ${shortAmount(to, currency)}${change}`;
}

/** What the newest report did to revenue, profit and the grade. */
export function effectsOfReport(
  after: Reading,
  before: Reading | undefined,
  settings: Settings,
): Pick<Alert, 'reasons' | 'extra'> {
  const [to, from] = [newestStatement(after), before && newestStatement(before)];
  const currency = after.snapshot.statements?.currency ?? 'USD';
  const line = settings.aPlusThreshold;
  const [was, is] = [before && withoutReport(after, before), after].map((reading) => {
    const graded = reading && gradeReading(reading, settings);
    if (!graded?.graded) return undefined;
    const text = `${graded.grade} ${showScore(graded.score, line)}${graded.provisional ? ' (provisional)' : ''}`;
    return { grade: graded.grade, score: roundScore(graded.score, line, 3), text };
  });
  const grade = !is ? 'none' : !was ? is.text : was.text === is.text ? `still ${is.text}` : `${was.text} → ${is.text}`;
  return {
    reasons: [
      amountLine('Revenue', currency, revenueOf(to), revenueOf(from)),
      amountLine('Net profit', currency, to?.netIncome, from?.netIncome),
      `Grade${was && is ? ', from this report alone' : ''}: ${grade}`,
      `Amounts are for the 12 months to ${from ? `${from.periodEnd}, and then to ` : ''}${to?.periodEnd}`,
    ],
    extra: {
      period_end: to?.periodEnd,
      from_grade: was?.grade ?? null,
      to_grade: is?.grade ?? null,
      from_score: was?.score ?? null,
      to_score: is?.score ?? null,
    },
  };
}
