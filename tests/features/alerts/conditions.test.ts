import { describe, expect, it, onTestFinished } from 'vitest';
import { contextOf, perform } from '../../../src/core/perform.ts';
import { TERMINAL } from '../../../src/core/scope.ts';
import { checkTriggers } from '../../../src/features/alerts/check.ts';
import { alertsAdd } from '../../../src/features/alerts/conditions/add.ts';
import { noticeJson } from '../../../src/features/alerts/json.ts';
import { LIMITS } from '../../../src/lib/limits.ts';
import { fakeMarket, patientFetch } from '../../fakes/market/market.ts';
import { testApp } from '../../support/chat.ts';
import { filesEnv } from '../../support/context.ts';
import { scratchFile } from '../../support/database.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';

/** 100 until June 2024, and then each given price from its day of that month on. */
const june = (prices) => (date) =>
  Object.entries(prices).findLast(([day]) => date >= `2024-06-${day.padStart(2, '0')}`)?.[1] ??
  100 + (Number(date.slice(-1)) % 2) * (date < '2024-05-25' ? 0.5 : 0);

const start = '2022-06-01';

/** Runs every job once, and takes what the terminal was told. */
async function told(services, options = {}) {
  for (const job of ['prices', 'monitor', 'feeds']) await checkTriggers(services, job, options);
  const queued = await services.store.outbox.all('terminal');
  for (const { id } of queued) await services.store.outbox.remove(id);
  return queued.flatMap(({ notice }) => noticeJson(JSON.parse(notice)));
}

describe('on closes', () => {
  const folder = () =>
    syntheticMarket({
      start,
      stocks: {
        DIP: { price: june({ 5: 94, 6: 95.5, 7: 94, 10: 99, 11: 93 }) },
        FLAT: { price: june({}) },
        COIN: { price: june({ 12: 92 }) },
      },
      coins: { BTC: { price: june({ 5: 94, 6: 88, 7: 87 }) } },
    });

  async function open(env = filesEnv(folder())) {
    const clock = { now: Date.parse('2024-06-29T12:00Z') };
    const app = await testApp(env, { now: () => clock.now });
    const add = async (subject, where, more = {}) => {
      const context = await contextOf(app.services, TERMINAL, { asOf: '2024-06-03' });
      return (await perform(alertsAdd, { subject, where, ...more }, context)).result;
    };
    async function replay(days = [4, 5, 6, 7, 10, 11, 12, 12]) {
      const all = [];
      for (const day of days)
        all.push(...(await told(app.services, { asOf: `2024-06-${String(day).padStart(2, '0')}` })));
      return all.map(({ date, headline }) => `${Number(date.slice(-2))}: ${headline}`);
    }
    return { ...app, add, replay, stored: () => app.services.store.subscriptions.inChannel('terminal') };
  }

  it.each([
    ['DIP', 'price<95', {}, ['5: DIP met price<95']],
    // The rise to 95.50 is no real retreat, and the one to 99 is.
    ['DIP', 'price<95', { repeat: true }, ['5: DIP met price<95', '11: DIP met price<95']],
    ['DIP', 'price=95', {}, ['5: DIP met price<=95']],
    ['DIP', 'price<93.5 and change<-5%', {}, ['11: DIP met price<93.5 and change<-5%']],
    ['DIP', 'price>98', { anyway: true, repeat: true }, ['10: DIP met price>98']],
    ['BTC', 'change<-5%', { repeat: true }, ['5: BTC met change<-5%', '6: BTC met change<-5%']],
    ['COIN', 'from_high<-7%', {}, ['12: COIN met from_high<-7%']],
    ['stocks', 'price<95', {}, ['5: DIP now matches price<95', '12: COIN now matches price<95']],
  ])('tells %s %s %o once for each crossing', async (subject, where, more, expected) => {
    const { add, replay } = await open();
    await add(subject, where, more);
    expect(await replay()).toEqual(expected);
  });

  it('tells of each asset of a watchlist once, and passes over those that lack the field', async () => {
    const { add, replay, say } = await open();
    await say('/watch add DIP FLAT COIN BTC');
    await add('watchlist', 'change<-5%');
    await add('watchlist', 'revenue>1bn price<92.5');
    expect(await replay()).toEqual([
      expect.stringMatching(/^5: (BTC|DIP) met change/),
      expect.stringMatching(/^5: (BTC|DIP) met change/),
      '12: COIN met change<-5%',
      '12: COIN met revenue>1bn and price<92.5',
    ]);
  });

  it.each([
    ['FLAT price<200', /price<200 is already true: FLAT has price \$100.*anyway=true/],
    ['FLAT price>2500', /very far off.*anyway=true/],
    ['FLAT price<0', /very far off/],
    ['FLAT change<-90%', /very far off/],
    ['FLAT from_high>20%', /very far off/],
    ['FLAT', /Give "FLAT" a condition/],
    ['FLAT prise<20', /price/],
    ['FLAT price<90 or price>110', /"or" is not taken/],
    ['BTC pe<20', /pe/],
    ['NOPE price<20', /No asset found/],
    ['watchlist price<20', /watches nothing/],
    ['price<20', /needs its subject/],
  ])('stores nothing for %s', async (text, message) => {
    const { say, stored } = await open();
    expect((await say(`/alerts add ${text}`)).error).toMatch(message);
    expect(await stored()).toEqual([]);
  });

  it('reads a bare level as a price, renews the same alert, and stops at the limit', async () => {
    const { say, stored, services } = await open();
    expect((await say('/alerts add FLAT under 90')).json).toMatchObject({ subject: 'FLAT', condition: 'price<90' });
    expect((await say('/alerts add flat price < 90 repeat=true')).json).toMatchObject({ expires_on: '2025-06-29' });
    const [row, ...others] = await stored();
    expect(others).toEqual([]);
    const copy = Object.fromEntries(['channel', 'kind', 'added_by', 'spec', 'state'].map((name) => [name, row[name]]));
    for (let i = 1; i < LIMITS.alertsPerChannel; i++) await services.store.subscriptions.put({ ...copy, id: `c${i}` });
    expect((await say('/alerts add FLAT price<80')).error).toMatch(/A channel can have at most 100 alerts/);
    expect((await say('/alerts add FLAT price<90')).error).toBeUndefined();
  });

  it('is not used up in a pause', async () => {
    const { add, replay, say } = await open();
    await add('DIP', 'price<95');
    await say('/alerts pause');
    expect(await replay([5])).toEqual([]);
    await say('/alerts resume');
    expect(await replay([7])).toEqual(['7: DIP met price<95']);
  });

  it('follows a split that shows only as a restated history', async () => {
    const database = { DISCOVERY_DATABASE_URL: scratchFile() };
    const before = await open({ ...filesEnv(folder()), ...database });
    await before.add('DIP', 'price<95');
    await before.add('DIP', 'price<95 revenue>1bn');
    const restated = syntheticMarket({ start, stocks: { DIP: { price: (date) => june({ 6: 94 })(date) / 10 } } });
    const { replay } = await open({ ...filesEnv(restated), ...database });
    expect(await replay([4, 5, 6])).toEqual([
      '4: DIP split 10 for 1, and its alert followed',
      '4: DIP split 10 for 1, and its alert followed',
      '6: DIP met price<9.5',
      '6: DIP met price<9.5 and revenue>1bn',
    ]);
  });
});

