import { describe, expect, it } from 'vitest';
import { readinessOf } from '../../../src/features/alerts/readiness.ts';
import { liveWatching, refusing } from '../../features/alerts/live-watching.ts';
import { AFTER } from '../../features/alerts/watching.ts';
import { slide } from '../../support/synthetic-market.ts';

const FALLING = { price: slide('2024-03-01', '2024-04-01', -0.35) };
const STOCKS = { stocks: { GOOD: {}, SINK: FALLING } };
const LOST = [`${AFTER} SINK a_plus_lost`];
/** So late that no cached copy from before is within its shelf life. */
const MUCH_LATER = '2024-06-28';

describe('a watched stock that falls 35%', () => {
  it.each([
    ['FRED answers 403', refusing(403, (vendor) => vendor === 'fred')],
    ['FRED answers 504', refusing(504, (vendor) => vendor === 'fred')],
    ['the SEC is down', refusing(503, (vendor) => vendor === 'sec')],
    ["Yahoo's crumb fails", refusing(429, (_vendor, { pathname }) => pathname.includes('getcrumb'))],
    ["Yahoo's profiles fail", refusing(500, (_vendor, { pathname }) => pathname.includes('quoteSummary'))],
  ])('is announced though %s, and nothing more is said when that ends', async (_name, spoil) => {
    const bot = await liveWatching(STOCKS);
    await bot.say('/watch add GOOD SINK');
    await bot.restart();
    bot.market.spoil = spoil;
    expect(await bot.heardOn(AFTER)).toEqual(LOST);
    await bot.services().store.db.deleteFrom('cache').execute();
    await bot.restart();
    expect(await bot.heardOn(MUCH_LATER)).toEqual([]);
    bot.market.spoil = undefined;
    await bot.restart();
    expect(await bot.heardOn(MUCH_LATER)).toEqual([]);
  });

  it('is announced though FRED has never answered', async () => {
    const bot = await liveWatching(STOCKS);
    bot.market.spoil = refusing(403, (vendor) => vendor === 'fred');
    await bot.say('/watch add GOOD SINK');
    expect(await bot.heardOn(AFTER)).toEqual(LOST);
  });

  it("is announced from Alpaca's prices while Yahoo blocks", async () => {
    const bot = await liveWatching(STOCKS, { vendors: 'all' });
    await bot.say('/watch add GOOD SINK');
    bot.market.spoil = refusing(429, (vendor) => vendor === 'yahoo');
    expect(await bot.heardOn('2024-03-28')).toEqual(['2024-03-28 SINK a_plus_lost']);
  });

  it('is announced late where no prices can be had, after a notice that names the vendor', async () => {
    const bot = await liveWatching({ stocks: { SINK: FALLING } });
    await bot.say('/watch add SINK');
    bot.market.spoil = refusing(429, (vendor) => vendor === 'yahoo');
    const [notice, ...more] = await bot.alertsOn('2024-03-04', '2024-03-08', '2024-03-11');
    expect([notice.line, more]).toEqual(['2024-03-08 SINK no_firm_grade', []]);
    expect(notice.reasons[0]).toMatch(/prices cannot be had. Yahoo Finance .*429/);
    expect((await bot.say('/alerts')).text).toMatch(/Alerts cannot fire: .*Yahoo Finance/);
    expect((await readinessOf(bot.services())).text).toMatch(
      /^Alerts cannot fire: the last check had no fresh prices .*Yahoo/,
    );

    bot.market.spoil = undefined;
    await bot.restart();
    expect(await bot.heardOn(AFTER)).toEqual(LOST);
    expect((await bot.say('/alerts')).text).toMatch('Alerts can fire for SINK.');
  });
});

it('tells nothing of a stock whose status depends on an indicator that is missing, until it is back', async () => {
  // It scores 0.957. Inflation of 9% raises the target for growth from 15% to 22%, which takes it to 0.938.
  const statement = (year) => ({ revenue: 1e10 * 1.1 ** (year - 2020), debt: 6e8 * 1.2 ** (year - 2020) });
  const cpi = (date) => (date < '2024-02-01' ? 100 : 109);
  const bot = await liveWatching({ stocks: { EDGE: { statement } }, macro: { cpi } });
  expect((await bot.say('/watch add EDGE')).text).toMatch('A+');
  await bot.services().store.db.deleteFrom('cache').execute();
  await bot.restart();
  bot.market.spoil = refusing(403, (vendor) => vendor === 'fred');
  expect(await bot.heardOn('2024-03-04')).toEqual([]);
  expect((await bot.say('/alerts')).text).toMatch(/could go either way while .*inflation.*FRED/);
  bot.market.spoil = undefined;
  await bot.restart();
  expect(await bot.heardOn('2024-04-01', '2024-04-02', '2024-04-03', '2024-04-04', AFTER)).toEqual([
    `${AFTER} EDGE a_plus_lost`,
  ]);
});

