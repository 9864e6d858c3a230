import type { Cannot, Question } from '../../features/ask/question.ts';
import { CANNOT } from '../../features/ask/question.ts';
import { groupNamed } from '../../fields/groups.ts';
import { unique } from '../../lib/collections.ts';
import type { IsoDate } from '../../lib/dates.ts';
import { LIMITS } from '../../lib/limits.ts';
import { indicatorNamed } from '../../market/indicators.ts';
import { ASSET_TYPES, typeNamed } from '../../scoring/registry.ts';
import type { LastCard } from '../memory.ts';
import { type About, readAbout } from './assets.ts';
import { readSearch } from './search.ts';
import { type Sentence, takeConditions } from './sentence.ts';

/** The subjects that the words name. An index has no figures of its own, so a fund that tracks it stands in. */
function takeSubjects(sentence: Sentence, today: IsoDate): About {
  const named = sentence.all.flatMap((word) => {
    const { kind, value, text, asset } = word;
    const group = kind === 'group' ? groupNamed(value) : undefined;
    const isFew = group && group.symbols.size <= LIMITS.rankedAssets;
    const indicator = ['group', 'indicator'].includes(kind) && !isFew ? indicatorNamed(value) : undefined;
    const fund = indicator?.funds?.[0];
    if (kind !== 'asset' && !isFew && !fund) return [];
    sentence.use(word);
    if (fund) sentence.notes.push(`${fund} stands in for "${text}".`);
    if (isFew) return [...group.symbols].map((subject) => ({ subject, type: 'stock' }));
    const weight = sentence.all[sentence.all.indexOf(word) - 1];
    const isWeighted =
      weight?.kind === 'number' &&
      weight.value.endsWith('%') &&
      sentence.all.filter((each) => each.kind === 'asset').length > 1;
    if (isWeighted) sentence.use(weight);
    return { subject: isWeighted ? `${weight.value} ${value}` : (fund ?? value), type: fund ? 'etf' : asset?.type };
  });
  const types = unique(named.flatMap(({ type }) => (type ? typeNamed(type) : ASSET_TYPES)));
  return { subjects: unique(named.map(({ subject }) => subject)), types, today };
}

const aboutRows = (rows: LastCard['assets'], today: IsoDate, earlier?: Question): About => ({
  subjects: rows.map(({ symbol }) => symbol),
  types: unique(rows.map(({ type }) => typeNamed(type))),
  today,
  earlier,
});

/** The one place where a request to watch, to stop watching or to set an alert is read. */
function readAction(sentence: Sentence, { subjects, types }: About): Question | undefined {
  const isOnList = sentence.has('topic', 'watchlist');
  const action = sentence.takeOne('action') ?? (isOnList && sentence.says(/\bput\b/) ? 'watch' : undefined);
  if (!action) return undefined;
  sentence.use(...sentence.find('topic', 'watchlist'), ...sentence.find('mine'), ...sentence.find('when'));
  if (action !== 'alert') return { kind: action === 'watch' ? 'watch' : 'unwatch', subjects };
  if (sentence.take('letter', 'A+').length > 0) {
    sentence.use(...sentence.find('move'), ...sentence.find('topic', 'history'));
    return { kind: 'watch', subjects };
  }
  const where = takeConditions(sentence, types, '1d');
  const level = where.length === 0 && sentence.says(/\b(at|to) \$?\d/) && sentence.takeOne('number');
  if (level) where.push(`price=${level.replace('$', '')}`);
  sentence.take('period', '1d');
  return { kind: where.length > 0 ? 'alert' : 'watch', subjects, where: where.join(' ') || undefined };
}

