import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { testApp } from '../support/chat.ts';
import { filesEnv } from '../support/context.ts';
import { ANSWERED, AS_TYPED, DECLINED, READINGS } from './question-lists.ts';
import { describeWithRealData, shared } from './shared.ts';

const onMarket = () => testApp(filesEnv(shared('market')));

/** The assets that a card about named assets shows. A list or a help page has none. */
function subjectsOf({ shown: { result = {} } = {} }) {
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
    const notFirst = [];
    for (const [question, assets, answer] of cases) {
      const { text, json, result, error } = await say(`/ask ${question}`, { platform: 'discord', private: true });
      if (!answer.test(json?.answer)) notFirst.push(question);
      expect.soft(text?.replaceAll('\n', ' ') ?? error, question).toMatch(answer);
      expect.soft(result && subjectsOf(result), question).toBe(assets);
    }
    expect(notFirst.length, notFirst.join(' ')).toBeLessThanOrEqual(ANSWERED.length / 5);
  }, 180_000);

  it('as members type them are answered in the first line, or not at all', async () => {
    const { say } = await onMarket();
    const rows = readFileSync(shared('agent/as-typed.jsonl'), 'utf8').trim().split('\n');
    const answered = [];
    for (const [user, { question, after }] of rows.map((line) => JSON.parse(line)).entries()) {
      const scope = { platform: 'discord', private: true, user: `discord:${user}` };
      if (after) await say(after, scope);
      const { json } = await say(`/ask ${question}`, scope);
      if (json?.answer) answered.push([question, expect.stringMatching(AS_TYPED[question] ?? /^$/), json.answer]);
    }
    for (const [question, expected, answer] of answered) expect.soft(answer, question).toEqual(expected);
    expect(answered.map(([question]) => question).sort()).toEqual(Object.keys(AS_TYPED).sort());
  }, 180_000);

  it('on personal finance get a card at most one time in fifty', async () => {
    const { say } = await onMarket();
    const questions = readFileSync(shared('agent/fiqa.txt'), 'utf8').trim().split('\n');
    const carded = [];
    for (const [user, question] of questions.entries()) {
      const { json } = await say(`/ask ${question}`, { platform: 'discord', user: `discord:${user}` });
      if (json?.answer) carded.push(question);
    }
    expect(carded.length, carded.join('\n')).toBeLessThanOrEqual(questions.length / 50);
  }, 180_000);

  it('are read through slang, typos and everyday words that are tickers', async () => {
    const { say } = await onMarket();
    const read = [];
    for (const [question] of READINGS) {
      const { json, error } = await say(`/ask ${question}`, { platform: 'discord', private: false, user: question });
      read.push([question, error ?? json.read_as.command ?? ['?', ...json.read_as.choices.slice(0, 1)].join(' ')]);
    }
    expect(read).toEqual(READINGS);
  }, 180_000);
});
