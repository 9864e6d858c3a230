import { describe, expect, it, vi } from 'vitest';
import { noticeCard } from '../../../src/features/alerts/notice-card.ts';
import { movesTrigger } from '../../../src/features/alerts/triggers/moves.ts';
import { fromDay, toDay } from '../../../src/lib/dates.ts';
import { bigMoves } from '../../../src/market/big-moves.ts';
import { seriesOf } from '../../../src/scoring/series.ts';
import { plainText } from '../../support/chat.ts';
import { steady } from '../../support/synthetic-market.ts';
import { liveWatching, refusing } from './live-watching.ts';
import { hear, turnOn } from './triggered.ts';
import { member, watching } from './watching.ts';

describe('A big move', () => {
  const START = toDay('2024-01-01');
  const LAST = START + 61;
  /** Sixty log returns of exactly `usual`, and then `change`. */
  function find(usual, change, more = {}, lastDay = LAST) {
    const calm = Array.from({ length: 61 }, (_, i) => [START + i, 100 * Math.exp((i % 2) * usual)]);
    const closes = seriesOf([...calm, [lastDay, 100 * (1 + change)]]);
    return bigMoves({ closes, currency: 'USD', ...more }, fromDay(START), fromDay(lastDay), false);
  }

  it.each([
    [0.005, -0.03, 1],
    [0.005, 0.03, 1],
    [0.005, 0.0299, 0],
    [0.02, 0.061, 0],
    [0.02, 0.062, 1],
    [0.02, -0.059, 1],
  ])('needs 3% and three usual days: after days of %f, a change of %f makes %i', (usual, change, found) => {
    expect(find(usual, change)).toHaveLength(found);
  });

  it('is never a split, a price in doubt or a step over missing closes', () => {
    expect(find(0.005, -0.09, { splits: [{ day: LAST, ratio: 1.1 }] })).toEqual([]);
    expect(find(0.005, -0.5, { doubts: [{ kind: 'move', day: LAST, ratio: 0.5 }] })).toEqual([]);
    expect(find(0.005, -0.2, { doubts: [{ kind: 'quote', day: LAST + 1, ratio: 2 }] })).toEqual([]);
    expect(find(0.005, -0.2, {}, LAST + 9)).toEqual([]);
  });
});

describe('Big moves of a watchlist', () => {
  const DAY = '2024-03-05';
  const step =
    (change, path = steady()) =>
    (date) =>
      path(date) * (date >= DAY ? 1 + change : 1);
  const stocks = { CALM: {}, DROP: { price: step(-0.2) }, JUMP: { price: step(0.1) }, HALF: { price: step(-0.5) } };

  async function open(macro = {}) {
    const app = await watching({ stocks, macro });
    await app.say('/watch add CALM DROP JUMP HALF');
    await turnOn(app.services, 'moves');
    const on = (asOf, channel) => {
      app.clock.now = Date.parse(`${asOf}T23:00Z`);
      return hear(app.services, movesTrigger, { asOf }, channel);
    };
    return { ...app, on };
  }

  it('are one message on their day, largest first, with no unadjusted split', async () => {
    const app = await open();
    expect(await app.on('2024-03-04')).toEqual([]);
    const [notice, ...others] = await app.on(DAY);
    expect(others).toEqual([]);
    expect(notice.alerts.map(({ asset, date }) => `${asset.symbol} ${date}`)).toEqual([`DROP ${DAY}`, `JUMP ${DAY}`]);
    expect(plainText(noticeCard(notice))).not.toContain('whole market');
    expect([...(await app.on(DAY)), ...(await app.on('2024-03-06'))]).toEqual([]);
  });

  it('say once that the whole market moved, and are told late after a missed check', async () => {
    const app = await open({ sp500: step(-0.04, () => 5000) });
    const [notice] = await app.on('2024-03-07');
    expect(plainText(noticeCard(notice)).match(/The whole market moved.*/g)).toEqual([
      `The whole market moved on ${DAY}: the S&P 500 fell 4.0%.`,
    ]);
  });

  it('read an asset once for all channels, and are not told to one that came later', async () => {
    const app = await open();
    const [early, late, switched] = ['1', '2', '3'].map((channel) => member({ channel }));
    for (const scope of [early, switched]) await app.say('/watch add DROP', scope);
    for (const scope of [early, late]) await turnOn(app.services, 'moves', scope);
    app.clock.now = Date.parse('2024-03-06T10:00Z');
    await app.say(`/watch add DROP as_of=${DAY}`, late);
    await app.services.store.subscriptions.remove({ channel: switched.channel, kind: 'moves', id: '' });
    await turnOn(app.services, 'moves', switched);
    const prices = vi.spyOn(app.services.market, 'prices');

    expect(await app.on('2024-03-06', early.channel)).toHaveLength(1);
    expect(prices.mock.calls.filter(([{ symbol }]) => symbol === 'DROP')).toHaveLength(1);
    expect([...(await app.notices(late)), ...(await app.notices(switched))]).toEqual([]);
  });

  it('wait out an outage of the live vendors', async () => {
    const live = await liveWatching({ stocks: { DROP: stocks.DROP } });
    await live.say('/watch add DROP');
    await turnOn(live.services(), 'moves');
    live.market.today = DAY;
    live.market.spoil = refusing(503, (vendor) => vendor === 'yahoo');
    expect(await hear(live.services(), movesTrigger)).toEqual([]);
    live.market.spoil = undefined;
    live.market.today = '2024-03-06';
    await live.restart();
    expect(await hear(live.services(), movesTrigger)).toMatchObject([{ alerts: [{ kind: 'big_move', date: DAY }] }]);
  });
});
