import type { Button } from '../../core/card.ts';
import { shortName } from '../../core/card-parts.ts';
import { definitionOf } from '../../features/ask/glossary.ts';
import { isPrivateTopic, planOf } from '../../features/ask/plan.ts';
import { CANNOT, type Cannot, type Question } from '../../features/ask/question.ts';
import { SCORE_VIEWS } from '../../features/score/views/index.ts';
import { editDistance } from '../../input/spelling.ts';
import { dateOf } from '../../lib/dates.ts';
import { ignoreUserError } from '../../lib/errors.ts';
import { listed, quoted } from '../../lib/format.ts';
import { largestFirst, plainName } from '../../market/directory.ts';
import { builtInDirectory } from '../../market/lexicon.ts';
import type { Market } from '../../market/market.ts';
import type { Asset } from '../../market/provider.ts';
import { PERIODS } from '../../market/returns.ts';
import { isEveryday } from '../../market/vocabulary.ts';
import type { Asking } from '../analyst.ts';
import { type LastCard, recallCard } from '../memory.ts';
import { readQuestion } from './read.ts';
import { Sentence } from './sentence.ts';
import { isKnown, type Word, wordsOf } from './words.ts';

/** What the rules make of a message: a question to answer, something to ask back, or small talk. */
export type Ruling =
  | { question: Question; notes: string[] }
  | { ask: string; choices: Button[]; notes: string[] }
  | { talk: 'hello' | 'thanks' };

/** Each of these can cost a vendor's request. */
const MOST_LOOKUPS = 15;
/** In a longer question, an unknown word is seldom the name of an asset. */
const LONGEST_ABOUT_ONE = 6;
const MOST_CHOICES = 5;
const HINT = 'Ask about an asset, as in "is $AAPL any good?", or for a list, as in "cheapest bond funds".';
const DEFINE =
  /^(?:(?:what(?:'?s| is| are| does| do)|explain|define|eli5|(?:what(?:'?s| is) the )?meaning of) )(an? |the )?(.{1,40}?)(?: means?| stand for| exactly)?$/i;
/** A change is made only for a message that is this and nothing else. */
const POLITE =
  /^(hey|hi|yo|ok|okay|please|pls|plz|just|also|now|can|could|you|u|thanks|thx|me|us|to|on|from|for|if|at|is|go(es)?|gets?|put|too)$/i;

export const isChange = ({ kind }: Question): boolean => kind === 'watch' || kind === 'unwatch' || kind === 'alert';

const askBack = (ask: string, choices: Button[] = [], notes: string[] = []): Ruling => ({ ask, choices, notes });

function buttonFor(label: string, question: Question | undefined): Button[] {
  try {
    const command = question && planOf(question)?.command;
    return command ? [{ label, command }] : [];
  } catch (error) {
    return ignoreUserError(error) ?? [];
  }
}

/** The known assets whose ticker or name is a slip away from the word. */
async function resembling(word: string, market: Market): Promise<Asset[]> {
  const lower = word.toLowerCase();
  const isNear = ({ symbol, name }: Asset): boolean =>
    [symbol.toLowerCase(), plainName(name).split(' ')[0] ?? ''].some(
      (each) => each[0] === lower[0] && editDistance(lower, each) <= (lower.length > 6 ? 2 : 1),
    );
  if (lower.length < 4 || isEveryday(lower)) return [];
  const near = [...(await market.suggest(word)), ...builtInDirectory().assets].filter(
    (each) => isNear(each) && isKnown(each),
  );
  return [...new Map(near.sort(largestFirst).map((asset) => [asset.id, asset])).values()].slice(0, 3);
}

/** The shortest text by which a command finds the asset. */
const refOf = async ({ id, symbol }: Pick<Asset, 'id' | 'symbol'>, market: Market): Promise<string> =>
  (await market.lookUp(symbol))?.id === id ? symbol : id;

/** The card that a follow-up would belong to, with its assets as a command names them. */
async function lastCard(context: Asking): Promise<LastCard | undefined> {
  const card = await recallCard(context);
  const named = (card?.assets ?? []).map(async (each) => ({
    ...each,
    symbol: await refOf(each, context.services.market),
  }));
  return card && { ...card, assets: await Promise.all(named) };
}

async function asAsset(word: Word, asset: Asset, market: Market): Promise<Word> {
  return { text: word.text, kind: 'asset', value: await refOf(asset, market), asset };
}

/** Gives each asset the name by which a command finds it. */
function resolved(words: readonly Word[], market: Market): Promise<Word[]> {
  const named = words.filter(({ kind }) => kind === 'asset').slice(0, MOST_LOOKUPS);
  return Promise.all(
    words.map(async (word) => {
      const asset = named.includes(word) ? await market.lookUp(word.value) : undefined;
      return asset ? asAsset(word, asset, market) : word;
    }),
  );
}

