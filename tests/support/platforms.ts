import { expect, onTestFinished, vi } from 'vitest';
import { openApp } from '../../src/app.ts';
import { fakeDiscord } from '../fakes/discord/driver.ts';
import { fakeSlack } from '../fakes/slack/driver.ts';
import { testConfig } from './context.ts';
import { shareTables } from './data-sets.ts';

export const PLATFORMS = [
  ['Discord', fakeDiscord],
  ['Slack', fakeSlack],
];

export const eventually = (check) => vi.waitFor(check, { timeout: 20_000, interval: 10 });

/** A fake that fails the test if the bot broke any of the vendor's rules. */
export async function platformFake(make) {
  const fake = await make();
  onTestFinished(async () => {
    await fake.close();
    expect(fake.violations).toEqual([]);
  });
  return fake;
}

/** The app, connected to a fake in this process. `stop` waits for the work in hand. */
export async function connectedApp(fake, env = {}, outside = {}) {
  const app = await openApp(await testConfig({ ...fake.env, ...env }), outside);
  shareTables(app.services);
  const [adapter] = await app.adapters();
  let stopping: Promise<void> | undefined;
  const stop = () => (stopping ??= adapter.stop().then(() => app.close()));
  onTestFinished(stop);
  await adapter.start();
  await fake.ready();
  return { ...app, stop };
}

/** Slack cannot edit a private reply, so there its progress lines stay standing. */
export const replies = (exchange) => exchange.messages().filter(({ text }) => !text.startsWith('⏳'));

/** The one message of an exchange, once it holds `text`. */
export async function answer(sent, text, { picture = false } = {}) {
  const exchange = await sent;
  return eventually(() => {
    const messages = replies(exchange);
    expect(messages.map((message) => message.text)).toEqual([expect.stringContaining(text)]);
    if (picture) expect(messages[0].picture?.subarray(1, 4).toString()).toBe('PNG');
    return messages[0];
  });
}
