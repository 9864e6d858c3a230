import type { Question } from '../../features/ask/question.ts';
import { SCORE_VIEWS } from '../../features/score/views/index.ts';
import { isField } from '../../fields/catalog.ts';
import { unique } from '../../lib/collections.ts';
import type { IsoDate } from '../../lib/dates.ts';
import { indicatorNamed } from '../../market/indicators.ts';
import type { AssetType } from '../../scoring/asset-type.ts';
import { takeOrder } from './search.ts';
import { catalogued, fieldOf, returnOver, type Sentence, takeConditions } from './sentence.ts';
import type { Word } from './words.ts';

/** What a question is about. */
export interface About {
  subjects: string[];
  types: AssetType[];
  today: IsoDate;
  /** The question before this one, where this one goes on from it. */
  earlier?: Question;
}

const YEAR = /^\d{4}$/;
const RETURNS = ['return', 'returns', 'performance'];
/** A trend with no period is taken over this many years. */
const TREND_YEARS = 3;
/** Asked of a company, these words mean an amount before they mean a ratio or a flag. */
const AMOUNTS: Readonly<Record<string, string[]>> = {
  debt: ['total_debt', 'debt_to_equity'],
  fcf: ['free_cash_flow'],
  assets: ['total_assets'],
};

/** The form of a question can stand for the field that it does not name. */
const IMPLIED: readonly (readonly [RegExp, string[]])[] = [
  [/^how much (is|are|was) |^what(s| is)? .* at$/, ['price']],
  [/^how (did|has|have) /, ['return']],
  [/^how much .* (make|made)\b/, ['revenue', 'net_income']],
];

const isView = (topic: string): boolean => SCORE_VIEWS.some(({ name }) => name === topic);

function namesOf(sentence: Sentence, word: Word, { types }: About): string[] {
  const name = fieldOf(word, types);
  if (
    name.endsWith('earnings') &&
    name !== 'price_earnings' &&
    [...sentence.take('when'), ...sentence.find('more').filter(({ text }) => text === 'next')].length > 0
  ) {
    sentence.take('more');
    return ['next_earnings'];
  }
  return (
    (types.every(({ traits }) => traits.hasStatements) && Object.hasOwn(AMOUNTS, name) && AMOUNTS[name]) ||
    name.split(',')
  );
}

/** "$10k in VOO five years ago". */
function readInvestment(sentence: Sentence, { subjects }: About): Question | undefined {
  const amount = sentence.find('number').find(({ value }) => /^\$?[\d.]+[km]?$/.test(value));
  const period = sentence.find('period').find(({ value }) => value !== '1d');
  if (!amount || !period || !/^(\d+[wmy]|ytd)$/.test(period.value) || sentence.has('compare')) return undefined;
  sentence.use(
    amount,
    period,
    ...sentence.find('invested'),
    ...sentence.find('period', '1d'),
    ...sentence.find('field', 'size'),
  );
  const dollars = Number.parseFloat(amount.value.replace('$', '')) * ({ k: 1e3, m: 1e6 }[amount.value.slice(-1)] ?? 1);
  return { kind: 'value', subjects, expressions: [`${dollars}*(1+${returnOver(period.value)})`] };
}

/** "How much did revenue grow since 2019?" */
function readChange(sentence: Sentence, about: About): Question | undefined {
  const growth = sentence.find('field', 'growth');
  const [word = sentence.has('period') && growth[0] ? { ...growth[0], value: 'revenue' } : undefined] = sentence
    .find('field')
    .filter((each) => !growth.includes(each) && !RETURNS.includes(each.value));
  const years = sentence.find('period').filter(({ value }) => YEAR.test(value));
  const [name] = word ? namesOf(sentence, word, about) : [];
  const hasYears = name === 'revenue' || (name && catalogued(name)?.readYear);
  const isAsked = sentence.has('trend') || sentence.has('move') || growth.length > 0 || years.length > 1;
  if (!name || !hasYears || !isAsked) return undefined;
  const span = sentence.find('period').find(({ value }) => /^\d+y$/.test(value));
  sentence.use(
    word,
    span,
    ...years.slice(0, 2),
    ...growth,
    ...sentence.find('trend'),
    ...sentence.find('move'),
    ...sentence.find('compare', '>='),
  );
  const [first, second] = years.map(({ value }) => Number(value)).sort();
  const back = Number(about.today.slice(0, 4)) - (span ? Number.parseInt(span.value, 10) : TREND_YEARS);
  const isOpen = sentence.says(/\b(since|from)\b/);
  const period = second ? `${first}-${second}` : first && !isOpen ? `${first - 1}-${first}` : String(first ?? back);
  return { kind: 'change', subjects: about.subjects, expressions: [name], period, topic: 'financials' };
}

