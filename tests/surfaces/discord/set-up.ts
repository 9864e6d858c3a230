import { expect, onTestFinished, vi } from 'vitest';
import { discordAdapter } from '../../../src/surfaces/discord/adapter.ts';
import { fakeDiscord } from '../../fakes/discord/driver.ts';
import { testApp } from '../../support/chat.ts';

export const PAGE = {
  title: 'A synthetic alert',
  tone: 'good',
  sections: [{ rows: [{ text: 'It says @everyone and <@&42>.' }] }],
  footer: [],
  buttons: [],
};
export const PICTURE = { name: 'chart.png', png: Buffer.from('synthetic picture'), alt: 'A synthetic chart' };

export const until = (check) => vi.waitFor(check, { timeout: 15_000, interval: 10 });

/** The one message of an exchange, once it has arrived. */
export async function answerOf(sending) {
  const exchange = await sending;
  await until(() => expect(exchange.messages()).toHaveLength(1));
  return exchange.messages()[0];
}

export async function openFake() {
  const discord = await fakeDiscord();
  onTestFinished(() => discord.close());
  return discord;
}

/** An adapter that is not started yet, with what it logged and what it told the app. */
export async function botOn(discord, env = {}) {
  const [logged, told] = [[], []];
  const note = (_, message) => logged.push(message);
  const app = await testApp({ ...discord.env, ...env }, { log: { debug() {}, info() {}, warn: note, error: note } });
  const adapter = discordAdapter(app.chat, {
    joined: async (space) => void told.push(['joined', space]),
    removed: async (space) => void told.push(['removed', space]),
  });
  onTestFinished(() => adapter.stop());
  return { app, adapter, logged, told };
}

/** A connected bot. The test fails if it breaks one of Discord's rules. */
export async function runningBot() {
  const discord = await openFake();
  onTestFinished(() => expect(discord.violations).toEqual([]));
  const bot = await botOn(discord);
  return { discord, ...bot, lines: await bot.adapter.start() };
}

/** Makes every command run `script` with its reply and request, in place of the real one. */
export const scripted = (app, script) =>
  vi.spyOn(app.chat, 'run').mockImplementation((request, reply) => script(reply, request));
