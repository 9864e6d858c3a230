import { randomInt } from 'node:crypto';
import { z } from 'zod';
import type { Fact } from '../core/fact.ts';
import { unique } from '../lib/collections.ts';
import { argumentsOf, specOf } from './calls.ts';
import { countTokens, estimateTokens, REPLY_TOKENS } from './context-window.ts';
import { type FactBook, oneLine, STANDING_FACTS, type Told } from './fact-book.ts';
import { NoAnalysis, type TimedModel } from './model.ts';
import { falseSentence } from './planted.ts';
import { reviewPrompt } from './prompts.ts';
import { factsIn, type Written } from './text/write-out.ts';
import type { Tool } from './tools.ts';

/** What a text rests on. */
export interface Evidence {
  book: FactBook;
  /** The user's words. It is empty for a command. */
  said: string;
}

const REVIEW: Tool = {
  name: 'review',
  description: 'Gives the numbers of the sentences that must not be shown.',
  schema: z.object({ unsupported: z.array(z.number()) }),
  operations: new Map(),
};
/** Room for the planted sentence and the headings. */
const SPARE_TOKENS = 120;

const lineOf = (item: Fact | string): string => `- ${oneLine(typeof item === 'string' ? item : item.sentence)}`;

/** As many facts as fit, in the order of the results: all that were cited, and then the most important of each result. */
function factsWithin(tokens: number, book: FactBook, cited: readonly Fact[]): (Fact | string)[] {
  const all: Told[] = [...book.told, ...[...cited, ...STANDING_FACTS].map((item) => ({ item, rank: -1 }))];
  const kept = new Set<Fact | string>();
  let left = tokens;
  for (const { item, rank } of all.toSorted((a, b) => a.rank - b.rank)) {
    if (kept.has(item)) continue;
    left -= countTokens(lineOf(item)) + 1;
    if (left < 0 && rank >= 0) break;
    kept.add(item);
  }
  return unique(all.map(({ item }) => item)).filter((item) => kept.has(item));
}

/**
 * Has the model judge sentences in a fresh context, with a false one planted among them, and returns those that it
 * refused. It throws `NoAnalysis` where the review cannot be trusted.
 */
export async function review(
  model: TimedModel,
  sentences: readonly Written[],
  { book, said }: Evidence,
  contextTokens: number,
): Promise<Written[]> {
  const [instructions, tools] = [reviewPrompt(), [specOf(REVIEW)]];
  const question = `Question: ${oneLine(JSON.stringify(said || 'What matters most in these facts?'))}`;
  const texts = sentences.map(({ text }) => oneLine(text));
  const fixed = estimateTokens({
    instructions,
    tools,
    messages: [{ role: 'user', text: [question, ...texts].join('\n1. ') }],
  });
  const cited = sentences.flatMap(({ sentence }) => factsIn(sentence.text, book));
  const facts = factsWithin(contextTokens - REPLY_TOKENS - SPARE_TOKENS - fixed, book, cited);

  const place = randomInt(sentences.length + 1);
  const about = (sentences[place] ?? sentences.at(-1))?.follows;
  const source = facts.filter((item) => typeof item !== 'string');
  const list = texts.toSpliced(place, 0, oneLine(falseSentence(source, book, sentences, about)));
  const numbered = list.map((text, i) => `${i + 1}. ${text}`);
  const text = [question, '', 'Facts:', ...unique(facts.map(lineOf)), '', 'Sentences:', ...numbered].join('\n');

  const { message, end } = await model({ instructions, tools, messages: [{ role: 'user', text }] });
  const verdicts = message.calls.filter(({ name }) => name === REVIEW.name).map((call) => argumentsOf(call, REVIEW));
  const numbers = verdicts.flatMap((verdict) => ('args' in verdict ? (verdict.args.unsupported as number[]) : [0]));
  // A number that is not in the list shows that the reviewer miscounted, and then its others are in doubt too.
  if (end !== 'done' || verdicts.length === 0 || numbers.some((number) => list[number - 1] === undefined))
    throw new NoAnalysis("the model's review could not be read");
  if (!numbers.includes(place + 1)) throw new NoAnalysis("the model's review missed a false sentence that tests it");
  return sentences.filter((_, i) => numbers.includes(i < place ? i + 1 : i + 2));
}
