import { editDistance } from '../input/spelling.ts';
import { UserError } from '../lib/errors.ts';
import { findType, TYPE_NAMES } from '../scoring/registry.ts';
import { isSector } from './sectors.ts';
import { takeSorting } from './sort-words.ts';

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

/** Reads the loose words of a search, such as "top 10 dividend etfs", as the options that they stand for. */
export function readSearch(typed: readonly string[]): Record<string, string> {
  const {
    rest: words,
    sort,
    order,
  } = takeSorting(
    typed
      .map((word) => word.toLowerCase().replace(/[,;.?!]$/, ''))
      .flatMap((word) => /^(top)(\d+)$/.exec(word)?.slice(1) ?? [word]),
  );
  const found: Record<string, string> = { ...(sort && { sort }), ...(order && { order }) };
  const topic: string[] = [];
  const regions: string[] = [];
  words.forEach((word, at) => {
    const [type, region] = [typeOf(word), REGION_WORDS.get(word)];
    // In "equity etfs", equity is what the funds hold.
    if (word === 'equity' && words.some((each) => typeOf(each) === 'etf')) topic.push(word);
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
  if (regions.length > 0) found.region = regions.join(',');
  if (!found.type && (FUNDS_ONLY.test(sector) || words.includes('ucits'))) found.type = 'etf';
  if (sector) found[found.type === 'etf' && isFundName(sector) ? 'name' : 'sector'] = sector;
  return found;
}
