import { expect, it } from 'vitest';
import { testApp } from '../../support/chat.ts';
import { aplus } from '../../support/cli.ts';
import { filesEnv } from '../../support/context.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';
import { stepped } from './markets.ts';

/** One month end, at which the latest public fiscal year is 2021. */
const JUNE = 'from=2022-06-01 to=2022-06-30';
const calm = stepped(0.21);
const lossIn = (lost) => ({ price: calm, statement: (year) => (year === lost ? { net_income: -1 } : {}) });
const dip = (month, share) => ({ price: (date) => (date.startsWith(month) ? share * calm('2022-06-30') : calm(date)) });
const plain = (amount) => Object.fromEntries(Array.from({ length: amount }, (_, i) => [`OK${i}`, { price: calm }]));

const STOCKS = {
  ...plain(5),
  LOSS: lossIn(2022),
  LATER: lossIn(2023),
  FELL: dip('2023-02', 0.599),
  NEAR: dip('2023-02', 0.601),
  AFTER: dip('2023-07', 0.3),
  GONE: {
    price: (date) => (date < '2022-10' ? calm(date) : undefined),
    statement: (year) => (year > 2021 ? null : {}),
  },
};

const run = async (stocks) => (await testApp(filesEnv(syntheticMarket({ stocks })))).say(`/backtest ${JUNE}`);

it('counts a loss in the next fiscal year and a 40% fall within a year, and sets a delisted company apart', async () => {
  const { json, card } = await run(STOCKS);
  expect(card.table.rows.map((row) => row.map(({ text }) => text)).slice(0, 2)).toEqual([
    ['A+ to A-', '10%', '9%'],
    ['B', 'too few', 'too few'],
  ]);
  expect(card.sections[0].rows.at(-1).text).toContain('until their prices stop');
  expect(json.setbacks.map(({ band }) => band)).toEqual(['A', 'B', 'C', 'D-F']);
  expect(json.setbacks[0]).toMatchObject({
    loss_next_year: { rate: 0.1, hits: 1, count: 10, assets: 10, delisted: 1 },
    fall_40_within_year: { rate: expect.closeTo(1 / 11, 5), hits: 1, count: 11, delisted: 1 },
  });
});

it('gives no rate from fewer than ten companies', async () => {
  const { json, card, text } = await run({ ...plain(8), LOSS: lossIn(2022) });
  expect(card.table).toBeUndefined();
  expect(text).toContain('needs 10 stocks with that grade');
  expect(json.setbacks[0].loss_next_year).toMatchObject({ rate: null, hits: 1, count: 9 });
});

it('repeats the same backtest when Details is pressed', async () => {
  const { say } = await testApp(filesEnv(syntheticMarket({ stocks: plain(3) })));
  const short = await say(`/backtest OK0 OK2 ${JUNE}`);
  const whole = await say(short.card.buttons[0].command);
  expect(whole.json).toEqual(short.json);
  expect([short.json.universe.assets, whole.text]).toEqual([2, expect.stringContaining('Precision')]);
});

it('does not see a loss that was filed after --as-of', async () => {
  const env = filesEnv(syntheticMarket({ stocks: { ...plain(1), LOSS: lossIn(2022) } }));
  const lossBy = async (date) => {
    const { stdout } = await aplus(['backtest', ...JUNE.split(' '), '--as-of', date, '--json'], { env });
    return JSON.parse(stdout).setbacks[0].loss_next_year;
  };
  expect(await lossBy('2023-02-14')).toMatchObject({ hits: 0, count: 0, delisted: 0 });
  expect(await lossBy('2023-02-15')).toMatchObject({ hits: 1, count: 2 });
});