/** What needs no asset: the market, the method, the member's portfolio or the channel's watchlist. */
function readGeneral(sentence: Sentence): Question | undefined {
  const topics = ['portfolio', 'watchlist', 'record', 'backtest', 'regime', 'market', 'grades', 'help'];
  const isMethod =
    sentence.says(/^(what .* means?|how .* (graded|rated|scored)|what is a\+)$/) &&
    (sentence.has('letter') || sentence.has('type'));
  const found = sentence.says(/\btime to (buy|invest)\b/)
    ? 'regime'
    : isMethod
      ? 'grades'
      : topics.find((topic) => sentence.has('topic', topic));
  if (!found || (found === 'market' && (sentence.has('type') || sentence.has('movers')))) return undefined;
  const topic =
    found === 'portfolio' &&
    (sentence.has('topic', 'improve') || sentence.has('judge', 'asc') || sentence.says(/\bsell\b/))
      ? 'improve'
      : found;
  sentence.take('topic', found, 'improve', 'grades', 'holdings', 'events');
  sentence.use(
    ...sentence.find('mine'),
    ...sentence.find('judge'),
    ...sentence.find('letter'),
    ...sentence.find('period', '1d'),
  );
  if (found === 'watchlist') sentence.use(...sentence.find('trend'), ...sentence.find('period', '1w'));
  if (found === 'grades') sentence.use(...sentence.find('field', 'graded', 'rated'), ...sentence.find('why'));
  if (found === 'market' || found === 'portfolio') sentence.take('move');
  const isWhy = found === 'market' && sentence.take('why').length > 0;
  const type = ['grades', 'backtest', 'regime'].includes(found) ? sentence.takeOne('type') : undefined;
  return { kind: 'show', topic, type, cannot: isWhy ? 'news' : undefined };
}

/** "The second one", "more", "only the ones with dividends", "why?" or "which is safer?". */
function readFollowUp(sentence: Sentence, last: LastCard, today: IsoDate): Question | undefined {
  const { assets: rows, question: earlier } = last;
  const numbered = sentence.says(/^(number |no )?\d+$/) ? sentence.takeOne('number') : undefined;
  const place = Number(sentence.takeOne('place') ?? numbered);
  if (place) {
    const row = rows.at(place > 0 ? place - 1 : place);
    return row && readAbout(sentence, aboutRows([row], today));
  }
  if (earlier?.kind === 'list') {
    if (sentence.leftOver.every(({ kind }) => kind === 'more') && sentence.take('more').length > 0) {
      const isAPlus = !earlier.expressions && !earlier.where;
      const exclude = unique([...(earlier.exclude ?? []), ...rows.map(({ symbol }) => symbol)]);
      return { ...earlier, exclude, ...(isAPlus && { where: 'grade=A+' }) };
    }
    const isOfRows = sentence.has('topic') || sentence.has('why') || (sentence.has('which') && !sentence.has('number'));
    if (!isOfRows)
      return readSearch(sentence, {
        ...earlier,
        where: earlier.where ?? (earlier.expressions ? undefined : 'grade=A+'),
      });
  }
  if (rows.length === 0) return undefined;
  const most = sentence.has('topic', 'chart') ? LIMITS.comparedAssets : LIMITS.rankedAssets;
  return readAbout(sentence, aboutRows(rows.slice(0, most), today, earlier?.kind === 'list' ? undefined : earlier));
}

function isSearch(sentence: Sentence): boolean {
  const isLabel = (kind: 'asset' | 'indicator' | 'group'): boolean =>
    sentence.find(kind).every((word) => {
      const next = sentence.all[sentence.all.indexOf(word) + 1];
      const isNegated = sentence.all.slice(0, sentence.all.indexOf(word)).some((each) => each.kind === 'not');
      if (isNegated || kind === 'asset') return isNegated || (next?.kind === 'type' && /^etfs$/i.test(next.text));
      const isMany = (groupNamed(word.value)?.symbols.size ?? 0) > LIMITS.rankedAssets;
      return kind === 'group'
        ? isMany && (sentence.has('type') || sentence.has('movers') || sentence.has('sector'))
        : next?.kind === 'type';
    });
  if (!isLabel('asset') || !isLabel('indicator') || !isLabel('group')) return false;
  const nouns = [...sentence.find('type'), ...sentence.find('sector')];
  const picks =
    sentence.has('which') || sentence.has('judge', 'desc', 'asc') || sentence.has('order') || sentence.says(/est\b/);
  const isOpen =
    sentence.says(/^(what|which|any)\b.*\b(buy|a\+)/) && !sentence.has('back', 'it') && !sentence.has('place');
  return (
    sentence.has('movers') ||
    isOpen ||
    nouns.some(({ text }) => picks || /(s|crypto)$/i.test(text)) ||
    sentence.says(/^(any |find )?(\w+ )?good .*(etf|stock|fund|coin)$/)
  );
}

