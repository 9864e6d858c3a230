import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { card, lines } from '../../../src/core/card.ts';
import { BOT_ROLE, idOf } from '../../fakes/discord/world.ts';
import { scratchFolder } from '../../support/context.ts';
import { answer } from '../../support/platforms.ts';
import { answerOf, botOn, openFake, runningBot, scripted, until } from './set-up.ts';

async function installableBot(env = {}) {
  const discord = await openFake();
  discord.world.application.integration_types_config[1] = {};
  const bot = await botOn(discord, env);
  return { discord, ...bot, lines: await bot.adapter.start() };
}

describe("through a user's own install", () => {
  it.each(['server', 'friend'])(
    'grades in public with a %s, keeps holdings private, and has no watchlist',
    async (visiting) => {
      const { discord, lines } = await installableBot();
      expect(lines.join()).toContain('integration_type=1');
      const from = { visiting, manager: true };
      expect((await answer(discord.command('score', { symbol: 'AAPL' }, from), 'AAPL')).private).toBe(false);
      const holding = { symbol: 'MCD', quantity: '1' };
      expect((await answer(discord.command('portfolio add', holding, from), 'MCD')).private).toBe(true);
      for (const [name, options] of [
        ['watch add', { symbols: 'AAPL' }],
        ['watch list'],
        ['alerts show'],
        ['alerts pause'],
      ])
        await answer(discord.command(name, options, from), 'cannot post on its own');
      expect(discord.violations).toEqual([]);
    },
  );
});

describe('the item in the menu of a message', () => {
  it.each([
    ['thoughts on $nvda? up $5 today', '/score "NVDA"', 'NVDA'],
    ["IMO ALL IN on AAPL, or MSFT's dip: https://x.invalid/VOO", '/compare "AAPL" "MSFT"', 'MSFT'],
    ['AAPL MSFT NVDA VOO MCD BTC', '/compare "AAPL" "MSFT" "NVDA" "VOO" "MCD"', 'left out BTC'],
  ])('grades the tickers of "%s" in private', async (text, command, words) => {
    const { discord, app } = await runningBot();
    const run = app.chat.run.bind(app.chat);
    const spy = scripted(app, (reply, request) => run(request, reply));
    expect((await answer(discord.messageCommand('Grade tickers', text), words)).private).toBe(true);
    expect(spy.mock.calls[0][0].said).toBe(command);
  });

  it('says so when a message has no ticker', async () => {
    const { discord } = await runningBot();
    await answer(discord.messageCommand('Grade tickers', 'IT IS SO OVER, apple pie'), 'names no ticker');
  });
});

it('takes a reply and a mention of its role as a mention, and says when Discord withholds the words', async () => {
  const { discord, adapter } = await runningBot();
  const silent = await discord.reply('/score AAPL', false);
  await answer(discord.reply('/score AAPL'), 'AAPL');
  await answer(discord.mentionRole('', { content: `<@&${BOT_ROLE}> /score MSFT` }), 'MSFT');
  expect((await answer(discord.mentionRole('/score MSFT'), 'Mention me instead')).private).toBe(false);
  await adapter.stop();
  expect(silent.messages()).toEqual([]);
});

it('takes its own autocomplete label as the symbol', async () => {
  const { discord } = await runningBot();
  expect((await answer(discord.completeAndEdit('score', { symbol: 'aap' }), 'Apple')).private).toBe(false);
});

it('makes a command tappable by its registered id, unless it needs a subcommand', async () => {
  const { discord, app } = await runningBot();
  const rows = ['score', 'watch add', 'watch'].map((command) => ({ command, text: 'Words' }));
  scripted(app, (reply) => reply.show({ card: card({ title: 'Help', sections: [{ rows }] }), final: true }));
  await answerOf(discord.command('help'));
  const id = (name) => discord.world.commands.find((each) => each.name === name).id;
  expect(discord.requests.at(-1).body.components[0].components[1].content).toBe(
    `</score:${id('score')}> Words\n</watch add:${id('watch')}> Words\n**/watch** Words`,
  );
});

