// The quirks of servers that are compatible with OpenAI's, as their docs and issue trackers describe them.
import { getEncoding } from 'js-tiktoken';
import { describe, expect, it } from 'vitest';
import { calling, refusing } from '../fakes/openai.ts';
import { score, setUp } from './set-up.ts';

const GRADE = 'AAPL is graded A-, with 85.4 of 100.';
const reply = (message, more = {}) => ({
  raw: { choices: [{ finish_reason: 'stop', message: { role: 'assistant', ...message }, ...more }] },
});
const call = (args, more = {}) => ({
  id: 'abc123xyz',
  type: 'function',
  function: { name: 'score', arguments: args },
  ...more,
});

it.each([
  [
    'Gemini',
    {
      content: null,
      tool_calls: [call('{"symbol":"AAPL"}', { extra_content: { google: { thought_signature: 'sealed' } } })],
    },
  ],
  ['DeepSeek', { content: '', reasoning_content: 'Look it up.', tool_calls: [call('{"symbol":"AAPL"}')] }],
  [
    'OpenRouter',
    {
      content: '',
      reasoning_details: [{ type: 'reasoning.encrypted', data: 'sealed' }],
      tool_calls: [call('{"symbol":"AAPL"}')],
    },
  ],
])("passes %s's message back untouched", async (_name, message) => {
  const { model, ask } = await setUp('chat');
  model.script(reply(message), '{AAPL.grade}');
  expect((await ask('Apple?')).text).toBe(GRADE);
  expect(model.requests[1].body.messages.at(-2)).toEqual({ role: 'assistant', ...message });
});

it.each([
  ['in tags', '<think>Perhaps 42?</think>Fine.'],
  ['with only their end marked', 'Perhaps 42?\n</think>\n\nFine.'],
  ['that are never closed', 'Fine.<think>Perhaps'],
  [
    'in a chunk',
    [
      { type: 'thinking', thinking: [{ type: 'text', text: 'Perhaps' }] },
      { type: 'text', text: 'Fi' },
      { type: 'text', text: 'ne.' },
    ],
  ],
])('leaves out thoughts %s', async (_name, content) => {
  const { model, ask } = await setUp('chat');
  model.script(reply({ content }));
  model.reviewer((request) => refusing(request, (text) => text !== 'Fine.'));
  expect((await ask('Go')).text).toBe('Fine.');
});

it('leaves out a preamble', async () => {
  const { model, ask } = await setUp('responses');
  const message = (phase, text) => ({
    type: 'message',
    role: 'assistant',
    phase,
    content: [{ type: 'output_text', text }],
  });
  model.script({
    raw: { status: 'completed', output: [message('commentary', 'Let me see.'), message('final_answer', 'Fine.')] },
  });
  expect((await ask('Go')).text).toBe('Fine.');
});

describe('arguments', () => {
  it.each([
    ['as an object', { symbol: 'AAPL' }],
    ['encoded twice', JSON.stringify('{"symbol":"AAPL"}')],
    ['with "null" and ""', '{"symbol":"AAPL","type":"null","as_of":""}'],
    ['with a choice in capitals', '{"symbol":"AAPL","type":"Stock"}'],
  ])('are taken %s', async (_name, args) => {
    const { model, ask } = await setUp('chat');
    model.script(reply({ tool_calls: [call(args)] }), '{AAPL.grade}');
    expect((await ask('Apple?')).text).toBe(GRADE);
  });

  it('are taken with numbers, flags and lists as text', async () => {
    const { model, ask, shown } = await setUp('chat');
    const criteria = '[{"name":"max_expense_ratio","value":0.1}]';
    const calls = [
      ['screen', { type: 'ETF', limit: '5', strict: 'false', criteria }],
      ['compare', { symbols: "['AAPL', 'MSFT']" }],
      ['compare', { symbols: 'V, NVDA' }],
    ];
    for (const each of calls) {
      model.script({ calls: [each] }, 'Here.');
      await ask('Go');
    }
    expect(shown).toMatchObject([
      { asked: 'etf', limit: 5, request: { strict: undefined } },
      { failures: [] },
      { failures: [] },
    ]);
  });

  it('are refused by name where the tool has no such one', async () => {
    const { model, ask, shown } = await setUp('chat');
    model.script(calling('screen', { type: 'stock', min_yield: 3 }), 'Sorry.');
    await ask('Go');
    expect([shown, model.requests[1].results[0]]).toEqual([[], expect.stringContaining('no argument "min_yield"')]);
  });
});

it.each([
  '<tool_call>\n{"name": "score", "arguments": {"symbol": "AAPL"}}\n</tool_call>',
  'I will look.\n```json\n{"name": "score", "parameters": {"symbol": "AAPL"}}\n```',
  '[TOOL_CALLS][{"name": "score", "arguments": {"symbol": "AAPL"}}]',
  '<function=score>\n<parameter=symbol>\nAAPL\n</parameter>\n</function>',
  '[score(symbol="AAPL", type=None)]',
])('runs a call that is written as text: %j', async (text) => {
  const { model, commentOn } = await setUp('chat');
  model.script(text, '{AAPL.grade}');
  expect((await commentOn('AAPL')).text).toBe(GRADE);
  expect(model.requests[1].body.messages.at(-1).tool_call_id).toMatch(/^[a-z\d]{9}$/);
});

it("never sends a user's message straight after a tool's", async () => {
  const { model, ask } = await setUp('chat');
  model.always(calling('regime'));
  await ask('Go');
  expect(
    model.requests
      .at(-1)
      .body.messages.map(({ role }) => role)
      .join(),
  ).not.toMatch('tool,user');
});

it.each([
  [{ raw: { error: { code: 402, message: 'Insufficient credits' } } }, 'out of quota'],
  [reply({ content: 'Apple is' }, { finish_reason: 'error' }), 'middle of its reply'],
  [reply({ content: 'Apple is' }, { finish_reason: 'error', error: { code: 502 } }), 'unavailable'],
])('knows a failure inside a reply with status 200', async (step, words) => {
  const { model, ask } = await setUp('chat');
  model.always(step);
  expect(await ask('Go')).toEqual({ kind: 'none', reason: expect.stringContaining(words) });
});

it('fits a context of 4,096 tokens, and keeps the question and each result', async () => {
  const { model, ask } = await setUp('chat');
  const question = `Which of these holds up? ${'I am asking for my club. '.repeat(30)}`;
  model.always('Fine words. '.repeat(150));
  for (let i = 0; i < 4; i++) await ask(question);
  const symbols = ['AAPL', 'MSFT', 'NVDA', 'V', 'VOO', 'BTC'];
  model.script(
    { calls: symbols.map((symbol) => ['score', score(symbol)]) },
    calling('screen', { type: 'all', limit: 200 }),
    '{AAPL.grade}. It is solid.',
  );
  expect((await ask(question)).text).toBe(`${GRADE} It is solid.`);

  const tokenizer = getEncoding('cl100k_base');
  for (const { body } of [...model.requests, ...model.reviews]) {
    const text = [
      JSON.stringify(body.tools),
      ...body.messages.map(({ content, tool_calls }) => `<|role|>\n${content ?? JSON.stringify(tool_calls)}`),
    ];
    expect(tokenizer.encode(text.join('\n')).length).toBeLessThan(4096 - 200);
  }
  const last = model.requests.at(-1);
  expect(last.said.at(-1)).toBe(question);
  for (const [i, symbol] of symbols.entries()) expect(last.results[i]).toContain(`{${symbol}.grade}`);
});