/** The funds on the same index as the one that is named, cheapest first. */
function readCheaperFund(sentence: Sentence, { types: [type] }: About): Question | undefined {
  const fund = sentence.all.find(({ kind }) => kind === 'asset')?.asset;
  const words = fund?.name.split(' ') ?? [];
  const index = words
    .map((_, at) => indicatorNamed(words.slice(at, at + 2).join(' ')) ?? indicatorNamed(words[at] ?? ''))
    .find((each) => each?.kind === 'index');
  if (!index || !type?.traits.hasFee || !sentence.has('field', 'fee pe') || !sentence.has('topic', 'peers'))
    return undefined;
  sentence.use(...sentence.find('field', 'fee pe'), ...sentence.find('topic', 'peers'));
  return { kind: 'list', type: type.name, where: `name="${index.name}"`, expressions: ['fee'], order: 'asc' };
}

function readTopic(sentence: Sentence, { subjects, types }: About): Question | undefined {
  const cheap = subjects.length === 1 ? sentence.find('field', 'fee pe') : [];
  const isCompany = types.every(({ traits }) => traits.hasStatements);
  if (isCompany && (cheap.length > 0 || sentence.has('topic', 'valuation'))) {
    const isPast = isField('pe_percentile') && sentence.take('topic', 'history').length > 0;
    const hasPeers = sentence.take('topic', 'peers').length > 0;
    sentence.use(...cheap, ...sentence.find('topic', 'valuation'));
    if (subjects.length > 1)
      return { kind: 'rank', subjects, expressions: ['pe'], order: takeOrder(sentence, undefined, 'pe') };
    if (isView('valuation') && (isPast || !hasPeers)) return { kind: 'show', subjects, topic: 'valuation' };
    return isPast
      ? { kind: 'value', subjects, expressions: ['pe', 'pe_percentile'] }
      : { kind: 'show', subjects, topic: 'peers', expressions: ['pe'] };
  }
  const isOfGrade = sentence.has('letter') || sentence.says(/\b(grade|score|rating)\b/);
  if (
    isOfGrade &&
    (sentence.has('when') || sentence.has('move') || sentence.has('trend') || sentence.has('topic', 'history'))
  ) {
    for (const kind of ['when', 'move', 'trend', 'why'] as const) sentence.take(kind);
    sentence.take('topic', 'history');
    return { kind: 'show', subjects, topic: 'history', period: sentence.takeOne('period') };
  }
  if (sentence.says(/^what (does|do) .* do$/))
    return { kind: 'value', subjects, expressions: ['industry', 'sector'], topic: 'financials' };
  const holds =
    types.some(({ traits }) => traits.hasHoldings) &&
    types.length > 1 &&
    sentence.says(/^(does .* (hold|own|have)|is .* in) /);
  const sector = subjects.length === 1 && types.every(({ traits }) => traits.hasHoldings) && sentence.takeOne('sector');
  if (sector) {
    sentence.take('topic', 'holdings');
    return { kind: 'show', subjects: [...subjects, sector], topic: 'holdings' };
  }
  const topic = holds ? 'holdings' : sentence.takeOne('topic');
  if (topic === 'holdings') sentence.use(...sentence.find('judge'), ...sentence.find('field', 'size'));
  if (topic === 'overlap') return { kind: 'grade', subjects, topic };
  if (topic === 'events' && !isView(topic)) return { kind: 'cannot', cannot: 'no_data', subjects };
  if (topic)
    return { kind: 'show', subjects, topic, period: topic === 'chart' ? sentence.takeOne('period') : undefined };
  if (sentence.take('why').length === 0) return undefined;
  if (sentence.has('move') && !isOfGrade) {
    sentence.take('move');
    return { kind: 'value', cannot: 'news', subjects, expressions: [returnOver(sentence.takeOne('period') ?? '1d')] };
  }
  sentence.use(
    ...sentence.find('order'),
    ...sentence.find('field', 'rated', 'graded', 'rating'),
    ...sentence.find('judge'),
  );
  return { kind: 'show', subjects, topic: 'why' };
}

