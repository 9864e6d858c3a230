import { expect, it, onTestFinished, vi } from 'vitest';
import { COMMANDS } from '../../../commands/index.ts';
import { fileSource, sharedUpload } from '../../../src/surfaces/slack/files.ts';
import { manifestOf } from '../../../src/surfaces/slack/manifest.ts';
import { BOT, idOf, MANIFEST } from '../../fakes/slack/workspace.ts';
import { PICTURE, page, replyTo, setUp, started, until } from './set-up.ts';

it('keeps the manifest current (npm run manifest writes it)', () => expect(MANIFEST).toEqual(manifestOf()));

it("keeps the manifest within Slack's limits", () => {
  const commands = MANIFEST.features.slash_commands;
  // Slack documents 50, but is reported to take 25.
  expect(commands.length).toBeLessThanOrEqual(25);
  for (const { command, description, usage_hint = '' } of commands) {
    expect(command).toMatch(/^\/[a-z0-9-]{1,31}$/);
    expect(description.length).toBeLessThanOrEqual(2000);
    expect(usage_hint.length).toBeLessThanOrEqual(1000);
  }
});

it("follows a file to Enterprise Grid's host with the token", async () => {
  const [first, second] = ['files', 'files-origin'].map((host) => `https://${host}.slack.com/files-pri/T1-F1/a.csv`);
  vi.stubGlobal('fetch', async (url, { headers }) =>
    url === first ? Response.redirect(second) : new Response(`${url} ${headers.authorization}`),
  );
  onTestFinished(() => void vi.unstubAllGlobals());
  const upload = sharedUpload([{ url_private_download: first }], fileSource({ SLACK_BOT_TOKEN: BOT.token }));
  expect(String(await upload.read(1000))).toBe(`${second} Bearer ${BOT.token}`);
});

it.each(['no_permission', 'ekm_access_denied'])('takes %s as closed', async (reason) => {
  const { slack, adapter } = await setUp();
  const channel = slack.channel();
  slack.forbid('general');
  slack.state.forbiddenAs = reason;
  expect(await adapter.post({ channel, page: page(), nonce: 'n' })).toEqual({ kind: 'closed', reason });
});

it("lists subcommands in the manifest, and leaves out Slack's own names", () => {
  const actions = ['add', 'list'].map((name) => ({ ...COMMANDS[0].actions[0], name }));
  const commands = ['watch', 'status'].map((name) => ({ name, description: 'Words', actions }));
  expect(manifestOf(commands).features.slash_commands).toMatchObject([
    { command: '/aplus' },
    { command: '/watch', usage_hint: 'add|list' },
  ]);
});

it('runs any command through /aplus, and help when it stands alone', async () => {
  const { slack } = await started();
  expect((await replyTo(slack.type('/aplus'))).text).toMatch(/Commands[\s\S]*\/aplus help all list/);
  expect(await replyTo(slack.type('/aplus score AAPL'))).toMatchObject({
    text: expect.stringContaining('AAPL'),
    private: false,
  });
  const typo = await replyTo(slack.type('/aplus scroe'));
  expect(typo.ephemeral).toBe(true);
  expect(typo.text).toContain('/score');
});

it('answers a mention in its thread, and a private one where its caller can see it', async () => {
  const { slack, chat } = await started();
  const run = vi.spyOn(chat, 'run');
  const first = await slack.mention('what about BRK.B & co?');
  expect(await replyTo(first)).toMatchObject({ thread: first.ts, private: false });
  expect(await replyTo(slack.mention('/help private=true', { thread: first.ts }))).toMatchObject({
    thread: first.ts,
    ephemeral: true,
  });
  expect(await replyTo(slack.mention('/help private=true'))).toMatchObject({ thread: undefined, ephemeral: true });
  expect(run.mock.calls.slice(0, 2).map(([request]) => request)).toMatchObject([
    { said: '/ask what about BRK.B & co?', scope: { thread: first.ts, space: `slack:${idOf('T', 'main')}` } },
    { scope: { thread: first.ts } },
  ]);
});

it('keeps one conversation in a DM, answers a mention there once, and ignores bots and edits', async () => {
  const { slack, chat, adapter } = await started();
  const run = vi.spyOn(chat, 'run');
  for (const fields of [{ bot_id: 'B1' }, { subtype: 'message_changed' }, { edited: { ts: '1.1' } }])
    await slack.mention('help', { dm: 'bot', fields });
  await replyTo(slack.mention('help', { dm: 'bot' }));
  expect(await replyTo(slack.direct('and then?'))).toMatchObject({ private: true, ephemeral: false });
  await adapter.stop();
  const scope = { space: `slack:dm:${idOf('U', 'ann')}`, thread: undefined, private: true };
  expect(run.mock.calls.map(([request]) => request.scope)).toMatchObject([scope, scope]);
});

it('asks Slack about rights only when a command needs them', async () => {
  const { slack, chat } = await started();
  const run = vi.spyOn(chat, 'run');
  slack.forbid('closed');
  const froms = [{ user: 'bo', manager: true }, { channel: 'closed' }, { dm: 'bot' }, { dm: 'people' }];
  for (const from of froms) await replyTo(slack.type('/aplus', from));
  expect(slack.state.calls.filter((name) => name.endsWith('.info'))).toEqual([]);
  const rights = run.mock.calls.map(([{ scope }]) => Promise.all([scope.isManager(), scope.canPost()]));
  expect(await Promise.all(rights)).toEqual([
    [true, true],
    [false, false],
    [true, true],
    [true, false],
  ]);
});

