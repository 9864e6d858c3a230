import type { Context } from '../core/operation.ts';
import { LIMITS } from '../lib/limits.ts';
import type { Words } from './analyst.ts';
import { type CallOutcome, invalid, runCall, specOf } from './calls.ts';
import { countTokens, estimateTokens, fitMessages } from './context-window.ts';
import type { FactBook } from './fact-book.ts';
import { type Message, type Model, NoAnalysis, type ToolCall } from './model.ts';
import { type Fault, findFault, unknownCitations } from './text/check.ts';
import { citationsIn, factsAlone, plainText, withFacts } from './text/citations.ts';
import type { Tool } from './tools.ts';

export interface Task {
  instructions: string;
  tools: readonly Tool[];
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

export interface Answered extends Words {
  /** The text as the model wrote it, with its citations. */
  draft: string;
}

const LAST_TURN = 'Call no more tools. Answer now from what you have.';
/** The part of the context that is kept for the model's reply. */
const REPLY_TOKENS = 400;
/** Tokens are only estimated, so a cap is kept with this much to spare. */
const ESTIMATE_MARGIN = 0.9;

/** What the model is told of a call. */
export function tell(outcome: CallOutcome, book: FactBook, said: string): string {
  if (outcome.kind === 'done') return book.add(outcome.performed, said, outcome.pastDate);
  if (outcome.kind === 'proposed') return book.addProposal(outcome.confirmation);
  return outcome.kind === 'refused' ? book.addRefusal(outcome.message, said) : `Error: ${outcome.message}`;
}

async function answerCalls(
  calls: readonly ToolCall[],
  task: Task,
  context: Context,
  signal: AbortSignal,
): Promise<Message[]> {
  const running = calls.map((call, i) => ({
    call,
    pending:
      i < LIMITS.toolCallsPerTurn
        ? runCall(call, task.tools, context)
        : invalid(`at most ${LIMITS.toolCallsPerTurn} calls at a time.`),
  }));
  const answers: Message[] = [];
  for (const { call, pending } of running) {
    const outcome = await pending;
    signal.throwIfAborted();
    const text = tell(outcome, task.book, task.said);
    answers.push({ role: 'tool', id: call.id, text });
    await task.onOutcome(call, outcome, text);
  }
  return answers;
}

function faultOf(draft: string, { book, said, objection }: Task, factsOnly: boolean): Fault | undefined {
  const strayed = objection?.(draft);
  if (strayed) return { repair: strayed, reason: 'the model strayed from the subject' };
  if (!factsOnly) return findFault(draft, book, said);
  const uncited = { repair: 'Only cited facts are shown, and you cited none.', reason: 'the model cited no facts' };
  return unknownCitations(draft, book) ?? (factsAlone(draft, book) ? undefined : uncited);
}

/**
 * Lets the model call tools until it writes a text. A faulty text gets one repair, and after that only the facts that it
 * cited are shown. If there is nothing to show, it throws `NoAnalysis`.
 */
export async function converse(model: Model, task: Task, context: Context, signal: AbortSignal): Promise<Answered> {
  const { instructions, book, earlier, turns, inputTokens = Number.POSITIVE_INFINITY } = task;
  const { modelContextTokens, OPENAI_FACTS_ONLY: factsOnly } = context.services.config;
  const tools = task.tools.map(specOf);
  const conversation = [task.question];
  const drafts: string[] = [];
  let [spent, sent] = [0, 0];
  let fault: Fault | undefined;

  for (let turn = 1; turn <= turns && drafts.length < 2; turn++) {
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
    signal.throwIfAborted();
    const { message, end, usage } = await model({ ...request, signal });
    sent += expected;
    spent += usage ? usage.inputTokens + usage.outputTokens : expected + countTokens(message.text);
    if (end === 'refused') throw new NoAnalysis('the model declined to answer');
    if (end === 'cut_off') throw new NoAnalysis("the model's reply was cut off");
    conversation.push(message);

    if (message.calls.length > 0) {
      if (turn === turns) break;
      const answers = await answerCalls(message.calls, task, context, signal);
      // Mistral refuses a user's message straight after a tool's, so the note goes into the result.
      const last = turn === turns - 1 ? answers.at(-1) : undefined;
      if (last) last.text = `${LAST_TURN}\n${last.text}`;
      conversation.push(...answers);
      continue;
    }

    const draft = plainText(message.text);
    if (!draft) throw new NoAnalysis('the model gave no answer');
    const repaired = drafts.push(draft) > 1 || undefined;
    fault = faultOf(draft, task, factsOnly);
    if (!fault) return { text: (factsOnly ? factsAlone : withFacts)(draft, book), draft, repaired };
    conversation.push({
      role: 'user',
      text: `${fault.repair} Write the whole answer again, and do not mention this note.`,
    });
  }
  const draft = drafts.findLast((each) => factsAlone(each, book) && !task.objection?.(each));
  if (!draft) throw new NoAnalysis(fault?.reason ?? 'the model kept calling tools and was stopped');
  return { text: factsAlone(draft, book), draft: citationsIn(draft).join(' '), repaired: true, wordsDropped: true };
}
