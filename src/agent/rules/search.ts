import type { Question } from '../../features/ask/question.ts';
import { isBetterLow } from '../../fields/adjectives.ts';
import { findField } from '../../fields/catalog.ts';
import { groupNamed } from '../../fields/groups.ts';
import type { Order } from '../../fields/query.ts';
import { LIMITS } from '../../lib/limits.ts';
import type { AssetType } from '../../scoring/asset-type.ts';
import { ASSET_TYPES, typeNamed } from '../../scoring/registry.ts';
import { catalogued, fieldOf, returnOver, type Sentence, takeConditions } from './sentence.ts';
import type { Word } from './words.ts';

const opposite = (order: Order): Order => (order === 'asc' ? 'desc' : 'asc');
const isDividend = ({ value }: Word): boolean => catalogued(value)?.name === 'dividend_yield';
const typeWith = (trait: 'hasStatements' | 'hasHoldings'): AssetType | undefined =>
  ASSET_TYPES.find(({ traits }) => traits[trait]);

/** Takes the words that give a field its direction: "lowest fee", "least risky", "best ROE" or "pays more". */
export function takeOrder(sentence: Sentence, word: Word | undefined, name: string): Order | undefined {
  const kinds = ['order', 'more', 'judge'] as const;
  const found = [
    sentence.beside(word, -1, ...kinds),
    sentence.beside(word, 1, ...kinds),
    ...(word ? [] : kinds.flatMap((kind) => sentence.find(kind))),
  ];
  const degree = found.find(
    (each) => each && !/^(good|bad)$/.test(each.value) && !(each.kind === 'judge' && word?.order),
  );
  if (!degree) return word?.order;
  sentence.use(degree);
  const order = degree.value === 'asc' ? 'asc' : 'desc';
  const isTurned = degree.kind === 'judge' ? isBetterLow(catalogued(name)?.name ?? name) : word?.order === 'asc';
  return isTurned ? opposite(order) : order;
}

/** Each negation takes the list of sectors and assets after it. One that takes nothing is left over. */
function takeNegations(sentence: Sentence): { where: string[]; exclude: string[] } {
  const [where, exclude]: [string[], string[]] = [[], []];
  const kinds = ['sector', 'asset', 'group', 'field'] as const;
  for (const not of sentence.find('not')) {
    for (
      let word = sentence.beside(not, 1, ...kinds);
      word;
      word = sentence.beside(sentence.beside(word, 1, 'join'), 1, 'sector', 'asset')
    ) {
      const members = [...(groupNamed(word.value)?.symbols ?? [])];
      if (word.kind === 'sector') where.push(`sector!="${word.value}"`);
      else if (word.kind === 'asset') exclude.push(word.value);
      else if (word.kind === 'group' && members.length <= LIMITS.excludedAssets) exclude.push(...members);
      else if (isDividend(word) || word.value === 'debt') where.push(`${isDividend(word) ? 'yield' : 'debt'}=0`);
      else break;
      sentence.use(not, word);
    }
  }
  return { where, exclude };
}

/** What is said just before "ETFs" is in their name, and what is said before "stocks" is their industry. */
function takeKinds(sentence: Sentence, noun: Word | undefined, type: AssetType | undefined): string[] {
  const isFund = type?.traits.hasHoldings === true;
  const before = noun && sentence.all[sentence.all.indexOf(noun) - 1];
  const isForeign =
    before?.kind === 'field' && !before.order && type && (isDividend(before) || !findField(type, before.value));
  const isLabel =
    before &&
    sentence.leftOver.includes(before) &&
    (['unknown', 'indicator'].includes(before.kind) ||
      (isFund && (isForeign || ['group', 'size', 'asset'].includes(before.kind))));
  // "High dividend ETFs" are sorted on their yield.
  const label =
    isLabel && type?.sectors && !sentence.beside(before, -1, 'order') && (isFund || noun.text.endsWith('s'))
      ? before
      : undefined;
  sentence.use(label);
  const region = sentence.take('region').map(({ value }) => value);
  const [group, sector] = [isFund ? undefined : sentence.takeOne('group'), sentence.takeOne('sector')];
  return [
    label && `${isFund ? 'name' : 'sector'}="${label.text.toLowerCase()}"`,
    group && `name="${group}"`,
    sector && `sector="${sector}"`,
    region.length > 0 && `region=${region.join(',')}`,
    ...sentence.take('size').map(({ value }) => value),
  ].filter((each) => typeof each === 'string');
}

