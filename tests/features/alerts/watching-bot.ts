import { checkWatches } from '../../../src/features/alerts/monitor.ts';
import { OutboxSender } from '../../../src/features/alerts/outbox-sender.ts';
import { sendersFor } from '../../../src/surfaces/chat/senders.ts';
import { filesEnv } from '../../support/context.ts';
import { scratchDatabase } from '../../support/database.ts';
import { answer, connectedApp, platformFake } from '../../support/platforms.ts';
import { slide, syntheticMarket } from '../../support/synthetic-market.ts';

export const BEFORE_FALL = '2024-02-01';
export const AFTER_FALL = '2024-04-02';
export const LOST = 'SINK lost A+ status';

/** A bot on a fake, with a database file and a clock that moves only when told. SINK loses A+ status in March. */
export async function watchingBot(make, channels = ['general']) {
  const fake = await platformFake(make);
  const env = {
    ...filesEnv(syntheticMarket({ stocks: { GOOD: {}, SINK: { price: slide('2024-03-01', '2024-04-01', -0.4) } } })),
    DISCOVERY_DATABASE_URL: await scratchDatabase(),
  };
  const bot = {
    fake,
    env,
    time: Date.now(),
    async start() {
      const app = await connectedApp(fake, env, { now: () => bot.time, asOf: BEFORE_FALL });
      const senders = sendersFor(await app.adapters(), app.services);
      Object.assign(bot, { services: app.services, stop: app.stop, senders });
      bot.outboxSender = new OutboxSender(app.services, senders);
    },
    check: () => checkWatches(bot.services, { asOf: AFTER_FALL }),
    /** Moves the clock on and sends what is then due. Returns whether all went out. */
    deliver(afterMs = 0) {
      bot.time += afterMs;
      return bot.outboxSender.flush();
    },
    alerts: (channel) => fake.posts(channel).filter(({ text }) => text.includes(LOST)),
  };
  await bot.start();
  for (const channel of channels)
    await answer(fake.command('watch add', { symbols: 'SINK' }, { channel }), 'Now watching SINK');
  return bot;
}