it('answers the buttons that release 0.1.0 posted, and turns its pages with the chart kept', async () => {
  const { discord, app } = await runningBot();
  const stored = card({ title: 'Old', sections: [{ rows: lines(...Array.from({ length: 50 }, (_, i) => `r${i}`)) }] });
  await app.services.store.cache.set(`card:${discord.channelId()}:key`, stored, 60_000);
  await app.services.store.cache.set('button:s:hash', '/score MSFT', 60_000);
  const old = discord.oldMessage({ Details: 'c:/score "stock:AAPL" details=true', Long: 's:hash', Next: 'p:key:1' });
  await answer(discord.press(old, 'Details'), 'AAPL');
  await answer(discord.press(old, 'Long'), 'MSFT');
  const turned = await answer(discord.press(old, 'Next'), 'r49');
  expect([String(turned.picture), turned.text.includes('Old data')]).toEqual(['an old chart', false]);
});

it('refuses @everyone as the role of alerts', async () => {
  const { discord } = await runningBot();
  await answer(discord.command('alerts set', { mention: idOf('space main') }, { manager: true }), 'never pings');
});

describe('who may use the bot', () => {
  const allowed = { DISCORD_ALLOWED_SERVERS: idOf('space main') };

  it('serves only the allowed servers, and their members elsewhere', async () => {
    const { discord, adapter } = await installableBot(allowed);
    await discord.addBot({ space: 'other', channel: 'lobby' });
    await answer(discord.command('regime'), 'ull market');
    await answer(discord.direct('/regime'), 'ull market');
    await answer(discord.command('regime', {}, { visiting: 'friend' }), 'ull market');
    for (const refused of [
      discord.command('regime', {}, { space: 'other', user: 'eve' }),
      discord.direct('/regime', { user: 'eve' }),
      discord.command('regime', {}, { visiting: 'server', user: 'eve' }),
    ])
      await answer(refused, 'limited it to certain servers');
    await adapter.stop();
    expect(discord.posts('lobby')).toEqual([]);
  });

  it('warns of a public bot until its servers are listed, and of a listed server that it is not in', async () => {
    const discord = await openFake();
    discord.world.application.bot_public = true;
    const findings = async (env) => JSON.stringify(await (await botOn(discord, env)).adapter.check());
    expect(await findings({ OPENAI_API_KEY: 'synthetic' })).toContain('spend your model key');
    expect(await findings(allowed)).not.toMatch(/Anyone can add|not a member/);
    expect(await findings({ DISCORD_ALLOWED_SERVERS: idOf('typo') })).toContain('not a member');
  });
});

it.each([
  [undefined, ['a', 'b', 'c', 'd']],
  ['0/2', ['a', 'b', 'c', 'd'].filter((name) => (BigInt(idOf(`space ${name}`)) >> 22n) % 2n === 0n)],
])('notices the servers that removed it while it was offline, on shards %s', async (DISCORD_SHARDS, gone) => {
  const discord = await openFake();
  const env = { DISCOVERY_DATABASE_URL: join(scratchFolder(), 'aplus.db') };
  const before = await botOn(discord, env);
  await before.adapter.start();
  const manager = true;
  for (const space of ['main', 'a', 'b', 'c']) await answerOf(discord.command('alerts pause', {}, { space, manager }));
  await answerOf(discord.command('criteria set', { criteria: 'min_roe=25%' }, { space: 'd', manager }));
  await answerOf(discord.direct('/criteria set min_roe=25%'));
  await answerOf(discord.command('criteria set', { criteria: 'min_roe=25%', for: 'me' }));
  await before.adapter.stop();
  for (const space of 'abcd') await discord.removeBot(space);

  const { adapter, told } = await botOn(discord, { ...env, DISCORD_SHARDS });
  await adapter.start();
  const removed = () => told.filter(([change]) => change === 'removed').map(([, space]) => space);
  await until(() => expect(removed().sort()).toEqual(gone.map((name) => `discord:${idOf(`space ${name}`)}`).sort()));
});
