import type { Context } from '../core/operation.ts';
import { unique } from '../lib/collections.ts';
import { LIMITS } from '../lib/limits.ts';
import { type CallOutcome, invalid, runCall, specOf } from './calls.ts';
import { countTokens, estimateTokens, fitMessages, REPLY_TOKENS } from './context-window.ts';
import type { FactBook } from './fact-book.ts';
import { type Message, NoAnalysis, type TimedModel, type ToolCall } from './model.ts';
import { type Fault, faultOfText, faultsOfSentence, unknownCitations } from './text/check.ts';
import { citationsIn, plainText, sentencesOf } from './text/sentences.ts';
import type { Tool } from './tools.ts';

export interface Task {
  instructions: string;
  /** The tools that the model is told of. */
  tools: readonly Tool[];
  /** The tools that it may call, where those are more. */
  allowed?: readonly Tool[];
  /** Earlier questions and answers, in pairs. They are dropped where the context is too small. */
  earlier: readonly Message[];
  question: Message;
  /** The user's words. It is empty for a command, whose analysis is shared between users. */
  said: string;
  book: FactBook;
  turns: number;
  /** A cap on the input tokens of all turns together. */
  inputTokens?: number;
  onOutcome(call: ToolCall, outcome: CallOutcome, told: string): Promise<void> | void;
  /** An extra check on the text. It returns what the model must correct, if anything. */
  objection?(text: string): string | undefined;
}

export interface Draft {
  /** As the model wrote it, with its citations. Some of its sentences may still fail code's check. */
  text: string;
  repaired?: boolean;
}

const MOST_REPAIRS = 6;
const LAST_TURN = 'Call no more tools. Answer now from what you have.';
/** Tokens are only estimated, so a cap is kept with this much to spare. */
const ESTIMATE_MARGIN = 0.9;

/** What the model is told of a call. */
export function tell(outcome: CallOutcome, book: FactBook, said: string): string {
  if (outcome.kind === 'done') return book.add(outcome.performed, said, outcome.pastDate);
  if (outcome.kind === 'proposed') return book.addProposal(outcome.confirmation);
  return outcome.kind === 'refused' ? book.addRefusal(outcome.message, said) : `Error: ${outcome.message}`;
}

async function answerCalls(calls: readonly ToolCall[], task: Task, context: Context): Promise<Message[]> {
  const running = calls.map((call, i) => ({
    call,
    pending:
      i < LIMITS.toolCallsPerTurn
        ? runCall(call, task.allowed ?? task.tools, context)
        : invalid(`at most ${LIMITS.toolCallsPerTurn} calls at a time.`),
  }));
  const answers: Message[] = [];
  for (const { call, pending } of running) {
    const outcome = await pending;
    const text = tell(outcome, task.book, task.said);
    answers.push({ role: 'tool', id: call.id, text });
    await task.onOutcome(call, outcome, text);
  }
  return answers;
}

/** What is wrong with a text as a whole, so that none of it can be used. */
function faultOf(text: string, { objection }: Task): Fault | undefined {
  const strayed = objection?.(text);
  return strayed ? { repair: strayed, reason: 'the model strayed from the subject' } : faultOfText(text);
}

/** What the model should mend in single sentences. */
function repairsOf(text: string, { book, said }: Task, factsOnly: boolean): string[] {
  if (!factsOnly) return unique(sentencesOf(text, book).flatMap((each) => faultsOfSentence(each, book, said)));
  return citationsIn(text).length > 0
    ? unknownCitations(text, book)
    : ['Only cited facts are shown, and you cited none.'];
}

/**
 * Lets the model call tools until it writes a text. A faulty text gets one repair. If no text can be used, it throws
 * `NoAnalysis`.
 */
export async function converse(model: TimedModel, task: Task, context: Context): Promise<Draft> {
  const { instructions, earlier, turns, inputTokens = Number.POSITIVE_INFINITY } = task;
  const { modelContextTokens, OPENAI_FACTS_ONLY: factsOnly } = context.services.config;
  const tools = task.tools.map(specOf);
  const conversation = [task.question];
  let draft: Draft | undefined;
  let written = 0;
  let [spent, sent] = [0, 0];
  let fault: Fault | undefined;

  for (let turn = 1; turn <= turns && written < 2; turn++) {
    const limit = Math.min(
      modelContextTokens - REPLY_TOKENS,
      (inputTokens * ESTIMATE_MARGIN - sent) / (turns - turn + 1),
    );
    const request = {
      instructions,
      tools,
      messages: fitMessages({ instructions, tools, messages: conversation }, earlier, limit),
    };
    const expected = estimateTokens(request);
    if (spent + expected > LIMITS.modelTokensPerRequest) throw new NoAnalysis('the request used up its tokens');
    const { message, end, usage } = await model(request);
    sent += expected;
    spent += usage ? usage.inputTokens + usage.outputTokens : expected + countTokens(message.text);
    if (end === 'refused') throw new NoAnalysis('the model declined to answer');
    if (end === 'cut_off') throw new NoAnalysis("the model's reply was cut off");
    conversation.push(message);

    if (message.calls.length > 0) {
      if (turn === turns) break;
      const answers = await answerCalls(message.calls, task, context);
      // Mistral refuses a user's message straight after a tool's, so the note goes into the result.
      const last = turn === turns - 1 ? answers.at(-1) : undefined;
      if (last) last.text = `${LAST_TURN}\n${last.text}`;
      conversation.push(...answers);
      continue;
    }

    const text = plainText(message.text);
    if (!text) throw new NoAnalysis('the model gave no answer');
    const repaired = ++written > 1 || undefined;
    fault = faultOf(text, task);
    const repairs = fault ? [fault.repair] : repairsOf(text, task, factsOnly);
    if (!fault) draft = { text, repaired };
    if (repairs.length === 0) break;
    conversation.push({
      role: 'user',
      text: `${repairs.slice(0, MOST_REPAIRS).join(' ')} Write the whole answer again, and do not mention this note.`,
    });
  }
  if (!draft) throw new NoAnalysis(fault?.reason ?? 'the model kept calling tools and was stopped');
  return draft;
}
