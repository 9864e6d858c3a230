import { UserError } from '../lib/errors.ts';
import { isField } from './fields.ts';
import type { Order } from './query.ts';

const PERIOD_WORDS: readonly (readonly [RegExp, string])[] = [
  [/ (ytd|year to date|this year(?:['’]?s)?) /, 'return_ytd'],
  [/ (5y|(5|five)[ -]years?) /, 'return_5y'],
  [/ (3m|(3|three)[ -]months?|quarter(?:['’]?s|ly)?) /, 'return_3m'],
  [/ (1y|12[ -]months?|(1[ -])?year(?:['’]?s|ly)?) /, 'return_1y'],
  [/ (1m|(1[ -])?month(?:['’]?s|ly)?) /, 'return_1m'],
  [/ (1w|(1[ -])?week(?:['’]?s|ly)?) /, 'return_1w'],
];
const GAINERS = / (?:(?:biggest|largest) )?(?:gainers?|winners?|risers?|movers|(?:best|top)[ -]perform(?:ers?|ing)) /;
const LOSERS = / (?:(?:biggest|largest|worst) )?(?:losers?|fallers?|decliners?|worst[ -]perform(?:ers?|ing)) /;

const SUPERLATIVES: readonly (readonly [RegExp, sort: string, Order])[] = [
  [/ (worst([ -](graded|rated|grades?))?|lowest[ -](graded|rated)) /, 'score', 'asc'],
  [/ (best|highest|top)[ -](graded|rated) /, 'score', 'desc'],
  [/ cheapest (?=.*\b(etf|fund)s? )/, 'fee', 'asc'],
  [/ cheapest (?=.*\bstocks? )/, 'pe', 'asc'],
  [/ (largest|biggest) /, 'size', 'desc'],
  [/ smallest /, 'size', 'asc'],
  [/ highest[ -](dividend[ -])?yield(ing|s)? /, 'yield', 'desc'],
];

interface Sorted {
  rest: string[];
  sort?: string;
  order?: Order;
}

/** Takes out the words that ask for an order, such as "worst", "this month's gainers" or "lowest pe". */
export function takeSorting(words: readonly string[]): Sorted {
  const text = ` ${words.join(' ')} `;
  const sorted = (rest: string, sort: string, order: Order): Sorted => ({
    rest: rest.split(' ').filter(Boolean),
    sort,
    order: order === 'asc' ? order : undefined,
  });
  const movers = [LOSERS, GAINERS].find((pattern) => pattern.test(text));
  if (movers) {
    if (/ (today(['’]?s)?|daily|24h) /.test(text))
      throw new UserError('The shortest period of a search is a week. Try /discover gainers.');
    const [period = /^$/, sort = 'return_1w'] = PERIOD_WORDS.find(([pattern]) => pattern.test(text)) ?? [];
    const rest = text
      .replace(movers, ' ')
      .replace(period, ' ')
      .replace(/ (this|last|past|over)(?= )/g, '');
    return sorted(rest, sort, movers === LOSERS ? 'asc' : 'desc');
  }
  const [pattern, sort, order] = SUPERLATIVES.find(([each]) => each.test(text)) ?? [];
  if (pattern && sort && order) return sorted(text.replace(pattern, ' '), sort, order);
  const [phrase = '', word, field = ''] = / (highest|lowest|(?:sorted |sort )?by) (\S+) /.exec(text) ?? [];
  if (isField(field)) return sorted(text.replace(phrase, ' '), field, word === 'lowest' ? 'asc' : 'desc');
  return { rest: [...words] };
}
