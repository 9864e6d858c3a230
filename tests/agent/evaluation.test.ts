import { expect, it, onTestFinished } from 'vitest';
import { probeModel } from '../../src/agent/probe.ts';
import { loadConfig } from '../../src/config.ts';
import { run } from '../../src/surfaces/cli/eval.ts';
import { calling, fakeOpenAi } from '../fakes/openai.ts';

async function modelThat(step) {
  const model = await fakeOpenAi('chat');
  onTestFinished(() => model.close());
  model.always(step);
  return { model, config: loadConfig({ ...model.env, OPENAI_REQUESTS_PER_USER: '1' }) };
}

async function evaluate(step) {
  const { config } = await modelThat(step);
  let output = '';
  const stdout = {
    write: (text) => {
      output += text;
    },
  };
  return { code: await run({ words: [], json: true, config: () => config, stdout }), ...JSON.parse(output) };
}

it.each([
  ['calls the tool', ({ results }) => (results.length > 0 ? 'Ready.' : calling('score', { symbol: 'AAPL' })), 'ok'],
  ['only babbles', 'zxq lorem', 'fail'],
  ['calls it with nonsense', calling('score', '{"sym'), 'fail'],
  [
    "refuses the tool's result",
    ({ results }) => (results.length > 0 ? { status: 400 } : calling('score', { symbol: 'AAPL' })),
    'fail',
  ],
])('doctor judges a model that %s', async (_name, step, status) => {
  expect((await probeModel((await modelThat(step)).config)).status).toBe(status);
});

it('eval counts right tools, answers, repairs and tokens, and fails a model that always does the same', async () => {
  const usage = { input: 10, output: 1 };
  const step = ({ results, said }) => {
    if (results.length === 0) return { ...calling('score', { symbol: 'NVDA' }), usage };
    return { text: said.length === 1 && said[0].includes('Nvidia') ? 'It scores 12.' : '{NVDA.grade}', usage };
  };
  // The question on Nvidia is right, and so are the three that need no tool.
  expect(await evaluate(step)).toMatchObject({
    code: 1,
    questions: 20,
    right_tools: 4,
    answers_shown: 20,
    repairs: 1,
    input_tokens: 410,
    output_tokens: 41,
  });
});

it('eval stops at once where the server refuses the key', async () => {
  await expect(evaluate({ status: 401 })).rejects.toThrow('OPENAI_API_KEY');
});
