import { LIMITS } from '../lib/limits.ts';
import type { Tool, ToolContext } from '../tools/tool.ts';
import { type CallOutcome, rejected, runCall, specOf } from './calls.ts';
import { type Evidence, findFault, plainText } from './check/check.ts';
import { estimateTokens, type Message, type Model, NoAnalysis, type ToolCall } from './model.ts';

export interface Task {
  instructions: string;
  tools: readonly Tool[];
  /** Ends with the user's message. */
  messages: readonly Message[];
  /** What may be quoted before any tool runs. */
  evidence: Evidence;
  turns: number;
  onOutcome(call: ToolCall, outcome: CallOutcome): Promise<void> | void;
  /** An extra check on the text. It returns what the model must correct, if anything. */
  objection?(text: string): string | undefined;
}

const LAST_TURN: Message = { role: 'user', text: 'Call no more tools. Answer now from what you have.' };

/** Lets the model call tools until it writes a text that passes the check. Otherwise throws `NoAnalysis`. */
export async function converse(model: Model, task: Task, context: ToolContext, signal: AbortSignal): Promise<string> {
  const { instructions } = task;
  const tools = task.tools.map(specOf);
  const messages = [...task.messages];
  const results = [...task.evidence.results];
  let tokens = 0;
  let repaired = false;

  async function answerCalls(calls: readonly ToolCall[]): Promise<void> {
    const running = calls.map((call, i) => ({
      call,
      pending:
        i < LIMITS.toolCallsPerTurn
          ? runCall(call, task.tools, context)
          : rejected(`at most ${LIMITS.toolCallsPerTurn} calls at a time.`),
    }));
    for (const { call, pending } of running) {
      const outcome = await pending;
      signal.throwIfAborted();
      messages.push({ role: 'tool', id: call.id, text: outcome.text });
      results.push(outcome.evidence);
      await task.onOutcome(call, outcome);
    }
  }

  for (let turn = 1; turn <= task.turns; turn++) {
    // Encrypted reasoning is far longer than the tokens that it stands for, so `items` is left out.
    const expected = estimateTokens([instructions, tools, messages.map((each) => ({ ...each, items: undefined }))]);
    if (tokens + expected > LIMITS.modelTokensPerRequest) throw new NoAnalysis('the request used up its tokens');
    signal.throwIfAborted();
    const { message, end, usage } = await model({ instructions, messages: [...messages], tools, signal });
    tokens += usage ? usage.inputTokens + usage.outputTokens : expected + estimateTokens(message);
    if (end === 'refused') throw new NoAnalysis('the model declined to answer');
    if (end === 'cut_off') throw new NoAnalysis("the model's reply was cut off");
    messages.push(message);

    if (message.calls.length > 0) {
      if (turn === task.turns) break;
      await answerCalls(message.calls);
      if (turn === task.turns - 1) messages.push(LAST_TURN);
      continue;
    }

    const text = plainText(message.text);
    if (!text) throw new NoAnalysis('the model gave no answer');
    const fault = findFault(text, { said: task.evidence.said, results });
    const repair = fault?.repair ?? task.objection?.(text);
    if (!repair) return text;
    if (repaired || turn === task.turns) throw new NoAnalysis(fault?.reason ?? 'the model strayed from the subject');
    repaired = true;
    messages.push({ role: 'user', text: `${repair} Write the whole answer again, and do not mention this note.` });
  }
  throw new NoAnalysis('the model kept calling tools and was stopped');
}
