import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fromDay, toDay } from '../../../src/lib/dates.ts';
import { Urgency } from '../../../src/market/http/urgency.ts';
import { lastCompletedDay } from '../../../src/market/sessions.ts';
import { openVendor, pointsOf } from '../../support/vendors.ts';

const [HOUR, DAY] = [3_600_000, 86_400_000];
const MONDAY = toDay('2026-03-02');
const isWeekday = (day) => (day + 3) % 7 < 5;

/** A made-up share with six years of closes, served as Yahoo does: adjusted for the splits and dividends so far. */
async function open() {
  const share = { events: [], blank: new Set(), holidays: new Set(), ticks: new Map(), last: MONDAY, unknown: false };
  const adjusted = (day, kinds) =>
    share.events
      .filter((event) => event.day > day && kinds.includes(event.kind))
      .reduce((price, { factor }) => price * factor, share.ticks.get(day) ?? 100 + (day % 7));
  const stamp = (day) => (day * DAY + 14.5 * HOUR) / 1000;
  const daysFrom = (first) =>
    Array.from({ length: share.last - first + 1 }, (_, i) => first + i).filter(
      (day) => day > MONDAY - 2200 && isWeekday(day) && !share.holidays.has(day),
    );
  const yahoo = await openVendor('yahoo', fromDay(MONDAY), ({ searchParams }) => {
    if (share.unknown) return { status: 404, body: { chart: { result: null, error: { code: 'Not Found' } } } };
    const days = daysFrom(Math.floor(Number(searchParams.get('period1')) / 86_400));
    const column = (...kinds) => days.map((day) => (share.blank.has(day) ? null : adjusted(day, kinds)));
    const splits = share.events
      .filter(({ kind, day }) => kind === 'split' && days.includes(day))
      .map(({ day, factor }) => [stamp(day), { date: stamp(day), numerator: 1, denominator: factor }]);
    const meta = { symbol: 'TEST', instrumentType: 'EQUITY', currency: 'USD', dataGranularity: '1d' };
    const result = {
      meta: { ...meta, regularMarketPrice: 100, regularMarketTime: stamp(days.at(-1)) },
      timestamp: days.map(stamp),
      events: { splits: Object.fromEntries(splits) },
      indicators: {
        quote: [{ close: column('split'), volume: days }],
        adjclose: [{ adjclose: column('split', 'dividend') }],
      },
    };
    return { body: { chart: { result: [result] } } };
  });
  const { vendor, policy, clock, requests } = yahoo;
  const watching = () => ({
    background: true,
    urgency: new Urgency('watch'),
    closedBy: lastCompletedDay('stock', clock.time),
  });
  return {
    ...yahoo,
    share,
    read: (span = 'recent', options = watching()) => vendor.history('TEST', span, policy(options)),
    pass(days) {
      clock.time += days * DAY;
      share.last += days;
    },
    /** What Yahoo holds now for the last five years. */
    truth: () =>
      daysFrom(share.last - 5 * 366).map((day) => [
        fromDay(day),
        Number(adjusted(day, ['split', 'dividend']).toPrecision(8)),
      ]),
    asked: () =>
      requests.map(({ url }) =>
        share.last - Number(url.searchParams.get('period1')) / 86_400 > 365 ? 'whole' : 'tail',
      ),
  };
}

