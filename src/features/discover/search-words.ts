import { isField } from '../../fields/catalog.ts';
import type { Order } from '../../fields/query.ts';
import { findCountry, notSearched } from '../../input/countries.ts';
import { editDistance } from '../../input/spelling.ts';
import { UserError } from '../../lib/errors.ts';
import { findType, TYPE_NAMES, traitsOf } from '../../scoring/registry.ts';
import { isSector } from '../../screening/sectors.ts';

const PERIOD_WORDS: readonly (readonly [RegExp, string])[] = [
  [/ (today(?:['’]?s)?|daily|24h|1d|(?:of |on )?(?:the )?day(?:['’]?s)?) /, 'change'],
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
function takeSorting(words: readonly string[]): Sorted {
  const text = ` ${words.join(' ')} `;
  const sorted = (rest: string, sort: string, order: Order): Sorted => ({
    rest: rest.split(' ').filter(Boolean),
    sort,
    order: order === 'asc' ? order : undefined,
  });
  const movers = [LOSERS, GAINERS].find((pattern) => pattern.test(text));
  if (movers) {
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

const FILLER =
  /^(top|best|good|great|the|a\+|some|me|in|of|for|from|and|sector|sectors|industry|assets|picks|please|with|where|&|)$/;
const REGION_WORDS: ReadonlyMap<string, string> = new Map(
  Object.entries({ US: 'us usa american', EU: 'eu europe european ucits', CH: 'ch swiss switzerland' }).flatMap(
    ([region, words]) => words.split(' ').map((word) => [word, region] as const),
  ),
);
/** What only funds hold or track. */
const FUNDS_ONLY = /\b(bonds?|treasur(y|ies)|fixed income|commodit(y|ies)|s&p|sp ?500|nasdaq|msci|ftse|russell|stoxx)/;
/** A larger number is a part of an index's name, as in "top 10 S&P 500". */
const isCount = (word: string, before: string | undefined): boolean =>
  /^\d{1,3}$/.test(word) && (before === undefined || FILLER.test(before) || findType(before) !== undefined);

/** Funds on one theme or index seldom have A+ status, so those words ask for all that have them in their name. */
const isFundName = (topic: string): boolean => !isSector(topic) || /dividend|500/.test(topic);

const typeOf = (word: string): string | undefined =>
  word === 'all' ? word : (findType(word)?.name ?? (word === 'cryptocurrencies' ? 'crypto' : undefined));

/** A type's label may be two words, as "mutual funds" is. */
function joinTypeLabel(words: string[], word: string): string[] {
  const type = findType(`${words.at(-1)} ${word}`);
  return type ? [...words.slice(0, -1), type.name] : [...words, word];
}

/** Reads the loose words of a search, such as "top 10 dividend etfs", as the options that they stand for. */
export function readSearch(typed: readonly string[]): Record<string, string> {
  const {
    rest: words,
    sort,
    order,
  } = takeSorting(
    typed
      .map((word) => word.toLowerCase().replace(/[,;.?!]$/, ''))
      .flatMap((word) => /^(top)(\d+)$/.exec(word)?.slice(1) ?? [word])
      .reduce(joinTypeLabel, []),
  );
  const found: Record<string, string> = { ...(sort && { sort }), ...(order && { order }) };
  const topic: string[] = [];
  const regions: string[] = [];
  words.forEach((word, at) => {
    const [type, region] = [typeOf(word), REGION_WORDS.get(word)];
    // In "equity etfs", equity is what the funds hold.
    if (word === 'equity' && words.some((each) => traitsOf(typeOf(each)).hasHoldings)) topic.push(word);
    else if (type && type !== 'all' && (found.type ?? 'all') !== 'all' && found.type !== type)
      throw new UserError('Search one type, or leave it out to search them all.');
    else if (type) found.type = type === 'all' ? (found.type ?? type) : type;
    else if (region && !FUNDS_ONLY.test(words[at - 1] ?? '')) regions.push(region);
    else if (isCount(word, words[at - 1]) && !found.limit) found.limit = word;
    else if (word === 'strict') found.strict = 'true';
    else if (!FILLER.test(word)) topic.push(word);
  });
  const sector = topic.join(' ');
  const misspelled =
    !found.type &&
    TYPE_NAMES.find((name) => [name, `${name}s`].some((each) => editDistance(sector.slice(0, 20), each) === 1));
  if (misspelled) throw new UserError(`"${sector}" is not an asset type. Did you mean /discover ${misspelled}?`);
  // A fund may be named for the country that it invests in.
  const country = traitsOf(found.type).hasHoldings ? undefined : findCountry(sector);
  if (country && (sector.length > 2 || country.code === 'UK')) throw new UserError(`${notSearched(country)}.`);
  if (regions.length > 0) found.region = regions.join(',');
  if (!found.type && (FUNDS_ONLY.test(sector) || words.includes('ucits'))) found.type = 'etf';
  if (sector) found[traitsOf(found.type).hasHoldings && isFundName(sector) ? 'name' : 'sector'] = sector;
  return found;
}
