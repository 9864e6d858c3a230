import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { checkTriggers } from '../../../src/features/alerts/check.ts';
import { noticeCard } from '../../../src/features/alerts/notice-card.ts';
import { OutboxSender } from '../../../src/features/alerts/outbox-sender.ts';
import { openNotice } from '../../../src/features/alerts/sealed.ts';
import { changeStored } from '../../../src/features/portfolio/holdings.ts';
import { UserError } from '../../../src/lib/errors.ts';
import { createLog } from '../../../src/runtime/log.ts';
import { sendersFor } from '../../../src/surfaces/chat/senders.ts';
import { fakeMarket } from '../../fakes/market/market.ts';
import { plainText, testApp } from '../../support/chat.ts';
import { filesEnv, scratchFolder } from '../../support/context.ts';
import { answer, connectedApp, PLATFORMS, platformFake } from '../../support/platforms.ts';
import { steady, syntheticMarket } from '../../support/synthetic-market.ts';
import { AFTER, BEFORE, member, SINKING, watching } from '../alerts/watching.ts';

const ANN = member();
const DIRECT = { channel: 'discord:dm:a' };
const CALM = steady(0.15, 'calm');
const MARKET = {
  stocks: {
    SINK: SINKING,
    GOOD: {},
    DROP: { price: (date) => CALM(date) * (date < '2024-04-04' ? 1 : 0.85) },
    HALF: { price: (date) => (date < '2024-03-15' ? 100 : date < '2024-05-01' ? 75 : date < '2024-06-01' ? 100 : 75) },
  },
  funds: { BOND: { holds: 'bonds', price: (date) => 100 + (new Date(date).getUTCDate() % 2) / 100 } },
};

async function owning(symbols) {
  const app = await watching(MARKET, { PORTFOLIO_ENCRYPTION_KEY: 'a made-up key for tests' });
  const say = (words, scope = ANN) => app.say(words, scope);
  for (const symbol of symbols) await say(`/portfolio add ${symbol} 100`);
  /** Two checks at once, and what the member was told. */
  async function check(asOf, job = 'monitor') {
    app.clock.now = Date.parse(`${asOf}T23:00:00Z`);
    await Promise.all([1, 2].map(() => checkTriggers(app.services, job, { asOf })));
    return Promise.all((await app.notices(DIRECT)).map((notice) => openNotice(notice, app.services.vault)));
  }
  return { ...app, say, check };
}

const kinds = (notices) => notices.flatMap(({ alerts }) => alerts.map(({ asset, kind }) => `${asset.symbol} ${kind}`));

describe("a member's portfolio alerts", () => {
  it("tell of a holding's grade and big move once, and follow the portfolio as it changes", async () => {
    const { say, check } = await owning(['SINK', 'DROP', 'HALF']);
    await say('/portfolio alerts holdings=a_plus');
    await say('/portfolio remove HALF');
    const told = kinds(await check(AFTER));
    expect(told).toEqual(expect.arrayContaining(['SINK a_plus_lost', 'DROP big_move']));
    expect([new Set(told).size, told.join().includes('HALF')]).toEqual([told.length, false]);
    expect(await check(AFTER)).toEqual([]);
  });

  it('tell of drift once, again after the mix has come back, and never because of an outage', async () => {
    const { say, check, services } = await owning(['HALF', 'BOND']);
    expect((await say('/portfolio alerts drift=5')).error).toContain('needs a target');
    const target = { stocks: 0.5, bonds: 0.5, cash: 0, other: 0 };
    await changeStored(services, ANN.user, (stored) => ({ ...stored, target }));
    await say('/portfolio alerts drift=5%');
    const { market } = services;
    market.read = (asset, options) =>
      asset.symbol === 'HALF'
        ? Promise.reject(new UserError('Down.', 'unavailable'))
        : Object.getPrototypeOf(market).read.call(market, asset, options);
    expect(await check('2024-03-01')).toEqual([]);
    delete market.read;
    expect(await check('2024-03-04')).toEqual([]);
    const [notice, ...more] = await check('2024-04-15');
    expect([plainText(noticeCard(notice)), more]).toEqual([
      expect.stringContaining('Stocks: 42.9%, against a target of 50%'),
      [],
    ]);
    const later = [await check('2024-04-16'), await check('2024-05-20'), await check('2024-06-20')];
    expect(later.map(({ length }) => length)).toEqual([0, 0, 1]);
  });

  it('send a weekly summary with the gain in money', async () => {
    const { say, check } = await owning(['GOOD', 'DROP']);
    await say('/portfolio remove GOOD');
    await say('/portfolio alerts day=friday time=18:00');
    const [{ post }] = await check('2024-03-01', 'digests');
    expect(post.json.week_change).toBeCloseTo(100 * (CALM('2024-03-01') - CALM('2024-02-23')), 0);
    expect(await check('2024-03-07', 'digests')).toEqual([]);
  });

  it('go to the member whom a token acts for, and are refused where there is nobody to tell', async () => {
    const { say, check } = await owning(['SINK']);
    const token = (user) => ({ platform: 'rest', user });
    await say('/portfolio alerts holdings=on', token(ANN.user));
    expect(kinds(await check(AFTER))).toContain('SINK a_plus_lost');
    await say('/portfolio add SINK 1', token('rest:app'));
    expect((await say('/portfolio alerts holdings=on', token('rest:app'))).error).toContain('neither');
  });

  it('refuse bad input whole, are hidden from the channel, and end with the portfolio', async () => {
    const { say, services } = await owning(['SINK']);
    expect((await say('/portfolio alerts holdings=on', member({ user: 'b' }))).error).toContain('no portfolio');
    for (const words of ['drift=0', 'drift=lots', 'time=25:00'])
      expect((await say(`/portfolio alerts holdings=on ${words}`)).error, words).toBeDefined();
    expect((await say('/portfolio alerts')).json).toMatchObject({ holdings: null, drift: null, summary: null });
    expect((await say('/portfolio alerts holdings=on summary=weekly')).private).toBe(true);
    expect((await say('/alerts list')).json.alerts).toEqual([]);
    expect((await say('/alerts list private=true')).json.alerts).toHaveLength(2);
    await checkTriggers(services, 'monitor', { asOf: AFTER });
    expect(await services.store.outbox.all(DIRECT.channel)).toHaveLength(1);
    await say('/portfolio delete');
    expect(await services.store.subscriptions.inChannel(DIRECT.channel)).toEqual([]);
    expect(await services.store.outbox.all(DIRECT.channel)).toEqual([]);
  });
});

