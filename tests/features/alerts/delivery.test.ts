import { beforeEach, describe, expect, it, vi } from 'vitest';
import { OutboxSender } from '../../../src/features/alerts/outbox-sender.ts';
import * as eventLoop from '../../../src/runtime/event-loop.ts';
import { Outbox } from '../../../src/store/outbox.ts';
import { fakeDiscord } from '../../fakes/discord/driver.ts';
import { fakeSlack } from '../../fakes/slack/driver.ts';
import { testServices } from '../../support/context.ts';
import { answer, eventually, PLATFORMS, replies } from '../../support/platforms.ts';
import { LOST, watchingBot } from './watching-bot.ts';

const MANAGER = { manager: true };
const HOUR = 3_600_000;

// An alert goes without its chart if drawing takes three seconds of real time, and Discord is then sent one request
// fewer. These tests count requests, so they wait for the chart however busy the machine is.
beforeEach(() => {
  vi.spyOn(eventLoop, 'withTimeout').mockImplementation((work) => work);
});

describe.each(PLATFORMS)('on %s', (_, make) => {
  it('waits 2, 4 and 8 seconds after server errors, then delivers once', async () => {
    const bot = await watchingBot(make);
    await bot.check();
    bot.fake.failNext(500, 3);
    await bot.deliver();
    const attempts = async () => (await bot.outboxSender.waiting(1))[0]?.attempts;

    for (const [failed, wait] of [2000, 4000, 8000].entries()) {
      await bot.deliver(wait - 1);
      expect(await attempts()).toBe(failed + 1);
      expect(bot.alerts()).toEqual([]);
      await bot.deliver(1);
    }
    expect(await attempts()).toBeUndefined();
    expect(bot.alerts()).toHaveLength(1);
  });

  it('waits the second that a 429 asks for, and not its own back-off', async () => {
    const bot = await watchingBot(make);
    await bot.check();
    bot.fake.failNext(429);
    await bot.deliver();
    expect(await bot.deliver(999)).toBe(false);
    // Discord's SDK adds a few milliseconds.
    expect(await bot.deliver(101)).toBe(true);
    expect(bot.alerts()).toHaveLength(1);
  });

  it('does not take a reply that is not JSON for a delivery', async () => {
    const bot = await watchingBot(make);
    await bot.check();
    bot.fake.failNext('garbage');
    await bot.deliver();
    expect(await bot.deliver(2000)).toBe(true);
    expect(bot.alerts()).toHaveLength(1);
  });

  it('pauses a forbidden channel alone, says so in /alerts, and delivers on resume', async () => {
    const bot = await watchingBot(make, ['general', 'other']);
    const { fake } = bot;
    fake.forbid('general');
    await bot.check();
    await bot.deliver();
    expect(bot.alerts('other')).toHaveLength(1);
    const { text } = await answer(fake.command('alerts show'), 'Alerts are paused');
    expect(text).toMatch(/could not post here \(.+\)/);
    expect(text).toContain('1 message is waiting');

    fake.forbid('general', false);
    await bot.deliver(HOUR);
    expect(bot.alerts()).toEqual([]);
    await answer(fake.command('alerts resume', {}, MANAGER), 'Alerts are on');
    await bot.deliver();
    expect(bot.alerts()).toHaveLength(1);
    expect(bot.alerts('other')).toHaveLength(1);
  });

  // Discord is sent a refused alert once more without its chart.
  const wholeTries = make === fakeDiscord ? 2 : 1;

  it('sends the short form of a message that is refused, and goes on to the next', async () => {
    const bot = await watchingBot(make);
    await bot.check();
    await answer(bot.fake.command('alerts test', {}, MANAGER), 'A sample alert is on its way');
    await bot.stop();
    await bot.start();
    bot.fake.failNext('bad-message', wholeTries);
    expect(await bot.deliver()).toBe(true);
    expect(bot.alerts()).toMatchObject([
      {
        text: expect.stringMatching(/2024-04-02: SINK lost A\+ status, A\+ [\s\S]*full message was refused/),
        buttons: [],
      },
    ]);
    expect(bot.fake.posts().at(-1).text).toContain('SAMPLE lost');
  });

  it('pauses a channel that refuses the short form too, and keeps the message', async () => {
    const bot = await watchingBot(make);
    await bot.check();
    bot.fake.failNext('bad-message', wholeTries + 1);
    await bot.deliver();
    const { text } = await answer(bot.fake.command('alerts show'), 'Alerts are paused');
    expect(text).toMatch(/automatic moderation|msg_blocks_too_long/);
    await answer(bot.fake.command('alerts resume', {}, MANAGER), 'Alerts are on');
    await bot.deliver();
    expect(bot.alerts()).toHaveLength(1);
  });

  it('delivers to the other channels while one hangs', async () => {
    const channels = ['one', 'two', 'three'];
    const bot = await watchingBot(make, channels);
    await bot.check();
    bot.fake.failNext('hang');
    await bot.outboxSender.pump();

    await eventually(async () => {
      expect(channels.map((name) => bot.alerts(name).length).sort()).toEqual([0, 1, 1]);
      // An attempt that had timed out would be due after the first back-off instead.
      expect(await bot.outboxSender.waiting(3)).toMatchObject([{ attempts: 1, due_at: bot.time + 30_000 }]);
    });
  });

  it('pings the chosen role or group, in that channel only', async () => {
    const bot = await watchingBot(make, ['general', 'other']);
    const { fake } = bot;
    await answer(fake.command('alerts set', { mention: fake.group.option }, MANAGER), 'Mention: @');
    await bot.check();
    await bot.deliver();
    expect(fake.posts().filter(({ pings }) => pings.length > 0)).toMatchObject([
      { text: expect.stringContaining(LOST), pings: [fake.group.ping] },
    ]);
    expect(bot.alerts('other')).toMatchObject([{ pings: [] }]);
  });

  it('posts a labelled sample for a manager, and for no one else', async () => {
    const { fake, deliver } = await watchingBot(make, []);
    await answer(fake.command('alerts test'), 'can send a test alert');
    await answer(fake.command('alerts test', {}, MANAGER), 'A sample alert is on its way');
    await deliver();
    expect(fake.posts().filter(({ text }) => text.includes('SAMPLE lost'))).toMatchObject([
      { text: expect.stringContaining('This is a test'), private: false },
    ]);
  });

  it('stores one watch and replies once when the same event comes three times', async () => {
    const bot = await watchingBot(make, []);
    const exchange = await bot.fake.command('watch add', { symbols: 'SINK' }, { times: 3 });
    await answer(exchange, 'Now watching SINK');
    await bot.stop();
    await bot.start();
    expect(replies(exchange)).toHaveLength(1);
    expect(await bot.services.store.db.selectFrom('watches').selectAll().execute()).toHaveLength(1);
  });

  it('sends after a restart what was queued, and never again what was sent', async () => {
    const bot = await watchingBot(make);
    await bot.check();
    expect(bot.alerts()).toEqual([]);
    for (let restarts = 0; restarts < 2; restarts++) {
      await bot.stop();
      await bot.start();
      // Past its memory of the nonce, Discord cannot hide a second send.
      bot.fake.skip?.(HOUR);
      await bot.check();
      await bot.deliver(HOUR);
      expect(bot.alerts()).toHaveLength(1);
    }
  });

  it('sends once when two senders race for a message', async () => {
    const bot = await watchingBot(make);
    await bot.check();
    await Promise.all([bot.deliver(), new OutboxSender(bot.services, bot.senders).flush()]);
    expect(bot.alerts()).toHaveLength(1);
  });
});