describe('a cached history', () => {
  it('is fetched whole again if it was stored before payouts were asked for', async () => {
    const { store, clock, read, asked } = await open();
    const value = {
      closes: [
        [MONDAY - 3, MONDAY],
        [1, 1],
      ],
      currency: 'USD',
      splits: [],
      years: 5,
      wholeAt: clock.time,
    };
    await store.cache.set('yahoo:history-v3:TEST', { value }, DAY);
    expect((await read()).tradedCloses.days.length).toBeGreaterThan(1000);
    expect(asked()).toEqual(['whole']);
  });

  it('gains a day by a request for the last days, and then equals one that is fetched whole', async () => {
    const [kept, fresh] = [await open(), await open()];
    await kept.read();
    for (const each of [kept, fresh]) each.pass(1);
    expect(await kept.read()).toEqual(await fresh.read());
    expect([kept.asked(), fresh.asked()]).toEqual([['whole', 'tail'], ['whole']]);
  });

  it.each([
    ['split', 0.25],
    ['dividend', 0.9999],
  ])('is fetched whole after a %s, and only once', async (kind, factor) => {
    const { read, pass, share, asked, truth } = await open();
    await read();
    pass(1);
    share.events.push({ kind, day: share.last, factor });
    // A split leaves the share at its new price.
    for (const day of [0, 1]) share.ticks.set(share.last + day, 100 * factor);
    expect(pointsOf((await read()).closes)).toEqual(truth());
    pass(1);
    await read();
    expect(asked()).toEqual(['whole', 'tail', 'whole', 'tail']);
  });

  it('equals the whole history after any run of pauses, splits, dividends and moving closes', async () => {
    const step = fc.record({
      days: fc.oneof(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 40 })),
      event: fc.constantFrom(undefined, undefined, { kind: 'split', factor: 0.8 }, { kind: 'dividend', factor: 0.998 }),
      moving: fc.boolean(),
    });
    let appended = 0;
    const property = fc.asyncProperty(fc.array(step, { minLength: 3, maxLength: 6 }), async (steps) => {
      const { read, pass, share, truth, asked } = await open();
      await read();
      for (const { days, event, moving } of steps) {
        pass(days);
        share.ticks.clear();
        if (event) share.events.push({ ...event, day: share.last });
        if (moving) share.ticks.set(share.last, 111);
        expect(pointsOf((await read('recent', {})).closes)).toEqual(truth());
        if (asked().at(-1) === 'tail') appended++;
      }
    });
    await fc.assert(property, { seed: 13, numRuns: 15 });
    expect(appended).toBeGreaterThan(10);
  });

  it('takes up the correction of an old bad tick at the next close', async () => {
    const { read, pass, share, truth } = await open();
    share.ticks.set(MONDAY - 70, 1);
    await read();
    share.ticks.clear();
    pass(1);
    expect(pointsOf((await read()).closes)).toEqual(truth());
  });

  it('serves both spans once it is long, also when both are asked for at once', async () => {
    const { read, pass, asked, truth } = await open();
    const [, long] = await Promise.all([read('recent'), read('long')]);
    expect(long.closes.days[0]).toBeLessThan(MONDAY - 2190);
    pass(1);
    expect(pointsOf((await read('recent')).closes)).toEqual(truth());
    await read('long');
    expect(asked()).toEqual(['whole', 'whole', 'tail']);
  });
});

describe('a last close that is missing', () => {
  it('is fetched again at each check while it is null, and no more once it has come', async () => {
    const { read, share, clock, requests } = await open();
    const check = async () => {
      clock.time += HOUR;
      return (await read()).closes.days.at(-1);
    };
    share.blank.add(MONDAY);
    for (let hour = 0; hour < 12; hour++) expect(await check()).toBe(MONDAY - 3);
    share.blank.clear();
    expect([await check(), await check(), requests.length]).toEqual([MONDAY, MONDAY, 13]);
  });

  it.each([
    ['a watch', undefined, 11],
    ['the idle refresh', { background: true, idle: true }, 1],
  ])('costs %s few requests over a weekend that begins with a holiday', async (_, options, expected) => {
    const { read, pass, share, clock, requests } = await open();
    pass(4);
    share.holidays.add(share.last);
    for (let hour = 0; hour < 70; hour++, clock.time += HOUR) await read('recent', options);
    // A watch asks 1 to 8 hours after the close, and then after 16, 32 and 64.
    expect(requests).toHaveLength(expected);
  });
});

describe('the idle refresh', () => {
  const idle = { background: true, idle: true };

  it('leaves a symbol without prices alone for days, which a user does not', async () => {
    const { read, pass, share, requests } = await open();
    share.unknown = true;
    await read('recent', idle);
    pass(2);
    expect([await read('recent', idle), requests.length]).toEqual([undefined, 1]);
    share.unknown = false;
    expect(await read('recent', {})).toBeDefined();
  });

  it('asks at the next close for prices that vanished for a day', async () => {
    const { read, pass, share, truth } = await open();
    await read('recent', idle);
    pass(1);
    share.unknown = true;
    expect(await read('recent', idle)).toBeUndefined();
    pass(1);
    share.unknown = false;
    expect(pointsOf((await read('recent', idle)).closes)).toEqual(truth());
  });
});
