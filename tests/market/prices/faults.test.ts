import { describe, expect, it } from 'vitest';
import { checkWatches } from '../../../src/features/alerts/monitor.ts';
import { toDay } from '../../../src/lib/dates.ts';
import { valueAt } from '../../../src/scoring/series.ts';
import { testApp } from '../../support/chat.ts';
import { filesEnv } from '../../support/context.ts';
import { END, steady, syntheticMarket } from '../../support/synthetic-market.ts';
import { editBars, liveMarket } from './live-market.ts';

const [EVE, DAY, NEXT, LATER] = ['2024-06-10', '2024-06-11', '2024-06-12', '2024-06-20'];
const TRUE_PRICE = steady();
const stepped =
  (factor, on = DAY, path = TRUE_PRICE) =>
  (date) =>
    path(date) * (date < on ? 1 : factor);
const dateOf = (seconds) => new Date(seconds * 1000).toISOString().slice(0, 10);

/** Reports a dividend, if the request asks for them, and takes `booked` of the price out of the earlier adjusted closes. */
function payOut(chart, query, date, amount, booked) {
  const seconds = Date.parse(`${date}T13:30Z`) / 1000;
  if (dateOf(chart.meta.regularMarketTime) < date) return;
  if (query.get('events')?.split(',').includes('div'))
    chart.events = { dividends: { [seconds]: { amount, date: seconds } } };
  const adjclose = chart.indicators.quote[0].close.map(
    (close, i) => close * (dateOf(chart.timestamp[i]) < date ? 1 - booked : 1),
  );
  chart.indicators.adjclose = [{ adjclose }];
}

describe('a payout', () => {
  it.each([
    ['is missing from', 0],
    ['is doubled in', 0.5],
  ])('of a quarter of the price that %s the adjusted closes changes no grade', async (_, booked) => {
    const amount = 0.25 * TRUE_PRICE(EVE);
    const chart = (each, query) => each.meta.symbol === 'GOOD' && payOut(each, query, DAY, amount, booked);
    const live = await liveMarket({ stocks: { GOOD: { price: stepped(0.75) } } }, { today: EVE, edits: { chart } });
    await live.say('/watch add GOOD');
    for (const date of [DAY, LATER]) expect(await live.alertsBy(date)).toEqual([]);
    const { json } = await live.say('/score GOOD');
    expect(json).toMatchObject({ grade: 'A+', provisional: false });
    expect(json.metrics.return_12m).toBeCloseTo(0.15, 1);

    const asset = { id: 'stock:GOOD', type: 'stock', symbol: 'GOOD', name: 'Good' };
    const { tradedCloses, payouts } = await live.services.market.prices(asset, {});
    expect(valueAt(tradedCloses, toDay(EVE))).toBeCloseTo(TRUE_PRICE(EVE), 2);
    expect(payouts).toEqual([{ day: toDay(DAY), amount: expect.closeTo(amount, 2) }]);
  });

  it.each([
    ['is repaired where the price is in pence', 'GBp', false],
    ['makes the grade provisional where no unit explains it', 'USD', true],
  ])('that the traded price does not show %s', async (_, currency, provisional) => {
    const chart = (each, query) => {
      if (each.meta.symbol !== 'SLOW') return;
      each.meta.currency = currency;
      payOut(each, query, '2024-02-01', 0.25 * steady(-0.196)('2024-01-31'), 0.25);
    };
    const { say } = await liveMarket({ stocks: { SLOW: { price: steady(-0.196) } } }, { edits: { chart } });
    const { json } = await say('/score SLOW');
    expect(json.provisional).toBe(provisional);
    expect(json.metrics.return_12m).toBeCloseTo(-0.196, 1);
  });
});

it.each([0, 1e6])(
  'gives no firm grade on bars that repeat one close at a volume of %s while the quote falls',
  async (volume) => {
    const STOP = '2024-05-10';
    const price = stepped(0.65, '2024-06-03');
    const chart = (each) =>
      each.meta.symbol === 'GOOD' &&
      editBars(
        each,
        (date) => (date > STOP ? price(STOP) / price(date) : 1),
        (date) => (date > STOP ? volume : 1e6),
      );
    const { say } = await liveMarket({ stocks: { GOOD: { price } } }, { edits: { chart } });
    const { json, text } = await say('/score GOOD');
    expect(json.provisional).toBe(true);
    expect(text).toMatch(/its quote is 3\d% below the last close/);
  },
);

describe('a held fund whose last price comes in another currency', () => {
  it.each([
    [185, 'and so does its quote', 'ETF'],
    [185, 'while its quote is right', 'ETF'],
    [1.64, 'and so does its quote', 'ETF'],
    [11.3, 'and so does its quote', 'ETF'],
    [185, 'and so does its quote', 'MUTUALFUND'],
  ])('is not valued at %s times its worth %s (%s)', async (factor, which, type) => {
    const inQuote = which.startsWith('and') ? factor : 1;
    const edits = {
      chart(chart) {
        if (chart.meta.symbol !== 'EURO') return;
        editBars(chart, (date) => (date === END ? factor : 1));
        chart.meta.regularMarketPrice *= inQuote;
        chart.meta.instrumentType = type;
      },
      quote: (quote) =>
        quote.symbol === 'EURO' &&
        Object.assign(quote, { quoteType: type, regularMarketPrice: quote.regularMarketPrice * inQuote }),
    };
    const { say } = await liveMarket({ stocks: { GOOD: { price: TRUE_PRICE } }, funds: { EURO: {} } }, { edits });
    await say('/portfolio add GOOD 10');
    await say('/portfolio add EURO 10');
    const { json, text } = await say('/portfolio');
    expect(json).toMatchObject({ total_value: expect.closeTo(10 * TRUE_PRICE(END), 1), unvalued_holdings: 1 });
    expect(text).toContain('its price is in doubt, so it is not valued');
  });
});

