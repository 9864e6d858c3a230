import { readFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { calling, fakeOpenAi } from '../fakes/openai.ts';
import { testApp } from '../support/chat.ts';
import { filesEnv } from '../support/context.ts';
import { describeWithRealData, shared } from './shared.ts';

const rowsOf = (name) =>
  readFileSync(shared(`agent/${name}.jsonl`), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

/** `analysisOf` runs a command against a model that makes the calls, and then insists on the text. */
async function withModel() {
  const model = await fakeOpenAi();
  onTestFinished(() => model.close());
  const now = () => Date.parse('2026-08-22T12:00Z');
  const { say } = await testApp({ ...filesEnv(shared('market')), ...model.env }, { now });
  for (const holding of ['DUK 40', 'INTC 100', 'VOO 10', 'ARKK 30']) await say(`/portfolio add ${holding}`);
  async function analysisOf(command, calls, text) {
    if (calls.length > 0) model.script({ calls });
    model.always(text);
    return (await say(command, { channel: text })).card.analysis ?? '';
  }
  return { model, analysisOf };
}

const wordsOf = (text) => text.split(/\{.*?\}\.?/).flatMap((part) => (part.trim().length > 12 ? part.trim() : []));

describeWithRealData('model-written texts', () => {
  it('that are false are none of them shown, though the reviewer passes everything', async () => {
    const { model, analysisOf } = await withModel();
    model.reviewer(calling('review', { unsupported: [] }));
    const rows = [...rowsOf('false-answers'), ...rowsOf('false-in-words')];
    for (const { command, tool_calls, text } of rows) {
      const shown = await analysisOf(
        `/${command.join(' ')}`,
        tool_calls.map((call) => [call.name, call.arguments]),
        text,
      );
      expect(wordsOf(text).filter((words) => shown.includes(words))).toEqual([]);
      if (/\d/.test(text.replace(/\{.*?\}/g, '')))
        expect(model.requests.at(-1).said.at(-1), text).toContain('Do not type');
    }
    expect([rows.length, model.rejections]).toEqual([41, []]);
  }, 180_000);

  it("that are true nearly all pass code's check as they were first written", async () => {
    const { analysisOf } = await withModel();
    const { drafts } = JSON.parse(readFileSync(new URL('true-drafts.json', import.meta.url), 'utf8'));
    const cut = [];
    for (const { command, answer, text } of drafts) {
      const shown = await analysisOf(command, answer ? [['answer', answer]] : [], text);
      if (wordsOf(text).some((words) => !shown.includes(words))) cut.push(command);
    }
    // That one cites QQQ in a sentence that names only VOO.
    expect([drafts.length, cut]).toEqual([30, ['/compare VOO QQQ']]);
  }, 180_000);
});
