import { readSearch } from '../../../features/discover/search-words.ts';
import { isSector } from '../../../screening/sectors.ts';
import { METRIC_PHRASE } from './metrics.ts';
import { OTHER_PERIOD, periodIn } from './periods.ts';
import { fieldOf, takeLimits } from './search-limits.ts';
import { anyOf, isQuestionWord } from './words.ts';

const TYPES: readonly (readonly [string, RegExp])[] = [
  ['etf', anyOf('etfs?', 'funds?', 'trackers?', 'ucits', 'bonds')],
  ['crypto', anyOf('cryptos?', 'cryptocurrenc(y|ies)', '(alt)?coins?', 'alts', 'tokens?')],
  ['stock', anyOf('stocks?', 'compan(y|ies)', 'shares', 'equities', 'names', 'payers', 'caps')],
];

const GAINERS = anyOf(
  'gainers?',
  'winners',
  'movers',
  '(best|top) perform\\w+',
  '(up|gained|risen|rose|pumped|pumping) (the )?most',
  '(performed|did|done|doing) (the )?best',
  '(best|highest) returns?',
  'momentum',
);
const LOSERS = anyOf(
  'losers',
  'decliners',
  'worst perform\\w+',
  '(down|lost|fell|fallen|dropped|dumped|tanked) (the )?most',
  '(performed|did|done|doing) (the )?worst',
  'worst returns?',
  'beaten down',
);
const WANTED = anyOf(
  'best',
  'top',
  'good',
  'great',
  'solid',
  'quality',
  'which',
  'what',
  'any',
  'find',
  'show',
  'list',
  'give',
  'recommend',
  'suggest',
  'screen',
  'looking for',
  'need',
  'want',
  'ideas?',
  'picks?',
  'a\\+',
);
const ANYTHING = anyOf(
  'a\\+',
  'what (should|can|do|to) (i |we )?(buy|invest)',
  'picks',
  'best buys?',
  'recommendations?',
  'something',
  'anything (good|worth)',
  '(best|top|highest) (rated|graded|grades?|scores?)',
);

const LOW = 'low|lower|lowest|least|no|little|smallest|zero';
const HIGH = 'high|higher|highest|most|best|biggest|largest|strong|strongest|fast|fastest|top|big|fat';

type Order = readonly [sort: string, order?: 'asc'];

/** Orders that name no metric. `cheap` is a low fee for a fund, and a low P/E for a stock. */
const ORDERS: readonly (readonly [RegExp, (type?: string) => Order])[] = [
  [
    anyOf('worst', 'weakest', 'lowest[ -](rated|graded|scor\\w+|grades?)', 'avoid', 'garbage', 'trash'),
    () => ['score', 'asc'],
  ],
  [
    anyOf('cheap(est|er)?', 'low[ -]cost', 'undervalued', 'bargains?', 'value stocks'),
    (type) => [type === 'etf' ? 'fee' : 'pe', 'asc'],
  ],
  [anyOf('most expensive', 'overvalued', 'overpriced', 'priciest'), (type) => [type === 'etf' ? 'fee' : 'pe']],
  [anyOf('safe(st|r)?', 'stable', '(low|lowest|least) risky?', 'boring'), () => ['volatility', 'asc']],
  [anyOf('riskiest', 'most risky'), () => ['volatility']],
  [anyOf('oversold'), () => ['rsi', 'asc']],
  [anyOf('overbought'), () => ['rsi']],
  [anyOf('pays? the (most|best|highest)'), () => ['yield']],
  [anyOf('growth (stocks|companies)', 'growing (the )?(fastest|most)'), () => ['growth']],
  [anyOf('biggest', 'largest'), () => ['size']],
  [anyOf('smallest'), () => ['size', 'asc']],
];

const STOCKS_ONLY = /\b(pe|growth|margin|debt|roe|revenue|operating_margin|fcf_growth)\b/;
const TOPIC_WORDS = anyOf(
  's&p',
  'sp500',
  '500',
  '100',
  'nasdaq',
  '(all-)?world',
  'global',
  'international',
  'emerging',
  'europe(an)?',
  'swiss',
  'ucits',
  'silver',
  'water',
  'solar',
  'food',
  'growth',
  'value',
  'small',
  'total',
);

/** What people ask of a search that it cannot do. The nearest search runs, under this note. */
const BEYOND_A_SEARCH: readonly (readonly [RegExp, string])[] = [
  [anyOf('52 weeks? (highs?|lows?)'), 'A search cannot filter on the 52-week range.'],
  [
    anyOf('(gained|lost|new|became|newly) (their |an )?a\\+'),
    'A search shows grades as they stand. /watch list has the changes of watched assets.',
  ],
  [anyOf('(which|what|best|worst|top) (performing )?sectors?'), 'A search ranks assets, not sectors.'],
];