function checked(question: Question, sentence: Sentence, { said, scope }: Asking): Ruling {
  const { subjects = [], topic, period = '', expressions = [], where = '' } = question;
  const spans = [period, ...[...expressions, where].flatMap((each) => each.match(/(?<=return_)\d+[dwmyq]\b/g) ?? [])];
  if (
    question.kind !== 'change' &&
    topic !== 'chart' &&
    spans.some((span) => /^\d+[dwmyq]$/.test(span) && !['1d', '12m', ...PERIODS].includes(span))
  )
    return askBack(`Aplus has no return for that period. It has 1d, ${PERIODS.join(', ')} and calendar years.`);
  if (isPrivateTopic(topic) && !scope.private)
    return askBack('Your portfolio is shown only to you', buttonFor('Answer me in private', question));
  const isOfOne =
    question.kind === 'show' &&
    (topic === 'history' || (topic !== 'holdings' && SCORE_VIEWS.some(({ name }) => name === topic)));
  if (isOfOne && subjects.length > 1) {
    const choices = subjects.flatMap((subject) => buttonFor(subject, { ...question, subjects: [subject] }));
    return askBack('Which of them do you mean?', choices.slice(0, MOST_CHOICES));
  }
  const isOrder = sentence.all.every(
    ({ kind, text }) =>
      !['filler', 'cannot', 'back', 'which'].includes(kind) ||
      POLITE.test(text) ||
      (question.kind === 'alert' &&
        kind !== 'cannot' &&
        sentence.all.some((word) => word.kind === 'asset') &&
        !sentence.says(/^(did|do|does|have|has|what|how)\b/)),
  );
  if (!isChange(question) || (isOrder && (!/\?\s*$/.test(said) || /\b(can|could|please|pls)\b/i.test(said))))
    return { question, notes: sentence.notes };
  const label = { watch: 'Watch', unwatch: 'Stop watching' }[question.kind as string] ?? 'Set the alert on';
  const title = question.kind === 'alert' ? 'Set an alert?' : 'Change the watchlist?';
  return askBack(title, buttonFor(`${label} ${subjects.length > 3 ? 'them' : listed(subjects)}`, question), [
    'Nothing has changed yet.',
  ]);
}

/** Says what stood in the way. Where no asset is named, a word that Aplus does not know puts the question outside it. */
function unread(sentence: Sentence): Ruling {
  const assets = sentence.all.filter(({ kind }) => kind === 'asset');
  const choices = assets
    .slice(0, MOST_CHOICES)
    .map(({ value }) => ({ label: `Grade ${value}`, command: `/score ${value}` }));
  const { leftOver } = sentence;
  const strange = sentence.all.filter(({ kind }) => kind === 'unknown');
  const reasons = sentence.all.filter(({ kind }) => kind === 'cannot').map(({ value }) => value as Cannot);
  const cannot = reasons.find(
    (each) =>
      each === 'options' || each === 'outside' || (assets.length > 0 ? strange.length < 3 : strange.length === 0),
  );
  if (cannot) return askBack(CANNOT[cannot], cannot === 'options' || cannot === 'outside' ? [] : choices);
  const isSearch = sentence.all.some(({ kind }) => kind === 'type') && strange.length === 1;
  if (strange.length > 2 || (strange.length > 0 && assets.length === 0 && !isSearch))
    return askBack(CANNOT.outside, [], [HINT]);
  const hasSubject =
    assets.length > 0 || sentence.all.some(({ kind }) => ['type', 'group', 'indicator'].includes(kind));
  const words = (strange.length > 0 ? strange : leftOver.filter(({ kind }) => kind !== 'asset'))
    .slice(0, 3)
    .map(({ text }) => quoted(text));
  if (!hasSubject || words.length === 0) return askBack('Which asset or list do you mean?', [], [HINT]);
  return askBack(
    `Aplus cannot use ${listed(words)} here, so it has not answered. Can you put it another way?`,
    choices,
  );
}

/**
 * Reads a message with no model. It answers only what it understood whole, and it changes nothing itself. With
 * `onlyOrders`, it looks nothing up for a message that is not a plain order.
 */
