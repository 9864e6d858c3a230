import { once } from 'node:events';
import { expect, it, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { readMessage } from '../../fakes/slack/blocks.ts';
import { fakeSlack } from '../../fakes/slack/driver.ts';
import { until } from './set-up.ts';

const plain = (length) => ({ type: 'plain_text', text: 'x'.repeat(length) });
const section = (length) => ({ type: 'section', text: plain(length) });
const button = (label, value) => ({ type: 'button', action_id: 'a', text: plain(label), value: 'x'.repeat(value) });

async function open(options) {
  const slack = await fakeSlack(options);
  onTestFinished(() => slack.close());
  const post = (url, body, token = slack.env.SLACK_BOT_TOKEN) =>
    fetch(url, {
      method: 'POST',
      headers: { 'content-type': 'application/json', authorization: `Bearer ${token}` },
      body: JSON.stringify(body),
    }).then((response) => response.json());
  const call = (method, body, token) => post(`${slack.env.SLACK_API_URL}/${method}`, body, token);
  const connect = async () => new WebSocket((await call('apps.connections.open', {}, slack.env.SLACK_APP_TOKEN)).url);
  return { slack, post, call, connect, channel: slack.channel().replace('slack:', '') };
}

it.each([
  ['blocks', 50, (n) => Array(n).fill({ type: 'divider' })],
  ['characters in a section', 3000, (n) => [section(n)]],
  ['characters in a header', 150, (n) => [{ type: 'header', text: plain(n) }]],
  ['fields', 10, (n) => [{ type: 'section', fields: Array(n).fill(plain(1)) }]],
  ['characters in a field', 2000, (n) => [{ type: 'section', fields: [plain(n)] }]],
  ['characters on a button', 75, (n) => [{ type: 'actions', elements: [button(n, 1)] }]],
  ['characters in a value', 2000, (n) => [{ type: 'actions', elements: [button(1, n)] }]],
  ['full sections', 4, (n) => Array(n).fill(section(3000))],
])('limits %s to %i', async (_, most, blocks) => {
  const { slack, call, channel } = await open();
  expect((await call('chat.postMessage', { channel, blocks: blocks(most) })).ok).toBe(true);
  expect((await call('chat.postMessage', { channel, blocks: blocks(most + 1) })).ok).toBe(false);
  expect([slack.posts().length, slack.violations.length]).toEqual([1, 1]);
});

it('sees the pings, links and styles that Slack would make', () => {
  expect(readMessage({ text: '<!channel> @here <https://a.example|a> b.example *c*' })).toMatchObject({
    pings: ['channel', 'here'],
    links: ['https://a.example', 'b.example'],
    styled: ['*c*'],
  });
});

it('refuses a bad token, a missing scope, a stranger and an edit of an ephemeral message', async () => {
  const { slack, call, channel } = await open();
  const body = { channel, text: 'Hello' };
  const { message_ts: ts } = await call('chat.postEphemeral', { ...body, user: 'U1' });
  expect((await call('chat.update', { ...body, ts })).error).toBe('message_not_found');
  expect((await call('chat.postMessage', body, 'xoxb-wrong')).error).toBe('invalid_auth');
  slack.forbid('general');
  expect((await call('chat.postMessage', body)).error).toBe('not_in_channel');
  slack.state.scopes.delete('chat:write');
  expect((await call('chat.postMessage', body)).error).toBe('missing_scope');
});

it("replaces nothing at a command's response_url, refuses a sixth use, and notes a late acknowledgement", async () => {
  const { slack, post, connect } = await open();
  const socket = await connect();
  await slack.ready();
  const [[data], exchange] = await Promise.all([once(socket, 'message'), slack.command('help')]);
  const url = JSON.parse(data).payload.response_url;
  for (let use = 0; use < 5; use++) await post(url, { text: 'Hello', replace_original: true });
  expect((await post(url, { text: 'Hello' })).error).toBe('used_url');
  expect(exchange.messages()).toHaveLength(5);
  await until(() => expect(slack.violations).toEqual([expect.stringMatching(/sixth/), expect.stringMatching(/3 s/)]));
  expect(exchange.acknowledged()).toBe(false);
});

it('spreads copies of an event over two bots, and keeps no record when told not to', async () => {
  const { slack, call, connect, channel } = await open({ record: false });
  const sockets = [await connect(), await connect()];
  await slack.ready(2);
  const received = Promise.all(sockets.map((socket) => once(socket, 'message')));
  await slack.command('score', { type: 'stock', symbol: 'BRK.B' }, { times: 2 });
  const [first, second] = (await received).map(([data]) => JSON.parse(data).payload);
  expect(first).toMatchObject({ ...second, command: '/score', text: '<http://BRK.B|BRK.B> type=stock' });
  expect((await call('chat.postMessage', { channel, text: 'Hello' })).ok).toBe(true);
  expect([slack.posts(), slack.state.calls]).toEqual([[], []]);
});
