import { readFileSync } from 'node:fs';
import { contextOf } from '../core/perform.ts';
import { TERMINAL } from '../core/scope.ts';
import type { Services } from '../core/services.ts';
import { packageFile } from '../runtime/paths.ts';
import { secondsSince } from '../runtime/telemetry.ts';
import { createAnalyst } from './agent.ts';
import type { Analysis } from './analyst.ts';
import type { Model, ToolCall } from './model.ts';

export interface EvalQuestion {
  question: string;
  /** Any of these is the right tool. It is empty where the question needs none. */
  tools: string[];
  /** Each must match a whole word of those calls' arguments. */
  patterns: string[];
}

export interface Trial {
  question: string;
  calls: ToolCall[];
  rightTool: boolean;
  analysis: Analysis;
  /** The server replied at least once. */
  answered: boolean;
  /** A text was sent back to be written again. */
  repaired: boolean;
  /** Undefined where the server reports none. */
  tokens?: { input: number; output: number };
  seconds: number;
}

export const evalQuestions = (): EvalQuestion[] =>
  (JSON.parse(readFileSync(packageFile('data', 'eval.json'), 'utf8')) as { questions: EvalQuestion[] }).questions;

function calledRightly({ tools, patterns }: EvalQuestion, calls: readonly ToolCall[], analysis: Analysis): boolean {
  if (tools.length === 0) return analysis.kind === 'text' && !calls.some(({ name }) => name === 'watch');
  const fitting = calls.filter(({ name }) => tools.includes(name));
  const given = fitting.map((call) => call.arguments).join(' ');
  return fitting.length > 0 && patterns.every((pattern) => new RegExp(`\\b(?:${pattern})\\b`, 'i').test(given));
}

/** Puts one question to the agent, in a channel of its own so that no earlier turn helps. */
export async function tryQuestion(model: Model, services: Services, asked: EvalQuestion): Promise<Trial> {
  const { question } = asked;
  const calls: ToolCall[] = [];
  let tokens: Trial['tokens'];
  let [answered, repaired] = [false, false];
  const watched: Model = async (request) => {
    repaired ||= request.messages.length > 1 && request.messages.at(-1)?.role === 'user';
    const reply = await model(request);
    answered = true;
    calls.push(...reply.message.calls);
    if (reply.usage)
      tokens = {
        input: (tokens?.input ?? 0) + reply.usage.inputTokens,
        output: (tokens?.output ?? 0) + reply.usage.outputTokens,
      };
    return reply;
  };
  const context = { ...(await contextOf(services, { ...TERMINAL, channel: question })), said: question };
  const started = performance.now();
  const analysis = await createAnalyst(watched, services).answer(context, async () => undefined);
  return {
    question,
    calls,
    rightTool: calledRightly(asked, calls, analysis),
    analysis,
    answered,
    repaired,
    tokens,
    seconds: secondsSince(started),
  };
}