function readWhole(sentence: Sentence, last: LastCard | undefined, today: IsoDate): Question | undefined {
  const hasSubject = ['asset', 'group', 'indicator'].some((kind) => sentence.all.some((word) => word.kind === kind));
  const isList = last?.question?.kind === 'list';
  if (
    last &&
    isList &&
    (sentence.has('back', 'those') || sentence.leftOver[0]?.kind === 'not') &&
    (!hasSubject || sentence.has('not'))
  )
    return readFollowUp(sentence, last, today);
  const general = hasSubject || sentence.has('action') ? undefined : readGeneral(sentence);
  if (general) return general;
  if (isSearch(sentence)) {
    sentence.take('topic', 'market');
    return readSearch(sentence);
  }
  const [index, ...others] = [...sentence.find('indicator'), ...sentence.find('group')];
  const isQuote = sentence.leftOver.every(
    (word) =>
      word === index ||
      /^(judge|move)$/.test(word.kind) ||
      /^(price|trading_at|1d)$/.test(word.value) ||
      (word.kind === 'topic' && word.value === 'chart'),
  );
  if (index && others.length === 0 && indicatorNamed(index.value) && isQuote) {
    sentence.use(...sentence.leftOver);
    return { kind: 'show', topic: 'price', subjects: [index.value] };
  }
  const about = takeSubjects(sentence, today);
  if (about.subjects.length === 0) {
    if (!last) return sentence.has('compare') && sentence.has('field') ? readSearch(sentence) : undefined;
    return (
      readAction(sentence, aboutRows(last.assets, today)) ??
      (sentence.leftOver.length > 0 ? readFollowUp(sentence, last, today) : undefined)
    );
  }
  const action = readAction(sentence, about);
  if (action) return action;
  if (!last || isList) return readAbout(sentence, about);
  // "vs AMD" adds to the last card, and "what about AMD?" asks the same of another asset.
  if (
    about.subjects.length === 1 &&
    sentence.has('join', 'vs') &&
    (sentence.has('back', 'it') || sentence.says(/^(and |what about )?(vs|versus|against|compared?) /))
  ) {
    const before = aboutRows(last.assets, today);
    return readAbout(sentence, {
      ...about,
      subjects: unique([...before.subjects, ...about.subjects]),
      types: unique([...before.types, ...about.types]),
    });
  }
  const isAgain = sentence.leftOver.length === 0 && (sentence.has('back', 'again') || sentence.says(/^and /));
  const isRepeatable =
    last.question && ['value', 'change', 'show'].includes(last.question.kind) && last.assets.length > 0;
  return isAgain && isRepeatable
    ? { ...(last.question as Question), subjects: about.subjects }
    : readAbout(sentence, about);
}

/** With these, the asset's card is still of use. */
const WITH_A_CARD: readonly Cannot[] = ['advice', 'forecast', 'analysts', 'no_data'];

/** The question that the words ask, if any. It stands only where the sentence has no word left over. */
export function readQuestion(sentence: Sentence, last: LastCard | undefined, today: IsoDate): Question | undefined {
  const cannot = (Object.keys(CANNOT) as Cannot[]).toReversed().find((each) => sentence.has('cannot', each));
  if (cannot && !WITH_A_CARD.includes(cannot)) return undefined;
  sentence.take('cannot');
  // "Or not" and "or is it not" at the end ask the same question again.
  if (sentence.says(/\bor (\w+ \S+ )?not$/)) sentence.use(sentence.all.at(-1));
  // What is foretold or advised on is not asked, so it needs no reading.
  if (cannot && sentence.has('asset') && !sentence.has('action') && !sentence.has('not'))
    for (const kind of ['move', 'compare', 'number', 'period', 'when', 'mine', 'more'] as const) sentence.take(kind);
  const question = readWhole(sentence, last, today);
  if (!question || !cannot || ['watch', 'unwatch', 'alert'].includes(question.kind)) return question;
  return { ...question, cannot };
}
