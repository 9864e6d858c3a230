import type { IsoDate } from '../../../lib/dates.ts';
import { gapsIn } from './gaps.ts';
import { OTHER_PERIOD, pastDateIn, periodIn } from './periods.ts';
import type { Question } from './question.ts';
import { BACKTEST, GRADE, HISTORY, HOLDINGS, PEERS, RETURNS, STATEMENTS, VALUATION, WHY } from './topics.ts';
import { anyOf } from './words.ts';

/** What a rule may use to write its command. */
interface Parts {
  /** The assets, as a command names them. */
  assets: string;
  /** ` period=3m`, or nothing. */
  period: string;
  /** ` as_of=2024-03-31`, or nothing. */
  asOf: string;
  /** The type that the question speaks of, with a space before it, or nothing. */
  type: string;
}

interface Rule {
  when: RegExp | ((text: string) => boolean);
  /** The rule is for these types of asset alone. */
  types?: readonly string[];
  command(parts: Parts): string;
}

const ALWAYS = /^/;

const asksForReturns = (text: string): boolean =>
  RETURNS.test(text) || periodIn(text) !== undefined || OTHER_PERIOD.test(text);
const asksForNews = (text: string): boolean => gapsIn(text).some((gap) => gap === 'news' || gap === 'price_alerts');
const asksForPastGrade = (text: string): boolean =>
  /\b(20\d\d|(month|year)s? ago)\b/.test(text) &&
  anyOf(GRADE, 'price', 'trading', 'pe').test(text) &&
  !/\b(lose|lost|gain|since|worth)/.test(text);

/** In each table, the first rule that fits is taken. */
const ONE_ASSET: readonly Rule[] = [
  { when: asksForNews, command: ({ assets }) => `/score ${assets} view=performance` },
  { when: asksForPastGrade, command: ({ assets, asOf }) => `/score ${assets}${asOf}` },
  { when: HISTORY, command: ({ assets }) => `/history ${assets} details=true` },
  {
    when: anyOf(`${GRADE} .*in (jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\\w*`),
    command: ({ assets }) => `/history ${assets} details=true`,
  },
  { when: HOLDINGS, types: ['etf'], command: ({ assets }) => `/score ${assets} view=holdings` },
  { when: VALUATION, types: ['stock', 'etf'], command: ({ assets }) => `/score ${assets} view=peers` },
  { when: anyOf('price to earnings'), command: ({ assets }) => `/score ${assets}` },
  { when: STATEMENTS, types: ['stock'], command: ({ assets }) => `/score ${assets} view=financials` },
  { when: PEERS, types: ['stock', 'etf'], command: ({ assets }) => `/score ${assets} view=peers` },
  { when: asksForReturns, command: ({ assets, period }) => `/score ${assets} view=performance${period}` },
  { when: WHY, command: ({ assets }) => `/score ${assets} view=why` },
  { when: anyOf('checklist', 'criteria'), command: ({ assets }) => `/score ${assets} view=checklist` },
  {
    when: anyOf('fundamentals', 'metrics', 'figures', 'numbers', 'stats'),
    command: ({ assets }) => `/score ${assets} view=figures`,
  },
  { when: ALWAYS, command: ({ assets }) => `/score ${assets}` },
];

const SEVERAL_ASSETS: readonly Rule[] = [
  { when: anyOf('back ?test\\w*'), command: ({ assets }) => `/backtest ${assets}` },
  { when: asksForReturns, command: ({ assets, period }) => `/compare ${assets}${period || ' period=1y'}` },
  { when: WHY, command: ({ assets }) => `/compare ${assets} details=true` },
  { when: ALWAYS, command: ({ assets }) => `/compare ${assets}` },
];