describe('on live quotes', () => {
  const folder = () =>
    syntheticMarket({ start, stocks: { ACME: { price: june({}) } }, coins: { BTC: { price: june({}) } } });

  /** It starts at 11:00 in New York on Friday 28 June. `vendor.quote` and `vendor.chart` change Yahoo's replies. */
  async function open(quote = {}) {
    const market = await fakeMarket(folder(), {});
    onTestFinished(market.close);
    const vendor = { now: Date.parse('2024-06-28T15:00Z'), quote, chart: (_) => {}, requests: [] };
    async function fetch(url, init) {
      const response = await patientFetch(url, init);
      const kind = /finance\/(quote\b|chart)/.exec(String(url))?.[1];
      if (!kind || !response.ok) return response;
      vendor.requests.push(kind);
      const body = await response.json();
      const time = { regularMarketTime: vendor.now / 1000 };
      if (kind === 'chart') vendor.chart(body.chart.result[0]);
      else
        for (const each of body.quoteResponse.result)
          Object.assign(each, time, { marketState: 'REGULAR' }, vendor.quote);
      return Response.json(body);
    }
    const app = await testApp(market.env, { now: () => vendor.now, fetch, pace: 0.001 });
    async function poll(changed = {}, minutes = 5) {
      vendor.now += minutes * 60_000;
      vendor.quote = { ...vendor.quote, ...changed };
      vendor.requests = [];
      return told(app.services);
    }
    const add = async (text) => expect((await app.say(`/alerts add ${text}`)).error).toBeUndefined();
    return { add, poll, vendor, cache: app.services.store.cache };
  }

  /** Changes the last close, and divides the earlier ones by `restated`. */
  const closing =
    (price, restated = 1) =>
    (chart) => {
      const { quote, adjclose } = chart.indicators;
      const close = quote[0].close.map((each, i, all) => (i === all.length - 1 ? price : each / restated));
      Object.assign(quote[0], { close, open: close, high: close, low: close });
      adjclose[0].adjclose = close;
      chart.meta.regularMarketPrice = price;
    };

  it('counts a touch between polls, but none from before the alert, and gives the time and the delay', async () => {
    const { add, poll, vendor } = await open({ regularMarketDayLow: 94 });
    await add('ACME price<95');
    expect(await poll()).toEqual([]);
    expect(vendor.requests).toEqual(['quote']);
    expect(await poll({ regularMarketDayLow: 93.5 })).toMatchObject([
      {
        kind: 'condition_met',
        headline: 'ACME touched price<95',
        price: 100,
        reasons: [
          "At the day's low: price $93.50",
          expect.stringContaining('$100.00 at 11:10 EDT on 2024-06-28, no delay'),
          expect.any(String),
        ],
      },
    ]);
    expect(await poll({ regularMarketDayLow: 93 })).toEqual([]);
  });

  it('counts nothing that a delayed quote shows from before the alert', async () => {
    const { add, poll, vendor } = await open({ exchangeDataDelayedBy: 15 });
    const made = vendor.now / 1000;
    vendor.quote.regularMarketTime = made - 900;
    await add('ACME price<95');
    expect(await poll({ regularMarketTime: made - 600, regularMarketPrice: 94, regularMarketDayLow: 94 })).toEqual([]);
    expect(await poll({ regularMarketTime: made + 60, regularMarketPrice: 97, regularMarketDayLow: 93 }, 11)).toEqual(
      [],
    );
    const [alert] = await poll({ regularMarketTime: made + 360, regularMarketPrice: 94.5 });
    expect(alert.reasons[0]).toContain('$94.50 at 11:06 EDT on 2024-06-28, delayed by 15 min');
  });

  it.each([
    ['a split that is not booked', { regularMarketPrice: 10 }],
    ['pounds for pence', { regularMarketPrice: 1, regularMarketPreviousClose: 1 }],
    ['another currency', { regularMarketPrice: 92, currency: 'EUR' }],
    ['a zero', { regularMarketPrice: 0 }],
    ['a bad print as the low', { regularMarketDayLow: 9 }],
    ['an old trade', { regularMarketPrice: 93, regularMarketTime: Date.parse('2024-06-27T15:00Z') / 1000 }],
    ['a wrong previous close', { regularMarketPreviousClose: 110 }],
  ])('fires nothing on %s, and still fires afterwards', async (_, glitch) => {
    const { add, poll, vendor } = await open();
    await add('ACME price<95');
    await add('ACME change<-5%');
    await poll();
    expect([...(await poll(glitch)), ...(await poll())]).toEqual([]);
    vendor.quote = {};
    expect(await poll({ regularMarketPrice: 94 })).toHaveLength(2);
  });

  it('fires on a crash that the history bears out', async () => {
    const { add, poll, vendor } = await open();
    await add('ACME change<-20%');
    vendor.chart = closing(78);
    expect(await poll({ regularMarketPrice: 78 })).toMatchObject([{ headline: 'ACME met change<-20%' }]);
  });

  it('moves a level after a booked split, once', async () => {
    const { add, poll, vendor } = await open({ regularMarketTime: Date.parse('2024-06-27T20:00Z') / 1000 });
    await add('ACME price<95');
    await poll();
    vendor.quote = {};
    vendor.chart = (chart) => {
      closing(25, 4)(chart);
      const date = chart.timestamp.at(-1);
      chart.events = { splits: { [date]: { date, numerator: 4, denominator: 1, splitRatio: '4:1' } } };
    };
    const split = {
      regularMarketPrice: 25,
      regularMarketPreviousClose: 25,
      regularMarketDayLow: 25,
      regularMarketDayHigh: 25,
    };
    expect(await poll(split)).toMatchObject([{ kind: 'alert_adjusted', reasons: ['price<95 is now price<23.75'] }]);
    expect(await poll()).toEqual([]);
    expect(await poll({ regularMarketPrice: 23.5 })).toMatchObject([{ headline: 'ACME met price<23.75' }]);
  });

  it('moves a level once where the closes are restated before the split is booked', async () => {
    const { add, poll, vendor, cache } = await open();
    await add('ACME price<95 revenue>1bn');
    const date = Date.parse('2024-06-28T14:30Z') / 1000;
    vendor.quote = { regularMarketPrice: 25, regularMarketPreviousClose: 25 };
    vendor.chart = (chart) => {
      closing(25, 4)(chart);
      chart.events = { splits: { [date]: { date, numerator: 4, denominator: 1, splitRatio: '4:1' } } };
    };
    await cache.forget('');
    expect([...(await poll()), ...(await poll({}, 12 * 60))]).toMatchObject([{ split_ratio: 4 }]);
  });

  it.each([
    ['ACME', 1],
    ['BTC', 6],
  ])('asks for %s %i times in six polls of a weekend', async (symbol, expected) => {
    const { add, poll, vendor } = await open();
    await add(`${symbol} price<95`);
    let requests = 0;
    for (const minutes of [24 * 60, 5, 5, 5, 5, 5]) {
      await poll(symbol === 'BTC' ? {} : { marketState: 'CLOSED' }, minutes);
      requests += vendor.requests.length;
    }
    expect(requests).toBe(expected);
  });
});
