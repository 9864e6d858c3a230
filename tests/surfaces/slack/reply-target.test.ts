import { expect, it, onTestFinished, vi } from 'vitest';
import { clientOf } from '../../../src/surfaces/slack/api.ts';
import { SlackReplyTarget } from '../../../src/surfaces/slack/reply-target.ts';
import { skipWaits } from '../../support/waits.ts';
import { PICTURE, page, setUp, until } from './set-up.ts';

const ANALYSED = page({ sections: [...page().sections, { rows: [{ text: 'The analysis' }] }], picture: PICTURE });

async function reply(isPrivate) {
  const { slack, chat } = await setUp();
  const channel = slack.channel().replace('slack:', '');
  slack.state.responseUrls.set('e', {
    user: 'U1',
    channel: slack.state.channels.get(channel),
    uses: 0,
    at: Date.now(),
  });
  const responseUrl = slack.env.SLACK_API_URL.replace(/api$/, 'response_url/e');
  const { services } = chat;
  const origin = { event: 'e', team: 'T1', channel, user: 'U1', responseUrl };
  const target = new SlackReplyTarget(clientOf(services, slack.env.SLACK_BOT_TOKEN), services.log, origin, isPrivate);
  return { slack, target, count: (method) => slack.state.calls.filter((name) => name === method).length };
}

it('gets the first card, the final page and an error through five uses, after ten minutes of progress', async () => {
  const { slack, target, count } = await reply(false);
  slack.forbid('general');
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  for (let step = 0; step < 300; step++) {
    await target.progress(`Step ${step}`);
    vi.setSystemTime(Date.now() + 2000);
  }
  await target.show(page(), false);
  await until(() => expect(slack.posts()).toHaveLength(3));
  await target.show(page({ picture: PICTURE }), false);
  await target.show(ANALYSED, true);
  await target.fail(page({ title: 'An error' }));
  expect(slack.posts().map((message) => [message.text, message.private])).toEqual([
    ['⏳ Step 0', true],
    ['⏳ Step 10', true],
    ['🟢 A card\nThe verdict', false],
    ['🟢 A card\nThe analysis', false],
    ['🟢 An error\nThe verdict', true],
  ]);
  expect(count('response_url')).toBe(5);
});

it('edits one message from progress to analysis, and uploads its chart once', async () => {
  const { slack, target, count } = await reply(false);
  slack.state.imageRefusals = 1;
  skipWaits();
  await target.progress('Working');
  await target.show(page(), false);
  await target.show(page({ picture: PICTURE }), false);
  await target.show(ANALYSED, true);
  expect(slack.posts()).toMatchObject([{ text: '🟢 A card\nThe verdict\nThe analysis', picture: PICTURE.png }]);
  expect(count('upload')).toBe(1);
});

it('sends a quick private answer as one message, and uploads no chart that its reader could not open', async () => {
  const { slack, target, count } = await reply(true);
  await target.show(page(), false);
  await target.show(ANALYSED, true);
  expect(slack.posts()).toMatchObject([{ ephemeral: true, picture: undefined }]);
  expect(count('upload')).toBe(0);
});

it('keeps the chart when Slack takes over three seconds to process it', async () => {
  const { slack, target } = await reply(false);
  slack.state.imageRefusals = 4;
  const waits = skipWaits();
  await target.show(ANALYSED, true);
  expect(waits.reduce((sum, ms) => sum + ms, 0)).toBeGreaterThan(3000);
  expect(slack.posts()).toMatchObject([{ picture: PICTURE.png }]);
});

it.each([
  ['may not upload', (state) => state.scopes.delete('files:write')],
  ['has its image refused', (state) => Object.assign(state, { imageRefusals: 99 })],
])('still shows the card when it %s', async (_, spoil) => {
  const { slack, target } = await reply(false);
  spoil(slack.state);
  skipWaits();
  await target.show(ANALYSED, true);
  expect(slack.posts()).toMatchObject([{ text: expect.stringContaining('The analysis'), picture: undefined }]);
});

it('takes public progress away when the work fails', async () => {
  const { slack, target } = await reply(false);
  await target.progress('Working');
  await target.fail(page({ title: 'An error' }));
  expect(slack.posts()).toMatchObject([{ text: expect.stringContaining('An error'), ephemeral: true }]);
});
