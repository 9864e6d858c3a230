import type { Fact, FactLine, Subjects } from '../../core/fact.ts';
import { lowered } from '../../core/fact.ts';
import { type Performed, resultOf } from '../../core/perform.ts';
import { hasWords } from '../../fields/names.ts';
import { formatFigure, listed } from '../../lib/format.ts';
import { isSector } from '../../screening/sectors.ts';
import { history } from '../alerts/history.ts';
import { compare } from '../compare/compare.ts';
import { help } from '../help/help.ts';
import { score } from '../score/score.ts';
import { WEIGHT } from './plan.ts';
import type { Question } from './question.ts';

const BY_SYMBOL: Subjects = { asked: ({ symbol }) => symbol, listed: ({ symbol }) => symbol };
const MOST_NAMED = 3;

function factsNamed({ operation, result }: Performed, name: RegExp): Fact[] {
  const all: FactLine[] = operation.facts?.(result, BY_SYMBOL) ?? [];
  return all.flat().filter((each): each is Fact => typeof each !== 'string' && name.test(each.name));
}

function holdingsLine({ subjects: [fund, sought] = [] }: Question, performed: Performed): string | undefined {
  const held = factsNamed(performed, /^holding_\d+$/);
  if (sought && isSector(sought)) {
    const sector = factsNamed(performed, /^sector_\d+$/).find(({ short = '' }) => hasWords(sought)(short));
    return sector ? `${sector.sentence}.` : `The source does not say how much of ${fund} is in ${sought}.`;
  }
  if (held.length === 0) return undefined;
  const found = held.find(({ sentence }) => sentence.startsWith(`${sought} `));
  if (found) return `Yes: ${found.sentence}.`;
  if (sought) return `${sought} is not among the ${held.length} largest holdings of ${fund}.`;
  return `The largest holdings of ${fund} are ${listed(held.slice(0, MOST_NAMED).map(({ short = '' }) => short))}.`;
}

/** The changes of the month or the year that was asked about, or else the latest ones. */
function historyLine({ period = '' }: Question, performed: Performed): string | undefined {
  const { asset, changes = [] } = resultOf(history, performed) ?? {};
  const when = /^\d{4}(-\d\d)?/.exec(period)?.[0] ?? '';
  const told = changes
    .filter(({ date }) => date.startsWith(when))
    .slice(-2)
    .map(({ kind, date, reasons: [reason] }) =>
      kind === 'a_plus_gained'
        ? `gained A+ on ${date}`
        : `lost A+ on ${date}${reason ? ` (${lowered(reason).replace(/\.$/, '')})` : ''}`,
    );
  if (!asset || (told.length === 0 && !when)) return undefined;
  return `${asset.symbol} ${told.length > 0 ? listed(told) : `had no change of A+ status in ${when}`}.`;
}

/** "60% VTI, 40% BND": the score and the fee of the whole, by weight. */
function mixLine({ subjects = [] }: Question, performed: Performed): string | undefined {
  const assessments = resultOf(compare, performed)?.assessments ?? [];
  const parts = subjects.flatMap((subject) => {
    const name = subject.replace(WEIGHT, '').toUpperCase();
    const found = assessments.find(({ snapshot: { asset } }) => [asset.symbol, asset.id.toUpperCase()].includes(name));
    return found && WEIGHT.test(subject) ? { ...found, weight: Number.parseFloat(subject) } : [];
  });
  if (parts.length === 0 || parts.length < subjects.length) return undefined;
  const mean = (of: (part: (typeof parts)[number]) => unknown): number =>
    parts.reduce((sum, part) => sum + part.weight * Number(of(part)), 0) /
    parts.reduce((sum, { weight }) => sum + weight, 0);
  const fee = mean(({ snapshot }) => snapshot.figures.expense_ratio);
  const cost = Number.isNaN(fee) ? '' : ` and a fee of ${formatFigure(fee, 'fee')}`;
  return `That mix averages a score of ${(mean(({ graded }) => graded.score) * 100).toFixed(1)}${cost}.`;
}

/** The first line of a question that is about more than a grade or a field. */
export function topicLine(question: Question, performed: Performed): string | undefined {
  const { topic } = question;
  if (topic === 'holdings') return holdingsLine(question, performed);
  if (topic === 'history') return historyLine(question, performed);
  if (topic === 'grades') return resultOf(help, performed)?.sections[0]?.lines.find((line) => line.endsWith('.'));
  const field = topic === 'peers' && resultOf(score, performed)?.values?.[0]?.expression.name;
  const name = field ? new RegExp(`^${field.replace(/\W/g, '.')}_vs_peers$`) : topic === 'overlap' && /^overlap_/;
  const [first] = name ? factsNamed(performed, name) : [];
  return first ? `${first.sentence}.` : mixLine(question, performed);
}
