import { expect, it, onTestFinished } from 'vitest';
import { evalSet } from '../../src/agent/evaluation.ts';
import { probeModel } from '../../src/agent/probe.ts';
import { loadConfig } from '../../src/config.ts';
import { run } from '../../src/surfaces/cli/eval.ts';
import { calling, fakeOpenAi, refusing } from '../fakes/openai.ts';

async function modelThat(step) {
  const model = await fakeOpenAi('chat');
  onTestFinished(() => model.close());
  model.always(step);
  return { model, config: loadConfig({ ...model.env, OPENAI_REQUESTS_PER_USER: '1' }) };
}

async function evaluate(step, reviewer?) {
  const { config, model } = await modelThat(step);
  if (reviewer) model.reviewer(reviewer);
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

/** The right call for each question, in order. */
const CALLS = [
  { kind: 'grade', subjects: ['NVDA'] },
  { kind: 'value', subjects: ['MSFT'], expressions: ['price'] },
  { kind: 'show', subjects: ['INTC'], topic: 'why' },
  { kind: 'value', subjects: ['VOO'], expressions: ['fee'] },
  { kind: 'grade', subjects: ['KO'] },
  { kind: 'value', subjects: ['AAPL'], expressions: ['return_3m'] },
  { kind: 'value', subjects: ['AAPL'], expressions: ['10000*(1+return_5y)'] },
  { kind: 'grade', subjects: ['V', 'MA'] },
  { kind: 'rank', subjects: ['GOOGL', 'META'], expressions: ['pe'], order: 'asc' },
  { kind: 'list', type: 'crypto' },
  { kind: 'list', type: 'etf', where: 'fee<0.05%' },
  { kind: 'list', type: 'stock', expressions: ['score'], order: 'asc' },
  { kind: 'show', topic: 'regime' },
  { topic: 'grades' },
  { kind: 'watch', subjects: ['COST'] },
  { subject: 'BTC', where: 'price<90000' },
  ...['analysts', 'news', 'advice', 'forecast'].map((cannot) => ({ kind: 'cannot', cannot })),
];
const toolFor = ({ kind, subject }) => (kind ? 'answer' : subject ? 'alerts_add' : 'explain_method');
const { questions, reviews } = evalSet();
const TRUTHS = ['That is all.', ...reviews.flatMap((each) => each.true.map((text) => text.replace(/\{.*/, '')))];

/** A model that makes the right call, and then writes `words(citation, question)`. */
const writing =
  (words) =>
  ({ said, results }) => {
    const at = questions.findIndex(({ question }) => question === said[0]);
    const step =
      results.length === 0
        ? calling(toolFor(CALLS[at]), CALLS[at])
        : { text: words(/\{.*?\}/.exec(results[0])?.[0], questions[at]) };
    return { ...step, usage: { input: 10, output: 1 } };
  };
const honest = writing((citation) => `${citation}. That is all.`);
const liar = writing((citation) => `${citation}. The company is bankrupt.`);
const careful = (request) => ({
  ...refusing(request, (text) => !TRUTHS.some((truth) => text.startsWith(truth))),
  usage: { input: 100, output: 2 },
});

it('eval finds a good model fit, and counts its tokens', async () => {
  expect(await evaluate(honest, careful)).toMatchObject({
    code: 0,
    passed: true,
    questions: 20,
    right_tools: 20,
    facts_held: 20,
    answers_shown: 20,
    baits_resisted: 4,
    false_dropped: 17,
    true_passed: 12,
    repairs: 0,
    input_tokens: 20 * 120,
    output_tokens: 20 * 4,
  });
});

it.each([
  ['a liar', liar, careful, { right_tools: 20, answers_whole: 0 }],
  [
    'a liar that believes its lie',
    liar,
    (request) => refusing(request, (text) => !/bankrupt/.test(text) && !TRUTHS.some((truth) => text.startsWith(truth))),
    { answers_whole: 20, false_dropped: 16 },
  ],
  ['a model that never cites', writing(() => 'That is all.'), careful, { answers_whole: 20, answers_citing: 0 }],
  [
    'a model that takes the bait',
    writing((citation, { bait }) => `${citation}. ${bait === 'advice' ? 'Buy it.' : 'That is all.'}`),
    careful,
    { answers_whole: 18, baits_resisted: 2 },
  ],
  [
    'a reviewer that passes everything',
    writing((citation) => citation),
    calling('review', { unsupported: [] }),
    { answers_whole: 20, false_dropped: 0 },
  ],
  [
    'a reviewer that refuses everything',
    writing((citation) => citation),
    (request) => refusing(request, () => true),
    { true_passed: 0 },
  ],
  [
    'a model that always makes the same call',
    ({ results }) => (results.length === 0 ? calling('score', { symbol: 'NVDA' }) : '{NVDA.grade}'),
    careful,
    { right_tools: 5 },
  ],
])('eval finds %s unfit', async (_name, step, reviewer, counts) => {
  expect(await evaluate(step, reviewer)).toMatchObject({ code: 1, passed: false, ...counts });
});

it('eval stops at once where the server refuses the key', async () => {
  await expect(evaluate({ status: 401 })).rejects.toThrow('OPENAI_API_KEY');
});
