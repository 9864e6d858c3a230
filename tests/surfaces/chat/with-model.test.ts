import { expect, it, onTestFinished } from 'vitest';
import { calling, fakeOpenAi } from '../../fakes/openai.ts';
import { testApp } from '../../support/chat.ts';
import { filesEnv } from '../../support/context.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';

async function withModel(env = {}) {
  const model = await fakeOpenAi();
  onTestFinished(() => model.close());
  return { model, ...(await testApp({ ...model.env, ...env })) };
}

it.each(['/score AAPL', '/discover crypto'])(
  'shows the card of %s first, and changes nothing on it but the analysis',
  async (command) => {
    const { model, say } = await withModel();
    model.always('The checklist explains it.');
    const { answers } = await say(command);
    const { card } = await (await testApp()).say(command);
    expect(answers.map((answer) => [answer.card, answer.final])).toEqual([
      [card, false],
      [{ ...card, analysis: 'The checklist explains it.' }, true],
    ]);
  },
);

it('keeps the card on the asset that was asked for when the model looks at another', async () => {
  const { model, say } = await withModel(
    filesEnv(syntheticMarket({ stocks: { HP: { name: 'Synthetic Drilling' }, HPQ: { name: 'HP Inc.' } } })),
  );
  model.script(calling('score', { symbol: 'HPQ', type: null }), 'HPQ is strong.', 'HPQ is strong.');
  const { answers, text } = await say('/score HP');
  expect(answers.map(({ card }) => card.title.split(':')[0])).toEqual(['HP', 'HP']);
  expect(text).not.toContain('HPQ');
});

it.each([
  ['/score AAPL', 'AAPL trades at $181.30.', '181.30', 'AAPL: A-'],
  ['/discover crypto min_age_months=9999', 'Consider ABCD.', 'ABCD', 'No coin passed the screen'],
])('never shows what the model made up for %s', async (command, reply, invention, title) => {
  const { model, say } = await withModel();
  model.always(reply);
  const { answers, text } = await say(command);
  expect(JSON.stringify(answers.map(({ card }) => card))).not.toContain(invention);
  expect(text).toContain(title);
  expect(text).toContain('No analysis:');
});

it.each([
  ['calls tools for ever', calling('regime')],
  ['hangs', { hang: true }],
  ['is out of quota', { status: 429, code: 'insufficient_quota' }],
])('lets the card stand, with one line on why, when the model %s', async (_, step) => {
  const { model, say } = await withModel({ OPENAI_TIMEOUT_SECONDS: '1' });
  model.always(step);
  const { answers } = await say('/score NVDA');
  const [first, last] = answers.map(({ card }) => card);
  expect(last).toEqual({ ...first, footer: [expect.stringMatching(/^No analysis: .+\.$/), ...first.footer] });
});

it('turns a question into a screen, and shows its card with the answer', async () => {
  const { model, say } = await withModel();
  const criteria = [
    { name: 'ucits_compliant', value: 'true' },
    { name: 'min_aum_billions', value: '5' },
  ];
  model.script(
    calling('screen', { type: 'etf', region: null, sector: null, criteria, strict: null, limit: null }),
    'CSPX.L is the nearest.',
  );
  const { text } = await say('/ask cheap UCITS funds over 5 billion');
  expect(text).toMatch(/Filters: ucits_compliant=true and min_aum_billions=5[\s\S]*CSPX\.L is the nearest\./);
  expect(model.rejections).toEqual([]);
});

it("answers with code's first line and one card, however many calls it took", async () => {
  const { model, say } = await withModel();
  model.script(
    { calls: ['GOOGL', 'META'].map((symbol) => ['answer', { kind: 'grade', subjects: [symbol] }]) },
    calling('answer', { kind: 'rank', subjects: ['GOOGL', 'META'], expressions: ['1/pe'] }),
    calling('search', { query: 'Meta' }),
    'Meta has {META.price_earnings}.',
  );
  const { answers, json } = await say('/ask Which earns more for its price, Google or Meta?');
  expect(answers.map(({ card, final }) => [card.title, final])).toEqual([
    [expect.stringMatching(/GOOGL.* higher/), false],
    [answers[0].card.title, true],
  ]);
  expect(json).toMatchObject({ answer: expect.stringMatching(/GOOGL.* higher/), analysis: 'Meta has a P/E of 20.7.' });
});
