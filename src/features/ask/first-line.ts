import type { Card } from '../../core/card.ts';
import { assetsInMenu, gradeText, scoreOf } from '../../core/card-parts.ts';
import { lowered } from '../../core/fact.ts';
import { type Performed, resultOf } from '../../core/perform.ts';
import { parseClauses } from '../../fields/conditions.ts';
import { showValue } from '../../fields/expression.ts';
import { listed, plural } from '../../lib/format.ts';
import type { Asset } from '../../market/provider.ts';
import { explain } from '../../scoring/rationale.ts';
import type { Scored } from '../../screening/assess.ts';
import { shareChecklist } from '../compare/card.ts';
import { compare } from '../compare/compare.ts';
import { type DiscoveryResult, screenAssets } from '../discover/screen.ts';
import { score } from '../score/score.ts';
import type { Viewed } from '../score/views/view.ts';
import { changeLine, fullName, rankLine, type Valued, valueLine } from './figure-lines.ts';
import type { Question } from './question.ts';

const sentence = (text: string): string => text.replace(/\.?$/, '.');

function gradeLine({ snapshot, graded }: Scored, asOf?: string): string {
  const grade = `${graded.grade}${graded.provisional ? ' (provisional)' : ''}, ${scoreOf(graded)} of 100`;
  return `${fullName(snapshot.asset)} ${asOf ? 'was' : 'is'} graded ${grade}${asOf ? `, on ${snapshot.asOf}` : ''}.`;
}

function reasonOf({ graded }: Scored): string {
  const { strengths, weaknesses } = explain(graded);
  const [lead, reasons] = graded.grade === 'A+' ? ['Most in its favour', strengths] : ['Most against it', weaknesses];
  return reasons[0] ? ` ${lead}: ${sentence(lowered(reasons[0]))}` : '';
}

/** A view lists its facts with the most important first. */
function viewLine({ assessment, view, data }: Viewed, asOf?: string): string {
  const symbolOf = ({ symbol }: Pick<Asset, 'symbol'>): string => symbol;
  const subjects = { asked: symbolOf, listed: symbolOf };
  const facts = (data && view?.data?.facts(assessment.snapshot.asset.symbol, data, assessment, subjects)) ?? [];
  const first = facts.flat().find((each) => typeof each !== 'string')?.sentence ?? data?.notes[0];
  return first ? sentence(first) : `${gradeLine(assessment, asOf)}${view?.name === 'why' ? reasonOf(assessment) : ''}`;
}

const LEADERS = 3;

function listLine({ screens, request }: DiscoveryResult, card: Card, { where = '', exclude = [] }: Question): string {
  const all = screens.flatMap(({ aPlus, others, matches }): (Scored & Partial<Valued>)[] => [
    ...matches,
    ...aPlus,
    ...others,
  ]);
  const shown = assetsInMenu(card.menu).flatMap(({ id }) => all.find(({ snapshot }) => snapshot.asset.id === id) ?? []);
  const [query] = screens.map((screen) => screen.query);
  if (!query) {
    const best = shown.filter(({ graded }) => graded.aPlus).slice(0, LEADERS);
    return sentence(
      `${card.title}${best.length > 0 ? `: ${best.map(({ snapshot }) => snapshot.asset.symbol).join(', ')}` : ''}`,
    );
  }
  const total = screens.reduce((sum, screen) => sum + screen.total, 0);
  const [one, many] = screens.length === 1 && screens[0] ? screens[0].type.labels : ['asset', 'assets'];
  const conditions = parseClauses(where).map(({ name, operator, value }) => {
    const label = query.conditions.find(({ text }) => text.endsWith(`${operator}${value}`))?.expression.label ?? name;
    return `${label} ${WORDS[operator]}${value}`;
  });
  const those = `${plural(total, one, many)}${conditions.length > 0 ? ` (${conditions.join(', ')})` : ''}`;
  const apart =
    exclude.length > 0 ? ` besides ${exclude.length > LEADERS ? `${exclude.length} others` : listed(exclude)}` : '';
  const [first, ...next] = shown.slice(0, LEADERS);
  if (!first) return `No ${one}${apart} matches${conditions.length > 0 ? `: ${conditions.join(', ')}` : ''}.`;
  const at = query.sort?.name === 'score' ? -1 : query.columns.findIndex(({ name }) => name === query.sort?.name);
  const show = ({ graded, values }: (typeof all)[number]): string =>
    values?.[at] ? showValue(values[at]) : gradeText(graded);
  const most = `${request.order === 'asc' ? 'lowest' : 'highest'} ${query.sort?.label ?? 'grade'}`;
  const then = next.map((each) => `${each.snapshot.asset.symbol} (${show(each)})`);
  return `${fullName(first.snapshot.asset)} has the ${most} of ${those}${apart}: ${show(first)}${then.length > 0 ? `, then ${listed(then)}` : ''}.`;
}

const WORDS = { '<': 'under ', '<=': 'at most ', '>': 'over ', '>=': 'at least ', '=': '', '!=': 'not ' } as const;

/** The assets of a result, each with the values that were asked for. */
export function valuedIn(performed: Performed): Valued[] {
  const [one, several] = [resultOf(score, performed), resultOf(compare, performed)];
  if (one?.values) return [{ ...one.assessment, values: one.values }];
  return several?.values ? several.assessments.map((each, i) => ({ ...each, values: several.values?.[i] ?? [] })) : [];
}

/** The answer to the question, from what its operation found. A card's own title serves where nothing more exact was asked. */
export function firstLine(question: Question, performed: Performed, card: Card): string {
  const [one, several] = [resultOf(score, performed), resultOf(compare, performed)];
  const failures = several?.failures.map(({ message }) => ` ${message}`).join('') ?? '';
  const rows = valuedIn(performed);
  if (rows.length > 0) {
    const isRanked = question.kind === 'rank' || !question.expressions?.length;
    return (question.kind === 'change' ? changeLine : isRanked ? rankLine : valueLine)(rows, question) + failures;
  }
  if (one) return viewLine(one, performed.asOf);
  if (several) {
    const grades = several.assessments.map(({ snapshot, graded }) => `${snapshot.asset.symbol} ${gradeText(graded)}`);
    const lead = shareChecklist(several.assessments) ? `${card.title.replace(/:.*/, '')} on the checklist` : card.title;
    return `${lead}: ${listed(grades)}.${failures}`;
  }
  const found = resultOf(screenAssets, performed);
  return found ? listLine(found, card, question) : sentence(card.title);
}