it.each([
  ['once on Discord, by its nonce', fakeDiscord, 1],
  ['twice on Slack, which has no nonce', fakeSlack, 2],
])('shows an alert whose reply was lost %s', async (_, make, shown) => {
  const bot = await watchingBot(make);
  await bot.check();
  bot.fake.failNext('lost-reply');
  expect(await bot.deliver()).toBe(false);
  expect(bot.alerts()).toHaveLength(1);
  expect(await bot.deliver(2000)).toBe(true);
  expect(bot.alerts()).toHaveLength(shown);
});

describe('the outbox sender', () => {
  it('retries the removal of a message that was sent, and not the send', async () => {
    const send = vi.fn(async () => ({ kind: 'sent' }));
    const { clock, queue, outboxSender } = await senderWith(send);
    const remove = vi.spyOn(Outbox.prototype, 'remove').mockRejectedValue(new Error('down'));
    await queue('slack:1', 'first');
    await outboxSender.pump();
    await vi.waitFor(() => expect(remove).toHaveBeenCalled());
    clock.time += 120_000;
    await expect(outboxSender.pump()).rejects.toThrow('down');
    remove.mockRestore();
    expect(await outboxSender.flush()).toBe(true);
    expect(send).toHaveBeenCalledOnce();
  });

  async function senderWith(send) {
    const clock = { time: Date.UTC(2024, 0, 1) };
    const services = await testServices({}, { now: () => clock.time });
    const queue = async (channel, kind = 'sample') => {
      await services.store.channels.update({ channel, space: 'slack:T' }, {});
      await services.store.outbox.add([{ channel, notice: { kind } }]);
    };
    return { clock, queue, outboxSender: new OutboxSender(services, { slack: send }) };
  }

  it("keeps a channel's messages in order, and never waits more than 15 minutes to try again", async () => {
    const tried = [];
    const { clock, queue, outboxSender } = await senderWith(async ({ notice }) =>
      tried.push(notice.kind) <= 12 ? { kind: 'retry', reason: 'down' } : { kind: 'sent' },
    );
    await queue('slack:C', 'alerts');
    await queue('slack:C', 'digest');
    for (let round = 0; round < 13; round++) {
      await outboxSender.flush();
      clock.time += 15 * 60_000;
    }
    expect(tried).toEqual([...Array(13).fill('alerts'), 'digest']);
  });

  it('starts on a new message while twenty channels hang', async () => {
    const tried = [];
    const { queue, outboxSender } = await senderWith(({ channel }) => new Promise(() => tried.push(channel)));
    for (let i = 0; i < 20; i++) await queue(`slack:HANG${i}`);
    await outboxSender.pump();
    await queue('slack:FINE');
    await outboxSender.pump();
    await expect.poll(() => tried).toContain('slack:FINE');
  });

  it('backs off from a sender that throws, as from any other failure', async () => {
    const { clock, queue, outboxSender } = await senderWith(() => Promise.reject(new Error('broken')));
    await queue('slack:C');
    await outboxSender.flush();
    expect(await outboxSender.waiting(1)).toMatchObject([{ attempts: 1, due_at: clock.time + 2000 }]);
  });
});