it('answers where it is no member, and keeps out of a DM between two people', async () => {
  const { slack } = await started();
  slack.forbid('general');
  const card = await replyTo(slack.command('score', { symbol: 'AAPL' }));
  expect(card).toMatchObject({ private: false, picture: undefined });
  expect((await replyTo(slack.press(card, card.buttons.at(-1)))).private).toBe(true);
  expect((await replyTo(slack.type('/aplus', { dm: 'people' }))).ephemeral).toBe(true);
});

it('turns the pages of an ephemeral card in place', async () => {
  const { slack, chat } = await started();
  const rows = Array.from({ length: 60 }, (_, i) => ({ text: `Row ${i}` }));
  vi.spyOn(chat, 'run').mockImplementation((_, reply) =>
    reply.show({ card: page({ sections: [{ rows }] }), final: true }),
  );
  const exchange = await slack.type('/aplus help private=true');
  await replyTo(slack.press(await replyTo(exchange), 'Next ▶'));
  expect(exchange.messages()).toMatchObject([{ text: expect.stringContaining('Row 59'), ephemeral: true }]);
});

it('comes back after a refresh, and after the network was down', async () => {
  const { slack, adapter } = await started();
  slack.refresh();
  await slack.ready();
  slack.offline(true);
  slack.dropConnection();
  await until(() => expect(slack.state.calls.filter((name) => name.startsWith('apps.')).length).toBeGreaterThan(3));
  expect(adapter.connected()).toBe(false);
  slack.offline(false);
  await slack.ready();
  expect(adapter.connected()).toBe(true);
  expect((await replyTo(slack.type('/aplus'))).text).toContain('Commands');
});

it("reports a start, an uninstall and a revoked bot token, but not a user's", async () => {
  const { slack, spaces } = await started();
  await slack.event({ type: 'tokens_revoked', tokens: { oauth: ['U1'] } }, { space: 'user' });
  await slack.event({ type: 'tokens_revoked', tokens: { bot: [BOT.user] } }, { space: 'other' });
  await slack.removeBot();
  const [main, other] = ['main', 'other'].map((name) => `slack:${idOf('T', name)}`);
  await until(() => expect(spaces).toEqual([`joined ${main}`, `removed ${other}`, `removed ${main}`]));
});

it.each([
  [{ SLACK_BOT_TOKEN: 'xoxb-wrong' }, 'refused SLACK_BOT_TOKEN'],
  [{ SLACK_APP_TOKEN: 'xapp-wrong' }, 'refused SLACK_APP_TOKEN'],
  [{ SLACK_APP_TOKEN: '' }, 'SLACK_APP_TOKEN is not set'],
  [{ SLACK_BOT_TOKEN: 'xoxp-user' }, 'does not start with xoxb-'],
  [{ SLACK_BOT_TOKEN: BOT.appToken, SLACK_APP_TOKEN: BOT.token }, 'swapped'],
])('will not start with %o, and the check says why', async (env, why) => {
  const { adapter, spaces } = await setUp(env);
  const text = expect.stringContaining(why);
  await expect(adapter.start()).rejects.toMatchObject({ code: 'forbidden', message: text });
  expect(await adapter.check()).toContainEqual({ status: 'fail', text, fix: expect.stringContaining('SLACK_') });
  expect(spaces).toEqual([]);
});

it('may be started again after Slack was out of reach', async () => {
  const { slack, adapter } = await setUp();
  slack.offline(true);
  await expect(adapter.start()).rejects.toMatchObject({ code: 'unavailable' });
  slack.offline(false);
  expect(await adapter.start()).toEqual([expect.stringContaining('connected to main')]);
});

it('passes a sound set-up, and names a missing scope', async () => {
  const { slack, adapter } = await setUp();
  expect(await adapter.check()).toMatchObject([{ status: 'ok' }, { status: 'ok' }]);
  slack.state.scopes.delete('files:write');
  expect(await adapter.check()).toContainEqual({
    status: 'warn',
    text: 'The Slack app lacks files:write (for charts and exports).',
    fix: expect.stringContaining('reinstall'),
  });
});

it('posts without a start, and pings only the group', async () => {
  const { slack, adapter } = await setUp();
  const post = { channel: slack.channel(), page: page({ title: '<!channel> @here', picture: PICTURE }), nonce: 'n' };
  expect(await adapter.post({ ...post, mention: slack.group.ping })).toEqual({ kind: 'sent' });
  await adapter.post({ ...post, mention: '@everyone' });
  expect(slack.posts()).toMatchObject([{ pings: [slack.group.ping], picture: PICTURE.png }, { pings: [] }]);
});

it.each([
  ['a rate limit', (slack) => slack.failNext(429), { kind: 'retry', afterMs: 1000 }],
  ['a server error', (slack) => slack.failNext(500), { kind: 'retry' }],
  ['a reply that is not JSON', (slack) => slack.failNext('garbage'), { kind: 'retry' }],
  ['a lost reply', (slack) => slack.failNext('lost-reply'), { kind: 'retry' }],
  ['a channel it has left', (slack) => slack.forbid('general'), { kind: 'closed', reason: 'not_in_channel' }],
  ['an uninstall', (slack) => slack.state.removed.add('main'), { kind: 'closed', reason: 'account_inactive' }],
])('tries a post once, and reports %s', async (_, spoil, delivery) => {
  const { slack, adapter } = await setUp();
  spoil(slack);
  expect(await adapter.post({ channel: slack.channel(), page: page(), nonce: 'n' })).toMatchObject(delivery);
  expect(slack.state.calls).toEqual(['chat.postMessage']);
});