function readFigures(sentence: Sentence, about: About): Question {
  const { subjects, types, earlier } = about;
  const where = subjects.length === 1 ? takeConditions(sentence, types, '1d').join(' ') || undefined : undefined;
  const fields = sentence.take('field').filter(({ value }) => !/^(rated|graded|rating)$/.test(value));
  let names = unique(fields.flatMap((word) => namesOf(sentence, word, about)));
  names = names.filter(
    (name, at) => names.findIndex((each) => (catalogued(each) ?? each) === (catalogued(name) ?? name)) === at,
  );
  const isOfPrice = names.every((name) => /^(price|size|market_cap|returns?|performance|from_.*)$/.test(name));
  const moves = isOfPrice ? sentence.take('move') : [];
  if (names.length === 0 && moves.length === 0) names = IMPLIED.find(([form]) => sentence.says(form))?.[1] ?? [];
  // "Above its 200-day average" is answered by the sign of that figure.
  if (names.some((name) => /200/.test(name))) sentence.take('compare');
  if (names.some((name) => /^from_/.test(name))) moves.length = 0;
  const ago = sentence.find('period').find(({ text, value }) => text.endsWith('ago') && /^\d+y$/.test(value));
  if (ago && moves.length === 0 && !names.some((name) => RETURNS.includes(name)) && subjects.length === 1) {
    sentence.use(ago);
    const period = `${Number(about.today.slice(0, 4)) - Number.parseInt(ago.value, 10)}${about.today.slice(4).replace('02-29', '02-28')}`;
    return { kind: names.length > 0 ? 'value' : 'grade', subjects, expressions: names, period, where };
  }
  const periods = sentence.find('period').map(({ value }) => value);
  const hasGrade = sentence.says(/\b(grade|score|rating|rated|graded)\b/) || sentence.has('letter');
  if (names.length === 0 && periods.length > 0 && !hasGrade)
    names = earlier?.expressions?.map((name) =>
      name.replace(/^(return.*|change)$/, 'return').replace(/\[\d+\]/g, ''),
    ) ?? ['return'];
  if (moves.length > 0)
    names = unique([
      ...names.filter((name) => name !== 'price' && name !== 'size'),
      ...(names.some((name) => RETURNS.includes(name)) ? [] : ['return']),
    ]);
  const isReturn = names.some((name) => RETURNS.includes(name));
  const hasYears =
    names.length > 0 &&
    names.every((name) => name === 'revenue' || RETURNS.includes(name) || catalogued(name)?.readYear);
  const fitting = periods.find((each) =>
    each.length === 10
      ? !isReturn
      : YEAR.test(each)
        ? hasYears
        : isReturn || each === '1d' || (each === '1y' && names.length > 0 && !ago),
  );
  if (fitting) sentence.take('period', fitting);
  const isDay = moves.some(({ value }) => value) && !sentence.says(/\b(beat|outperf|underperf)/);
  const period = isReturn
    ? (fitting ?? (isDay ? '1d' : '1y'))
    : fitting && /^\d{4}/.test(fitting)
      ? fitting
      : undefined;
  const [first] = fields;
  const degree =
    subjects.length > 1
      ? (takeOrder(sentence, first, names[0] ?? 'score') ?? takeOrder(sentence, undefined, names[0] ?? 'score'))
      : undefined;
  const order = moves[0]?.value === 'asc' && degree ? (degree === 'asc' ? 'desc' : 'asc') : degree;
  if (subjects.length === 1 && names.length > 0)
    sentence.use(...sentence.find('order').filter(({ text }) => /^(high|low|big)$/i.test(text)));
  const isRanked =
    subjects.length > 1 &&
    (sentence.take('sort').length > 0 ||
      (names.length > 0 && (order !== undefined || names.length === 1)) ||
      order === 'asc');
  const kind = isRanked ? 'rank' : names.length > 0 || where ? 'value' : 'grade';
  const topic = isReturn && period !== '1d' && !YEAR.test(period ?? '') ? 'performance' : undefined;
  return { kind, subjects, expressions: names.length > 0 ? names : undefined, period, where, order, topic };
}

/** Reads a question about assets that are already known. */
export function readAbout(sentence: Sentence, about: About): Question | undefined {
  const question =
    readCheaperFund(sentence, about) ??
    readInvestment(sentence, about) ??
    readChange(sentence, about) ??
    readTopic(sentence, about) ??
    readFigures(sentence, about);
  // Every card has the grade, and says what type of asset it is.
  sentence.use(...sentence.find('judge', 'good', 'bad'), ...sentence.find('letter'), ...sentence.find('type'));
  if (question.kind !== 'grade' || question.topic) return question;
  sentence.take('judge');
  // A grade does not answer "who owns Apple?" or "how many shares does it have?".
  const isOfGrade = sentence.all.some(({ kind }) => ['judge', 'letter', 'cannot', 'field'].includes(kind));
  return isOfGrade || !sentence.says(/^(does|do|did|who|how (much|many|far)|what (does|do|did))\b/)
    ? question
    : undefined;
}
