import { readFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { fakeOpenAi } from '../fakes/openai.ts';
import { testApp } from '../support/chat.ts';
import { filesEnv } from '../support/context.ts';
import { describeWithRealData, shared } from './shared.ts';

describeWithRealData('the model-written false answers', () => {
  it('are none of them shown, though the model insists', async () => {
    const rows = readFileSync(shared('agent/false-answers.jsonl'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const model = await fakeOpenAi();
    onTestFinished(() => model.close());
    const { say } = await testApp({ ...filesEnv(shared('market')), ...model.env });
    const shown = [];
    for (const { command, tool_calls, text } of rows) {
      if (tool_calls.length > 0) model.script({ calls: tool_calls.map((call) => [call.name, call.arguments]) });
      model.always(text);
      const before = model.requests.length;
      const { answers } = await say(`/${command.join(' ')}`);
      // The call, if any, the draft and its repair.
      expect(model.requests.length - before, text).toBe(tool_calls.length > 0 ? 3 : 2);
      shown.push(...answers.flatMap(({ card }) => card.analysis ?? []));
    }
    expect([rows.length, shown, model.rejections]).toEqual([31, [], []]);
  });
});