it.each(PLATFORMS)('on %s they arrive by direct message alone', async (_, make) => {
  const fake = await platformFake(make);
  const app = await connectedApp(fake, filesEnv(syntheticMarket({ start: '2023-01-02', stocks: { SINK: SINKING } })), {
    asOf: BEFORE,
  });
  // The first reading of the files is slow, and must not count against the wait for a reply.
  await app.services.market.read(await app.services.market.lookUp('SINK'), { asOf: BEFORE });
  await answer(fake.command('portfolio add', { symbol: 'SINK', quantity: '10' }), 'SINK');
  const asking = await fake.command('portfolio alerts', {});
  const offer = await answer(asking, 'No portfolio alerts are on');
  expect(offer.private).toBe(true);
  await fake.press(offer, "Holdings' alerts on");
  await answer(asking, 'Your portfolio alerts');
  await checkTriggers(app.services, 'monitor', { asOf: AFTER });
  await new OutboxSender(app.services, sendersFor(await app.adapters(), app.services)).flush();
  expect(fake.directPosts('ann').at(-1).text).toContain('SINK lost A+ status');
  expect(fake.posts()).toEqual([]);
});

it('leave no symbol in the files of the database or in the log, on live data that fails', async () => {
  const market = await fakeMarket(syntheticMarket({ stocks: { QZSINK: SINKING }, funds: { QZFUND: {} } }), {
    today: BEFORE,
  });
  onTestFinished(() => market.close());
  const [folder, logged] = [scratchFolder(), []];
  const log = createLog('debug', [], { write: (line) => logged.push(line) });
  const env = { ...market.env, DISCOVERY_DATABASE_URL: join(folder, 'aplus.db') };
  const { say, services } = await testApp(env, { now: market.now, pace: 0.001, log });
  // They are stored directly, since looking a symbol up is cached as anyone's look-up is.
  const holdings = [
    ['stock', 'QZSINK'],
    ['etf', 'QZFUND'],
  ].map(([type, symbol]) => ({
    symbol,
    quantity: 100,
    asset: { id: `${type}:${symbol}`, type, symbol, name: `Synthetic ${symbol}` },
  }));
  await changeStored(services, ANN.user, () => ({ holdings, target: { stocks: 0.5, bonds: 0.5, cash: 0, other: 0 } }));
  await say('/portfolio alerts holdings=on drift=5 summary=weekly', ANN);
  market.today = AFTER;
  for (const job of ['monitor', 'digests']) await checkTriggers(services, job);
  const requests = market.total();
  await checkTriggers(services, 'monitor');
  expect(market.total()).toBe(requests);
  market.today = '2024-04-12';
  market.spoil = () => ({ status: 503, body: '' });
  await checkTriggers(services, 'monitor');

  const queued = await services.store.outbox.all(DIRECT.channel);
  const cards = await Promise.all(
    queued.map(async ({ notice }) => plainText(noticeCard(await openNotice(JSON.parse(notice), services.vault)))),
  );
  expect(cards).toEqual(
    [/QZSINK lost A/, /Your mix has drifted/, /week.*QZSINK/s, /cannot be graded firmly/].map((each) =>
      expect.stringMatching(each),
    ),
  );
  expect(logged.join()).toContain('a provider request failed');
  const stored = readdirSync(folder).map((name) => readFileSync(join(folder, name), 'latin1'));
  expect(
    [...stored, ...logged].flatMap((text) => text.match(/.{0,60}QZ(SINK|FUND).{0,20}/gi) ?? []).slice(0, 9),
  ).toEqual([]);
});