function takeOrder(text: string, type: string | undefined): { rest: string; order?: Order } {
  const movers = [LOSERS, GAINERS].find((pattern) => pattern.test(text));
  if (movers) {
    const sort = `return_${periodIn(text) ?? (/perform|return|momentum/.test(text) ? '1y' : '1w')}`;
    return { rest: text.replace(movers, '_'), order: movers === LOSERS ? [sort, 'asc'] : [sort] };
  }
  const ranked = anyOf(`(?<rank>${LOW}|${HIGH}|by)[ -](?<metric>${METRIC_PHRASE})`).exec(text);
  const { rank = '', metric = '' } = ranked?.groups ?? {};
  const field = fieldOf(metric, text);
  // "Best dividend stocks" asks for good grades among them, and not for the highest yield.
  const isKind = /^(best|top) (dividend|growth)$/.test(ranked?.[0] ?? '') || (type === 'etf' && metric === 'growth');
  if (ranked && field && !isKind)
    return { rest: text.replace(ranked[0], '_'), order: anyOf(LOW).test(rank) ? [field, 'asc'] : [field] };
  const [words, orderOf] = ORDERS.find(([pattern]) => pattern.test(text)) ?? [];
  return words && orderOf ? { rest: text.replace(words, '_'), order: orderOf(type) } : { rest: text };
}

/** The words that say which sector or theme: known ones anywhere, and unknown ones just before the type. */
function topicOf(text: string, type: string | undefined): string[] {
  const words = text.split(' ');
  const isType = (word: string = ''): boolean => TYPES.some(([, pattern]) => pattern.test(word));
  return words.filter((word, at) => {
    if (isSector(`${word} ${words[at + 1]}`) || isSector(`${words[at - 1]} ${word}`)) return word !== '_';
    if (isSector(word)) return word !== 'it' || isType(words[at + 1]);
    if (TOPIC_WORDS.test(word)) return type === 'etf' || /^(europe|swiss)/.test(word);
    return /^[a-z]{3,}$/.test(word) && !isQuestionWord(word) && !isType(word) && isType(words[at + 1]);
  });
}

export interface Search {
  command: string;
  notes: string[];
}

/** The `/discover` command that a question with no asset asks for, if it asks for a list. */
export function searchIn(text: string): Search | undefined {
  const said = TYPES.find(([, words]) => words.test(text))?.[0];
  const { rest: unlimited, where, unread } = takeLimits(text, said);
  const { rest, order } = takeOrder(unlimited, said);
  const topic = topicOf(rest, said);
  const isMovers = order?.[0].startsWith('return_') === true;
  const isList = said
    ? WANTED.test(text) || order !== undefined || where.length + topic.length + unread.length > 0
    : isMovers ||
      where.length > 0 ||
      ANYTHING.test(text) ||
      (order !== undefined && topic.length > 0) ||
      (WANTED.test(text) && (order !== undefined || topic.length > 0));
  if (!isList) return undefined;

  const grade = anyOf('([a-df][+-]?)[ -](rated|graded|grade)', '(?:rated|graded) ([a-df][+-]?)').exec(text);
  const letter = grade?.[1] ?? grade?.[3] ?? (anyOf('a\\+').test(text) ? 'a+' : undefined);
  if (letter && (letter !== 'a+' || order || where.length > 0)) where.push(`grade=${letter.toUpperCase()}`);
  if (anyOf('profitable').test(rest)) where.push('margin>0%');
  const fields = [...where, order?.[0]].join(' ');
  const type =
    said ??
    (/fee/.test(fields)
      ? 'etf'
      : isMovers || STOCKS_ONLY.test(fields) || /yield/.test(fields) || topic.length > 0
        ? 'stock'
        : undefined);
  const kept = topic.filter((word) => !(/^dividend/.test(word) && /yield/.test(fields) && type === 'stock'));
  const options: Record<string, string | undefined> = {
    ...readSearch([...kept, type ?? 'all']),
    type: undefined,
    sort: order?.[0] ?? (kept.length > 0 ? 'score' : undefined),
    order: order?.[1],
    limit: /(?:^| )(?:top|best|worst|me|the) ([1-9]\d?) (?!day|week|month|year|%)/.exec(text)?.[1],
  };
  const written = Object.entries(options).flatMap(([name, value]) =>
    value ? `${name}=${/[ &]/.test(value) ? `"${value}"` : value}` : [],
  );
  const isOtherSpan =
    isMovers && !periodIn(text) && (OTHER_PERIOD.test(text) || anyOf('today', 'yesterday', '24h').test(text));
  return {
    command: ['/discover', type, ...where, ...written].filter(Boolean).join(' '),
    notes: [
      ...unread.map((limit) => `The search leaves out "${limit}", which names no metric that it knows.`),
      ...BEYOND_A_SEARCH.flatMap(([words, note]) => (words.test(text) ? note : [])),
      ...(isOtherSpan ? ['A search has no returns for that period, so this is the nearest.'] : []),
    ],
  };
}