function takeSorting(
  sentence: Sentence,
  types: readonly AssetType[],
  where: string[],
): Pick<Question, 'expressions' | 'order'> | undefined {
  const [move] = [...sentence.find('movers'), ...sentence.find('move')];
  const returns = sentence.take('field', 'return', 'returns', 'performance');
  if (
    move ||
    returns.length > 0 ||
    (sentence.has('period') &&
      !sentence.has('field') &&
      sentence.has('judge', 'asc', 'desc') &&
      !sentence.has('period', '1d'))
  ) {
    sentence.use(move, ...sentence.find('field', 'size').filter((each) => sentence.beside(each, 1, 'movers')));
    const degree = takeOrder(sentence, undefined, 'return');
    const order = move?.value === 'asc' || degree === 'asc' ? 'asc' : 'desc';
    return { expressions: [returnOver(sentence.takeOne('period') ?? (move?.value ? '1d' : '1y'))], order };
  }
  for (const word of sentence.find('field')) {
    const name = fieldOf(word, types);
    const isSorted = sentence.has('sort') || sentence.says(/\bby\b/);
    if (!sentence.leftOver.includes(word)) continue;
    if (/^(un)?profitable$/i.test(word.text) && !sentence.beside(word, -1, 'order')) {
      sentence.use(word);
      where.push(`margin${word.order === 'asc' ? '<' : '>'}0`);
      continue;
    }
    // "The best dividend stocks" are the best of those that pay one.
    const isKind =
      isDividend(word) &&
      !/yield/i.test(word.text) &&
      !isSorted &&
      !sentence.beside(word, -1, 'order') &&
      !sentence.beside(word, 1, 'order');
    if (isKind) {
      sentence.use(word);
      if (!where.some((each) => each.includes('yield')))
        where.push(sentence.all[sentence.all.indexOf(word) + 1]?.kind === 'type' ? 'yield>=2%' : 'yield>0');
      continue;
    }
    const order = takeOrder(sentence, word, name) ?? takeOrder(sentence, undefined, name);
    if (!order && !isSorted && name !== 'growth') continue;
    // "Fastest growing" says one thing twice.
    sentence.take('field', word.value);
    const rest = takeSorting(sentence, types, where);
    if (rest) sentence.notes.push(`It is not sorted on ${rest.expressions?.[0]}, since a list has one order.`);
    const year = sentence.find('period').find(({ value }) => /^\d{4}$/.test(value));
    sentence.use(year);
    return { expressions: [year ? `${name}[${year.value}]` : name, ...(rest?.expressions ?? [])], order };
  }
  return undefined;
}

/** Reads a search. With `base`, the words narrow that list or sort it anew. */
export function readSearch(sentence: Sentence, base?: Question): Question {
  const noun = sentence.find('type')[0];
  const hint =
    sentence.has('sector') || sentence.has('group')
      ? typeWith(sentence.has('sector', 'bond', 'bonds') ? 'hasHoldings' : 'hasStatements')
      : undefined;
  const name =
    sentence.takeOne('type') ?? base?.type ?? (sentence.has('movers') ? typeWith('hasStatements') : hint)?.name;
  const type = name ? typeNamed(name) : undefined;
  const types = type ? [type] : ASSET_TYPES;
  const negated = takeNegations(sentence);
  const where = [...takeConditions(sentence, types, '1y'), ...negated.where, ...takeKinds(sentence, noun, type)];
  // Growth is a yearly rate already.
  if (where.some((each) => each.includes('grow'))) sentence.take('period', '1y');
  const sorting = takeSorting(sentence, types, where);
  const isWorst = !sorting && sentence.take('judge', 'asc', 'bad').length > 0;
  const letter = sentence.takeOne('letter');
  const count = sentence.find('number').find(({ value }) => /^\d{1,3}$/.test(value));
  sentence.use(
    count,
    ...sentence.find('judge', 'good', 'desc'),
    ...sentence.find('sort'),
    ...sentence.find('period', '1d'),
  );
  if (letter) sentence.take('field', 'rated', 'graded', 'rating');
  const exclude = [...(base?.exclude ?? []), ...negated.exclude];
  const isPlain = where.length === 0 && !sorting && !base;
  if (letter && !(letter === 'A+' && isPlain)) where.push(`grade=${letter}`);
  // A search with no condition lists only the A+ assets, of which a sector may have none.
  const byScore = isWorst || (!letter && (count || exclude.length > 0 || where.length > 0) && !base);
  return {
    ...base,
    kind: 'list',
    type: name,
    where: [base?.where, ...where].filter(Boolean).join(' ') || undefined,
    ...(sorting ?? (byScore && { expressions: ['score'], order: isWorst ? 'asc' : 'desc' })),
    limit: count ? Number(count.value) : base?.limit,
    exclude: exclude.length > 0 ? exclude : undefined,
  };
}
