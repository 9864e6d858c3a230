import { parseNumber } from '../input/numbers.ts';
import { parseChoice, parseDate, parseFlag, reading } from '../input/values.ts';
import { toDay } from '../lib/dates.ts';
import { UserError } from '../lib/errors.ts';
import { quoted, tidy } from '../lib/format.ts';
import { LIMITS } from '../lib/limits.ts';
import type { AssetType, FigureValue } from '../scoring/asset-type.ts';
import { EPSILON, GRADES } from '../scoring/grades.ts';
import type { Expression } from './expression.ts';
import { expressionOf } from './expression.ts';
import { isMoney, isNumeric } from './field.ts';
import { hasWords } from './names.ts';

type Operator = '<' | '<=' | '>' | '>=' | '=' | '!=';

/** A condition as it was typed, before its name is looked up in a type. */
export interface Clause {
  name: string;
  operator: Operator;
  value: string;
}

export interface Condition {
  expression: Expression;
  operator: Operator;
  /** What a number is compared with, in the units of the code. */
  limit?: number;
  /** It reads back as the same condition: `price_earnings<20`. */
  text: string;
  /** An unknown value never passes. */
  passes(value: FigureValue | undefined): boolean;
}

const OPERATORS: Readonly<Record<string, Operator>> = {
  '=<': '<=',
  '≤': '<=',
  '=>': '>=',
  '≥': '>=',
  '==': '=',
  '<>': '!=',
  '≠': '!=',
  under: '<',
  below: '<',
  over: '>',
  above: '>',
};

/** A field or an expression, which may have spaces only on both sides of a sign. */
const PART = String.raw`[\w.%[\]()*/+-]`;
const NAME = String.raw`(?<name>(?=[\w(])${PART}{1,400}(?: [-+*/] ${PART}{1,400}){0,30})`;
const OPERATOR = String.raw`(?: ?(?<sign><=|>=|=<|=>|==|!=|<>|[<>=≤≥≠]) ?| (?<word>under|below|over|above) (?=[-$.\d]))`;
const SUFFIX = String.raw`(?: (?:%|bn|billion|million|trillion|years?|months?)(?![\w<>=]))?`;
/** A comma belongs to the value unless a space or the next condition follows it. */
const BARE = String.raw`(?:[^\s,;"“”'<>=]|,(?! |$|[a-z(]${PART}*[<>=!]))+`;
const VALUE = `(?:["“'](?<inQuotes>[^"“”']*)["”']|(?<bare>${BARE}${SUFFIX}))`;

/** Finds the conditions in text whose spaces are single. */
export const CLAUSE: RegExp = new RegExp(`(?<!${PART})${NAME}${OPERATOR}${VALUE}`, 'gi');

export function clauseOf({ name = '', sign, word = '', inQuotes, bare = '' }: Record<string, string>): Clause {
  const typed = sign ?? word.toLowerCase();
  return { name, operator: OPERATORS[typed] ?? (typed as Operator), value: (inQuotes ?? bare).trim() };
}

export const showClause = ({ name, operator, value }: Clause): string =>
  `${name}${operator}${/[\s;<>=]/.test(value) ? `"${value}"` : value}`;

export const NO_ALTERNATIVES: string = 'Every condition must hold, so "or" is not taken. Run one search for each.';