const OWN_HOLDINGS = anyOf(
  'my (\\w+ )?(portfolio|holdings?|positions?|stocks|investments|bags|funds|etfs|coins|allocation)',
  '^portfolio',
  '(do|did) i (own|have|hold)',
  'diversified am i',
  'am i (doing|diversified|up|down|overweight|too \\w+)',
);
const IMPROVE = anyOf(
  'swap',
  'replace\\w*',
  'improve',
  'sell',
  'dump',
  'drop',
  'ditch',
  'cut',
  'trim',
  'fix',
  'upgrade',
  'rebalance',
  'get rid',
  'weak\\w*',
  'worst',
  'better',
);

/** These come before a search, whose words they share. */
const NO_ASSET: readonly Rule[] = [
  { when: (text) => OWN_HOLDINGS.test(text) && IMPROVE.test(text), command: () => '/portfolio improve' },
  { when: OWN_HOLDINGS, command: () => '/portfolio show' },
  { when: anyOf('watchlists?', '(we|i|you) (watching|tracking)', 'watched', 'our list'), command: () => '/watch list' },
  {
    when: anyOf('your (own )?(past )?(calls|picks) .*(do|done|did|perform\\w*)'),
    command: () => '/backtest record=true',
  },
  { when: BACKTEST, command: ({ type }) => `/backtest${type}` },
  { when: anyOf('how .*regimes?', 'what (is a|are the) regimes?', 'regimes? mean'), command: () => '/help regimes' },
  {
    when: anyOf(
      `how (do|does|are|is|you) .*(${GRADE}|grade|rate|decide)`,
      `(what|explain) .*(${GRADE}|provisional|confidence|[a-f][+-]?) (mean|means|based on)`,
      `what (makes|goes into|counts as|does it take) .*${GRADE}`,
      `explain .*${GRADE}`,
      'what is an a\\+',
      'method(ology)?',
      'formula',
      'provisional',
      '(what|which) (criteria|metrics|factors)',
    ),
    command: ({ type }) => `/help${type || ' grades'}`,
  },
  {
    when: anyOf(
      'regime',
      'time to (buy|invest in|sell|get into) (stocks|the market)',
      'time to invest$',
      'macro',
      'vix',
      'inflation(?! (hedge|proof))',
      'cpi',
      'fed',
      'interest rates?',
      'yield curve',
      'recession',
      'economy',
      'bull(ish)? or bear(ish)?',
      '(bull|bear) (market|run)',
      `(how|why|what) (is|are|did|was) (up with |going on with )?(the )?(stock )?(markets?|s&p|sp500)(?! (cap|500 (etf|fund)))`,
      '(is|will) the (stock )?market',
      'market (conditions?|mood|vibes?|outlook|crash|today|doing|update)',
    ),
    command: () => '/regime',
  },
  {
    when: anyOf('what (can|do) you do', 'who are you', 'how do i use', 'how does (this|it) work', 'commands'),
    command: () => '/help',
  },
  { when: anyOf('how (do|can) i .*(import|upload|portfolio)'), command: () => '/help portfolio' },
  { when: anyOf('how (do|can) i .*alerts?'), command: () => '/help watch' },
];

const TYPE_WORDS = [
  ['etf', anyOf('etfs?', 'funds?')],
  ['crypto', anyOf('cryptos?', 'coins?')],
  ['stock', anyOf('stocks?', 'companies')],
] as const;

/** The command that a question asks for. A question that names no asset may fit no rule. */
export function commandFor({ text, assets }: Pick<Question, 'text' | 'assets'>, today: IsoDate): string | undefined {
  const rules = [NO_ASSET, ONE_ASSET][assets.length] ?? SEVERAL_ASSETS;
  const rule = rules.find(
    ({ when, types }) =>
      (when instanceof RegExp ? when.test(text) : when(text)) &&
      assets.every(({ type }) => types?.includes(type) ?? true),
  );
  const [period, asOf] = [periodIn(text), pastDateIn(text, today)];
  const type = TYPE_WORDS.find(([, words]) => words.test(text))?.[0];
  return rule?.command({
    assets: assets.map(({ ref }) => ref).join(' '),
    period: period ? ` period=${period}` : '',
    asOf: asOf ? ` as_of=${asOf}` : '',
    type: type ? ` ${type}` : '',
  });
}
