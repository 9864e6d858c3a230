import type { Asking } from '../../../agent/analyst.ts';
import { type LastCard, recallCard } from '../../../agent/memory.ts';
import { isSector } from '../../../screening/sectors.ts';
import { commandAbout, type Route, routeAssets } from './asset-route.ts';
import { gapsIn } from './gaps.ts';
import { metricsAsked } from './metrics.ts';
import { type Named, named, type Question } from './question.ts';
import { watchActionIn } from './watching.ts';
import { anyOf } from './words.ts';

const PRONOUN = anyOf('its?', 'they', 'them', 'their', '(this|that) (one|stock|fund|coin)', 'these', 'those', 'both');
const CONTINUES =
  /^(and|but|so|ok|okay|what about|how about|why|how come|explain|more|tell me more|which (one|is|has|pays))\b/;
const WITH_THE_LAST =
  /^(and |what about |how about )?(vs|against|compared? (to|with)) @$|\b(it|that) (\w+ ){0,2}(vs|than|against|to|with|or) @/;
/** Words for something other than the last card, although each is an everyday one. */
const OTHER_SUBJECT = anyOf(
  'silver',
  'market(?! cap)',
  'crypto',
  'stocks',
  'coins',
  'etfs',
  'funds',
  'everything',
  'what is an?',
);
/** "Why is cash up?" has a subject of its own, and "which is safer?" has none. */
const OWN_SUBJECT = /^(?!which).*\b(is|are|did|does|has) (?!the |that\b)\w/;
const MOST_FRAGMENT_WORDS = 4;

const namesOf = ({ assets }: LastCard, { services }: Asking): Promise<Named[]> =>
  Promise.all(assets.map((asset) => named(asset, services.market)));

/** Whether the question points at something that it does not name. */
export const pointsBack = (text: string): boolean => PRONOUN.test(text) && !OTHER_SUBJECT.test(text);

function mayFollow({ text, plain, doubts }: Question): boolean {
  if (!plain || doubts.length > 0) return false;
  if (pointsBack(text)) return true;
  const words = text.split(' ');
  const hasSubject =
    OTHER_SUBJECT.test(text) ||
    OWN_SUBJECT.test(text) ||
    words.some((word) => isSector(word) && !word.startsWith('dividend'));
  return !hasSubject && (CONTINUES.test(text) || words.length <= MOST_FRAGMENT_WORDS);
}

function asksSomething(text: string, assets: Named[], context: Asking): boolean {
  return (
    commandAbout(assets, text, context) !== commandAbout(assets, '', context) ||
    metricsAsked(text).length + gapsIn(text).length > 0 ||
    anyOf('price', 'trading', '(is|are) @ (a |any )?(good|buy|worth)').test(text)
  );
}

/** Routes a question that names nothing as one about the card before it, such as "why?" or "and its returns?". */
export async function routeFollowUp(question: Question, context: Asking): Promise<Route | undefined> {
  const last = mayFollow(question) ? await recallCard(context) : undefined;
  if (!last) return undefined;
  const assets = await namesOf(last, context);
  if (assets.length === 0) {
    const hasDetails = last.operation === 'regime' || last.operation === 'backtest';
    return hasDetails && /^(but )?(why|how come|explain)/.test(question.text)
      ? { command: `/${last.operation} details=true`, notes: [] }
      : undefined;
  }
  const text = question.text.replace(anyOf('it', 'they'), '@');
  if (!asksSomething(text, assets, context)) return undefined;
  // With its pronoun left in, a request to change the watchlist is never unmistakable.
  if (last.operation !== 'screen')
    return routeAssets({ ...question, assets, ...(!watchActionIn(text) && { text }) }, context);
  const choices = assets.map((asset) => ({ label: asset.symbol, command: commandAbout([asset], text, context) }));
  return { ask: 'Which of them do you mean?', choices, notes: [] };
}

/** Adds the last card's assets to a comparison that leaves them out, such as "vs AMD?". */
export async function withLastAssets(question: Question, context: Asking): Promise<Question> {
  const last =
    question.assets.length === 1 && WITH_THE_LAST.test(question.text) ? await recallCard(context) : undefined;
  if (!last || last.operation === 'screen') return question;
  const others = (await namesOf(last, context)).filter(({ id }) => id !== question.assets[0]?.id);
  return { ...question, assets: [...others, ...question.assets] };
}
