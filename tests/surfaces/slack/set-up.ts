import { expect, onTestFinished, vi } from 'vitest';
import { slackAdapter } from '../../../src/surfaces/slack/adapter.ts';
import { fakeSlack } from '../../fakes/slack/driver.ts';
import { testApp } from '../../support/chat.ts';

export const page = (more = {}) => ({
  title: 'A card',
  tone: 'good',
  sections: [{ rows: [{ text: 'The verdict' }] }],
  footer: [],
  buttons: [],
  ...more,
});

export const PICTURE = { name: 'chart.png', png: Buffer.from('synthetic picture'), alt: 'A chart' };

/** A fake Slack, and an adapter that has not started. The test fails if the adapter breaks a rule of Slack's. */
export async function setUp(env = {}) {
  const slack = await fakeSlack();
  const { chat } = await testApp({ ...slack.env, ...env });
  const spaces = [];
  const adapter = slackAdapter(chat, {
    joined: async (space) => void spaces.push(`joined ${space}`),
    removed: async (space) => void spaces.push(`removed ${space}`),
  });
  onTestFinished(async () => {
    await adapter.stop();
    await slack.close();
    expect(slack.violations).toEqual([]);
  });
  return { slack, chat, adapter, spaces };
}

export async function started() {
  const all = await setUp();
  await all.adapter.start();
  await all.slack.ready();
  return all;
}

export const until = (check) => vi.waitFor(check, { timeout: 15_000, interval: 10 });

export async function replyTo(sending) {
  const exchange = await sending;
  return until(() => {
    const reply = exchange.messages().find(({ text }) => !text.startsWith('⏳'));
    expect(reply).toBeDefined();
    return reply;
  });
}
