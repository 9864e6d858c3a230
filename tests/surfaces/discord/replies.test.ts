import { expect, it, vi } from 'vitest';
import { card, lines } from '../../../src/core/card.ts';
import { regime } from '../../../src/features/market/regime.ts';
import { UserError } from '../../../src/lib/errors.ts';
import { idOf, userOf } from '../../fakes/discord/world.ts';
import { answerOf, PICTURE, runningBot, scripted, until } from './set-up.ts';

const drawn = vi.hoisted(() => ({ picture: undefined }));
vi.mock('../../../src/surfaces/chat/pictures.ts', () => ({ chartOf: async () => drawn.picture }));
drawn.picture = PICTURE;

const LONG = card({
  title: 'Synthetic',
  sections: [{ rows: lines('Verdict') }, { rows: lines(...Array.from({ length: 50 }, (_, i) => `r${i}`)) }],
});
const charted = { operation: regime, result: {} };
const uploads = (discord) => discord.requests.filter(({ files }) => files.length > 0).length;

/** A card, then its chart, then its analysis. */
async function analysed(discord, app, send, between = () => undefined) {
  scripted(app, async (reply) => {
    drawn.picture = { ...PICTURE };
    const stop = discord.requests.length;
    discord.onRequest(() => discord.requests.length === stop + 1 && between());
    await reply.show({ card: LONG, ...charted, final: false });
    await reply.show({ card: { ...LONG, analysis: 'Later words' }, ...charted, final: true });
  });
  const exchange = await send();
  await until(() => expect(exchange.messages()[0].text).toMatch('Later words'));
  return exchange.messages()[0];
}

it.each([
  ['a command', (discord) => discord.command('regime')],
  ['a mention', (discord) => discord.mention('/regime')],
])('uploads the picture of %s once, and keeps it through an edit and a page turn', async (_, send) => {
  const { discord, app } = await runningBot();
  const first = await analysed(discord, app, () => send(discord));
  const turn = await discord.press(first, 'Next ▶');
  await until(() => expect(turn.messages()[0].text).toMatch('Page 2 of 2'));
  expect([first.picture, turn.messages()[0].picture, uploads(discord)]).toEqual([PICTURE.png, PICTURE.png, 1]);
});

it('tries no upload without the permission, and only one when it is refused', async () => {
  const { discord, app } = await runningBot();
  discord.world.noUploads.add('plain');
  const plain = await analysed(discord, app, () => discord.command('regime', {}, { channel: 'plain' }));
  expect([plain.picture, uploads(discord)]).toEqual([undefined, 0]);
  const refuse = () => discord.world.noUploads.add('general');
  const refused = await analysed(discord, app, () => discord.command('regime'), refuse);
  expect([refused.picture, uploads(discord)]).toEqual([undefined, 1]);
});

it('keeps a card that is already shown when an error follows', async () => {
  const { discord, app } = await runningBot();
  scripted(app, async (reply) => {
    await reply.show({ card: LONG, final: false });
    await reply.fail(new UserError('It broke.'));
  });
  const exchange = await discord.command('regime');
  await until(() => expect(exchange.messages().map((each) => each.private)).toEqual([false, true]));
});

it('answers in the channel once the 15 minutes of an interaction are over', async () => {
  const { discord, app } = await runningBot();
  scripted(app, async (reply) => {
    discord.skip(16 * 60_000);
    await reply.show({ card: LONG, final: true });
  });
  expect(await answerOf(discord.command('regime'))).toMatchObject({
    private: false,
    text: expect.stringMatching('r0'),
  });
  expect(discord.requests.at(-1).route).toBe('POST /channels/{channel_id}/messages');
});

it('knows who asks, where, and with what rights', async () => {
  const { discord, app } = await runningBot();
  const scopes = [];
  scripted(app, async (_, { scope }) => {
    scopes.push([scope.space, scope.private, await scope.isManager(), await scope.canPost()]);
  });
  const [main, dms] = [`discord:${idOf('space main')}`, `discord:dm:${userOf('ann').id}`];
  discord.forbid('locked');
  for (const [send, scope] of [
    [() => discord.command('regime', {}, { manager: true }), [main, false, true, true]],
    [() => discord.command('help', { private: true }, { channel: 'locked' }), [main, true, false, false]],
    [() => discord.mention('what now?', { manager: true }), [main, false, true, true]],
    [() => discord.mention('what now?', { channel: 'locked' }), [main, false, false, false]],
    [() => discord.direct('hello'), [dms, true, true, true]],
  ]) {
    await send();
    await until(() => expect(scopes).toHaveLength(1));
    expect(scopes.pop()).toEqual(scope);
  }
});

it('sends the private answer or the error of a mention to DMs, and says only that if they are closed', async () => {
  const { discord } = await runningBot();
  for (const text of ['/help private=true', '/score NOSUCHTHING']) {
    expect((await answerOf(discord.mention(text))).private).toBe(true);
    discord.world.closedDms.add(userOf('bob').id);
    expect(await answerOf(discord.mention(text, { user: 'bob' }))).toMatchObject({
      private: false,
      text: 'I could not send you a direct message. Allow them for this server, or use a slash command.',
    });
  }
});

it('takes "no mutual servers" as closed DMs too', async () => {
  const { discord } = await runningBot();
  discord.world.closedDms.add(userOf('bob').id);
  discord.world.closedDmCode = 50278;
  const { text } = await answerOf(discord.mention('/help private=true', { user: 'bob' }));
  expect(text).toContain('could not send you a direct message');
});

it('ignores other bots, and talk that does not name it', async () => {
  const { discord, adapter } = await runningBot();
  const ignored = [
    await discord.say('/help'),
    await discord.say(`<@${idOf('application')}> /help`, {}, { author: { ...userOf('robot'), bot: true } }),
    await discord.say('', {}, { type: 19, content: 'thanks' }),
  ];
  await answerOf(discord.mention('help'));
  await adapter.stop();
  expect(ignored.flatMap((exchange) => exchange.messages())).toEqual([]);
});
