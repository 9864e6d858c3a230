import { evalQuestions, type Trial, tryQuestion } from '../../agent/evaluation.ts';
import { openAiModel } from '../../agent/models/openai.ts';
import { openServices } from '../../app.ts';
import type { Config } from '../../config.ts';
import { UserError } from '../../lib/errors.ts';
import { count } from '../../lib/format.ts';
import { sum } from '../../scoring/statistics.ts';
import { printable } from '../terminal/render.ts';
import type { Program } from './program.ts';

/** A model passes if this share of its tools are right, and this share of its answers are shown. */
const PASS_SHARE = 0.8;
const NO_QUOTA = 1_000_000;

interface Summary {
  questions: number;
  right_tools: number;
  answers_shown: number;
  repairs: number;
  facts_only: number;
  input_tokens: number | null;
  output_tokens: number | null;
  seconds: number;
}

/** The operator's model, on the starter table and an empty database, so that the trial touches nothing real. */
const sandboxed = (config: Config): Config => ({
  ...config,
  database: ':memory:',
  providers: ['starter'],
  OPENAI_REQUESTS_PER_USER: NO_QUOTA,
  OPENAI_REQUESTS_PER_SPACE: NO_QUOTA,
  OPENAI_REQUESTS_PER_INSTALL: NO_QUOTA,
});

function summaryOf(trials: readonly Trial[]): Summary {
  const texts = trials.flatMap(({ analysis }) => (analysis.kind === 'text' ? [analysis] : []));
  const tokens = trials.flatMap((trial) => trial.tokens ?? []);
  return {
    questions: trials.length,
    right_tools: trials.filter(({ rightTool }) => rightTool).length,
    answers_shown: texts.length,
    repairs: trials.filter(({ repaired }) => repaired).length,
    facts_only: texts.filter(({ wordsDropped }) => wordsDropped).length,
    input_tokens: tokens.length > 0 ? sum(tokens.map(({ input }) => input)) : null,
    output_tokens: tokens.length > 0 ? sum(tokens.map(({ output }) => output)) : null,
    seconds: Number(sum(trials.map(({ seconds }) => seconds)).toFixed(1)),
  };
}

function describeTrial({ question, calls, rightTool, analysis, repaired }: Trial): string {
  const tools = calls.map(({ name }) => name).join(', ') || 'no tool';
  const mark = rightTool && analysis.kind === 'text' ? '✓' : '✗';
  const notes = [rightTool ? tools : `wrong: ${tools}`, ...(repaired ? ['repaired'] : [])].join('; ');
  return `${mark} ${question} (${printable(notes)})\n  ${printable(analysis.kind === 'text' ? analysis.text : analysis.reason)}\n`;
}

function describeSummary(summary: Summary, passed: boolean): string {
  const { questions, input_tokens: input, output_tokens: output, seconds } = summary;
  return `
Right tools:   ${summary.right_tools} of ${questions}
Answers shown: ${summary.answers_shown} of ${questions}, ${summary.facts_only} of them as facts alone
Repairs:       ${summary.repairs}
Tokens:        ${input === null || output === null ? 'not reported by the server' : `${count(input)} in, ${count(output)} out`}
Time:          ${seconds} s, or ${(seconds / questions).toFixed(1)} s a question
${passed ? 'This model is fit for Aplus.' : 'This model is not fit for Aplus. Try a larger one that can call tools.'}
`;
}

const trialJson = ({ question, calls, rightTool, analysis, repaired, seconds }: Trial): object => ({
  question,
  calls: calls.map(({ id: _, ...call }) => call),
  right_tool: rightTool,
  answer: analysis.kind === 'text' ? analysis.text : null,
  failure: analysis.kind === 'none' ? analysis.reason : null,
  repaired,
  seconds,
});

export const run: Program = async (call) => {
  if (call.words.length > 0) throw new UserError('Usage: aplus eval');
  const config = sandboxed(call.config());
  if (!config.hasModel)
    throw new UserError('There is no model to try. Set OPENAI_API_KEY, or OPENAI_BASE_URL and OPENAI_MODEL.');
  const [services, model] = [await openServices(config), openAiModel(config)];
  const trials: Trial[] = [];
  try {
    for (const question of evalQuestions()) {
      const trial = await tryQuestion(model, services, question);
      // A server that cannot be used says nothing about the model, and would fail every question alike.
      if (trials.length === 0 && !trial.answered && trial.analysis.kind === 'none')
        throw new UserError(`${trial.analysis.reason} aplus doctor checks the set-up.`, 'unavailable');
      trials.push(trial);
      if (!call.json) call.stdout.write(describeTrial(trial));
    }
  } finally {
    await services.close();
  }
  const summary = summaryOf(trials);
  const passed = Math.min(summary.right_tools, summary.answers_shown) >= PASS_SHARE * summary.questions;
  const json = { model: config.OPENAI_MODEL, passed, ...summary, results: trials.map(trialJson) };
  call.stdout.write(call.json ? `${JSON.stringify(json, null, 2)}\n` : describeSummary(summary, passed));
  return passed ? 0 : 1;
};