export function parseClauses(where: string): Clause[] {
  const text = where.replace(/\s+/g, ' ');
  const clauses = [...text.matchAll(CLAUSE)].map(({ groups = {} }) => clauseOf(groups));
  const stray = text
    .replace(CLAUSE, ' ')
    .replace(/\band\b|&&?|[,;"“”']/gi, ' ')
    .trim();
  if (/^(or|\|\|?)( |$)/i.test(stray)) throw new UserError(NO_ALTERNATIVES);
  if (stray) throw new UserError(`${quoted(stray)} is not a condition. Write one like pe<20 or yield>3%.`);
  if (clauses.length > LIMITS.searchConditions)
    throw new UserError(`A search takes at most ${LIMITS.searchConditions} conditions.`);
  return clauses;
}

const MULTIPLES: Readonly<Record<string, number>> = { k: 1e3, m: 1e6, b: 1e9, t: 1e12 };
const AMOUNT = /^(.*?[\d.,])\s*(%|[a-z]+)?$/i;
const LARGE = /^(k|m|mn|million|b|bn|billion|t|tn|trillion)$/;
const SUFFIXES: Readonly<Record<string, RegExp>> = {
  percent: /^%$/,
  fee: /^%$/,
  ratio: /^[%x]$/,
  usd: LARGE,
  money: LARGE,
  price: LARGE,
  number: /^(%|x|k|m|bn)$/,
  years: /^(y|years?)$/,
  months: /^(m|months?)$/,
};
/** A bare amount of dollars under this was more likely meant in millions or billions. */
const LEAST_BARE_USD = 10_000;
/** A bare yield from here up was more likely meant in percent: 0.5 is seldom 50%. */
const LEAST_DOUBTED_YIELD = 0.2;

function scoreLimit(number: number, suffix: string): number {
  if (number < 0 || number > 100) throw new UserError('a score is from 0 to 100');
  if (number === 1 && !suffix) throw new UserError('1 could be the top score or 1 of 100. Write 100 or 1%');
  return number < 1 && !suffix ? number * 100 : number;
}

/** Numbers are read as criteria read them: a fee is in percent, and any other bare ratio is a fraction. */
function numberLimit({ name, unit }: Expression, text: string): number {
  const [, digits = text, typed = ''] = (text.length <= LIMITS.numberCharacters && AMOUNT.exec(text)) || [];
  const [number, suffix] = [parseNumber(digits, 'plain'), typed.toLowerCase()];
  if (suffix && !SUFFIXES[unit]?.test(suffix)) throw new UserError(`${quoted(text)} has the wrong unit`);
  if (name === 'score') return scoreLimit(number, suffix);
  if (suffix === '%' && ['price_earnings', 'rsi_14', 'beta'].includes(name))
    throw new UserError(`it is not a percentage. Did you mean ${number}?`);
  if (suffix === '%' || unit === 'fee') return number / 100;
  if (unit === 'percent' && Math.abs(number) >= (name === 'dividend_yield' ? LEAST_DOUBTED_YIELD : 1))
    throw new UserError(`${number} would be ${tidy(number * 100)}%. Did you mean ${number}%?`);
  if (!isMoney(unit) && unit !== 'number') return number;
  if ((unit === 'usd' || unit === 'money') && !suffix && number > 0 && number < LEAST_BARE_USD)
    throw new UserError(`${number} needs a unit. Did you mean ${number}bn or ${number}m?`);
  return number * (MULTIPLES[suffix.charAt(0)] ?? 1);
}

export function compare(operator: Operator, value: number, limit: number): boolean {
  // The margin shrinks with the limit, since a coin's price can be smaller than it.
  if (Math.abs(value - limit) <= EPSILON * Math.min(1, Math.abs(limit) * 1000 || 1))
    return operator.includes('=') && operator !== '!=';
  return operator === '!=' || operator.startsWith(value < limit ? '<' : '>');
}

/** A better grade has a higher rank. */
const gradeRank = (grade: FigureValue): number => -(GRADES as readonly FigureValue[]).indexOf(grade);

function equality({ unit, choices }: Expression, text: string): (value: FigureValue) => boolean {
  if (unit === 'flag') {
    const flag = parseFlag(text);
    return (value) => value === flag;
  }
  const options = text.split(',').map((each) => (choices ? parseChoice(each.trim(), choices) : each));
  const tests = options.map((each) => (choices ? (value: string): boolean => value === each : hasWords(each)));
  return (value) => tests.some((test) => test(String(value)));
}

function testOf(field: Expression, { operator, value: text }: Clause, limit?: number): (value: FigureValue) => boolean {
  if (field.name === 'grade') {
    const grade = GRADES.find((each) => each === text.toUpperCase());
    if (!grade) throw new UserError(`${quoted(text)} is not a grade from A+ to F`);
    return (value) => compare(operator, gradeRank(value), gradeRank(grade));
  }
  if (limit !== undefined) return (value) => compare(operator, Number(value), limit);
  if (field.unit === 'date') {
    const day = toDay(parseDate(text));
    return (value) => compare(operator, toDay(String(value)), day);
  }
  if (operator !== '=' && operator !== '!=') throw new UserError('it is not a number, so it takes = or !=');
  const equals = equality(field, text);
  return (value) => equals(value) === (operator === '=');
}

export function conditionOf(type: AssetType, clause: Clause): Condition {
  const expression = expressionOf(type, clause.name);
  return reading(expression.name, () => {
    const limit = isNumeric(expression.unit) ? tidy(numberLimit(expression, clause.value)) : undefined;
    const test = testOf(expression, clause, limit);
    return {
      expression,
      operator: clause.operator,
      limit,
      text: showClause({ ...clause, name: expression.name }),
      passes: (value) => value !== undefined && test(value),
    };
  });
}
