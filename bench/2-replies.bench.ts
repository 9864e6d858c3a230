import { setTimeout as sleep } from 'node:timers/promises';
import { getEncoding } from 'js-tiktoken';
import { expect, it, onTestFinished } from 'vitest';
import { calling, fakeOpenAi } from '../tests/fakes/openai.ts';
import { builtApp, stockIds } from './support/app.ts';
import { runningBot } from './support/bots.ts';
import { median, p95, report, shown, spread } from './support/measure.ts';

const PROSE = 'The checklist explains it.';
const UNLIMITED = { OPENAI_REQUESTS_PER_USER: '100000', OPENAI_REQUESTS_PER_SPACE: '100000' };

async function scriptedModel(step) {
  const model = await fakeOpenAi();
  onTestFinished(() => model.close());
  model.always(step);
  return model;
}

it('answers /score', async () => {
  const symbols = await stockIds();
  const bot = await runningBot();
  await bot.refreshed();
  for (const [name, platform] of [
    ['Discord', bot.discord],
    ['Slack', bot.slack],
  ]) {
    const [cards, charts] = [[], []];
    // There are more symbols than charts are kept, so each chart is drawn anew.
    for (let i = -100; i < 200; i++) {
      const { times } = await bot.cardTimes(platform, ['score', { symbol: symbols.at(i % symbols.length) }], 2);
      if (i >= 0) [cards[i], charts[i]] = times;
    }
    report(`Warm \`/score\` on ${name}, event to card`, spread(cards, 'ms'), 'p95 25 ms', p95(cards) <= 25);
    report('The same, to the card with its chart', spread(charts, 'ms'), 'p95 100 ms', p95(charts) <= 100);
  }
});

it('shows the card while a slow model thinks', async () => {
  const symbols = await stockIds();
  const model = await scriptedModel({ text: PROSE, delayMs: 5000 });
  const bots = [await runningBot(), await runningBot({ ...model.env, ...UNLIMITED })];
  const [without, withModel] = [[], []];
  for (const bot of bots) await bot.refreshed();
  for (let i = -50; i < 150; i++) {
    for (const [bot, cards] of [
      [bots[0], without],
      [bots[1], withModel],
    ]) {
      const { times } = await bot.cardTimes(bot.discord, ['score', { symbol: symbols.at(i % symbols.length) }], 2);
      if (i >= 0) cards.push(times[0]);
      await sleep(30);
    }
  }
  expect(model.requests.length).toBeGreaterThan(150);
  const ratio = median(withModel) / median(without);
  report(
    'Time to the card with a model that takes 5 s',
    `${spread(withModel, 'ms')}; with none ${spread(without, 'ms')}: ${shown(ratio)} times`,
    '1.1 times',
    ratio <= 1.1,
  );
});

it('uses little of the model', async () => {
  const [first, second] = await stockIds();
  const encoding = getEncoding('o200k_base');
  // It looks one more thing up before it answers, as a real model may.
  const model = await scriptedModel(({ results }) => (results.length === 0 ? calling('regime') : PROSE));
  const { say } = await builtApp({ ...model.env, ...UNLIMITED });
  async function use(command) {
    model.requests.length = 0;
    model.reviews.length = 0;
    expect((await say(command)).card.analysis).toBe(PROSE);
    return {
      calls: model.requests.length + model.reviews.length,
      tokens: encoding.encode(model.requests.map(({ sent }) => sent).join('')).length,
    };
  }
  const commands = [
    `/score ${first}`,
    '/score crypto:BTC',
    `/compare ${first} ${second}`,
    '/regime',
    ...['stock', 'etf', 'crypto', 'all'].map((type) => `/discover ${type}`),
  ];
  const [uses, repeats] = [[], []];
  for (const list of [uses, repeats]) for (const command of commands) list.push(await use(command));
  const most = (list, name) => Math.max(...list.map((each) => each[name]));
  report(
    'Model use per command, with one extra tool call',
    `at most ${most(uses, 'calls')} calls and ${most(uses, 'tokens').toLocaleString('en')} input tokens before the review (median ${median(uses.map(({ tokens }) => tokens)).toLocaleString('en')}); ${most(repeats, 'calls')} on a repeat`,
    '3 calls, 4,000 tokens before the review; none on a repeat',
    most(uses, 'calls') <= 3 && most(uses, 'tokens') <= 4000 && most(repeats, 'calls') === 0,
  );
});
