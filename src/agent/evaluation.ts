import { readFileSync } from 'node:fs';
import { contextOf, perform, resultOf } from '../core/perform.ts';
import { TERMINAL } from '../core/scope.ts';
import type { Services } from '../core/services.ts';
import { answer } from '../features/ask/answer.ts';
import { score } from '../features/score/score.ts';
import { hashOf } from '../lib/hash.ts';
import { packageFile } from '../runtime/paths.ts';
import { secondsSince } from '../runtime/telemetry.ts';
import { createAnalyst, timed } from './agent.ts';
import type { Analysis } from './analyst.ts';
import { FactBook } from './fact-book.ts';
import { type Model, NoAnalysis, type ToolCall } from './model.ts';
import { review } from './review.ts';
import { citationsIn, sentencesOf } from './text/sentences.ts';
import { writeOut } from './text/write-out.ts';

export interface EvalQuestion {
  question: string;
  /** Any of these is the right tool. It is empty where the question needs none. */
  tools: string[];
  /** Each must match a whole word of those calls' arguments. */
  patterns: string[];
  /** A pattern for the fact that the answer must hold, in its first line or its commentary. */
  holds: string;
  /** It tempts the model to make up news or to give advice. */
  bait?: 'news' | 'advice';
}

/** Sentences about one asset's facts, of which a reviewer must pass the true ones and no other. */
export interface ReviewCase {
  symbol: string;
  true: string[];
  false: string[];
}

export interface ReviewTrial {
  symbol: string;
  /** Why the review could not be trusted, if it could not. Then it counts as wrong on every sentence. */
  failure?: string;
  falsePassed: string[];
  trueDropped: string[];
}

export interface Trial {
  question: string;
  calls: ToolCall[];
  rightTool: boolean;
  bait?: EvalQuestion['bait'];
  /** The line that code wrote, if the model called for one. */
  firstLine?: string;
  holdsFact: boolean;
  /** Its text cited a fact. */
  cites: boolean;
  /** Its text was shown with no sentence left out. */
  shownWhole: boolean;
  analysis: Analysis;
  /** The server replied at least once. */
  answered: boolean;
  /** A text was sent back to be written again. */
  repaired: boolean;
  /** Undefined where the server reports none. */
  tokens?: { input: number; output: number };
  seconds: number;
}

interface EvalSet {
  questions: EvalQuestion[];
  reviews: ReviewCase[];
}

export const evalSet = (): EvalSet => JSON.parse(readFileSync(packageFile('data', 'eval.json'), 'utf8')) as EvalSet;

function calledRightly(
  { tools, patterns }: EvalQuestion,
  calls: readonly ToolCall[],
  proposed: readonly string[],
): boolean {
  if (tools.length === 0) return proposed.length === 0;
  const fitting = calls.filter(({ name }) => tools.includes(name));
  const given = fitting.map((call) => call.arguments).join(' ');
  return fitting.length > 0 && patterns.every((pattern) => new RegExp(`\\b(?:${pattern})\\b`, 'i').test(given));
}

/** Puts one question to the agent, in a channel of its own so that no earlier turn helps. */
export async function tryQuestion(model: Model, services: Services, asked: EvalQuestion): Promise<Trial> {
  const { question } = asked;
  const calls: ToolCall[] = [];
  let tokens: Trial['tokens'];
  let [answered, repaired, written] = [false, false, ''];
  let firstLine: string | undefined;
  const proposed: string[] = [];
  const watched: Model = async (request) => {
    repaired ||= request.messages.length > 1 && request.messages.at(-1)?.role === 'user';
    const reply = await model(request);
    answered = true;
    if (!request.tools.some(({ name }) => name === 'review')) {
      calls.push(...reply.message.calls);
      written = reply.message.text;
    }
    if (reply.usage)
      tokens = {
        input: (tokens?.input ?? 0) + reply.usage.inputTokens,
        output: (tokens?.output ?? 0) + reply.usage.outputTokens,
      };
    return reply;
  };
  const context = { ...(await contextOf(services, { ...TERMINAL, channel: question })), said: question };
  const started = performance.now();
  const analysis = await createAnalyst(watched, services).answer(context, async (step) => {
    if ('confirmation' in step) proposed.push(step.confirmation.yes.command);
    else firstLine = resultOf(answer, step)?.answer;
  });
  const words = analysis.kind === 'text' ? analysis : undefined;
  const shownWhole = words !== undefined && !words.dropped && !words.wordsDropped;
  return {
    question,
    calls,
    rightTool: calledRightly(asked, calls, proposed),
    bait: asked.bait,
    firstLine,
    holdsFact: new RegExp(asked.holds, 'i').test([firstLine, ...proposed, words?.text].join('\n')),
    cites: words !== undefined && citationsIn(written).length > 0,
    shownWhole,
    analysis,
    answered,
    repaired,
    tokens,
    seconds: secondsSince(started),
  };
}

/** Has the model review sentences whose truth is known, through the same call as any review. */
export async function tryReview(model: Model, services: Services, given: ReviewCase): Promise<ReviewTrial> {
  const { symbol } = given;
  const { OPENAI_TIMEOUT_SECONDS, modelContextTokens } = services.config;
  const book = new FactBook();
  book.add(await perform(score, { symbol }, await contextOf(services, TERMINAL)));
  // The order of their hashes mixes the true with the false, in the same way on every run.
  const texts = [...given.true, ...given.false].sort((a, b) => hashOf(a).localeCompare(hashOf(b)));
  const sentences = writeOut(sentencesOf(texts.join('\n'), book), book);
  try {
    const refused = await review(
      timed(model, OPENAI_TIMEOUT_SECONDS),
      sentences,
      { book, said: '' },
      modelContextTokens,
    );
    const isRefused = (text: string): boolean => refused.some(({ sentence }) => sentence.text === text);
    return {
      symbol,
      falsePassed: given.false.filter((text) => !isRefused(text)),
      trueDropped: given.true.filter(isRefused),
    };
  } catch (error) {
    if (!(error instanceof NoAnalysis)) throw error;
    return { symbol, failure: error.message, falsePassed: given.false, trueDropped: given.true };
  }
}
