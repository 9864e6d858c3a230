import { unique } from '../lib/collections.ts';
import { UserError } from '../lib/errors.ts';
import { capitalized, listed, quoted } from '../lib/format.ts';
import { LIMITS } from '../lib/limits.ts';
import type { AssetType, FigureValue } from '../scoring/asset-type.ts';
import { ASSET_TYPES } from '../scoring/registry.ts';
import type { Statement } from '../scoring/statements.ts';
import { findField, findTerm, unknownField } from './catalog.ts';
import type { Field, FieldUnit, Figure, Subject } from './field.ts';
import { isMoney, isNumeric, showFigure } from './field.ts';
import { latestWith, usdPerUnit } from './statement-fields.ts';
import type { Sign, Syntax } from './syntax.ts';
import { faultAt, namesIn, parseSyntax } from './syntax.ts';

/** A field, now or for a year. */
export interface Term {
  /** `revenue` or `revenue[2019]`. */
  name: string;
  label: string;
  field: Field;
  year?: number;
}

/** An expression's result for one asset. */
export interface Evaluated {
  expression: Expression;
  figure?: Figure;
  /** Why there is no figure, as it reads after "since". */
  unknown?: string;
  /** What a calculation was made from. It is empty for one field alone. */
  inputs: { term: Term; figure?: Figure }[];
}

/** One field or a calculation, read for one type of asset. */
export interface Expression extends Pick<Field, 'label' | 'unit' | 'title' | 'choices' | 'graded' | 'signed'> {
  /** The field's own name where it stands alone, and otherwise the text as it was written. */
  name: string;
  terms: readonly Term[];
  evaluate(subject: Subject): Evaluated;
  /** For conditions and sorting. An amount is in USD, so that companies compare; a price stays in its own currency. */
  value(subject: Subject): FigureValue | undefined;
}

const ARITHMETIC: Readonly<Record<Sign, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
};

/** `power` counts how often money is a factor: 1 for an amount, and 0 for a ratio of two. A literal has none. */
interface Compiled {
  power?: number;
  /** It is a percentage, or a sum, a difference or a mean of some. */
  isRate?: boolean;
  calculate(values: ReadonlyMap<string, number>): number;
}

function compile(syntax: Syntax, text: string, termOf: (name: Syntax) => Term): Compiled {
  if (syntax.kind === 'number') return { calculate: () => syntax.value };
  if (syntax.kind === 'name') {
    const { name, field } = termOf(syntax);
    if (!isNumeric(field.unit)) throw faultAt(text, syntax.at, `${field.name} is not a number`);
    const isRate = field.unit === 'percent' || field.unit === 'fee';
    return { power: Number(isMoney(field.unit)), isRate, calculate: (values) => values.get(name) as number };
  }
  const { sign, at } = syntax;
  const [left, right] = [compile(syntax.left, text, termOf), compile(syntax.right, text, termOf)];
  const calculate: Compiled['calculate'] = (values) => {
    const result = ARITHMETIC[sign](left.calculate(values), right.calculate(values));
    // An infinity inside a divisor would otherwise come out as zero.
    return Number.isFinite(result) ? result : Number.NaN;
  };
  if (left.power === undefined && right.power === undefined) return { calculate };
  if (sign === '*' || sign === '/') {
    const power = (left.power ?? 0) + (right.power ?? 0) * (sign === '*' ? 1 : -1);
    return { power, isRate: sign === '/' && left.isRate && right.power === undefined, calculate };
  }
  if ((left.power ?? right.power) !== (right.power ?? left.power))
    throw faultAt(text, at, 'An amount of money cannot be added to a ratio');
  return { power: left.power ?? right.power, isRate: left.isRate && right.isRate, calculate };
}

const read = ({ field, year }: Term, subject: Subject, statement?: Statement): Figure | undefined =>
  year === undefined ? field.read(subject, statement) : field.readYear?.(subject, year);

function comparable(figure: Figure | undefined, unit: FieldUnit, { snapshot }: Subject): FigureValue | undefined {
  if (!figure || unit !== 'money' || figure.currency === 'USD') return figure?.value;
  const rate = usdPerUnit(snapshot);
  return rate === undefined ? undefined : Number(figure.value) * rate;
}

function single(term: Term, name: string): Expression {
  const { unit, choices, graded, signed, title } = term.field;
  const expression: Expression = {
    name,
    label: term.label,
    title: term.year === undefined ? title : `${title ?? capitalized(term.field.label)} ${term.year}`,
    unit,
    choices,
    graded,
    signed,
    terms: [term],
    evaluate(subject) {
      const figure = read(term, subject);
      return { expression, figure, inputs: [] };
    },
    value: (subject) => comparable(read(term, subject), unit, subject),
  };
  return expression;
}

/** Amounts in one currency stay in it. Today's amounts in several are turned into USD, and past ones never are. */
function inOneCurrency(figures: readonly Figure[]): { currency?: string; values: number[] } | { unknown: string } {
  const currencies = unique(figures.flatMap(({ currency }) => currency ?? []));
  if (currencies.length < 2) return { currency: currencies[0], values: figures.map(({ value }) => Number(value)) };
  const rates = figures.map(({ currency = 'USD', usdPerUnit }) => (currency === 'USD' ? 1 : usdPerUnit));
  if (rates.includes(undefined)) return { unknown: `it would mix ${listed(currencies)}` };
  return { currency: 'USD', values: figures.map(({ value }, i) => Number(value) * (rates[i] as number)) };
}