export async function readByRule(context: Asking, onlyOrders: boolean = false): Promise<Ruling> {
  const { market, now } = context.services;
  const today = context.asOf ?? dateOf(now());
  const said = context.said
    .replace(/[’]/g, "'")
    .replace(/[\s.?!]{1,9}$/, '')
    .trim();
  const found = wordsOf(said, await market.lexicon(), today);
  if (
    found.every(({ kind, text }) => kind === 'talk' || kind === 'filler' || text === ',') &&
    (found.some(({ kind }) => kind === 'talk') || found.length < 2)
  )
    return { talk: found.some(({ value }) => value === 'hello') || /^(hey|yo)$/i.test(said) ? 'hello' : 'thanks' };
  if (onlyOrders && (context.said.includes('?') || !found.some(({ kind }) => kind === 'action')))
    return unread(new Sentence(found));
  const [sum, other] = found.filter(({ kind }) => kind === 'number');
  const isNewMoney = /\b(to invest|(invest|put|do with) (my |an? extra )?\$?\d[\d,.k]*$)/i.test(said);
  if (sum && !other && isNewMoney && !found.some(({ kind }) => kind === 'asset' || kind === 'type')) {
    const command = `/portfolio plan ${sum.value.replace('$', '')}`;
    const offer = 'It can divide new money among your own funds, by the mix that you set with /portfolio target.';
    return askBack(CANNOT.advice, [{ label: 'Divide it by my target', command }], [offer]);
  }
  const last = await lastCard(context);
  const [, article, term = ''] = DEFINE.exec(said) ?? [];
  const isOfCard =
    article?.toLowerCase() === 'the ' &&
    found.some(({ kind }) => kind === 'indicator' || (kind === 'field' && last?.assets.length));
  const topic = [term, term.replace(/s$/, ''), term.replace(/ ratio$/, '')].find((each) => each && definitionOf(each));
  if (
    topic &&
    !isOfCard &&
    !(
      term === term.toUpperCase() &&
      found.some(({ kind }) => kind === 'asset') &&
      !/^(EPS|PEG|NAV|DCA|IPO)$/.test(term)
    )
  )
    return { question: { kind: 'define', topic }, notes: [] };

  const read = (words: readonly Word[]): { sentence: Sentence; question?: Question } => {
    const sentence = new Sentence(words);
    const question = readQuestion(sentence, last, today);
    return { sentence, question: sentence.leftOver.length === 0 ? question : undefined };
  };
  const words = await resolved(found, market);
  const { sentence, question } = read(words);
  if (question) return checked(question, sentence, context);

  // One word may be all that is in the way: a name that only a provider knows, a misspelled one, or an everyday word.
  const strange = words.filter(({ kind }) => kind === 'unknown');
  const [doubt, another] = strange.length > 0 ? strange : words.filter(({ asset, kind }) => asset && kind === 'field');
  const instead = (word: Word): Word[] => words.map((each) => (each === doubt ? word : each));
  const trial = doubt && !another ? read(instead({ ...doubt, kind: 'asset', value: doubt.text })) : undefined;
  const isBeside = (side: number): boolean => words[words.indexOf(doubt as Word) + side]?.kind === 'asset';
  if (
    !doubt ||
    !trial?.question ||
    trial.question.kind === 'list' ||
    words.some(({ kind, text }) => kind === 'type' && text.endsWith('s')) ||
    isBeside(-1) ||
    isBeside(1)
  )
    return unread(sentence);
  const asset = doubt.asset ?? (await market.lookUp(doubt.text));
  const isPlain =
    asset &&
    !isEveryday(doubt.text) &&
    doubt.kind === 'unknown' &&
    [asset.symbol.toLowerCase(), plainName(asset.name).split(' ')[0]].includes(doubt.text.toLowerCase());
  const isTicker = /^[A-Z.]{1,6}$/.test(doubt.text);
  if (asset && (isTicker || (isPlain && (isKnown(asset) || !doubt.asset || !/[aeiou]/.test(doubt.text))))) {
    const whole = read(instead(await asAsset(doubt, asset, market)));
    if (whole.question) return checked(whole.question, whole.sentence, context);
  }
  const choices = await Promise.all(
    (asset ? [asset] : await resembling(doubt.text, market)).map(async (each) =>
      buttonFor(`${each.symbol} (${shortName(each.name)})`, read(instead(await asAsset(doubt, each, market))).question),
    ),
  );
  if (choices.flat().length > 0) return askBack(`Which asset do you mean by ${quoted(doubt.text)}?`, choices.flat());
  // The command's own refusal of a ticker says where else to look.
  if (isTicker && !isChange(trial.question)) return { question: trial.question, notes: [] };
  const isBesideAsset = words.some(({ kind }) => kind === 'asset') && !words.some(({ kind }) => kind === 'join');
  if (isBesideAsset || words.length > LONGEST_ABOUT_ONE || !/^[\w.&-]+$/.test(doubt.text)) return unread(sentence);
  return askBack(`No asset found for ${quoted(doubt.text)}, so Aplus cannot answer that.`, [], [HINT]);
}
