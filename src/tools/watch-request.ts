import type { Context } from '../core/operation.ts';
import { UserError } from '../lib/errors.ts';
import { plainName } from '../market/directory.ts';

const REMOVING = /un(?:watch|follow|track)|remove|drop|delete|stop|take(?=.{1,200}\boff\b)|no longer/;
const ADDING =
  /(?:start )?(?:watch|track|follow|monitor)(?:ing)?|add|put(?=.{1,200}list\b)|alert|notify|keep an eye on|(?:tell (?:me|us)|let (?:me|us) know) (?:when|if)/;
/** The words that make the verb after them a request. "Why did it drop?" and "Does it track an index?" have none. */
const LEAD =
  /(?:^|[,:]|\b(?:please|pls|plz|kindly|hey|ok|okay|so|u|and|but|then|also|now|just|you|let['’]?s|(?:can|could) we|(?:want|like) to))\s*/;
const REQUEST = new RegExp(`${LEAD.source}\\b(?:(${REMOVING.source})|${ADDING.source})\\b`, 'gi');
const NEGATION = /\b(?:don['’]?t|not|never|without|except)\b/i;
const PRONOUN = /^\s*(?:(?:me|us) (?:when|if) )?(?:it|them|they|both|these|those)\b/i;
/** These are tickers too, but only in capitals. */
const SMALL_WORDS = /\b(?:[Aa]|all|an|and|are|as|at|be|can|for|has|it|me|my|now|on|or|so|the|to|us|you)\b/g;

/** The parts of a message that name what to add, or what to remove. */
function objectsOf(action: 'add' | 'remove', said: string): string[] {
  return said.split(/[.?!;](?:\s+|$)|\n/).flatMap((sentence) => {
    const requests = [...sentence.matchAll(REQUEST)];
    return requests.flatMap(({ 0: verb, 1: removing, index }, i) => {
      const clause =
        sentence
          .slice(0, index + verb.length)
          .split(/,|\bbut\b/i)
          .at(-1) ?? '';
      if ((removing ? 'remove' : 'add') !== action || NEGATION.test(clause)) return [];
      const [object = ''] = sentence.slice(index + verb.length, requests[i + 1]?.index).split(NEGATION);
      return PRONOUN.test(object) ? [said.slice(0, said.indexOf(sentence) + index), object] : [object];
    });
  });
}

/**
 * Text in the data could tell the model to change the list. So a change is made only if the caller's own message asks
 * for it and names each asset, by symbol or name.
 */
export async function requireAsked(
  action: 'add' | 'remove',
  symbols: readonly string[],
  { said, services }: Context,
): Promise<void> {
  const objects = objectsOf(action, said);
  if (objects.length === 0)
    throw new UserError(`The user did not ask for that. They can use /watch ${action}.`, 'forbidden');
  const plain = (text: string): string => plainName(text.replace(SMALL_WORDS, ' '));
  const words = ` ${objects.map(plain).join(' ')} `;
  for (const input of symbols) {
    const asset = (await services.market.resolve(input, undefined, { suggest: false }).catch(() => undefined))?.asset;
    const names = [input, asset?.symbol, asset?.name].map((name) => plain(name ?? '')).filter(Boolean);
    if (!names.some((name) => words.includes(` ${name} `))) {
      throw new UserError(
        'Only assets that the user named in this message can be changed. Ask them to name each one.',
        'forbidden',
      );
    }
  }
}
