import { readFileSync } from 'node:fs';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { beforeAll, expect, it } from 'vitest';
import { score, setUp } from '../agent/set-up.ts';
import { calling } from '../fakes/openai.ts';
import { describeWithRealData, shared } from './shared.ts';

describeWithRealData("requests, against OpenAI's published schema", () => {
  const ajv = new Ajv2020({ strict: false, validateFormats: false, validateSchema: false });

  beforeAll(() => {
    // The document keeps some keywords of older drafts, which Ajv cannot compile. Our requests depend on none.
    const outdated = (key, value) => ['nullable', '$recursiveAnchor'].includes(key) && typeof value === 'boolean';
    const text = readFileSync(shared('openapi/openai-openapi.json'), 'utf8');
    const { components } = JSON.parse(text, (key, value) => (outdated(key, value) ? undefined : value));
    ajv.addSchema({ components }, 'openai');
  });

  it.each([
    ['responses', 'CreateResponse'],
    ['chat', 'CreateChatCompletionRequest'],
  ])('over %s, each request of a conversation is a valid %s', async (api, name) => {
    const validate = ajv.getSchema(`openai#/components/schemas/${name}`)!;
    const { model, ask, commentOn } = await setUp(api, { OPENAI_MAX_OUTPUT_TOKENS: '900' });
    model.script(calling('score', score('AAPL')), 'It costs $181.30.', 'Solid.', 'Yes.', 'Solid.');
    await ask('How good is Apple?');
    await ask('Really?');
    await commentOn('MSFT');
    expect(model.requests).toHaveLength(5);
    for (const { body } of model.requests) expect(validate(body) ? [] : validate.errors).toEqual([]);
    expect(validate({ ...model.requests[0].body, tools: [{ type: 'function' }] })).toBe(false);
  });
});
