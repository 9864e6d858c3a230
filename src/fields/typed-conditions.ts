import { UserError } from '../lib/errors.ts';
import { quoted } from '../lib/format.ts';
import { findType } from '../scoring/registry.ts';
import { CLAUSE, clauseOf, NO_ALTERNATIVES, showClause } from './conditions.ts';
import { isExpression } from './expression.ts';

/** Quotes around conditions, which a shell demands, and the word `where` before them. */
const WRAPPED = /(?:^| )(?:(?:--|—|–)?where ?[=:]? ?)?["“']([^"“”']*[<>=≤≥≠][^"“”']*)["”'](?= |$)/gi;
const WHERE = /(?:^| )(?:--|—|–)?where(?: ?[=:] ?| )(?=\w)/gi;
const UNFINISHED = /(?:^| )([^\s<>]{1,400} ?[<>]=?)$/;

/** Takes the conditions out of a typed search. `options` are the names that `=` gives to an option, not to a metric. */
export function takeConditions(typed: string, options: readonly string[]): { rest: string; where: string } {
  const found: string[] = [];
  const rest = typed
    .replace(/\s+/g, ' ')
    .replace(WRAPPED, ' $1')
    .replace(WHERE, ' ')
    .replace(CLAUSE, (whole: string, ...parts: unknown[]) => {
      const groups = parts.at(-1) as Record<string, string>;
      const clause = clauseOf(groups);
      const isOption = clause.operator === '=' && options.includes(clause.name.toLowerCase());
      // "stocks under $10" is about their price, and "stocks over $10bn" about their size.
      if (groups.word && findType(clause.name) && clause.value.startsWith('$')) {
        found.push(showClause({ ...clause, name: /\d$/.test(clause.value) ? 'price' : 'size' }));
        return clause.name;
      }
      if (isOption || ((clause.operator === '=' || groups.word) && !isExpression(clause.name))) return whole;
      // The command line gives "holds=bonds fee<0.1" as one value in quotes.
      found.push(/[<>=]/.test(clause.value) ? `${clause.name}${clause.operator}${clause.value}` : showClause(clause));
      return ' ';
    });
  if (found.length > 0 && / or /i.test(rest)) throw new UserError(NO_ALTERNATIVES);
  const unfinished = UNFINISHED.exec(rest.trim())?.[1];
  if (unfinished) throw new UserError(`${quoted(unfinished)} needs a value, as in pe<20.`);
  return { rest, where: found.join(' ') };
}
