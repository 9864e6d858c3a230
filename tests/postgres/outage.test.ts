import { expect, it, onTestFinished } from 'vitest';
import { OutboxSender } from '../../src/features/alerts/outbox-sender.ts';
import { withSharedPace } from '../../src/jobs/post-pace.ts';
import { fakeOpenAi } from '../fakes/openai.ts';
import { plainText, testApp } from '../support/chat.ts';
import { testServices } from '../support/context.ts';
import { scratchDatabase } from '../support/database.ts';
import { answer, connectedApp, PLATFORMS, platformFake } from '../support/platforms.ts';
import { servedApi } from '../surfaces/rest/set-up.ts';
import { postgresRelay } from './relay.ts';

const DOWN = 'database is down';

it.each(PLATFORMS)('tells a user of %s that the database is down, and answers when it is back', async (_, make) => {
  const [fake, relay] = [await platformFake(make), await postgresRelay(await scratchDatabase())];
  await connectedApp(fake, { DISCOVERY_DATABASE_URL: relay.url });
  relay.stop();
  await answer(fake.command('watch add', { symbols: 'AAPL' }), DOWN);
  await relay.start();
  await answer(fake.command('watch add', { symbols: 'AAPL' }), 'Now watching AAPL');
});

it('keeps the card, and says why it has no analysis, when the database goes away after the grade', async () => {
  const [model, relay] = [await fakeOpenAi(), await postgresRelay(await scratchDatabase())];
  onTestFinished(() => model.close());
  model.always(() => {
    relay.stop();
    return 'The checklist explains it.';
  });
  const { say } = await testApp({ ...model.env, DISCOVERY_DATABASE_URL: relay.url });
  expect(plainText((await say('/score AAPL')).card)).toContain(`No analysis: the bot's ${DOWN}`);
});

it('answers REST with 503 and the cause while the database is down', async () => {
  const relay = await postgresRelay(await scratchDatabase());
  const { call } = await servedApi({ DISCOVERY_DATABASE_URL: relay.url });
  relay.stop();
  expect(await call('regime')).toMatchObject({
    status: 503,
    json: { error: { code: 'unavailable', message: expect.stringContaining(DOWN) } },
  });
});

it('sends a message once when the database restarts during its delivery, whichever replica looks first', async () => {
  const relay = await postgresRelay(await scratchDatabase());
  let [time, sent] = [Date.now(), 0];
  const open = () => testServices({ DISCOVERY_DATABASE_URL: relay.url }, { now: () => time });
  const replicas = [await open(), await open()];
  async function slack() {
    if (++sent === 1) relay.stop();
    return { kind: 'sent' };
  }
  const [first, second] = replicas.map((services) => new OutboxSender(services, { slack }));
  const { channels, outbox } = replicas[0].store;
  await channels.update({ channel: 'slack:1', space: 'slack:1' }, {});
  await outbox.add([{ channel: 'slack:1', notice: {} }]);

  await first.pump();
  await expect.poll(() => sent, { timeout: 20_000 }).toBe(1);
  await expect(second.pump()).rejects.toThrow();
  time += 120_000;
  await relay.start();
  await second.flush();
  expect(await first.flush()).toBe(true);
  expect(sent).toBe(1);
});

it('gives Discord no more posts a second from three replicas than from one', async () => {
  const env = { DISCOVERY_DATABASE_URL: await scratchDatabase() };
  const times = [];
  const discord = async () => times.push(Date.now());
  const replicas = [await testServices(env), await testServices(env), await testServices(env)];
  const started = Date.now();
  await Promise.all(
    replicas.flatMap(({ store }) => {
      const senders = withSharedPace({ discord }, store.counters);
      return Array.from({ length: 30 }, () => senders.discord({}));
    }),
  );
  // At 30 a second, 90 posts take 3 seconds, less the first and last slot. A slow machine only makes that longer.
  expect(times).toHaveLength(90);
  expect(times.at(-1) - started).toBeGreaterThan(2500);
});
