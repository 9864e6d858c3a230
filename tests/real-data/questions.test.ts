import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { testApp } from '../support/chat.ts';
import { filesEnv } from '../support/context.ts';
import { ANSWERED, DECLINED, READINGS } from './question-lists.ts';
import { describeWithRealData, shared } from './shared.ts';

const onMarket = () => testApp(filesEnv(shared('market')));

/** The assets that a card about named assets shows. A list or a help page has none. */
function subjectsOf(result) {
  const assessments = result.assessments ?? (result.assessment ? [result.assessment] : []);
  const assets = result.asset ? [result.asset] : assessments.map(({ snapshot }) => snapshot.asset);
  return assets
    .map(({ symbol }) => symbol)
    .sort()
    .join(' ');
}

describeWithRealData('Questions with no model', () => {
  it('each get a card about the right assets, which holds the answer or says what is lacking', async () => {
    const { say } = await onMarket();
    await say('/portfolio add INTC 10');
    await say('/watch add NVDA');
    const cases = [...ANSWERED, ...DECLINED];
    const asked = readFileSync(shared('agent/questions.jsonl'), 'utf8').trim().split('\n');
    expect(cases.map(([question]) => question).sort()).toEqual(asked.map((line) => JSON.parse(line).question).sort());
    for (const [question, assets, answer] of cases) {
      const { text, result, error } = await say(`/ask ${question}`, { platform: 'discord', private: true });
      expect.soft(text ?? error, question).toMatch(answer);
      expect.soft(result && subjectsOf(result), question).toBe(assets);
    }
  }, 180_000);

  it('are read through slang, typos and everyday words that are tickers', async () => {
    const { say } = await onMarket();
    const read = [];
    for (const [question] of READINGS) {
      const { json, error } = await say(`/ask ${question}`, { platform: 'discord', private: false });
      read.push([question, error ?? json.read_as.command ?? `? ${json.read_as.choices[0]}`]);
    }
    expect(read).toEqual(READINGS);
  }, 180_000);
});
