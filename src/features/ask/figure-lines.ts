import { gradeText, shortName } from '../../core/card-parts.ts';
import { conditionOf, parseClauses } from '../../fields/conditions.ts';
import type { Evaluated } from '../../fields/expression.ts';
import { showBasis, showValue } from '../../fields/expression.ts';
import { isNumeric } from '../../fields/field.ts';
import { OWN_REVENUE } from '../../fields/statement-fields.ts';
import { unique } from '../../lib/collections.ts';
import { count, listed, money, percent } from '../../lib/format.ts';
import type { Asset } from '../../market/provider.ts';
import { isIsin } from '../../market/symbols.ts';
import { traitsOf } from '../../scoring/registry.ts';
import type { Scored } from '../../screening/assess.ts';
import type { Question } from './question.ts';

/** An asset with what was asked of it. A value that its type lacks is absent. */
export interface Valued extends Scored {
  values: readonly (Evaluated | undefined)[];
}

/** People know a fund by its ticker, and anything else by its name. */
function nameOf({ type, symbol, name }: Asset): string {
  const short = shortName(name, true).replace(/ \(.*|,? (Inc|Corp|Corporation|Company|Co|plc|Ltd)\b.*/, '');
  if (isIsin(symbol)) return short;
  return traitsOf(type).hasHoldings || short.length > 20 ? symbol : short;
}

export function fullName(asset: Asset): string {
  const name = nameOf(asset);
  return name.toUpperCase() === asset.symbol || isIsin(asset.symbol) ? name : `${name} (${asset.symbol})`;
}

const possessive = (asset: Asset): string => `${nameOf(asset).replace(/'s$/, '')}'s`.replace(/s's$/, "s'");
const inBrackets = (text: string | undefined): string => (text ? ` (${text})` : '');

/** An amount that grows by a return: `10000*(1+return_5y)`. */
const INVESTED = /^([\d.]+) ?\* ?\(1 ?\+ ?return\w*(\[\d+\])?\)$/;

/** The grade's own revenue carries no period, so that of the statement is given. */
const basisOf = (row: Scored, evaluated: Evaluated): string =>
  inBrackets(
    showBasis(evaluated) ?? (evaluated.expression.name === 'revenue' ? OWN_REVENUE.read(row)?.period : undefined),
  );

function valueClause(row: Scored, evaluated: Evaluated, isFirst: boolean): string {
  const { asset } = row.snapshot;
  const { expression, figure } = evaluated;
  const basis = basisOf(row, evaluated);
  const invested = INVESTED.exec(expression.name)?.[1];
  if (invested && figure)
    return `$${count(Number(invested))} in ${nameOf(asset)} would have become $${count(Number(figure.value))}${basis}`;
  const verb = figure && expression.terms.every(({ year }) => year) ? 'was' : 'is';
  const shown = expression.name === 'price' && figure ? money(Number(figure.value), figure.currency) : undefined;
  return `${isFirst ? possessive(asset) : 'its'} ${expression.label} ${verb} ${shown ?? showValue(evaluated)}${basis}`;
}

export function valueLine(rows: readonly Valued[], { where }: Question): string {
  const sentences = rows.flatMap((row) => {
    const clauses = row.values.filter((each) => each !== undefined).map((each, i) => valueClause(row, each, i === 0));
    return clauses.length > 0 ? `${listed(clauses)}.` : [];
  });
  const [only, other] = rows;
  if (!where || !only || other || only.values.some((each) => !each?.figure)) return sentences.join(' ');
  const holds = parseClauses(where)
    .map((clause) => conditionOf(only.graded.rubric.type, clause))
    .every(({ expression, passes }) => passes(expression.value(only)));
  return [holds ? 'Yes.' : 'No.', ...sentences].join(' ');
}

/** The values come in pairs: each expression at the start, and then at the end. */
export function changeLine(rows: readonly Valued[], question: Question): string {
  const sentences = rows.map((row) => {
    const [from, to] = row.values;
    const [a, b] = [from?.figure, to?.figure];
    if (!from || !to || !a || !b || row.values.length > 2 || a.currency !== b.currency)
      return valueLine([row], question);
    const [start, end] = [Number(a.value), Number(b.value)];
    const isRate = ['percent', 'fee'].includes(from.expression.unit);
    const by = start > 0 && end > 0 && !isRate ? ` ${percent(Math.abs(end / start - 1))},` : '';
    const verb = end === start ? 'stayed level,' : `${end > start ? 'rose' : 'fell'}${by}`;
    const label = from.inputs.length > 0 ? question.expressions?.[0] : from.expression.terms[0]?.field.label;
    const at = (each: Evaluated): string => `${showValue(each)}${basisOf(row, each)}`;
    return `${possessive(row.snapshot.asset)} ${label} ${verb} from ${at(from)} to ${at(to)}.`;
  });
  return sentences.join(' ');
}

const OTHERS_NAMED = 2;

/** The rows come highest first, as a comparison ranks them. */
export function rankLine(rows: readonly Valued[], question: Question): string {
  const known = rows.filter(({ values: [first] }) => first?.figure);
  const ranked = question.order === 'asc' ? known.toReversed() : known;
  const first = ranked[0]?.values[0];
  const currencies = unique(known.map(({ values: [each] }) => each?.figure?.currency));
  const { unit = 'text', name, label } = first?.expression ?? {};
  if (!first || known.length < 2 || !isNumeric(unit) || (unit === 'price' && currencies.length > 1))
    return valueLine(rows, question);
  const show = ({ graded, values: [each] }: Valued): string =>
    name === 'score' ? gradeText(graded) : showValue(each as Evaluated);
  const leaders = ranked.filter(({ values: [each] }) => each?.figure?.value === first.figure?.value);
  const others = ranked.slice(leaders.length, leaders.length + OTHERS_NAMED);
  const most = `${question.order === 'asc' ? 'low' : 'high'}${known.length > 2 ? 'est' : 'er'}`;
  const periods = unique(known.map(({ values: [each] }) => (each?.inputs[0] ?? each)?.figure?.period));
  const missing = rows.filter((row) => !known.includes(row)).map(({ snapshot }) => snapshot.asset.symbol);
  return [
    listed(leaders.map(({ snapshot }) => fullName(snapshot.asset))),
    ` ${leaders.length > 1 ? 'have' : 'has'} the ${others.length > 0 ? most : 'same'} ${label}: ${show(ranked[0] as Valued)}`,
    others.length > 0 && `, against ${listed(others.map((row) => `${show(row)} for ${nameOf(row.snapshot.asset)}`))}`,
    inBrackets(periods.length > 1 ? 'the latest period of each' : periods[0]),
    missing.length > 0 ? `. It is unknown for ${listed(missing)}.` : '.',
  ]
    .filter(Boolean)
    .join('');
}