it('answers a command while FRED hangs', async () => {
  const bot = await liveWatching(STOCKS);
  bot.market.spoil = (vendor) => (vendor === 'fred' ? 'hang' : undefined);
  // The test's fetch has no time-out, so a command that waited for FRED would never end.
  for (const command of ['/score GOOD', '/regime', '/discover stock']) {
    const { json, error } = await bot.say(command);
    expect([error, JSON.stringify(json)]).toEqual([undefined, expect.stringContaining('FRED')]);
  }
});

describe('while Yahoo blocks', () => {
  it('coins are graded and alerted from CoinGecko', async () => {
    const bot = await liveWatching({ coins: { BTC: { name: 'Bitcoin', ...FALLING } } });
    await bot.say('/watch add BTC');
    bot.market.spoil = refusing(429, (vendor) => vendor === 'yahoo');
    expect(await bot.heardOn(AFTER)).toEqual([`${AFTER} BTC a_plus_lost`]);
    expect((await bot.say('/score BTC')).json).toMatchObject({ provisional: false, as_of: AFTER });
  });

  it('the regime has the freshest VIX of any source', async () => {
    const bot = await liveWatching({ macro: { vix: (date) => (date < '2024-03-04' ? 18 : 40) } });
    await bot.say('/regime');
    bot.market.spoil = refusing(429, (vendor) => vendor === 'yahoo');
    bot.market.today = '2024-03-04';
    expect((await bot.say('/regime')).json).toMatchObject({ regime: 'high_vol' });
  });
});

describe('the feeds', () => {
  const RISE = { statement: (year) => (year < 2023 ? { debt: 9e10 } : { filed: '2024-03-15' }) };

  it('tell of a regime that holds whatever the missing indicators are', async () => {
    const bot = await liveWatching({ macro: { vix: (date) => (date >= '2024-03-01' ? 40 : 18) } });
    await bot.say('/alerts set regimes=true');
    await bot.heardOn('2024-02-29');
    bot.market.spoil = refusing(503, (vendor) => vendor === 'fred');
    expect(await bot.heardOn('2024-03-01', '2024-03-04', '2024-03-05')).toEqual(['2024-03-05 market regime_changed']);
  });

  it('count no day towards a regime while the VIX cannot be had', async () => {
    const bot = await liveWatching({ macro: { sp500: slide('2024-03-01', '2024-03-20', -0.3) } });
    await bot.say('/alerts set regimes=true');
    await bot.heardOn('2024-02-29');
    bot.market.spoil = refusing(503, (_vendor, { href }) => href.includes('VIX'));
    expect(await bot.heardOn('2024-04-01', '2024-04-02', '2024-04-03')).toEqual([]);
    bot.market.spoil = undefined;
    await bot.restart();
    expect(await bot.heardOn('2024-04-04', '2024-04-05', '2024-04-08')).toEqual(['2024-04-08 market regime_changed']);
  });

  it('go on, with the alternatives, past a symbol that always fails, which is named and skipped', async () => {
    const bot = await liveWatching({ stocks: { GOOD: {}, SINK: FALLING, DEAD: {}, RISE } });
    bot.market.spoil = refusing(500, (_vendor, { pathname }) => pathname.endsWith('chart/DEAD'));
    await bot.say('/alerts set discoveries=true');
    await bot.say('/watch add SINK');
    await bot.heardOn('2024-02-29');
    bot.market.today = AFTER;
    expect((await bot.say('/discover stock')).text).toMatch(/Skipped DEAD: Yahoo Finance .*500/);
    const requests = bot.market.total();
    await bot.say('/discover stock');
    expect(bot.market.total()).toBe(requests);

    const [lost, found] = await bot.alertsOn(AFTER);
    expect(lost.alternatives.map(({ symbol }) => symbol).sort()).toEqual(['GOOD', 'RISE']);
    expect(found.line).toBe(`${AFTER} RISE a_plus_discovered`);
  });
});
