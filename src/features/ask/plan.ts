import type { Operation } from '../../core/operation.ts';
import { parseClauses, showClause } from '../../fields/conditions.ts';
import { unique } from '../../lib/collections.ts';
import { UserError } from '../../lib/errors.ts';
import { listed, quoted } from '../../lib/format.ts';
import { LIMITS } from '../../lib/limits.ts';
import { PERIODS } from '../../market/returns.ts';
import { findType } from '../../scoring/registry.ts';
import { alertsAdd } from '../alerts/conditions/add.ts';
import { history } from '../alerts/history.ts';
import { watchAdd, watchList, watchRemove } from '../alerts/watch.ts';
import { backtest } from '../backtest/backtest.ts';
import { compare } from '../compare/compare.ts';
import { screenAssets } from '../discover/screen.ts';
import { help } from '../help/help.ts';
import { marketOverview } from '../market/market.ts';
import { regime } from '../market/regime.ts';
import { portfolioImprove, portfolioShow } from '../portfolio/portfolio.ts';
import { CHART_PERIODS } from '../price/load.ts';
import { price } from '../price/price.ts';
import { score } from '../score/score.ts';
import { SCORE_VIEWS } from '../score/views/index.ts';
import type { Question } from './question.ts';

/** The one operation that a question needs, and the command that would run it. */
export interface Plan {
  operation: Operation;
  input: Record<string, unknown>;
  command: string;
}

const inQuotes = (value: unknown): string => (/\s/.test(String(value)) ? `"${value}"` : String(value));

/** `bare` are the inputs that the command takes without their names. */
function plan(operation: Operation, name: string, bare: object = {}, named: object = {}): Plan {
  const given = (values: object): [string, unknown][] =>
    Object.entries(values).filter(([, value]) => value !== undefined && String(value) !== '');
  const words = [
    ...given(bare).flatMap(([key, value]) => (key === 'where' ? value : [value].flat().map(inQuotes))),
    ...given(named).map(([key, value]) => `${key}=${inQuotes(value)}`),
  ];
  const input = Object.fromEntries([...given(bare), ...given(named)]);
  return { operation, input, command: [`/${name}`, ...words.filter((word) => word !== 'all')].join(' ') };
}

