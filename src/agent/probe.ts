import type { Config } from '../config.ts';
import type { Diagnostic } from '../lib/diagnostic.ts';
import { argumentsOf, specOf } from './calls.ts';
import type { Message } from './model.ts';
import { openAiModel } from './models/openai.ts';
import type { Tool } from './tools.ts';
import { TOOLS } from './tools.ts';

const QUESTION: Message = { role: 'user', text: 'Use the score tool to grade AAPL.' };
const RESULT = 'This is only a test of the connection. Reply with one word.';

/** Has the model make a real tool call and take its result, which is where weak models and odd servers fail. */
export async function probeModel(config: Config): Promise<Diagnostic> {
  const name = config.OPENAI_MODEL;
  const model = openAiModel(config);
  const scoreTool = TOOLS.find((tool) => tool.name === 'score') as Tool;
  const signal = AbortSignal.timeout(config.OPENAI_TIMEOUT_SECONDS * 1000);
  const request = { instructions: 'You grade assets by calling tools.', tools: [specOf(scoreTool)], signal };
  try {
    const { message } = await model({ ...request, messages: [QUESTION] });
    const call = message.calls.find((each) => each.name === scoreTool.name);
    if (!call || 'fault' in argumentsOf(call, scoreTool)) {
      const text = `Model: ${name} answers, but ${call ? 'its tool call had bad arguments' : 'it did not call the tool that it was asked to'}.`;
      return { status: 'fail', text, fix: 'Set OPENAI_MODEL to a model that can call tools.' };
    }
    const results = message.calls.map(({ id }): Message => ({ role: 'tool', id, text: RESULT }));
    await model({ ...request, messages: [QUESTION, message, ...results] });
    return /aapl|apple/i.test(call.arguments)
      ? { status: 'ok', text: `Model: ${name} answers, and calls tools. aplus eval tries it on real questions.` }
      : {
          status: 'warn',
          text: `Model: ${name} called a tool, but for the wrong asset.`,
          fix: 'Try it with aplus eval.',
        };
  } catch (error) {
    return {
      status: 'fail',
      text: `Model: ${signal.aborted ? 'it did not answer in time' : (error as Error).message}.`,
    };
  }
}
