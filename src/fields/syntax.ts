import { UserError } from '../lib/errors.ts';
import { LIMITS } from '../lib/limits.ts';

export type Sign = '+' | '-' | '*' | '/';

/** An expression as it was written. `at` is where a part begins in the text. */
export type Syntax =
  | { kind: 'number'; value: number }
  | { kind: 'name'; word: string; year?: number; at: number }
  | { kind: 'sign'; sign: Sign; left: Syntax; right: Syntax; at: number };

const MULTIPLES: Readonly<Record<string, number>> = { '%': 0.01, k: 1e3, m: 1e6, bn: 1e9, tn: 1e12 };
const NUMBER = /\$?(\d+(?:\.\d+)?(?:e[-+]?\d+)?|\.\d+)(%|k|m|bn|tn)?(?![\w.])/iy;
const NAME = /[a-z]\w*/iy;
const YEAR = /(?:fy ?)?((?:19|20)\d\d) *\]/iy;
/** Phones and word processors put these in the place of the plain signs. */
const PLAIN: Readonly<Record<string, string>> = { '×': '*', '÷': '/', '−': '-', '–': '-' };
const CONTEXT_CHARACTERS = 24;

/** An error that marks a place in the text: `Expected a field or a number here: "capex/▸)"`. */
export function faultAt(text: string, at: number, what: string, advice: string = ''): UserError {
  const [from, to] = [Math.max(0, at - CONTEXT_CHARACTERS), at + CONTEXT_CHARACTERS];
  const shown = `${from > 0 ? '…' : ''}${text.slice(from, at)}▸${text.slice(at, to)}${to < text.length ? '…' : ''}`;
  return new UserError(`${what} at character ${at + 1}: "${shown.replace(/\p{Cs}/gu, '')}".${advice}`);
}

/** Reads fields, numbers, `+ - * /` and brackets, with the usual precedence. */
export function parseSyntax(text: string): Syntax {
  if (text.length > LIMITS.expressionCharacters)
    throw new UserError(`An expression can be at most ${LIMITS.expressionCharacters} characters long.`);
  let at = 0;
  const peek = (): string => {
    while (/\s/.test(text.charAt(at))) at++;
    return PLAIN[text.charAt(at)] ?? text.charAt(at);
  };
  const take = (pattern: RegExp): RegExpExecArray | null => {
    peek();
    pattern.lastIndex = at;
    const found = pattern.exec(text);
    if (found) at = pattern.lastIndex;
    return found;
  };

  function operand(depth: number): Syntax {
    const [next, start] = [peek(), at];
    if (depth > LIMITS.expressionDepth) throw faultAt(text, at, `It is nested over ${LIMITS.expressionDepth} deep`);
    if (next === '-') {
      at++;
      return { kind: 'sign', sign: '*', left: { kind: 'number', value: -1 }, right: operand(depth + 1), at: start };
    }
    if (next === '(') {
      at++;
      const inner = sum(depth + 1);
      if (peek() !== ')') throw faultAt(text, at, 'Expected ")"');
      at++;
      return inner;
    }
    const [, digits, suffix = ''] = take(NUMBER) ?? [];
    if (digits) return { kind: 'number', value: Number(digits) * (MULTIPLES[suffix.toLowerCase()] ?? 1) };
    const [word] = take(NAME) ?? [];
    if (!word) throw faultAt(text, at, 'Expected a field or a number');
    if (peek() !== '[') return { kind: 'name', word, at: start };
    at++;
    const [, year] = take(YEAR) ?? [];
    if (!year) throw faultAt(text, at, 'Expected a year and "]"', ` Write it like ${word}[2019].`);
    return { kind: 'name', word, year: Number(year), at: start };
  }

  const chain =
    (signs: readonly Sign[], part: (depth: number) => Syntax) =>
    (depth: number): Syntax => {
      let left = part(depth);
      for (;;) {
        const sign = signs.find((each) => each === peek());
        if (!sign) return left;
        const start = at++;
        left = { kind: 'sign', sign, left, right: part(depth), at: start };
      }
    };
  const sum: (depth: number) => Syntax = chain(['+', '-'], chain(['*', '/'], operand));

  const whole = sum(0);
  if (peek() !== '') throw faultAt(text, at, 'Expected + - * or /');
  return whole;
}

/** The names in it, from left to right. */
export function namesIn(syntax: Syntax): Extract<Syntax, { kind: 'name' }>[] {
  if (syntax.kind === 'sign') return [...namesIn(syntax.left), ...namesIn(syntax.right)];
  return syntax.kind === 'name' ? [syntax] : [];
}
