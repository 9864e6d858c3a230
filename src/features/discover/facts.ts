import { type FactLine, fact, reasonFact, type Subjects } from '../../core/fact.ts';
import { showValue } from '../../fields/expression.ts';
import { showOverrides } from '../../input/criteria.ts';
import { count, listed, plural } from '../../lib/format.ts';
import { mainLack } from '../../scoring/rationale.ts';
import type { Scored } from '../../screening/assess.ts';
import type { Match, Screen } from '../../screening/screen.ts';
import { dateFact, nameOf, rowFacts } from '../score/facts.ts';
import type { DiscoveryResult } from './screen.ts';

/** How many rows the model is told of over all types, unless it asks for a number. */
const USUAL_ROWS = 12;
const NEAREST = 3;
const MOST_NAMED = 10;
const LEADERS_NAMED = 5;

function row(
  scored: Scored,
  { type, query }: Screen,
  subjects: Subjects,
  shown: readonly string[] = ['expense_ratio', type.size],
): FactLine {
  const { asset } = scored.snapshot;
  const subject = subjects.listed(asset);
  const lack =
    scored.graded.aPlus || query
      ? []
      : [reasonFact(subject, 'lacks', 'misses A+ status on this', mainLack(scored.graded))];
  return [
    fact(subject, 'name', `${subject} is ${asset.name}`, nameOf(asset)),
    ...rowFacts(subject, scored, shown),
    ...lack,
  ];
}

function matchFacts(screen: Screen, rows: number, subjects: Subjects): FactLine[] {
  const { type, query, total, coverage } = screen;
  const matches = screen.matches.slice(0, rows);
  const entry = ({ snapshot, graded, values }: Match): string => {
    const figures = values
      .filter(({ expression: { name } }) => name !== 'score' && name !== 'grade')
      .map((each) => `${each.expression.label} ${showValue(each)}`);
    return `${snapshot.asset.symbol} (${[...figures, `graded ${graded.grade}${graded.provisional ? ' provisionally' : ''}`].join(', ')})`;
  };
  const order = query?.sort
    ? `${query.order === 'asc' ? 'lowest' : 'highest'} ${query.sort.label} first`
    : 'best graded first';
  const leaders = listed(matches.slice(0, LEADERS_NAMED).map(entry));
  const found =
    total === 0
      ? `No ${type.labels[0]} matches this search`
      : `This search matches ${plural(total, ...type.labels)}. With the ${order}, they begin with ${leaders}`;
  return [
    dateFact(type.name, screen.asOf, screen.origin),
    fact(
      type.name,
      'matches',
      found,
      total === 0
        ? 'none'
        : `${count(total)}, ${order}; names the first ${Math.min(LEADERS_NAMED, matches.length)} with their figures`,
    ),
    ...matches.map((match) =>
      row(match, screen, subjects, [...match.values.map(({ expression }) => expression.name), 'expense_ratio']),
    ),
    fact(type.name, 'searched', coverage),
  ];
}

function screenFacts(screen: Screen, rows: number, chosen: boolean, subjects: Subjects): FactLine[] {
  const { type, aPlus, others, lookedAt, passed } = screen;
  const [one, many] = type.labels;
  const leaders = aPlus.slice(0, rows);
  const symbols = leaders.slice(0, MOST_NAMED).map(({ snapshot }) => snapshot.asset.symbol);
  const which = aPlus.length > symbols.length ? `, among them ${listed(symbols)}` : `: ${listed(symbols)}`;
  const found =
    aPlus.length === 0
      ? `No ${one} in this search has A+ status`
      : `In this search, ${plural(aPlus.length, one, many)} ${aPlus.length === 1 ? 'has' : 'have'} A+ status${which}`;
  const nearest = others.slice(0, chosen ? rows - leaders.length : NEAREST);
  return [
    dateFact(type.name, screen.asOf, screen.origin),
    fact(type.name, 'a_plus', found),
    fact(
      type.name,
      'searched',
      `The search looked at ${plural(lookedAt, one, many)}, and ${count(passed)} passed its filters`,
    ),
    ...[...leaders, ...nearest].map((scored) => row(scored, screen, subjects)),
  ];
}

export function discoveryFacts(
  { screens, request, limit, chosenLimit }: DiscoveryResult,
  subjects: Subjects,
): FactLine[] {
  const filters = showOverrides(
    request.criteria ?? {},
    screens.map(({ type }) => type),
  );
  const rows = chosenLimit ? limit : Math.ceil(USUAL_ROWS / screens.length);
  return [
    ...(filters.length > 0 ? [fact('search', 'filters', `The search used ${listed(filters)}`)] : []),
    ...screens.flatMap((screen) =>
      screen.query ? matchFacts(screen, rows, subjects) : screenFacts(screen, rows, chosenLimit, subjects),
    ),
  ];
}
