import { gapsIn } from './gaps.ts';
import type { Question } from './question.ts';
import { anyOf } from './words.ts';

const ASSETS = '@(?: (?:and )?@)*';
const LIST = '(?:(?:the|my|our|this|your) )?(?:channel )?watchlist';

/** A request that is the whole message, with nothing around it but politeness. */
const whole = (...requests: string[]): RegExp =>
  new RegExp(
    `^(?:(?:hey|hi|yo|ok|okay|please|just|also|now|let's|lets|(?:can|could) (?:you|we)) )*(?:${requests.join('|')})(?: (?:please|thanks|thx|ty|too|for (?:me|us)))*$`,
  );

const UNMISTAKABLE = {
  add: whole(
    `(?:add|put) ${ASSETS} (?:to|on|in|onto) ${LIST}`,
    `(?:watch|start (?:watching|tracking)|keep an eye on) ${ASSETS}`,
    `(?:(?:alert|notify|tell) (?:me|us)|let (?:me|us) know) (?:when|if) ${ASSETS} (?:loses?|gains?|gets?|becomes?) (?:its |an )?a\\+(?: status)?`,
  ),
  remove: whole(
    `(?:remove|drop|delete|take) ${ASSETS} (?:from|off|off of) ${LIST}`,
    `(?:unwatch|stop (?:watching|tracking)) ${ASSETS}`,
  ),
} as const;

const REMOVING = anyOf(
  '(remove|drop|delete|take|kick) .*watchlist',
  'unwatch',
  'unfollow',
  'stop (watching|tracking|following)',
  '^(please )?remove',
);
const ADDING = anyOf(
  '(add|put|throw|stick) .*watchlist',
  '^(please |(can|could) you )?(add|watch(?! out)|track|follow|monitor)(?! record)',
  'start (watching|tracking)',
  'keep an eye on',
  '((ping|alert|notify|tell) (me|us)|know|lmk) (if|when) .*(a\\+|grade)',
);

/** The change to the watchlist that a question speaks of, whether or not it asks for it. */
export function watchActionIn(text: string): 'add' | 'remove' | undefined {
  if (gapsIn(text).includes('price_alerts')) return undefined;
  if (REMOVING.test(text)) return 'remove';
  return ADDING.test(text) ? 'add' : undefined;
}

/** Whether the message can mean nothing but that change. */
export const isUnmistakable = (action: 'add' | 'remove', { text }: Question, said: string): boolean =>
  UNMISTAKABLE[action].test(text) && (!/\?\s*$/.test(said) || /\b(can|could|please)\b/.test(text));