describe('a coin', () => {
  it.each([1 / 1000, 1 / 24, 1 / 10, 1000])(
    'sends no alert when its price is multiplied by %s at the same market value',
    async (factor) => {
      const coins = { BTC: { price: stepped(factor), market_cap: (date) => 2e9 * TRUE_PRICE(date) } };
      const { say, alertsBy } = await liveMarket({ coins }, { today: EVE });
      await say('/watch add BTC');
      for (const date of [DAY, NEXT, LATER]) expect(await alertsBy(date)).toEqual([]);
      expect((await say('/score BTC')).json).toMatchObject({ grade: 'A+', provisional: false });
      const folder = await testApp(filesEnv(syntheticMarket({ coins })));
      expect((await folder.say('/score BTC')).json).toMatchObject({ grade: 'A+', provisional: false });
    },
  );

  it.each([0.5, 0.1])('alerts when its price and its market value are both multiplied by %s', async (factor) => {
    const price = stepped(factor);
    const coins = { BTC: { price, market_cap: (date) => 2e9 * price(date) } };
    const { say, alertsBy } = await liveMarket({ coins }, { today: EVE });
    await say('/watch add BTC');
    await alertsBy(DAY);
    expect(await alertsBy(NEXT)).toEqual(['a_plus_lost']);
  });
});

describe('a stock that jumps 38%', () => {
  const [BEFORE, BID] = ['2024-04-19', '2024-04-22'];
  const falling = steady(-0.1);
  const pinned = (date) => (date < BID ? falling(date) : 1.38 * falling(BEFORE));
  const open = (price, options) => testApp(filesEnv(syntheticMarket({ stocks: { DEAL: { price } } })), options);
  const cautionsAt = async (price) =>
    (await (await open(price)).say('/score DEAL')).json.cautions.map(({ kind }) => kind);

  it('has a caution if it then stands still, and none if it trades on', async () => {
    expect(await cautionsAt(pinned)).toContain('pinned');
    expect(await cautionsAt(stepped(1.38, BID, falling))).not.toContain('pinned');
  });

  it.each([
    ['at once', [BID, '2024-04-23', '2024-04-24', '2024-04-25', '2024-04-26'], 'If a takeover bid has pinned it'],
    ['two months later', [END], 'The price looks pinned'],
  ])('is not said %s to have gained A+ without a warning', async (_, dates, warning) => {
    const { say, services } = await open(pinned, { asOf: BEFORE });
    await say('/watch add DEAL');
    for (const asOf of dates) await checkWatches(services, { asOf });
    const [{ notice }] = await services.store.outbox.all('terminal');
    expect(JSON.parse(notice).alerts).toMatchObject([{ kind: 'a_plus_gained' }]);
    expect(notice).toContain(warning);
  });
});

describe('a stock with no close for nine days', () => {
  const [LAST, BACK] = ['2024-06-07', '2024-06-19'];
  const DATES = ['2024-06-13', '2024-06-14', '2024-06-17', '2024-06-18'];
  const stopped = (until) => (date) => (date > LAST && date < until ? undefined : TRUE_PRICE(date));

  async function watched(symbol, indexPrice, until = BACK) {
    const stocks = { [symbol]: { region: 'other', price: stopped(until) }, INDEX: { price: indexPrice } };
    const live = await liveMarket({ stocks }, { today: LAST });
    const { byTicker } = live.market.world;
    byTicker.set('^N225', { ...byTicker.get('INDEX'), ticker: '^N225' });
    await live.say(`/watch add ${symbol}`);
    for (const date of DATES) await live.alertsBy(date);
    return live;
  }

  it('is not told of while its whole exchange is shut', async () => {
    const { say, alertsBy } = await watched('7203.T', stopped(BACK));
    expect((await say('/score 7203.T')).text).toContain('its exchange seems to be on holiday');
    expect(await alertsBy(BACK)).toEqual([]);
  });

  it.each([
    ['its exchange trades on', '7203.T', TRUE_PRICE, BACK, '2024-06-18'],
    ['its exchange never shuts for so long', 'HALT', stopped(BACK), BACK, '2024-06-18'],
    ['it outlasts any holiday', '7203.T', stopped('2025'), '2025', '2024-06-24'],
  ])('is told of when %s', async (_, symbol, indexPrice, until, date) => {
    expect(await (await watched(symbol, indexPrice, until)).alertsBy(date)).toEqual(['no_firm_grade']);
  });

  it('is told of when the vendor is down', async () => {
    const { say, market, alertsBy } = await liveMarket({ stocks: { '7203.T': { region: 'other' } } }, { today: LAST });
    await say('/watch add 7203.T');
    market.spoil = (vendor) => (vendor === 'yahoo' ? { status: 503, body: '' } : undefined);
    expect(await alertsBy('2024-06-17')).toEqual(['no_firm_grade']);
  });
});
