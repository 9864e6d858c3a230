import { parseNumber } from '../input/numbers.ts';
import { parseChoice, parseFlag, reading } from '../input/values.ts';
import { UserError } from '../lib/errors.ts';
import { quoted, tidy } from '../lib/format.ts';
import { LIMITS } from '../lib/limits.ts';
import type { FigureValue } from '../scoring/asset-type.ts';
import { EPSILON, GRADES } from '../scoring/grades.ts';
import type { Field } from './catalog.ts';
import { hasWords } from './names.ts';

type Operator = '<' | '<=' | '>' | '>=' | '=' | '!=';

/** A condition as it was typed, before its name is looked up in a type. */
export interface Clause {
  name: string;
  operator: Operator;
  value: string;
}

export interface Condition {
  field: Field;
  operator: Operator;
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

const NAME = String.raw`(?<name>\d?[a-z][\w/-]{0,40})`;
const OPERATOR = String.raw`(?: ?(?<sign><=|>=|=<|=>|==|!=|<>|[<>=≤≥≠]) ?| (?<word>under|below|over|above) (?=[-$.\d]))`;
const SUFFIX = String.raw`(?: (?:%|bn|billion|million|trillion|years?|months?)(?![\w<>=]))?`;
/** A comma belongs to the value unless a space or the next condition follows it. */
const BARE = String.raw`(?:[^\s,;"“”'<>=]|,(?! |$|[a-z][\w/-]*[<>=!]))+`;
const VALUE = `(?:["“'](?<inQuotes>[^"“”']*)["”']|(?<bare>${BARE}${SUFFIX}))`;

/** Finds the conditions in text whose spaces are single. */
export const CLAUSE: RegExp = new RegExp(String.raw`(?<![\w/-])${NAME}${OPERATOR}${VALUE}`, 'gi');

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
const SUFFIXES: Readonly<Record<string, RegExp>> = {
  percent: /^%$/,
  fee: /^%$/,
  ratio: /^[%x]$/,
  usd: /^(k|m|mn|million|b|bn|billion|t|tn|trillion)$/,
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
function numberLimit({ name, unit }: Field, text: string): number {
  const [, digits = text, typed = ''] = (text.length <= LIMITS.numberCharacters && AMOUNT.exec(text)) || [];
  const [number, suffix] = [parseNumber(digits, 'plain'), typed.toLowerCase()];
  if (suffix && !SUFFIXES[unit]?.test(suffix)) throw new UserError(`${quoted(text)} has the wrong unit`);
  if (name === 'score') return scoreLimit(number, suffix);
  if (suffix === '%' && ['price_earnings', 'rsi_14', 'beta'].includes(name))
    throw new UserError(`it is not a percentage. Did you mean ${number}?`);
  if (suffix === '%' || unit === 'fee') return number / 100;
  if (unit === 'percent' && Math.abs(number) >= (name === 'dividend_yield' ? LEAST_DOUBTED_YIELD : 1))
    throw new UserError(`${number} would be ${tidy(number * 100)}%. Did you mean ${number}%?`);
  if (unit !== 'usd') return number;
  if (!suffix && number > 0 && number < LEAST_BARE_USD)
    throw new UserError(`${number} needs a unit. Did you mean ${number}bn or ${number}m?`);
  return number * (MULTIPLES[suffix.charAt(0)] ?? 1);
}

function compare(operator: Operator, value: number, limit: number): boolean {
  if (Math.abs(value - limit) <= EPSILON) return operator.includes('=') && operator !== '!=';
  return operator === '!=' || operator.startsWith(value < limit ? '<' : '>');
}

/** A better grade has a higher rank. */
const gradeRank = (grade: FigureValue): number => -(GRADES as readonly FigureValue[]).indexOf(grade);

function equality({ unit, choices }: Field, text: string): (value: FigureValue) => boolean {
  if (unit === 'flag') {
    const flag = parseFlag(text);
    return (value) => value === flag;
  }
  const options = text.split(',').map((each) => (choices ? parseChoice(each.trim(), choices) : each));
  const tests = options.map((each) => (choices ? (value: string): boolean => value === each : hasWords(each)));
  return (value) => tests.some((test) => test(String(value)));
}

function testOf(field: Field, { operator, value: text }: Clause): (value: FigureValue) => boolean {
  if (field.name === 'grade') {
    const grade = GRADES.find((each) => each === text.toUpperCase());
    if (!grade) throw new UserError(`${quoted(text)} is not a grade from A+ to F`);
    return (value) => compare(operator, gradeRank(value), gradeRank(grade));
  }
  if (field.unit !== 'flag' && field.unit !== 'text') {
    const limit = tidy(numberLimit(field, text));
    return (value) => compare(operator, Number(value), limit);
  }
  if (operator !== '=' && operator !== '!=') throw new UserError('it is not a number, so it takes = or !=');
  const equals = equality(field, text);
  return (value) => equals(value) === (operator === '=');
}

export function conditionOf(field: Field, clause: Clause): Condition {
  const test = reading(field.name, () => testOf(field, clause));
  return {
    field,
    operator: clause.operator,
    text: showClause({ ...clause, name: field.name }),
    passes: (value) => value !== undefined && test(value),
  };
}
