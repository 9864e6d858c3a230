import type { Context } from '../core/operation.ts';
import type { Words } from './analyst.ts';
import type { Draft } from './loop.ts';
import { NoAnalysis, type TimedModel } from './model.ts';
import { type Evidence, review } from './review.ts';
import { faultsOfSentence } from './text/check.ts';
import { citationsIn, type Sentence, sentencesOf } from './text/sentences.ts';
import { factsAlone, joined, type Written, writeOut } from './text/write-out.ts';

export interface Commentary extends Words {
  /** What is shown, with citations in the place of its facts. */
  source: string;
}

/** Takes sentences out, and with them each one whose "it" would then mean another asset. */
function without(written: readonly Written[], refused: readonly Written[], { book }: Evidence): Written[] {
  const kept: Sentence[] = [];
  for (const each of written.filter((one) => !refused.includes(one))) {
    const { sentence, follows } = each;
    const isClear = !sentence.hasWords || sentence.mentions.length > 0;
    if (isClear || writeOut([...kept, sentence], book).at(-1)?.follows === follows) kept.push(sentence);
  }
  return writeOut(kept, book);
}

/**
 * What may be shown of a draft: the sentences that pass code's check and then the review. If none of the model's words
 * are left, the facts that it cited stand alone. If there are none either, it throws `NoAnalysis`.
 */
export async function commentaryOf(
  model: TimedModel,
  { text, repaired }: Draft,
  evidence: Evidence,
  { services: { config, log } }: Context,
): Promise<Commentary> {
  const { book, said } = evidence;
  const cited = { text: factsAlone(text, book), source: citationsIn(text).join(' '), repaired };
  if (config.OPENAI_FACTS_ONLY) {
    if (!cited.text) throw new NoAnalysis('the model cited no facts');
    return cited;
  }

  const all = writeOut(sentencesOf(text, book), book);
  const faulty = all.filter(({ sentence }) => faultsOfSentence(sentence, book, said).length > 0);
  let kept = without(all, faulty, evidence);
  const own = (): Written[] => kept.filter(({ sentence }) => sentence.hasWords);
  try {
    if (own().length > 0)
      kept = without(kept, await review(model, own(), evidence, config.modelContextTokens), evidence);
  } catch (error) {
    if (!(error instanceof NoAnalysis) || !cited.text) throw error;
    log.info({ reason: error.message, err: error.cause }, 'No review');
    return { ...cited, wordsDropped: true, unreviewed: `Only cited facts are shown: ${error.message}.` };
  }

  const dropped = all.length - kept.length || undefined;
  if (own().length > 0 || (!dropped && cited.text))
    return { text: joined(kept), source: kept.map(({ sentence }) => sentence.text).join(' '), repaired, dropped };
  if (!cited.text) throw new NoAnalysis("the model's text made claims of its own, and cited no facts");
  return { ...cited, dropped, wordsDropped: true };
}
