import { expect, it } from 'vitest';
import { stack } from '../../../src/core/charts/svg.ts';
import { compareChart } from '../../../src/features/compare/card.ts';
import { scoreChart } from '../../../src/features/score/chart.ts';
import { chartOf } from '../../../src/surfaces/chat/pictures.ts';
import { testApp } from '../../support/chat.ts';
import { filesEnv } from '../../support/context.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';

const linesIn = ({ panels }) =>
  [...stack(panels).matchAll(/<polyline points="([^"]+)"/g)].map(([, points]) => points.split(' '));

it('draws a year of prices with their average, and nothing after the date graded', async () => {
  const { say, services } = await testApp(filesEnv(syntheticMarket({ stocks: { GOOD: {} } })));
  const chart = await scoreChart((await say('/score GOOD as_of=2023-06-30')).result, services.market);
  // The weekdays from 2022-06-30 to 2023-06-30.
  expect(linesIn(chart).map((points) => points.length)).toEqual([262, 262]);
  expect(stack(chart.panels)).not.toContain('>2024<');
});

it('starts every compared asset from the same point', async () => {
  const { say, services } = await testApp(filesEnv(syntheticMarket({ stocks: { A: {}, B: { price: 7 } } })));
  const [a, b] = linesIn(await compareChart((await say('/compare A B')).result, services.market));
  expect(a[0]).toBe(b[0]);
  expect(a.at(-1)).not.toBe(b.at(-1));
});

it('draws built-in figures with no prices, and says what they are', async () => {
  const { say, services } = await testApp();
  const chart = await scoreChart((await say('/score AAPL')).result, services.market);
  expect(linesIn(chart)).toEqual([]);
  expect(stack(chart.panels)).toContain('not live');
});

it('keeps markup in a symbol as text, and copes with a price that never moves', async () => {
  const { say, services } = await testApp(filesEnv(syntheticMarket({ stocks: { 'A<B>&C': { price: 5 } } })));
  const { result, answers } = await say('/score A<B>&C');
  expect(stack((await scoreChart(result, services.market)).panels)).not.toMatch(/NaN|<B>/);
  expect((await chartOf(answers.at(-1), services)).png.readUInt32BE(16)).toBe(720);
});