const YEARS = /^(\d{4})(?:(?:-|\.\.)(\d{4}))?$/;
const DATE = /^\d{4}-\d\d-\d\d$/;
const RETURN = /\b(?:returns?|performance|return_1y)\b(?!\[)/g;

/** The expressions with the period written into them. A change needs each one at both of its ends. */
function expressionsOf({ kind, expressions = [], period = '', where }: Question): string[] {
  const tested = kind === 'value' && where ? parseClauses(where).map(({ name }) => name) : [];
  const asked = unique([...expressions, ...tested]);
  if (!period || DATE.test(period)) return asked;
  const [, from, to] = YEARS.exec(period) ?? [];
  if (!from) {
    if (period !== '1d' && !PERIODS.some((each) => each === period))
      throw new UserError(`${quoted(period)} is not a period. Use 1d, ${PERIODS.join(', ')}, a year or a date.`);
    return asked.map((each) => each.replace(RETURN, period === '1d' ? 'change' : `return_${period}`));
  }
  const inYear = (each: string, year?: string): string =>
    year ? each.replace(RETURN, 'return').replace(/\b[a-z]\w*\b(?!\[)/gi, `$&[${year}]`) : each;
  return asked.flatMap((each) =>
    kind === 'change' || to ? [inYear(each, from), inYear(each, to)] : inYear(each, from),
  );
}

/** A subject may have its part of a mix before it: `60% VTI`. */
export const WEIGHT: RegExp = /^([\d.]+)% /;

const dateIn = ({ period = '' }: Question): string | undefined => (DATE.test(period) ? period : undefined);

function assetsPlan(question: Question): Plan {
  const { kind, topic } = question;
  const named = (question.subjects ?? []).map((subject) => subject.replace(WEIGHT, ''));
  // Of a fund's holdings, a second subject is what is looked for.
  const subjects = topic === 'holdings' ? named.slice(0, 1) : named;
  if (subjects.length === 0) throw new UserError('subjects: name at least one asset.');
  const isRanked = kind === 'rank' || subjects.length > LIMITS.comparedAssets;
  const fields = expressionsOf(question).join(',') || (isRanked && subjects.length > 1 ? 'score' : '');
  const view = SCORE_VIEWS.find(({ name }) => name === topic)?.name;
  const span = view === 'performance' && subjects.length <= LIMITS.comparedAssets;
  const period = span ? PERIODS.find((each) => each === question.period) : undefined;
  const options = { period, fields, as_of: dateIn(question) };
  return subjects.length === 1
    ? plan(score, 'score', { symbol: subjects[0] }, { view, ...options })
    : plan(compare, 'compare', { symbols: subjects }, options);
}

/** In a question these are conditions, and in a search they are options. */
const SEARCH_OPTIONS: readonly string[] = ['sector', 'name', 'region'];

function listPlan(question: Question): Plan {
  const { type = 'all', order, limit, exclude } = question;
  const clauses = parseClauses(question.where ?? '');
  const options = SEARCH_OPTIONS.flatMap(
    (option) => clauses.find(({ name, operator }) => name === option && operator === '=') ?? [],
  );
  const where = clauses.filter((clause) => !options.includes(clause)).map(showClause);
  const [sort, ...fields] = expressionsOf(question);
  return plan(
    screenAssets,
    'discover',
    { type, where: where.join(' ') },
    {
      ...Object.fromEntries(options.map(({ name, value }) => [name, value])),
      sort,
      order: order === 'asc' ? order : undefined,
      fields: fields.join(','),
      exclude,
      limit,
      as_of: dateIn(question),
    },
  );
}

/** What can be shown besides a view of an asset. */
const TOPICS: Readonly<Record<string, (question: Question) => Plan>> = {
  history: ({ subjects = [] }) => plan(history, 'history', { symbol: subjects[0] }),
  price: ({ subjects = [] }) => plan(price, 'price', { symbol: subjects[0] }),
  chart(question) {
    const { subjects = [] } = question;
    const period = CHART_PERIODS.find((each) => each === question.period) ?? '1y';
    return subjects.length === 1
      ? plan(price, 'chart', { symbol: subjects[0] }, { period })
      : assetsPlan({ ...question, period, topic: 'performance' });
  },
  market: (question) => plan(marketOverview, 'market', {}, { as_of: dateIn(question) }),
  regime: (question) => plan(regime, 'regime', {}, { as_of: dateIn(question) }),
  backtest: ({ type, subjects }) => plan(backtest, 'backtest', { type, symbols: subjects }),
  record: () => plan(backtest, 'backtest', {}, { record: true }),
  watchlist: () => plan(watchList, 'watch list'),
  portfolio: () => plan(portfolioShow, 'portfolio show'),
  improve: () => plan(portfolioImprove, 'portfolio improve'),
  grades: ({ type }) => plan(help, 'help', { topic: findType(type ?? '')?.name ?? 'grades' }),
  help: ({ subjects = [] }) => plan(help, 'help', { topic: subjects[0] }),
};

export const isPrivateTopic = (topic: unknown): boolean => topic === 'portfolio' || topic === 'improve';

/** A definition needs no operation, nor does a refusal that names no asset. */
export function planOf(question: Question): Plan | undefined {
  const { kind, subjects = [], topic = '' } = question;
  if (kind === 'define' || (kind === 'cannot' && subjects.length === 0)) return undefined;
  if (kind === 'list') return listPlan(question);
  if (kind === 'alert') {
    if (subjects.length > 1) throw new UserError('An alert is on one asset. Ask for each by itself.');
    return plan(alertsAdd, 'alerts add', { subject: subjects[0] ?? question.type, where: question.where });
  }
  if (kind === 'watch') return plan(watchAdd, 'watch add', { symbols: subjects });
  if (kind === 'unwatch') return plan(watchRemove, 'watch remove', { symbols: subjects });
  if (Object.hasOwn(TOPICS, topic)) return TOPICS[topic]?.(question);
  const topics = [...SCORE_VIEWS.map(({ name }) => name), ...Object.keys(TOPICS)];
  if (kind === 'show' && !topics.includes(topic)) throw new UserError(`topic: choose ${listed(topics, 'or')}.`);
  return assetsPlan(question);
}
