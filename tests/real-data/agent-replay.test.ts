import { readFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { fakeOpenAi } from '../fakes/openai.ts';
import { testApp } from '../support/chat.ts';
import { filesEnv } from '../support/context.ts';
import { describeWithRealData, shared } from './shared.ts';

const { exchanges } = JSON.parse(readFileSync(new URL('agent-replies.json', import.meta.url), 'utf8'));

describeWithRealData("a model's recorded replies to members' questions", () => {
  it('are each shown as first written, and hold the answer or say what is lacking', async () => {
    const model = await fakeOpenAi('chat');
    onTestFinished(() => model.close());
    const { say } = await testApp(
      { ...filesEnv(shared('market')), ...model.env },
      { now: () => Date.parse('2026-08-22T12:00Z') },
    );
    for (const holding of ['DUK 40', 'INTC 100', 'VOO 10', 'ARKK 30']) await say(`/portfolio add ${holding}`);
    for (const { question, replies, holds } of exchanges) {
      const scope = { channel: question };
      if (question.includes('watchlist')) await say('/watch add NVDA VOO', scope);
      model.script(...replies);
      const { card } = await say(`/ask ${question}`, scope);
      expect.soft(card?.analysis, question).toContain(holds);
      // A repair would ask for one more reply than was recorded.
      expect.soft(model.rejections.length > 0 && model.requests.at(-1).said.at(-1), question).toBe(false);
      model.rejections.length = 0;
    }
  }, 180_000);
});
