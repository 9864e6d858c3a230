import { describe, expect, it, vi } from 'vitest';
import { noticeSummary } from '../../../src/features/alerts/notice-card.ts';
import { moveChannel } from '../../../src/store/move-channel.ts';
import { fakeSlack } from '../../fakes/slack/driver.ts';
import { everyRow } from '../../store/used-install.ts';
import { testServices } from '../../support/context.ts';
import { answer, eventually, PLATFORMS } from '../../support/platforms.ts';
import { botOn, openFake, PAGE } from '../../surfaces/discord/set-up.ts';
import { watchingBot } from './watching-bot.ts';

const MANAGER = { manager: true };

/** Returns a function that moves `performance.now()` on. */
function skipper() {
  const real = performance.now.bind(performance);
  let skipped = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => real() + skipped);
  return (ms) => {
    skipped += ms;
  };
}

describe.each(PLATFORMS)('on %s', (_, make) => {
  it('names the asset and the change in the push notification', async () => {
    const bot = await watchingBot(make);
    await answer(bot.fake.command('alerts set', { mention: bot.fake.group.option }, MANAGER), 'Alerts are on');
    await bot.check();
    await bot.deliver();
    expect(bot.alerts()).toMatchObject([
      {
        notification: expect.stringMatching(/^SINK lost A\+ status \(A\+ → [A-F]/),
        pings: [bot.fake.group.ping],
        picture: expect.any(Buffer),
        options: expect.arrayContaining(['SINK']),
      },
    ]);
  });

  it('pages through an alert that is too long for one message', async () => {
    const bot = await watchingBot(make);
    await bot.check();
    const [{ channel, notice }] = await bot.outboxSender.waiting(1);
    const [alert] = JSON.parse(notice).alerts;
    const alerts = Array.from({ length: 60 }, (_, i) => ({ ...alert, asset: { ...alert.asset, symbol: `S${i}` } }));
    await bot.services.store.outbox.add([{ channel, notice: { kind: 'alerts', alerts } }]);
    await bot.deliver();
    const first = bot.fake.posts().at(-1);
    expect(first.notification).toMatch(/^S0 lost .*; S2 lost .*; and 57 more changes$/);
    await bot.fake.press(
      first,
      first.buttons.find((label) => /next/i.test(label)),
    );
    await eventually(() => expect(bot.fake.posts().at(-1).text).not.toContain('S1 lost'));
  });

  it.each([400, 401, 403, 413])('delivers the whole card once answers of %i with no code end', async (status) => {
    const bot = await watchingBot(make);
    await bot.check();
    const skip = skipper();
    bot.fake.failNextWith(status, 3);
    for (let i = 0; i < 4; i++) {
      skip(2000);
      await bot.deliver(60_000);
    }
    expect(bot.alerts()).toMatchObject([{ options: expect.arrayContaining(['SINK']) }]);
  });
});

describe('Discord', () => {
  async function poster() {
    const discord = await openFake();
    const { adapter } = await botOn(discord);
    const post = (more) => adapter.post({ channel: discord.channelId(), page: PAGE, nonce: 'n', ...more });
    return { discord, post };
  }

  it('is asked once a second while it refuses the token, however many alerts wait', async () => {
    const { discord, post } = await poster();
    const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
    discord.failNextWith(401, 2);
    await post();
    const many = () => Promise.all(['a', 'b', 'c'].map((name) => post({ channel: discord.channelId(name) })));
    await many();
    expect(discord.requests).toHaveLength(1);
    clock.mockReturnValue(1000);
    await many();
    expect(discord.requests).toHaveLength(2);
    clock.mockReturnValue(2000);
    expect(await post()).toEqual({ kind: 'sent' });
  });

  it('does not call a refusal permanent when its code is unknown', async () => {
    const { discord, post } = await poster();
    discord.refuseNext(400, 99999);
    expect(await post()).toMatchObject({ kind: 'refused', permanent: false });
  });

  it('shows a summary as text, however long it is', async () => {
    const { discord, post } = await poster();
    const summary = '@everyone <@&42> **[a](https://example.com)** ';
    await post({ summary: summary.repeat(100) });
    expect(discord.violations).toEqual([]);
    expect(discord.posts()).toMatchObject([{ notification: expect.stringContaining(summary), pings: [], links: [] }]);
  });
});

it('summarizes every kind of notice by its assets and changes', () => {
  const alert = (symbol, kind, from?, to?) => ({
    kind,
    severity: 'info',
    asset: { symbol },
    from: from && { grade: from, score: 0.9 },
    to: to && { grade: to, score: 0.9 },
    reasons: [],
  });
  const [lost, found] = [alert('KO', 'a_plus_lost', 'A+', 'A'), alert('VOO', 'a_plus_discovered', undefined, 'A+')];
  const regime = { kind: 'regime_changed', reasons: ['From bull to bear'] };
  const digest = { kind: 'digest', period: 'daily', watched: 2, aPlus: ['V'], pending: [], alerts: [lost] };
  const many = [found, alert('V', 'status_rebased', 'A', 'A+'), alert('T', 'no_firm_grade'), lost];
  expect([{ alerts: many }, { alerts: [regime] }, digest, { kind: 'sample' }].map(noticeSummary)).toEqual([
    'KO lost A+ status (A+ → A); V was regraded (A → A+); VOO is newly A+; and 1 more change',
    'The market regime changed (From bull to bear)',
    'Daily digest: 1 of 2 watched has A+ status. KO lost A+ status (A+ → A)',
    'This is a test: SAMPLE lost A+ status (A+ → A)',
  ]);
});

describe('a Slack channel whose id changes', () => {
  it('keeps its watches, settings, history, cards and unsent alerts, beside what the new id has', async () => {
    const bot = await watchingBot(fakeSlack);
    const { fake, services } = bot;
    await answer(fake.command('alerts set', { digest: 'weekly', timezone: 'EST' }, MANAGER), 'America/New_York');
    await bot.check();
    const old = fake.channel();
    await services.store.cache.set(`card:${old}:key`, 'a card', 1e9);
    const change = fake.changeChannelId('general');
    await bot.deliver();
    await answer(fake.command('watch add', { symbols: 'GOOD SINK' }), 'Now watching');
    await answer(fake.command('alerts set', { regimes: true }, MANAGER), 'Alerts are on');

    await change.tell();
    await eventually(async () =>
      expect(Object.values(await everyRow(services.store.db)).join()).not.toContain(`"${old}"`),
    );
    const channel = fake.channel();
    expect(await services.store.channels.get({ channel })).toMatchObject({ closed_reason: null });
    await answer(fake.command('alerts show'), 'weekly on Monday at 08:00, America/New_York');
    await answer(fake.command('alerts show'), 'Regime changes: on');
    expect([...(await services.store.watches.assetIds(channel))].sort()).toEqual(['stock:GOOD', 'stock:SINK']);
    expect(await services.store.history.changes(channel, {})).toHaveLength(1);
    expect((await services.store.cache.get(`card:${channel}:key`)).value).toBe('a card');
    await bot.deliver();
    expect(bot.alerts()).toHaveLength(1);
  });

  it('loses nothing when the new id has no rows, or the event comes again', async () => {
    const { store } = await testServices();
    const [old, place] = ['slack:G1', 'slack:C1'].map((channel) => ({ channel, space: 'slack:T1' }));
    await store.channels.update(old, { paused: 1, paused_at: 5, managers_edit: 1 });
    await store.outbox.add([{ channel: old.channel, notice: { kind: 'sample' } }]);
    const before = await store.channels.get(old);
    for (const to of [place, place]) await moveChannel(store, old.channel, to.channel);
    await moveChannel(store, place.channel, place.channel);
    expect(await store.db.selectFrom('channels').selectAll().execute()).toEqual([{ ...before, ...place }]);
    expect(await store.outbox.all(place.channel)).toHaveLength(1);
  });
});