function calculation(text: string, terms: readonly Term[], { power, isRate, calculate }: Compiled): Expression {
  const isPerShare = terms.every(({ field }) => field.unit !== 'money' && field.unit !== 'usd');
  const unit = power === 1 ? (isPerShare ? 'price' : 'money') : isRate ? 'percent' : 'number';
  const amounts = terms.filter(({ field, year }) => field.of && year === undefined).map(({ field }) => field);
  const expression: Expression = {
    name: text,
    label: text,
    title: text,
    unit,
    graded: terms.some(({ field }) => field.graded),
    terms,
    evaluate(subject) {
      const statement = latestWith(subject.snapshot, amounts);
      const inputs = terms.map((term) => ({ term, figure: read(term, subject, statement) }));
      const missing = inputs.filter(({ figure }) => !figure).map(({ term }) => term.label);
      if (missing.length > 0)
        return { expression, inputs, unknown: `its ${listed(missing)} ${missing.length > 1 ? 'are' : 'is'} unknown` };
      const common = inOneCurrency(inputs.map(({ figure }) => figure as Figure));
      if ('unknown' in common) return { expression, inputs, ...common };
      const value = calculate(new Map(terms.map(({ name }, i) => [name, common.values[i] as number])));
      if (!Number.isFinite(value)) return { expression, inputs, unknown: 'it divides by zero, or is too large' };
      return { expression, inputs, figure: { value, currency: power === 1 ? common.currency : undefined } };
    },
    value: (subject) => comparable(expression.evaluate(subject).figure, unit, subject),
  };
  return expression;
}

/** A whole text such as `p/e` or `debt-to-equity` is a field's name before it is arithmetic. */
const loneField = (type: AssetType, text: string): Field | undefined =>
  /^\w(?:[\w&/ -]*\w)?$/.test(text) ? findField(type, text) : undefined;

/** The names in it that the type has no field for. It throws where the text is no expression at all. */
export function unknownWords(type: AssetType, text: string): string[] {
  if (loneField(type, text)) return [];
  if (ASSET_TYPES.some((other) => loneField(other, text)) || /^\d?[a-z][\w ]*$/i.test(text)) return [text];
  return namesIn(parseSyntax(text)).flatMap(({ word, year }) => (findTerm(type, word, year !== undefined) ? [] : word));
}

/** The error for a word of `text` that none of the types has. In a calculation, it points at the word. */
function unknownIn(text: string, word: string, types: readonly AssetType[]): UserError {
  const error = unknownField(word, types);
  const at = text.search(new RegExp(`(?<!\\w)${word.replace(/\W/g, '.')}(?!\\w)`));
  return word === text ? error : faultAt(text, at, 'Unknown name', ` ${error.message}`);
}

/** Throws where the text has a name that none of the types knows. */
export function requireKnown(text: string, types: readonly AssetType[]): void {
  const [first = [], ...others] = types.map((type) => unknownWords(type, text));
  const unknown = first.find((word) => others.every((words) => words.includes(word)));
  if (unknown !== undefined) throw unknownIn(text, unknown, types);
}

export function expressionOf(type: AssetType, typed: string): Expression {
  const text = typed.trim();
  requireKnown(text, [type]);
  const lone = loneField(type, text);
  if (lone) return single({ name: lone.name, label: lone.label, field: lone }, lone.name);

  const syntax = parseSyntax(text);
  const terms = new Map<Syntax, Term>(
    namesIn(syntax).map((each) => {
      const { word, year, at } = each;
      const field = findTerm(type, word, year !== undefined) as Field;
      if (year === undefined) return [each, { name: field.name, label: field.label, field }];
      if (!field.readYear) throw faultAt(text, at, `${field.name} has no past years`);
      return [each, { name: `${field.name}[${year}]`, label: `${field.label} in ${year}`, field, year }];
    }),
  );
  if (terms.size === 0) throw new UserError(`${quoted(text)} names no field. /help fields lists them.`);
  const only = terms.get(syntax);
  if (only) return single(only, text);
  const distinct = [...new Map([...terms.values()].map((term) => [term.name, term])).values()];
  return calculation(
    text,
    distinct,
    compile(syntax, text, (name) => terms.get(name) as Term),
  );
}

/** Whether some type can read the text. */
export function isExpression(text: string): boolean {
  try {
    return ASSET_TYPES.some((type) => unknownWords(type, text).length === 0) && /[a-z]/i.test(text);
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}

/** The expressions of a `fields=` option, which has commas between them. */
export function splitExpressions(text: string = ''): string[] {
  const parts = unique(
    text
      .split(/[,;]/)
      .map((part) => part.trim())
      .filter(Boolean),
  );
  if (parts.length > LIMITS.expressions) throw new UserError(`fields takes at most ${LIMITS.expressions} expressions.`);
  return parts;
}

/** "AAPL's capex/revenue" needs no more than this: "0.0312", "$416.2bn" or "unknown". */
export const showValue = ({ figure, expression }: Evaluated): string => showFigure(figure, expression);

/** The period of a field, or the inputs of a calculation, or why it is unknown. It reads well in brackets. */
export function showBasis({ figure, unknown, inputs }: Evaluated): string | undefined {
  if (unknown || inputs.length === 0) return unknown ?? figure?.period;
  const periods = unique(inputs.map((input) => input.figure?.period));
  const shared = periods.length === 1 ? periods[0] : undefined;
  const parts = inputs.map(({ term, figure: each }) => {
    const when =
      !shared && term.year === undefined && each?.period ? ` ${each.period.replace(/^12/, 'in the 12')}` : '';
    return `${term.label} ${showFigure(each, term.field)}${when}`;
  });
  return [parts.join(', '), shared].filter(Boolean).join('; ');
}
