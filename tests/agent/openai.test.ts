import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { openAiModel } from '../../src/agent/models/openai.ts';
import { loadPrompt, parsePrompt } from '../../src/agent/prompts.ts';
import { loadConfig } from '../../src/config.ts';
import { APIS, calling, FAKE_KEY, fakeOpenAi } from '../fakes/openai.ts';

const hello = { role: 'user', text: 'Hello' };
const request = (more = {}) => ({
  instructions: 'Be brief.',
  messages: [hello],
  tools: [],
  signal: new AbortController().signal,
  ...more,
});

async function connect(api, env = {}) {
  const fake = await fakeOpenAi(api);
  onTestFinished(() => fake.close());
  return { fake, model: openAiModel(loadConfig({ ...fake.env, ...env })) };
}

describe.each(APIS)('the client over %s', (api) => {
  it('sends the key, and no tuning that was not configured', async () => {
    const { fake, model } = await connect(api);
    fake.script('Hi');
    await model(request());
    expect(fake.requests[0].headers.authorization).toBe(`Bearer ${FAKE_KEY}`);
    expect(Object.keys(fake.requests[0].body).sort()).toEqual(
      api === 'chat' ? ['messages', 'model'] : ['include', 'input', 'instructions', 'model', 'store', 'tools'],
    );
  });

  it('sends the output cap when it is set', async () => {
    const { fake, model } = await connect(api, { OPENAI_MAX_OUTPUT_TOKENS: '900' });
    fake.script('Hi');
    await model(request());
    expect(fake.requests[0].body[api === 'chat' ? 'max_tokens' : 'max_output_tokens']).toBe(900);
  });

  it("works with no key, and does not borrow the process's", async () => {
    vi.stubEnv('OPENAI_API_KEY', 'sk-synthetic-other');
    onTestFinished(() => void vi.unstubAllEnvs());
    const { fake, model } = await connect(api, { OPENAI_API_KEY: '' });
    fake.script({ text: 'Hi', usage: null });
    expect((await model(request())).message.text).toBe('Hi');
    expect(fake.requests[0].headers.authorization).toBeUndefined();
  });

  it('is rejected by the fake for a loose schema or an unanswered call', async () => {
    const { fake, model } = await connect(api);
    const parameters = { type: 'object', properties: { a: { type: 'string' } }, additionalProperties: false };
    await expect(model(request({ tools: [{ name: 'x', description: 'x', parameters }] }))).rejects.toThrow('rejected');
    fake.script(calling('regime'));
    const { message } = await model(request());
    await expect(model(request({ messages: [hello, message] }))).rejects.toThrow('rejected');
    expect(fake.rejections).toEqual([
      expect.stringMatching(/a must be required/),
      expect.stringMatching(/No tool output/),
    ]);
  });
});

it('is rejected by the fake when reasoning is not passed back', async () => {
  const { fake, model } = await connect('responses');
  fake.script('Hi');
  const { message } = await model(request());
  const messages = [hello, { ...message, items: message.items.slice(1) }, hello];
  await expect(model(request({ messages }))).rejects.toThrow('rejected');
  expect(fake.rejections).toEqual([expect.stringMatching(/reasoning/)]);
});

it('works with a model that does not reason, and asks for its reasoning only once', async () => {
  const { fake, model } = await connect('responses', { OPENAI_MODEL: 'gpt-4o-mini' });
  fake.script('Hi', 'Again');
  const { message } = await model(request());
  expect((await model(request({ messages: [hello, message, hello] }))).message.text).toBe('Again');
  expect(fake.requests.map(({ body }) => 'include' in body)).toEqual([true, false, false]);
});

it('uses unstored Responses for OpenAI itself, and Chat Completions for another server', async () => {
  vi.stubEnv('OPENAI_BASE_URL', 'http://127.0.0.1:1/ignored');
  onTestFinished(() => void vi.unstubAllEnvs());
  const sent = [];
  const record = async (url, init) => {
    sent.push([String(url), JSON.parse(init.body).store]);
    return Response.json({}, { status: 400 });
  };
  for (const env of [{ OPENAI_API_KEY: FAKE_KEY }, { OPENAI_BASE_URL: 'http://localhost:11434/v1' }]) {
    await expect(openAiModel(loadConfig(env), record)(request())).rejects.toThrow('rejected');
  }
  expect(sent).toEqual([
    ['https://api.openai.com/v1/responses', false],
    ['http://localhost:11434/v1/chat/completions', undefined],
  ]);
});

describe('prompts', () => {
  it.each(['general', 'stock', 'etf', 'crypto'])('%s has tools, a role and the shared rules', (name) => {
    const { instructions, tools } = loadPrompt(name);
    expect(instructions).toMatch(/^Role: [\s\S]*No advice/);
    expect(tools.map((tool) => tool.name)).toContain('score');
  });

  it('falls back to the general one', () => {
    expect(loadPrompt('commodity')).toEqual(loadPrompt('general'));
    expect(loadPrompt('stock')).not.toEqual(loadPrompt('general'));
  });

  it('names a listed tool that does not exist', () => {
    expect(() => parsePrompt('mine', '---\ntools: score, trade\n---\nRole')).toThrow(/mine.md lists the tool "trade"/);
  });
});
