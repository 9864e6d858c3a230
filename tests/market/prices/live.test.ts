import { describe, expect, it } from 'vitest';
import { END, steady } from '../../support/synthetic-market.ts';
import { editBars, liveMarket } from './live-market.ts';

const [EVE, DAY, NEXT, LATER] = ['2024-06-10', '2024-06-11', '2024-06-12', '2024-06-17'];
/** The share count in a synthetic company's filings. */
const SHARES = 1e9;
const TRUE_PRICE = steady();

function expectUnharmed(json, date) {
  expect(json).toMatchObject({ grade: 'A+', provisional: false });
  expect(json.metrics.max_drawdown).toBeLessThan(0.02);
  expect(json.price.value).toBeCloseTo(TRUE_PRICE(date), 2);
}

describe('a London share whose closes mix pence with pounds', () => {
  async function london(isWrong, factor = 0.01) {
    const edits = {
      chart(chart) {
        if (chart.meta.symbol !== 'GOOD.L') return;
        editBars(chart, (date) => 100 * (isWrong(date) ? factor : 1));
        Object.assign(chart.meta, { currency: 'GBp', regularMarketPrice: chart.meta.regularMarketPrice * 100 });
      },
      quote(quote) {
        if (quote.symbol !== 'GOOD.L') return;
        Object.assign(quote, { currency: 'GBp', sharesOutstanding: SHARES });
        quote.marketCap = quote.regularMarketPrice * SHARES;
        for (const field of ['regularMarketPrice', 'fiftyDayAverage', 'twoHundredDayAverage']) quote[field] *= 100;
      },
    };
    const stocks = { 'GOOD.L': { region: 'EU', currency: 'GBP', price: TRUE_PRICE } };
    return liveMarket({ stocks }, { today: EVE, edits });
  }

  it.each([
    ['a hundredth for one day', (date) => date === DAY, 0.01],
    ['a hundredth from one day on', (date) => date >= DAY, 0.01],
    ['100 times too high from one day on', (date) => date >= DAY, 100],
    ['a hundredth until last winter', (date) => date < '2024-01-15', 0.01],
  ])('keeps its grade and sends no alert when they are %s', async (_, isWrong, factor) => {
    const { say, alertsBy } = await london(isWrong, factor);
    await say('/watch add GOOD.L');
    for (const date of [DAY, NEXT, LATER]) {
      expect(await alertsBy(date)).toEqual([]);
      expectUnharmed((await say('/score GOOD.L')).json, date);
    }
  });
});

describe("a split that is left out of Yahoo's adjusted closes", () => {
  function splitting(ratio, evidence) {
    const hasSplit = (seconds) => seconds * 1000 >= Date.parse(DAY);
    const edits = {
      chart(chart, query) {
        if (chart.meta.symbol !== 'GOOD') return;
        editBars(
          chart,
          (date) => (date < DAY ? ratio : 1),
          (date) => (date < DAY ? 1e6 : 1e6 * ratio),
        );
        if (!hasSplit(chart.meta.regularMarketTime)) chart.meta.regularMarketPrice *= ratio;
        else if (evidence === 'its event' && query.get('events')?.includes('split')) {
          const date = Date.parse(`${DAY}T13:30Z`) / 1000;
          chart.events = { splits: { [date]: { date, numerator: ratio * 10, denominator: 10 } } };
        }
      },
      quote(quote) {
        if (quote.symbol !== 'GOOD') return;
        const isAfter = hasSplit(quote.regularMarketTime);
        if (!isAfter) quote.regularMarketPrice *= ratio;
        if (!isAfter || evidence !== 'the 200-day average') quote.twoHundredDayAverage *= ratio;
        quote.sharesOutstanding = isAfter && evidence === 'the share count' ? SHARES * ratio : SHARES;
        quote.marketCap = quote.regularMarketPrice * quote.sharesOutstanding;
      },
    };
    return liveMarket({ stocks: { GOOD: { price: TRUE_PRICE } } }, { today: EVE, edits });
  }

  it.each([
    [4, 'its event'],
    [4, 'the share count'],
    [4, 'the 200-day average'],
    [1.5, 'its event'],
    [2, 'the share count'],
    [0.1, 'its event'],
    [0.1, 'the share count'],
  ])('is repaired, with no alert, at %s new shares for one when %s shows it', async (ratio, evidence) => {
    const { say, alertsBy } = await splitting(ratio, evidence);
    await say('/watch add GOOD');
    for (const date of [DAY, LATER]) {
      expect(await alertsBy(date)).toEqual([]);
      expectUnharmed((await say('/score GOOD')).json, date);
    }
  });

  it.each([4, 2, 0.1])(
    'gives a provisional grade and no lost A+ at %s for one when nothing shows it',
    async (ratio) => {
      const { say, alertsBy } = await splitting(ratio, 'nothing');
      await say('/watch add GOOD');
      for (const date of [DAY, NEXT, LATER]) {
        expect(await alertsBy(date)).not.toContain('a_plus_lost');
        const { json, text } = await say('/score GOOD');
        expect(json.provisional).toBe(true);
        expect(text).toMatch(
          /nothing confirms its (fall|rise) of \d+% on 2024-06-11, which may be an unadjusted split/,
        );
      }
    },
  );
});

it.each([
  [70, 'on heavy trading', 2e7],
  [70, 'with no volume reported', null],
  [75, 'on heavy trading', 2e7],
  [50, 'on heavy trading', 1e7],
])('alerts on the day of a real fall of %s%% %s', async (percent, _, volume) => {
  const price = (date) => TRUE_PRICE(date) * (date < DAY ? 1 : 1 - percent / 100);
  const edits = {
    chart: (chart) =>
      editBars(
        chart,
        () => 1,
        (date) => (date < DAY ? 1e6 : volume),
      ),
    quote: (quote) => Object.assign(quote, { sharesOutstanding: SHARES, marketCap: quote.regularMarketPrice * SHARES }),
  };
  const { say, alertsBy } = await liveMarket({ stocks: { SINK: { price } } }, { today: EVE, edits });
  await say('/watch add SINK');
  expect(await alertsBy(DAY)).toEqual(['a_plus_lost']);
  const { json } = await say('/score SINK');
  expect(json.provisional).toBe(false);
  expect(json.metrics.max_drawdown).toBeCloseTo(percent / 100, 1);
});

it('gives the grade of a past date none of the evidence that came later', async () => {
  const edits = {
    chart: (chart) => chart.meta.symbol === 'GOOD' && editBars(chart, (date) => (date < DAY ? 4 : 1)),
    quote: (quote) => Object.assign(quote, { marketCap: quote.regularMarketPrice * 4 * SHARES }),
  };
  const { say } = await liveMarket({ stocks: { GOOD: { price: TRUE_PRICE } } }, { edits });
  expectUnharmed((await say('/score GOOD')).json, END);
  expect((await say(`/score GOOD as_of=${NEXT}`)).text).toContain('nothing confirms its fall of 75%');
});
